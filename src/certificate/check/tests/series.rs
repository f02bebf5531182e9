//! Truncated power series with rational coefficients, to differentiate formulas exactly.

use std::array::from_fn;
use std::ops::{Add, Div, Mul, Sub};

use rug::Rational;

const TERMS: usize = 5;

/// A function of r near a point. Each derivative spoils one more of the last coefficients.
#[derive(Clone, Debug)]
pub struct Series([Rational; TERMS]);

impl Series {
    pub fn constant(value: impl Into<Rational>) -> Self {
        Self::line(value, 0)
    }

    pub fn line(value: impl Into<Rational>, slope: impl Into<Rational>) -> Self {
        let mut terms: [Rational; TERMS] = Default::default();
        (terms[0], terms[1]) = (value.into(), slope.into());
        Self(terms)
    }

    pub fn value(&self) -> Rational {
        self.0[0].clone()
    }

    pub fn derivative(&self) -> Self {
        Self(from_fn(|n| self.0.get(n + 1).cloned().unwrap_or_default() * (n as u32 + 1)))
    }

    /// The antiderivative that is zero at the point.
    pub fn integral(&self) -> Self {
        Self(from_fn(|n| if n == 0 { 0.into() } else { self.0[n - 1].clone() / n as u32 }))
    }

    pub fn pow(&self, exponent: u32) -> Self {
        (0..exponent).fold(Self::constant(1), |product, _| product * self)
    }

    fn sum(&self, other: &Self) -> Self {
        Self(from_fn(|n| self.0[n].clone() + &other.0[n]))
    }

    fn difference(&self, other: &Self) -> Self {
        Self(from_fn(|n| self.0[n].clone() - &other.0[n]))
    }

    fn product(&self, other: &Self) -> Self {
        Self(from_fn(|n| (0..=n).map(|i| self.0[i].clone() * &other.0[n - i]).sum()))
    }

    fn quotient(&self, other: &Self) -> Self {
        let mut result = Self::constant(0);
        for n in 0..TERMS {
            result.0[n] = (self.0[n].clone() - &result.product(other).0[n]) / &other.0[0];
        }
        result
    }
}

macro_rules! operator {
    ($operator:ident, $method:ident, $body:ident) => {
        operator!($operator, $method, $body, Series, Series);
        operator!($operator, $method, $body, Series, &Series);
        operator!($operator, $method, $body, &Series, Series);
        operator!($operator, $method, $body, &Series, &Series);
    };
    ($operator:ident, $method:ident, $body:ident, $left:ty, $right:ty) => {
        impl $operator<$right> for $left {
            type Output = Series;
            fn $method(self, other: $right) -> Series {
                self.$body(&other)
            }
        }
    };
}

operator!(Add, add, sum);
operator!(Sub, sub, difference);
operator!(Mul, mul, product);
operator!(Div, div, quotient);
