//! The exact value of the parameter that an integration runs at.

use blackstring_precision::ball::Ball;
use rug::{Float, Integer};

/// The number `mantissa` · 2^`exponent`.
pub struct Dyadic {
    pub mantissa: Integer,
    pub exponent: i32,
}

impl Dyadic {
    /// The same number, if it is finite.
    pub fn new(value: &Float) -> Option<Self> {
        let (mantissa, exponent) = value.to_integer_exp()?;
        // MPFR gives a zero its least exponent, which as a scale would fill the memory.
        let exponent = if mantissa == 0 { 0 } else { exponent };
        Some(Self { mantissa, exponent })
    }

    pub fn ball(&self, bits: u32) -> Ball {
        Ball::new(&self.mantissa, bits).times_power_of_two(self.exponent)
    }
}
