//! What the checker needs of a master equation, (10) in `docs/proof.md`:
//!
//! ```text
//! f ψ'' + A ψ' = B ψ,      f = 1 - 1/x,      x = r^m,      m = D - 4.
//! ```
//!
//! Its coefficients hold one `parameter`, whose eigenvalue is to be enclosed.

use blackstring_precision::ball::Ball;
use rug::ops::Pow;
use rug::{Integer, Rational};

use super::dyadic::Dyadic;
use super::residual::Stream;
use super::step::{Step, StepLimits};

/// The precision of error bounds, which need only their leading digits.
pub const BOUND_BITS: u32 = 64;

pub fn bound(value: &Rational) -> Ball {
    Ball::new(value, BOUND_BITS)
}

/// Balls that hold bounds on the coefficients, over one step.
pub struct CoefficientBounds {
    /// At most A.
    pub damping: Ball,
    /// At least |B|.
    pub potential: Ball,
}

pub trait Equation: Sync {
    fn m(&self) -> u32;

    fn limits(&self) -> StepLimits;

    /// Whether ψ is known to have at most one zero.
    fn has_one_zero(&self) -> bool;

    /// Whether a solution that is positive and rises at `r` is sure to go on rising.
    fn is_past_the_well(&self, r: &Rational, parameter: &Dyadic) -> bool;

    fn coefficient_bounds(&self, step: &Step, parameter: &Dyadic) -> CoefficientBounds;

    /// Bounds on how far A and B lie from those that `residual` and `coefficient_bounds` stand for,
    /// over one step, if the equation holds a rounded number.
    fn rounding(&self, _step: &Step, _parameter: &Dyadic) -> Option<[Ball; 2]> {
        None
    }

    /// The same equation with that number rounded to so many `bits`.
    fn with_bits(&self, _bits: u32) -> Option<Box<dyn Equation>> {
        None
    }

    /// The powers of r that `residual` multiplies by, in the order of [`Stream::products`].
    fn powers(&self) -> [u32; 6];

    /// The most by which the degree of the residual R passes that of the polynomial P.
    fn degree(&self) -> u32;

    /// Takes the coefficients of P in turn. Returns, for c_{n+2}, that of sⁿ in a fixed multiple of R.
    fn residual(&self, step: &Step, parameter: &Dyadic, stream: &mut Stream, c: Integer)
    -> Integer;

    /// Holds a bound on |f P'' + A P' - B P| over the step, given the sum of the sizes of all that
    /// `residual` returned.
    fn defect(&self, step: &Step, parameter: &Dyadic, norm: Ball) -> Ball;

    /// The work of a term, against that of the threshold's equation. No proof depends on it.
    fn relative_work(&self) -> u64;

    fn x(&self, r: &Rational) -> Rational {
        r.clone().pow(self.m())
    }

    fn f(&self, r: &Rational) -> Rational {
        1 - self.x(r).recip()
    }
}
