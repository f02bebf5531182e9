//! What a certificate holds.

use blackstring_precision::Decimal;
use rug::Rational;

use super::check::Step;
use super::enclosure::{Enclosure, parse, write};
use super::error::CertificateError;
use super::limits::require_wavenumber;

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
    pub k: Wavenumber,
    /// There is none if no mode grows.
    pub rate: Option<Enclosure>,
    pub steps: Vec<Step>,
}

/// An exact k, within its limits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Wavenumber {
    /// With no sign or exponent.
    pub text: String,
    pub exact: Rational,
}

impl Wavenumber {
    pub fn new(text: String) -> Result<Self, CertificateError> {
        let exact = parse(&text)?;
        require_wavenumber(&exact, &text).map(|()| Self { text, exact })
    }

    /// Writes the decimal out.
    pub fn of(k: &Decimal) -> Result<Self, CertificateError> {
        require_wavenumber(k.to_rational(), &k.to_string())?;
        let (mut units, mut places) = (k.to_rational().clone(), 0);
        while !units.is_integer() {
            (units, places) = (units * 10u32, places + 1);
        }
        Self::new(write(units.numer(), places))
    }
}
