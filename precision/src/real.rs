//! The two traits that all numerics are written against.

use std::fmt::Debug;
use std::ops::Neg;

use num_traits::{NumAssignOps, NumOps};
use rug::Float;

use crate::{Dd, Decimal, View};

/// What a pointwise formula needs: arithmetic and elementary functions.
///
/// `Zero` and `One` are left out on purpose. They take no argument, so they would have to invent
/// a precision. Constants are integers, and take the precision of a number that is at hand.
pub trait Scalar:
    Clone
    + Debug
    + Send
    + Sync
    + 'static
    + Neg<Output = Self>
    + NumOps
    + for<'a> NumOps<&'a Self>
    + NumAssignOps
    + for<'a> NumAssignOps<&'a Self>
{
    /// The integer `n`, at the precision of `self`.
    fn constant(&self, n: i32) -> Self;
    /// `self + n`.
    fn add_int(self, n: i32) -> Self;
    /// `self · n`.
    fn mul_int(self, n: i32) -> Self;
    /// `self / n`.
    fn div_int(self, n: i32) -> Self;
    /// The square root.
    fn sqrt(&self) -> Self;
    /// `eˣ`.
    fn exp(&self) -> Self;
    /// `eˣ - 1`, accurate near 0.
    fn exp_m1(&self) -> Self;
    /// The natural logarithm.
    fn ln(&self) -> Self;
    /// `ln(1 + x)`, accurate near 0.
    fn ln_1p(&self) -> Self;
    /// The sine and the cosine.
    fn sin_cos(&self) -> (Self, Self);
    /// The inverse tangent.
    fn atan(&self) -> Self;
    /// The inverse hyperbolic sine.
    fn asinh(&self) -> Self;

    /// `self · other`, leaving both in place.
    #[inline]
    fn times(&self, other: &Self) -> Self {
        self.clone() * other
    }

    /// `x²`.
    #[inline]
    fn square(&self) -> Self {
        self.times(self)
    }

    /// `1/x`.
    #[inline]
    fn recip(&self) -> Self {
        self.constant(1) / self
    }

    /// `xⁿ`, by repeated squaring.
    fn powi(&self, n: i32) -> Self {
        let (mut power, mut base) = (self.constant(1), self.clone());
        let mut exponent = n.unsigned_abs();
        while exponent > 0 {
            if exponent & 1 == 1 {
                power *= &base;
            }
            exponent >>= 1;
            if exponent > 0 {
                base = base.square();
            }
        }
        if n < 0 { power.recip() } else { power }
    }
}

/// A floating-point type that a whole computation can run in.
pub trait Real: Scalar + PartialOrd {
    /// What it takes to make a number: nothing for the fixed types, the bit count for MPFR.
    type Context: Copy + Debug + PartialEq + Send + Sync + 'static;

    /// The context that `self` was made in.
    fn context(&self) -> Self::Context;
    /// The length of the significand.
    fn bits(context: Self::Context) -> u32;
    /// Rounds an MPFR number.
    fn from_float(context: Self::Context, value: &Float) -> Self;
    /// Converts from any other type, rounding only if that type is wider.
    fn from_real<S: Real>(context: Self::Context, value: &S) -> Self;
    /// The exact value, as an MPFR number of at least [`Real::bits`] bits.
    fn to_float(&self) -> Float;
    /// Rounds to `f64`.
    fn to_f64(&self) -> f64;
    /// Rounds to double-double.
    fn to_dd(&self) -> Dd;
    /// `self · 2ⁿ`, exactly unless it leaves the type's range.
    fn ldexp(self, n: i32) -> Self;
    /// Neither infinite nor NaN.
    fn is_finite(&self) -> bool;
    /// Writes `a · b` to `out`, row by row. Shapes that do not agree fill it with NaN.
    fn product(a: View<'_, Self>, b: View<'_, Self>, out: &mut [Self]);

    /// `log₁₀|x|`, which an `f64` can hold even where it cannot hold `x`.
    fn log10_abs(&self) -> f64 {
        self.to_f64().abs().log10()
    }

    /// The integer `n`.
    #[inline]
    fn int(context: Self::Context, n: i32) -> Self {
        // Exact: an f64 holds every i32.
        Self::from_real(context, &f64::from(n))
    }

    /// `numerator / denominator`.
    fn ratio(context: Self::Context, numerator: i32, denominator: i32) -> Self {
        Self::int(context, numerator).div_int(denominator)
    }

    /// Rounds an exact decimal.
    fn from_decimal(context: Self::Context, value: &Decimal) -> Self {
        Self::from_float(context, &value.to_float(Self::bits(context) + GUARD_BITS))
    }

    /// π.
    fn pi(context: Self::Context) -> Self {
        let bits = Self::bits(context) + GUARD_BITS;
        Self::from_float(context, &Float::with_val(bits, rug::float::Constant::Pi))
    }

    /// The decimal digits that the significand holds.
    fn digits(context: Self::Context) -> f64 {
        f64::from(Self::bits(context)) * std::f64::consts::LOG10_2
    }

    /// `|x|`.
    #[inline]
    fn abs(&self) -> Self {
        if *self < self.constant(0) { -self.clone() } else { self.clone() }
    }

    /// The larger of the two, or a NaN if either is one, so that a maximum never hides a failure.
    #[inline]
    fn larger(self, other: Self) -> Self {
        match self.partial_cmp(&other) {
            Some(std::cmp::Ordering::Less) => other,
            Some(_) => self,
            None => self + other,
        }
    }

    /// The smaller of the two, in the same way.
    fn smaller(self, other: Self) -> Self {
        -(-self).larger(-other)
    }
}

/// Extra bits for a value that is rounded a second time.
pub(crate) const GUARD_BITS: u32 = 32;
