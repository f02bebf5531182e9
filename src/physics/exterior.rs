//! The closed form that holds where nothing depends on y.
//!
//! With m = d - 1, ρ₀ᵐ = 2E/m and F = 1 - (ρ₀/ρ)ᵐ it is
//!
//! ```text
//! x eᵃ = F^{P/2E},   eᵇ = F^{Q/2E},   eᶜ = ρ F^γ,   γ = (E - P - Q)/2mE,   dx = F^ν dρ
//! ```
//!
//! where ν = P/2E + dγ - 1.

use blackstring_precision::{Real, Scalar};

use super::dimension::Dimension;

/// More terms or Newton steps than any series or root here takes at the widest precision.
pub(super) const MOST_ITERATIONS: i32 = 20_000;

/// 2 to minus this is within f64's range, and far below the error of any solution.
const FLAT_BITS: i32 = 900;

/// The fluxes P and Q, which do not depend on x in the exterior.
#[derive(Clone, Debug)]
pub(crate) struct Fluxes<S> {
    pub p: S,
    pub q: S,
}

impl<S: Scalar> Fluxes<S> {
    /// P = e^{a+dc}(x a_x + 1) and Q = e^{a+dc} x b_x, given the derivatives in ln x.
    pub fn new(d: impl Dimension<S>, a: &S, c: &S, [a_slope, b_slope]: [S; 2]) -> Self {
        let volume = (d.scale(0, c.clone()) + a).exp();
        Self { p: a_slope.add_int(1) * &volume, q: b_slope * volume }
    }

    /// E² = (P + Q)² - 2(d-1)PQ/d.
    fn energy_squared(&self, d: impl Dimension<S>) -> S {
        let cross = d.divide(0, d.scale(-1, self.p.times(&self.q).mul_int(2)));
        (self.p.clone() + &self.q).square() - cross
    }

    /// a + ln x + Pτ and b + Qτ, with τ = asinh(E/((d-1) x e^{a+b+(d-1)c}))/E.
    /// Both vanish if the metric is flat at infinity.
    pub fn flatness(&self, d: impl Dimension<S>, ln_x: &S, [a, b, c]: [&S; 3]) -> [S; 2] {
        // τ has a limit in flat space, and depends on E² only: this floor changes no digit of it.
        let floor = ln_x.constant(2).powi(-FLAT_BITS);
        let (energy, ln_lapse) = ((self.energy_squared(d) + floor).sqrt(), ln_x.clone() + a);
        let volume = d.scale(-1, (d.scale(-1, c.clone()) + b + &ln_lapse).exp());
        let tau = (energy.clone() / volume).asinh() / energy;
        [self.p.times(&tau) + ln_lapse, tau * &self.q + b]
    }
}

/// ∫ (1 - q)^ν dρ for q = (ρ₀/ρ)ᵐ < 1, by the binomial series, with no added constant.
pub(super) fn radial_integral<T: Real>(m: i32, nu: &T, rho: &T, q: &T) -> T {
    let (mut term, mut sum) = (rho.constant(1), rho.constant(1));
    for j in 1..MOST_ITERATIONS {
        term = ((-nu.clone()).add_int(j - 1) * q * term).div_int(j);
        sum += if j * m == 1 { term.times(&rho.ln()) } else { term.clone().div_int(1 - j * m) };
        if is_negligible(&term) {
            break;
        }
    }
    sum * rho
}

/// Below the rounding of 1, or a NaN.
pub(super) fn is_negligible<T: Real>(value: &T) -> bool {
    let size = value.log10_abs();
    size.is_nan() || size < -T::digits(value.context())
}

/// Newton's method for a root of order 1 or more; `step` gives g/g'.
pub(super) fn root<T: Real>(mut x: T, step: impl Fn(&T) -> T) -> T {
    for _ in 0..MOST_ITERATIONS {
        let change = step(&x);
        x -= &change;
        // The error that is left is the square of the last step.
        if is_negligible(&(change / &x).square().mul_int(100)) {
            break;
        }
    }
    x
}

/// The exterior of one solution.
#[derive(Clone, Debug)]
pub(crate) struct Exterior<T> {
    m: i32,
    /// ρ₀ᵐ.
    mass: T,
    /// The powers of F in x eᵃ, eᵇ and eᶜ/ρ.
    powers: [T; 3],
    nu: T,
    /// x - ∫ F^ν dρ.
    shift: T,
    /// x - ρ at the edge.
    lead: T,
}

impl<T: Real> Exterior<T> {
    /// The exterior with these fluxes in which the field c has the value `c` at `x`.
    pub fn new(d: i32, fluxes: &Fluxes<T>, x: &T, c: &T) -> Self {
        let (m, energy) = (d - 1, fluxes.energy_squared(d).sqrt());
        let gamma = (energy.clone() - &fluxes.p - &fluxes.q).div_int(m);
        let powers = [fluxes.p.clone(), fluxes.q.clone(), gamma].map(|n| n.div_int(2) / &energy);
        let nu = (powers[2].clone().mul_int(d) + &powers[0]).add_int(-1);
        let mass = energy.mul_int(2).div_int(m);
        let rho = root(c.exp(), |rho| {
            let q = rho.powi(-m) * &mass;
            let slope = (q.clone().mul_int(m) / (-q.clone()).add_int(1) * &powers[2]).add_int(1);
            ((-q).ln_1p() * &powers[2] + rho.ln() - c) / slope * rho
        });
        let shift = x.clone() - radial_integral(m, &nu, &rho, &(rho.powi(-m) * &mass));
        Self { m, mass, powers, nu, shift, lead: x.clone() - rho }
    }

    /// The fields a, b and c.
    pub fn fields(&self, x: &T) -> [T; 3] {
        let [alpha, b, c] = self.at_rho(&self.rho(x), T::clone);
        [alpha - x.ln(), b, c]
    }

    /// α, b and γ at x + `step`, to second order in it. `lift` takes a number to its type.
    pub fn near<S: Scalar>(&self, x: &T, step: &S, lift: impl Fn(&T) -> S) -> [S; 3] {
        // ρ' = F^-ν, and ρ'' = -ν m q ρ'²/(ρF).
        let rho = self.rho(x);
        let q = rho.powi(-self.m) * &self.mass;
        let f = (-q.clone()).add_int(1);
        let first = (-f.ln() * &self.nu).exp();
        let second = (q * &self.nu * first.square() / (f * &rho)).mul_int(-self.m);
        self.at_rho(&((lift(&second).div_int(2) * step + lift(&first)) * step + lift(&rho)), lift)
    }

    fn rho(&self, x: &T) -> T {
        root(x.clone() - &self.lead, |rho| {
            let q = rho.powi(-self.m) * &self.mass;
            let excess = radial_integral(self.m, &self.nu, rho, &q) + &self.shift - x;
            excess / ((-q).ln_1p() * &self.nu).exp()
        })
    }

    fn at_rho<S: Scalar>(&self, rho: &S, lift: impl Fn(&T) -> S) -> [S; 3] {
        let ln_f = (-(rho.powi(-self.m) * lift(&self.mass))).ln_1p();
        let [alpha, b, c] = self.powers.each_ref().map(|power| lift(power) * &ln_f);
        [alpha, b, c + rho.ln()]
    }
}
