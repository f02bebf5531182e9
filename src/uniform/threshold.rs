//! The Gregory-Laflamme length, and its bound.

use blackstring_precision::{Mp, Real, Scalar};

use crate::accuracy::{Budget, Estimate, Named, rounding_floor};
use crate::run::{Control, Krylov, Precision, Scheme};

/// The digits that rounding costs beside those of the derivatives.
const ROUNDING_LOSS: f64 = 2.1;
/// A grid has about as many points as digits, and these more.
const LEAST_POINTS: i32 = 4;
/// The largest D - 3 that those digits cover.
const COVERED_D: f64 = 12.0;

/// The threshold of the Gregory-Laflamme instability, in units of r₀.
///
/// It serialises to the JSON of `blackstring threshold`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Threshold {
    /// The dimension of spacetime.
    pub dim: u32,
    /// The scheme that it was computed with.
    pub scheme: Scheme,
    /// L_GL.
    pub l_gl: Estimate,
    /// k_GL = 2π/L_GL.
    pub k_gl: Estimate,
    /// The type that it was computed in.
    pub precision: Precision,
    /// The linear iteration that ran.
    pub krylov: Krylov,
}

impl Threshold {
    pub(crate) fn quantities(&self) -> Named {
        vec![("l_gl".into(), self.l_gl.clone()), ("k_gl".into(), self.k_gl.clone())]
    }

    /// The digits of a number type that rounding costs, at a resolution for `digits`.
    pub(crate) fn lost_digits(digits: f64) -> f64 {
        2.0 * (digits + f64::from(LEAST_POINTS)).log10() + ROUNDING_LOSS
    }

    /// The factor by which rounding is worse in `dim`. By the horizon the derivatives grow like D²,
    /// and k² only like D. With it, every bound holds the proved enclosure for D from 5 to 100.
    pub(crate) fn rounding_factor(dim: u32) -> f64 {
        (f64::from(dim - 3) / COVERED_D).max(1.0)
    }

    /// From k at the finer resolution and the largest `change` of any unknown since the coarser,
    /// with the digits that the bounds cover.
    pub(crate) fn bounded(
        (dim, scheme): (u32, Scheme),
        k: &Mp,
        change: Mp,
        precision: Precision,
        control: &Control,
    ) -> (Self, f64) {
        // Derivatives magnify rounding by the square of the points.
        let points = precision.digits() as i32 + LEAST_POINTS;
        let magnified = f64::from(8 * points * points) * Self::rounding_factor(dim);
        let modelled = rounding_floor(Mp::from_real(k.context(), &magnified), precision);
        let relative = Budget { measured: change / k, inherited: k.constant(0), modelled }.total();
        let estimate = |value: Mp| Estimate::new(&value, &value.times(&relative));
        let (l_gl, k_gl) = (estimate(Mp::pi(k.context()).mul_int(2) / k), estimate(k.clone()));
        let digits = l_gl.digits().min(k_gl.digits());
        (Self { dim, scheme, l_gl, k_gl, precision, krylov: control.krylov_that_ran() }, digits)
    }
}
