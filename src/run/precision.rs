//! The choice of number type.

use std::f64::consts::LOG10_2;
use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use blackstring_precision::{Dd, Real};
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, require_within, shown};

const MPFR_BITS: RangeInclusive<u32> = 53..=4096;

/// A number type. It reads and displays as `f64`, `dd` or `mpfr:BITS`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
#[non_exhaustive]
pub enum Precision {
    /// 53 bits.
    F64,
    /// Double-double: 106 bits.
    Dd,
    /// MPFR, with 53 to 4096 bits.
    Mpfr(u32),
}

/// The type that the linear iteration runs in. The residual is always in the working precision.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum LinearPrecision {
    /// `f64`: the cheapest, and enough for any number of digits. A grid on which it fails is
    /// tried again in the working type.
    #[default]
    F64,
    /// The working type.
    Working,
}

/// Evaluates an expression with `$T` and `$context` bound to the type that a [`Precision`] names.
macro_rules! in_precision {
    ($precision:expr, |$T:ident, $context:ident| $body:expr) => {
        match $precision {
            $crate::run::Precision::F64 => {
                type $T = f64;
                let $context = ();
                $body
            }
            $crate::run::Precision::Dd => {
                type $T = blackstring_precision::Dd;
                let $context = ();
                $body
            }
            $crate::run::Precision::Mpfr(bits) => {
                type $T = blackstring_precision::Mp;
                let $context = blackstring_precision::Bits::new(bits);
                $body
            }
        }
    };
}

/// The same, with double-double in the place of f64.
macro_rules! in_extended_precision {
    ($precision:expr, |$T:ident, $context:ident| $body:expr) => {
        if let $crate::run::Precision::Mpfr(bits) = $precision {
            type $T = blackstring_precision::Mp;
            let $context = blackstring_precision::Bits::new(bits);
            $body
        } else {
            type $T = blackstring_precision::Dd;
            let $context = ();
            $body
        }
    };
}

pub(crate) use {in_extended_precision, in_precision};

impl Precision {
    /// The length of the significand.
    pub fn bits(self) -> u32 {
        match self {
            Self::F64 => f64::bits(()),
            Self::Dd => Dd::bits(()),
            Self::Mpfr(bits) => bits,
        }
    }

    pub(crate) fn digits(self) -> f64 {
        f64::from(self.bits()) * LOG10_2
    }

    /// The cheapest type that holds `digits`. MPFR's cost goes by whole 64-bit words.
    pub(crate) fn cheapest(digits: f64) -> Self {
        let fixed = [Self::F64, Self::Dd].into_iter().find(|fixed| fixed.digits() >= digits);
        fixed.unwrap_or_else(|| Self::Mpfr(64 * ((digits + 1.0) / LOG10_2 / 64.0).ceil() as u32))
    }

    /// The bytes that one number takes. Past 448 bits, MPFR keeps its words and a count of them on the heap.
    pub(crate) fn bytes(self) -> f64 {
        match self {
            Self::F64 => 8.0,
            Self::Dd => 16.0,
            Self::Mpfr(..=448) => 64.0,
            Self::Mpfr(bits) => f64::from(64 + (8 * bits.div_ceil(64) + 8).next_multiple_of(16)),
        }
    }

    pub(crate) fn validate(self) -> Result<Self> {
        require_within("the number of MPFR bits", self.bits(), MPFR_BITS).map(|()| self)
    }
}

impl FromStr for Precision {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mpfr = || text.strip_prefix("mpfr:")?.parse().ok().map(Self::Mpfr);
        let known = match text {
            "f64" => Some(Self::F64),
            "dd" => Some(Self::Dd),
            _ => mpfr(),
        };
        let (least, most) = MPFR_BITS.into_inner();
        let allowed = || format!("f64, dd or mpfr:BITS, with BITS from {least} to {most}");
        known
            .ok_or_else(|| Error::out_of_range("the precision", shown(text), allowed()))?
            .validate()
    }
}

impl fmt::Display for Precision {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::F64 => formatter.write_str("f64"),
            Self::Dd => formatter.write_str("dd"),
            Self::Mpfr(bits) => write!(formatter, "mpfr:{bits}"),
        }
    }
}

impl From<Precision> for String {
    fn from(precision: Precision) -> Self {
        precision.to_string()
    }
}

impl TryFrom<String> for Precision {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}
