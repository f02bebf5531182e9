//! The quantities that every family has, and the laws that relate them.

use blackstring_precision::Scalar;

use super::dimension::Dimension;
use super::exterior::Fluxes;

/// What strings and holes have in common, and so what has a limit at their merger.
#[derive(Clone, Copy, Debug)]
pub struct Common<T> {
    pub mass: T,
    pub tension: T,
    pub temperature: T,
    pub entropy: T,
    pub r_max: T,
    pub horizon_length: T,
}

impl<T> Common<T> {
    /// In the order in which they are reported.
    pub fn all(self) -> [T; 6] {
        [self.mass, self.tension, self.temperature, self.entropy, self.r_max, self.horizon_length]
    }

    pub fn map<U>(self, function: impl FnMut(T) -> U) -> Common<U> {
        self.all().map(function).into()
    }
}

impl<T> From<[T; 6]> for Common<T> {
    fn from([mass, tension, temperature, entropy, r_max, horizon_length]: [T; 6]) -> Self {
        Self { mass, tension, temperature, entropy, r_max, horizon_length }
    }
}

/// M = 2(P + Q/d)/(d-1).
pub(crate) fn mass<S: Scalar>(d: impl Dimension<S>, Fluxes { p, q }: &Fluxes<S>) -> S {
    d.divide(-1, (d.divide(0, q.clone()) + p).mul_int(2))
}

/// M, and the relative tension n from nM = 2(P + dQ)/(d-1).
pub(crate) fn mass_and_tension<S: Scalar>(d: impl Dimension<S>, fluxes: &Fluxes<S>) -> [S; 2] {
    let pull = d.divide(-1, (d.scale(0, fluxes.q.clone()) + &fluxes.p).mul_int(2));
    let mass = mass(d, fluxes);
    [mass.clone(), pull / mass]
}

/// T = 2κ/(d-1), from the logarithm of the surface gravity κ.
pub(crate) fn temperature<S: Scalar>(d: impl Dimension<S>, ln_gravity: &S) -> S {
    d.divide(-1, ln_gravity.exp().mul_int(2))
}

/// Smarr's relation: (d-1)TS/d - M(d - n/d)/(d+1).
pub(crate) fn smarr<S: Scalar>(d: impl Dimension<S>, of: &Common<S>) -> S {
    let heat = d.divide(0, d.scale(-1, of.temperature.times(&of.entropy)));
    heat - d.divide(1, d.plus(-d.divide(0, of.tension.clone())) * &of.mass)
}

/// The first law: dM - (d-1)/d · T dS.
pub(crate) fn first_law<S: Scalar>(
    d: impl Dimension<S>,
    temperature: &S,
    mass_slope: &S,
    entropy_slope: &S,
) -> S {
    -d.divide(0, d.scale(-1, temperature.times(entropy_slope))) + mass_slope
}

/// The entropy over that of the uniform string of the same mass and L, which is M^{d/(d-1)}.
pub(crate) fn entropy_ratio<S: Scalar>(d: i32, [mass, entropy]: [&S; 2]) -> S {
    mass.ln().mul_int(-d).div_int(d - 1).exp() * entropy
}

/// F = dM - (d-1)TS over that of the uniform string of the same temperature and L, which is T^{1-d}.
pub(crate) fn free_energy_ratio<S: Scalar>(d: i32, [mass, temperature, entropy]: [&S; 3]) -> S {
    (mass.clone().mul_int(d) - temperature.times(entropy).mul_int(d - 1)) * temperature.powi(d - 1)
}

/// GM/L^d = d Ω_d/(16π L^{d-1}), TL = (d-1)L/4π and GS/L^{d+1} = Ω_d/4L^d of the uniform string with r₀ = 1.
pub(crate) fn uniform_units<S: Scalar>(d: i32, length: &S) -> [S; 3] {
    let pi = length.constant(1).atan().mul_int(4);
    let lowest = if d % 2 == 0 { pi.constant(2) } else { pi.clone().mul_int(2) };
    let raise = |sphere: S, n: i32| (sphere * &pi).mul_int(2).div_int(n - 1);
    let sphere = (2..=d).filter(|n| (d - n) % 2 == 0).fold(lowest, raise);
    let entropy = sphere.clone().div_int(4) * length.powi(-d);
    let mass = (sphere / &pi).mul_int(d).div_int(16) * length.powi(1 - d);
    [mass, (length.clone() / pi).mul_int(d - 1).div_int(4), entropy]
}
