//! The limits on what can be asked for or read.

use std::ops::RangeInclusive;

use super::error::CertificateError;

/// The spacetime dimensions D that a certificate can be made or read for.
pub const DIMENSIONS: RangeInclusive<u32> = 5..=100;

/// The most digits that [`certify`](crate::certificate::certify) proves.
pub const MAX_DIGITS: u32 = 10_000;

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
