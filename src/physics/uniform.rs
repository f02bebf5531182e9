//! The uniform string, and the coordinate x = ∫ dr/√f, where f = 1 - r⁻ᵐ and m = d - 1.

use blackstring_precision::Real;

use super::exterior::{MOST_ITERATIONS, is_negligible, radial_integral, root};

/// k_GL tends to this at large D. It is near enough to count digits by, or to start Newton's method.
pub(crate) fn rough_wavenumber(dim: impl Into<f64>) -> f64 {
    (dim.into() - 4.25).sqrt()
}

/// The digits by which errors grow beside the uniform string, where the Jacobian is nearly singular.
pub(crate) fn bifurcation_loss(b0: f64) -> f64 {
    if b0 > 0.0 { (0.1 / b0).log10().max(0.0) } else { 0.0 }
}

#[derive(Clone, Debug)]
pub(crate) struct Uniform<T> {
    m: i32,
    /// What joins the series about infinity to the one about the horizon.
    shift: T,
}

/// One value of the radius, in each coordinate.
pub(crate) struct Radius<T> {
    pub x: T,
    pub ln_r: T,
    /// ln(√f/x), which is finite on the horizon.
    pub a: T,
}

impl<T: Real> Uniform<T> {
    pub fn new(context: T::Context, d: i32) -> Self {
        let mut uniform = Self { m: d - 1, shift: T::int(context, 0) };
        let half = T::ratio(context, 1, 2);
        let r = (-half.ln()).div_int(uniform.m).exp();
        uniform.shift = uniform.near_horizon(&half) * half.sqrt() - uniform.far_out(&r, &half);
        uniform
    }

    /// x/√f = (2/m) Σ (1 + 1/m)ⱼ fʲ / (j! (2j + 1)).
    fn near_horizon(&self, f: &T) -> T {
        let (mut term, mut sum) = (f.constant(1), f.constant(1));
        for j in 1..MOST_ITERATIONS {
            term = (term * f).mul_int(j * self.m + 1).div_int(j * self.m);
            sum += term.clone().div_int(2 * j + 1);
            if is_negligible(&term) {
                break;
            }
        }
        sum.mul_int(2).div_int(self.m)
    }

    fn far_out(&self, r: &T, q: &T) -> T {
        radial_integral(self.m, &r.constant(-1).div_int(2), r, q) + &self.shift
    }

    /// The radius with the given ln r ≥ 0.
    pub fn at_ln_r(&self, ln_r: T) -> Radius<T> {
        let ln_q = ln_r.clone().mul_int(-self.m);
        let f = -ln_q.exp_m1();
        let x_over_root = if f.to_f64() <= 0.5 {
            self.near_horizon(&f)
        } else {
            self.far_out(&ln_r.exp(), &ln_q.exp()) / f.sqrt()
        };
        Radius { a: -x_over_root.ln(), x: x_over_root * f.sqrt(), ln_r }
    }

    /// The radius with the given x ≥ 0.
    pub fn at_x(&self, x: &T) -> Radius<T> {
        if *x <= x.constant(0) {
            return self.at_ln_r(x.constant(0));
        }
        // x is convex in s = √(ln r), and both bounds lie above the root.
        let (near, far) = (x.clone().mul_int(self.m).times(x).div_int(4), x.ln_1p());
        let s = root(if near < far { near } else { far }.sqrt(), |s| {
            let at = self.at_ln_r(s.square());
            let root_f = at.a.exp() * &at.x;
            (at.x - x) * root_f / (at.ln_r.exp() * s).mul_int(2)
        });
        self.at_ln_r(s.square())
    }

    /// The fields a, b and c.
    pub fn fields(&self, x: &T) -> [T; 3] {
        let radius = self.at_x(x);
        [radius.a, x.constant(0), radius.ln_r]
    }
}

#[cfg(test)]
mod tests {
    use blackstring_precision::{Bits, Mp, Scalar};

    use super::*;
    use crate::physics::exterior::{Exterior, Fluxes};

    #[test]
    fn x_matches_its_closed_form_in_five_and_six_dimensions() {
        let bits = Bits::new(200);
        for thousandths in [1000, 1001, 1400, 2000, 2001, 900_000] {
            let r = Mp::ratio(bits, thousandths, 1000);
            let above = r.clone().add_int(-1);
            let five = above.times(&r).sqrt() + above.sqrt().asinh();
            for (d, x) in [(2, five), (3, r.square().add_int(-1).sqrt())] {
                let uniform = Uniform::new(bits, d);
                assert!((uniform.at_ln_r(r.ln()).x - &x).log10_abs() < -54.0);
                assert!((uniform.at_x(&x).ln_r - r.ln()).log10_abs() < -54.0);
            }
        }
    }

    #[test]
    fn the_exterior_with_the_uniform_fluxes_is_the_uniform_string() {
        for d in [2, 3, 7] {
            let uniform = Uniform::<f64>::new((), d);
            let fluxes = Fluxes { p: f64::from(d - 1) / 2.0, q: 0.0 };
            let exterior = Exterior::new(d, &fluxes, &6.0, &uniform.fields(&6.0)[2]);
            for (found, expected) in exterior.fields(&500.0).iter().zip(uniform.fields(&500.0)) {
                assert!((found - expected).abs() < 1e-13);
            }
        }
    }
}
