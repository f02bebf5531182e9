//! The kinds of solution that a row may be.

use std::fmt;

use serde::Serialize;

/// What a row of a table is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum RowFamily {
    /// A non-uniform string.
    String,
    /// A localized hole.
    Hole,
    /// A uniform string, of any radius.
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
