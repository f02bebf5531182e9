//! Operations on balls. Each is monotonic in each operand, or is split where it is not, so its
//! extremes lie at the ends.

use std::ops::{Add, Div, Mul, Neg, Sub};

use rug::Float;

use super::Ball;

impl Ball {
    /// The absolute value.
    pub fn abs(&self) -> Self {
        self.max(&-self).max(&Self::new(0, self.bits()))
    }

    /// The larger of two numbers.
    pub fn max(&self, other: &Self) -> Self {
        let bits = self.bits().max(other.bits());
        match (self.ends(), other.ends()) {
            (Some((a, b)), Some((c, d))) => Self::outward(a.max_ref(c), b.max_ref(d), bits),
            _ => Self::indeterminate(bits),
        }
    }

    /// The smaller of two numbers.
    pub fn min(&self, other: &Self) -> Self {
        -(-self).max(&-other)
    }

    /// The square root; indeterminate if the ball holds a negative number.
    pub fn sqrt(&self) -> Self {
        Self::outward(self.lower.sqrt_ref(), self.upper.sqrt_ref(), self.bits())
    }

    /// The exponential.
    pub fn exp(&self) -> Self {
        Self::outward(self.lower.exp_ref(), self.upper.exp_ref(), self.bits())
    }

    /// The product with 2^`exponent`.
    pub fn times_power_of_two(&self, exponent: i32) -> Self {
        Self::outward(&self.lower << exponent, &self.upper << exponent, self.bits())
    }

    /// The ball that holds `x + e` for every `x` in this one and every `|e| ≤ |error|`.
    pub fn widened(&self, error: &Self) -> Self {
        let error = error.abs();
        let bits = self.bits().max(error.bits());
        Self::outward(&self.lower - &error.upper, &self.upper + &error.upper, bits)
    }

    fn sum(&self, other: &Self) -> Self {
        let bits = self.bits().max(other.bits());
        Self::outward(&self.lower + &other.lower, &self.upper + &other.upper, bits)
    }

    fn difference(&self, other: &Self) -> Self {
        self.sum(&-other)
    }

    fn product(&self, other: &Self) -> Self {
        self.over_corners(other, |x, y, bits| Self::outward(x * y, x * y, bits))
    }

    fn quotient(&self, other: &Self) -> Self {
        if !(other.is_positive() || other.is_negative()) {
            return Self::indeterminate(self.bits().max(other.bits()));
        }
        self.over_corners(other, |x, y, bits| Self::outward(x / y, x / y, bits))
    }

    /// The smallest ball that holds `operation` at all four pairs of ends.
    fn over_corners(&self, other: &Self, operation: fn(&Float, &Float, u32) -> Self) -> Self {
        let bits = self.bits().max(other.bits());
        let [a, b, c, d] = [
            operation(&self.lower, &other.lower, bits),
            operation(&self.lower, &other.upper, bits),
            operation(&self.upper, &other.lower, bits),
            operation(&self.upper, &other.upper, bits),
        ];
        let least = a.min(&b).min(&c).min(&d);
        let greatest = a.max(&b).max(&c).max(&d);
        Self::outward(&least.lower, &greatest.upper, bits)
    }
}

impl Neg for &Ball {
    type Output = Ball;
    fn neg(self) -> Ball {
        Ball::outward(-&self.upper, -&self.lower, self.bits())
    }
}

impl Neg for Ball {
    type Output = Ball;
    fn neg(self) -> Ball {
        -&self
    }
}

/// Implements an operator for owned and borrowed operands alike.
macro_rules! operator {
    ($operator:ident, $method:ident, $body:ident) => {
        operator!($operator, $method, $body, Ball, Ball);
        operator!($operator, $method, $body, Ball, &Ball);
        operator!($operator, $method, $body, &Ball, Ball);
        operator!($operator, $method, $body, &Ball, &Ball);
    };
    ($operator:ident, $method:ident, $body:ident, $left:ty, $right:ty) => {
        impl $operator<$right> for $left {
            type Output = Ball;
            fn $method(self, other: $right) -> Ball {
                self.$body(&other)
            }
        }
    };
}

operator!(Add, add, sum);
operator!(Sub, sub, difference);
operator!(Mul, mul, product);
operator!(Div, div, quotient);
