//! Decimal numbers, read exactly.

use std::fmt;
use std::str::FromStr;

use rug::ops::Pow;
use rug::{Float, Integer, Rational};

/// The longest text, and the largest power of ten, that is read: both bound the work.
const LIMIT: usize = 4000;

/// An exact decimal number: `0.1` is one tenth at any precision. It displays as it was written.
#[derive(Clone, Debug)]
pub struct Decimal {
    text: String,
    value: Rational,
}

/// Why a text is no [`Decimal`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DecimalError {
    /// It holds a comma.
    #[error("a number takes a decimal point, as in 0.5, and no comma")]
    Comma,
    /// It is not digits with an optional sign, point and exponent.
    #[error("expected a finite decimal number such as 0.5 or 1e-4")]
    Malformed,
    /// It is too long, or its exponent is too large.
    #[error("a number has at most {LIMIT} characters, and an exponent from -{LIMIT} to {LIMIT}")]
    TooLarge,
}

impl Decimal {
    /// The exact value.
    pub fn to_rational(&self) -> &Rational {
        &self.value
    }

    /// The nearest number of `bits` bits.
    pub fn to_float(&self, bits: u32) -> Float {
        Float::with_val(bits.clamp(2, 1 << 24), &self.value)
    }
}

impl FromStr for Decimal {
    type Err = DecimalError;

    fn from_str(text: &str) -> Result<Self, DecimalError> {
        let text = text.trim();
        if text.len() > LIMIT {
            return Err(DecimalError::TooLarge);
        }
        if text.contains(',') {
            return Err(DecimalError::Comma);
        }
        let (significand, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = significand.split_once('.').unwrap_or((significand, ""));
        if !fraction.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(DecimalError::Malformed);
        }
        let digits = integer(&format!("{whole}{fraction}"))?;
        let exponent = integer(exponent)?
            .to_i32()
            .filter(|exponent| exponent.unsigned_abs() as usize <= LIMIT)
            .ok_or(DecimalError::TooLarge)?;
        let value = Rational::from(10).pow(exponent - fraction.len() as i32) * digits;
        Ok(Self { text: text.to_owned(), value })
    }
}

/// Stricter than rug, which skips spaces and underscores.
fn integer(text: &str) -> Result<Integer, DecimalError> {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(DecimalError::Malformed);
    }
    text.parse().map_err(|_| DecimalError::Malformed)
}

impl From<u32> for Decimal {
    fn from(n: u32) -> Self {
        Self { text: n.to_string(), value: n.into() }
    }
}

impl PartialEq for Decimal {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.text)
    }
}
