//! What a certificate holds.

use blackstring_precision::Decimal;

use super::check::{ExactWave, Step};
use super::enclosure::{Enclosure, parse, write};
use super::error::CertificateError;
use super::limits::require_wave;

/// A claim and its hints, within their limits but not yet proved.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Contents {
    pub dim: u32,
    pub l_gl: Enclosure,
    pub k_gl: Enclosure,
    pub steps: Vec<Step>,
}

/// The same for a growth rate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RateContents {
    pub dim: u32,
    pub wave: WrittenWave,
    /// There is none if no mode grows.
    pub rate: Option<Enclosure>,
    pub steps: Vec<Step>,
}

/// An exact k or length, within its limits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WrittenWave {
    /// With no sign or exponent.
    pub text: String,
    pub exact: ExactWave,
}

impl WrittenWave {
    pub fn new(text: String, is_length: bool) -> Result<Self, CertificateError> {
        let value = parse(&text)?;
        require_wave(&value, &text, is_length)?;
        let exact = if is_length { ExactWave::Length(value) } else { ExactWave::Wavenumber(value) };
        Ok(Self { text, exact })
    }

    /// Writes the decimal out.
    pub fn of(value: &Decimal, is_length: bool) -> Result<Self, CertificateError> {
        require_wave(value.to_rational(), &value.to_string(), is_length)?;
        let (mut units, mut places) = (value.to_rational().clone(), 0);
        while !units.is_integer() {
            (units, places) = (units * 10u32, places + 1);
        }
        Self::new(write(units.numer(), places), is_length)
    }

    /// Its key in a file.
    pub fn name(&self) -> &'static str {
        if matches!(self.exact, ExactWave::Length(_)) { "length" } else { "k" }
    }
}
