//! The limits on what can be asked for or read.

use std::ops::RangeInclusive;

use rug::Rational;
use rug::ops::Pow;

use super::error::CertificateError;
use crate::error::shown;

/// The spacetime dimensions D that a certificate can be made or read for.
pub const DIMENSIONS: RangeInclusive<u32> = 5..=100;

/// The most digits that [`certify`](crate::certificate::certify) proves.
pub const MAX_DIGITS: u32 = 10_000;

/// The most digits of a growth rate that are proved.
pub const MAX_RATE_DIGITS: u32 = 1000;

pub(super) fn require_wave(
    value: &Rational,
    text: &str,
    is_length: bool,
) -> Result<(), CertificateError> {
    let (least, text) = (Rational::from(10).pow(-20_i32), shown(text));
    let refusal = match is_length {
        true if *value < least || *value > least.clone().recip() => {
            format!("the length is {text}, but must be from 1e-20 to 1e20")
        }
        false if *value < least => format!("k is {text}, but must be at least 1e-20"),
        _ => return Ok(()),
    };
    Err(CertificateError::BadArgument(refusal))
}

/// Refuses a `value` outside `range`.
pub(super) fn within<T: Copy + TryInto<i64>>(
    name: &'static str,
    value: T,
    range: RangeInclusive<T>,
) -> Result<(), CertificateError> {
    let [value, min, max] =
        [value, *range.start(), *range.end()].map(|n| n.try_into().unwrap_or(i64::MAX));
    if (min..=max).contains(&value) {
        Ok(())
    } else {
        Err(CertificateError::OutOfRange { name, value, min, max })
    }
}
