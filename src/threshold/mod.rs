//! The Gregory-Laflamme length, from the same Newton iteration as the nonlinear problem.

mod master;
mod mode;

use blackstring_precision::{Mp, Real, Scalar};

use crate::accuracy::{Estimate, Precision, SAFETY, rounding_floor};

pub(crate) use master::solve;
pub(crate) use mode::Mode;

/// The threshold of the Gregory-Laflamme instability, in units of r₀.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Threshold {
    /// L_GL.
    pub l_gl: Estimate,
    /// k_GL = 2π/L_GL.
    pub k_gl: Estimate,
    /// The type that it was computed in.
    pub precision: Precision,
}

impl Threshold {
    /// The digits of a number type that rounding costs, at a resolution for `digits`.
    pub(crate) fn lost_digits(digits: f64) -> f64 {
        2.0 * (digits + 4.0).log10() + 2.1
    }

    /// From k at the finer resolution and the largest `change` of any unknown since the coarser,
    /// with the digits that the bounds cover.
    pub(crate) fn judged(k: &Mp, change: Mp, precision: Precision) -> (Self, f64) {
        // Derivatives magnify rounding by the square of the points, which go with the digits.
        let rounding =
            rounding_floor(k.constant(8 * (precision.digits() as i32 + 4).pow(2)), precision);
        let relative = change.mul_int(SAFETY) / k + rounding;
        let estimate = |value: Mp| Estimate::new(&value, &value.times(&relative));
        let (l_gl, k_gl) = (estimate(Mp::pi(k.context()).mul_int(2) / k), estimate(k.clone()));
        let digits = l_gl.digits().min(k_gl.digits());
        (Self { l_gl, k_gl, precision }, digits)
    }
}
