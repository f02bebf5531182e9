//! A pair of exact decimal bounds.

use rug::ops::Pow;
use rug::{Integer, Rational};
use serde::Serialize;

use super::error::CertificateError;
use super::limits::{MAX_DIGITS, within};

const MAX_CHARACTERS: usize = MAX_DIGITS as usize + 100;

/// A lower and an upper bound, each an exact positive decimal such as `7.17`.
///
/// Serializes as `{"lower": "...", "upper": "..."}`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Enclosure {
    lower: String,
    upper: String,
    #[serde(skip)]
    exact: [Rational; 2],
}

impl Enclosure {
    /// The lower bound.
    pub fn lower(&self) -> &str {
        &self.lower
    }

    /// The upper bound.
    pub fn upper(&self) -> &str {
        &self.upper
    }

    pub(super) fn new(lower: String, upper: String) -> Result<Self, CertificateError> {
        let exact = [parse(&lower)?, parse(&upper)?];
        Ok(Self { lower, upper, exact })
    }

    /// The values of the lower and the upper bound.
    pub(crate) fn exact(&self) -> &[Rational; 2] {
        &self.exact
    }

    /// The largest n with 0 < upper - lower ≤ 10⁻ⁿ lower, or 0 if there is none.
    pub(super) fn digits(&self) -> u32 {
        let [lower, upper] = &self.exact;
        if upper <= lower {
            return 0;
        }
        let widths = (lower / Rational::from(upper - lower)).floor();
        widths.numer().to_string().len() as u32 - 1
    }
}

/// `units` · 10^-`places`, in the form that [`parse`] reads.
pub(super) fn write(units: &Integer, places: usize) -> String {
    let mut text = format!("{units:0>width$}", width = places + 1);
    if places > 0 {
        text.insert(text.len() - places, '.');
    }
    text
}

/// There is no exponent, so the length of the text limits the size of the number.
pub(super) fn parse(text: &str) -> Result<Rational, CertificateError> {
    within("the length of a bound", text.len(), 1..=MAX_CHARACTERS)?;
    let (whole, fraction) = text.split_once('.').unwrap_or((text, "0"));
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|c| c.is_ascii_digit());
    match format!("{whole}{fraction}").parse::<Integer>() {
        Ok(digits) if is_digits(whole) && is_digits(fraction) && digits > 0 => {
            Ok(Rational::from((digits, Integer::from(10).pow(fraction.len() as u32))))
        }
        _ => Err(CertificateError::Malformed(
            "a number must be a positive decimal without sign or exponent, such as \"7.17\"".into(),
        )),
    }
}
