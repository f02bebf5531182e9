//! Balls: real numbers known to lie between two MPFR floats.
//!
//! Every operation rounds its lower end down and its upper end up, so the result holds the exact
//! result for every choice of points in the operands. It has the larger of their precisions.
//!
//! A result that is undefined for some such choice, or that overflows, is *indeterminate*. It makes
//! all that is computed from it indeterminate, and no comparison with it is true.
//!
//! ```
//! use blackstring_precision::ball::Ball;
//!
//! let third = Ball::new(1, 100) / Ball::new(3, 100);
//! assert!(third.is_positive());
//!
//! // Rounding leaves the sign of 3 · (1/3) - 1 open, so neither test is true.
//! let zero = third * Ball::new(3, 100) - Ball::new(1, 100);
//! assert!(!zero.is_positive() && !zero.is_negative());
//! ```

mod arithmetic;

use std::cmp::Ordering;

use rug::Float;
use rug::float::{Constant, Round, Special, prec_max, prec_min};
use rug::ops::AssignRound;

/// A closed interval of real numbers. It is stored by its ends, which keeps wide balls tight.
///
/// There is no `PartialOrd` or `PartialEq`, because the negation of an undecided comparison would
/// be true. Ask [`is_below`](Self::is_below) for what is to be proved.
#[derive(Clone, Debug)]
pub struct Ball {
    // Both finite and in order, or both NaN.
    lower: Float,
    upper: Float,
}

impl Ball {
    /// The smallest ball with ends of `bits` bits that holds `value`: a machine integer, or a
    /// reference to an `Integer`, `Rational` or `Float`. `bits` is clamped to MPFR's range.
    pub fn new<T: Copy>(value: T, bits: u32) -> Self
    where
        Float: AssignRound<T, Round = Round, Ordering = Ordering>,
    {
        Self::outward(value, value, bits)
    }

    /// The ball with these ends; indeterminate unless they are finite and in order.
    pub fn between(lower: &Float, upper: &Float) -> Self {
        Self::outward(lower, upper, lower.prec().max(upper.prec()))
    }

    /// A ball that holds π.
    pub fn pi(bits: u32) -> Self {
        Self::new(Constant::Pi, bits)
    }

    /// The lower and upper end, unless the ball is indeterminate.
    pub fn ends(&self) -> Option<(&Float, &Float)> {
        self.lower.is_finite().then_some((&self.lower, &self.upper))
    }

    /// The centre, rounded, unless the ball is indeterminate.
    pub fn midpoint(&self) -> Option<Float> {
        // Halving first avoids overflow; the clamp undoes an underflow.
        let (lower, upper) = self.ends()?;
        Some(((lower.clone() >> 1u32) + (upper.clone() >> 1u32)).clamp(lower, upper))
    }

    /// The precision of the ends.
    pub fn bits(&self) -> u32 {
        self.lower.prec()
    }

    /// The ball rounded outwards to ends of `bits` bits.
    pub fn with_bits(&self, bits: u32) -> Self {
        Self::outward(&self.lower, &self.upper, bits)
    }

    /// Whether every point is above zero.
    pub fn is_positive(&self) -> bool {
        self.lower > 0
    }

    /// Whether every point is below zero.
    pub fn is_negative(&self) -> bool {
        self.upper < 0
    }

    /// Whether every point is below every point of `other`.
    pub fn is_below(&self, other: &Self) -> bool {
        self.upper < other.lower
    }

    fn indeterminate(bits: u32) -> Self {
        let nan = Float::with_val(bits, Special::Nan);
        Self { lower: nan.clone(), upper: nan }
    }

    /// The only place that rounds an end: evaluates `lower` rounding down and `upper` rounding up.
    fn outward<L, U>(lower: L, upper: U, bits: u32) -> Self
    where
        Float: AssignRound<L, Round = Round, Ordering = Ordering>
            + AssignRound<U, Round = Round, Ordering = Ordering>,
    {
        let bits = bits.clamp(prec_min(), prec_max());
        let (lower, _) = Float::with_val_round(bits, lower, Round::Down);
        let (upper, _) = Float::with_val_round(bits, upper, Round::Up);
        if lower.is_finite() && upper.is_finite() && lower <= upper {
            return Self { lower, upper };
        }
        Self::indeterminate(bits)
    }
}
