//! The conformal map that flattens a chart's arc onto the wall. Lengths are in units of L/π.
//!
//! It takes ω = x + iy to Z in the whole half strip, by way of
//!
//! ```text
//! U = sinh ω,    W = U exp(-Σ cⱼ (U^{-2j} - i^{-2j})),    sinh Z = (W - u₀²/W)/(1 + u₀²)
//! ```
//!
//! where the cⱼ make |W| a constant u₀ on the arc. The two charts of a hole have the same Z, but
//! for a mirror that swaps y = 0 and y = L/2.

use blackstring_precision::Real;

use super::complex::Complex;
use crate::numerics::solver::eliminate;

/// More terms, and steps of Newton's method, than any arc of a solution takes.
const MOST_TERMS: f64 = 100.0;
const MOST_STEPS: usize = 12;

pub(super) struct Slit<T> {
    /// w₀, which scales the terms: cⱼ U^{-2j} = tⱼ qʲ, with q = (w₀/U)².
    arc: T,
    terms: Vec<T>,
    /// Σ cⱼ i^{-2j}.
    shift: T,
    u0: T,
}

/// A point's image, and dZ/dω there.
pub(super) struct Image<T> {
    pub point: Complex<T>,
    pub slope: Complex<T>,
}

impl<T: Real> Slit<T> {
    /// For the arc of radius `arc`, good to `digits`.
    pub fn new(arc: T, digits: f64) -> Self {
        // The map is singular at the reflections, in the arc, of the hole's copies.
        let ratio = arc.log10_abs() - (0.9 * (std::f64::consts::PI - arc.to_f64())).log10();
        let count = (digits / (-2.0 * ratio)).clamp(0.0, MOST_TERMS) as i32 + 2;
        let step = T::pi(arc.context()).div_int(4 * (count + 1));
        // ln|U/w₀| = C + Σ tⱼ Re qʲ, at even angles.
        let row = |node: i32| {
            let (im, re) = step.clone().mul_int(2 * node + 1).sin_cos();
            let u = Complex { re, im }.scaled(&arc).sinh().scaled(&arc.recip());
            let one = Complex::real(arc.constant(1));
            let q = &one / &(&u * &u);
            let powers = std::iter::successors(Some(one), |power| Some(power * &q));
            let powers = powers.take(count as usize + 1).map(|power| power.re);
            powers.chain([u.norm_squared().ln().div_int(2)]).collect()
        };
        let mut terms = eliminate((0..=count).map(row).collect()).concat();
        let (constant, at_corner) = (terms.remove(0), -arc.square());
        let shift = terms.iter().rfold(arc.constant(0), |sum, term| (sum + term) * &at_corner);
        Self { u0: (constant + &shift).exp() * &arc, arc, terms, shift }
    }

    /// The map of the other chart, whose u₀ is (1 - u₀)/(1 + u₀).
    pub fn other(&self, digits: f64) -> Self {
        let wanted = (-self.u0.clone()).add_int(1) / self.u0.clone().add_int(1);
        let improve = |old: Self, _| Self::new(old.arc * &wanted / old.u0, digits);
        (0..digits as usize).fold(Self::new(wanted.clone(), digits), improve)
    }

    pub fn arc(&self) -> &T {
        &self.arc
    }

    /// Im Z where the arc meets the wall.
    pub fn tip(&self) -> T {
        self.u0.atan().mul_int(2)
    }

    /// W and dW/dU.
    fn rounded(&self, u: &Complex<T>) -> [Complex<T>; 2] {
        let q = &Complex::real(self.arc.square()) / &(u * u);
        let [mut sum, mut weighted] = [0; 2].map(|zero| Complex::real(self.arc.constant(zero)));
        for (j, term) in self.terms.iter().enumerate().rev() {
            sum = &sum.plus(term) * &q;
            weighted = &weighted.plus(&term.clone().mul_int(2 * j as i32 + 2)) * &q;
        }
        let factor = (&Complex::real(self.shift.clone()) - &sum).exp();
        [u * &factor, &weighted.plus(&self.arc.constant(1)) * &factor]
    }

    fn slope(&self, u: &Complex<T>, [w, slope]: &[Complex<T>; 2], v: &Complex<T>) -> Complex<T> {
        let (one, square) = (self.arc.constant(1), self.u0.square());
        let cosh = |sinh: &Complex<T>| (sinh * sinh).plus(&one).root();
        let flattening = (&Complex::real(square.clone()) / &(w * w)).plus(&one);
        (&(&(&flattening * slope) * &cosh(u)) / &cosh(v)).scaled(&square.add_int(1).recip())
    }

    /// From ω to Z.
    pub fn flatten(&self, omega: &Complex<T>) -> Image<T> {
        let (u, square) = (omega.sinh(), self.u0.square());
        let rounded = self.rounded(&u);
        let v = &rounded[0] - &(&Complex::real(square.clone()) / &rounded[0]);
        let v = v.scaled(&square.add_int(1).recip());
        Image { point: v.asinh(), slope: self.slope(&u, &rounded, &v) }
    }

    /// From Z to ω.
    pub fn unflatten(&self, z: &Complex<T>) -> Image<T> {
        let (v, square) = (z.sinh(), self.u0.square());
        let half = v.scaled(&square.clone().add_int(1).div_int(2));
        let w = &half + &(&half * &half).plus(&square).root();
        let (mut u, digits) = (w.clone(), T::digits(self.arc.context()));
        for _ in 0..MOST_STEPS {
            let [found, slope] = self.rounded(&u);
            let change = &(&found - &w) / &slope;
            u = &u - &change;
            // The error that is left is the square of the last step.
            if (change.norm_squared() / u.norm_squared()).log10_abs() < -digits {
                break;
            }
        }
        Image { point: u.asinh(), slope: self.slope(&u, &self.rounded(&u), &v) }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use blackstring_precision::{Bits, Mp, Scalar};

    use super::*;

    #[test]
    fn the_other_chart_has_the_known_arc() {
        for (arc, other) in [(0.132_285_324_750_69, 0.132_285_324_750_69), (0.2, 0.075_270_360_935)]
        {
            let found = Slit::new(PI * arc, 14.0).other(14.0).arc() / PI;
            assert!((found - other).abs() < 1e-12, "{found}");
        }
    }

    #[test]
    fn the_arc_lands_on_the_wall_and_the_map_inverts_with_its_derivative() {
        let ratio = |above, below| Mp::ratio(Bits::new(400), above, below);
        let slit = Slit::new(ratio(13, 20), 50.0);
        let on_arc = Complex { re: ratio(5, 20), im: ratio(12, 20) };
        assert!(slit.flatten(&on_arc).point.re.log10_abs() < -50.0);
        for (x, y) in [(7, 1), (1, 15), (40, 9)] {
            let omega = Complex { re: ratio(x, 10), im: ratio(y, 10) };
            let (Image { point, slope }, step) = (slit.flatten(&omega), ratio(1, 1).ldexp(-100));
            assert!((&slit.unflatten(&point).point - &omega).norm_squared().log10_abs() < -200.0);
            let moved = &slit.flatten(&omega.plus(&step)).point - &point;
            assert!((&moved.scaled(&step.recip()) - &slope).norm_squared().log10_abs() < -50.0);
        }
    }
}
