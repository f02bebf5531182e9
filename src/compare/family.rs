//! The kinds of solution that a row may be.

use std::fmt;
use std::str::FromStr;

use serde::Serialize;

use crate::error::{Error, choice};

/// What a row of a table is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum RowFamily {
    /// A non-uniform string.
    String,
    /// A localized hole.
    Hole,
    /// A uniform string, of any radius.
    #[default]
    Uniform,
}

impl fmt::Display for RowFamily {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::String => "string",
            Self::Hole => "hole",
            Self::Uniform => "uniform",
        })
    }
}

impl FromStr for RowFamily {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        choice(
            "the family",
            name,
            &[("string", Self::String), ("hole", Self::Hole), ("uniform", Self::Uniform)],
        )
    }
}
