//! What can go wrong.

use std::fmt::Display;
use std::path::PathBuf;

use crate::solver::SolverError;

/// Why there is no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument lies outside the limits.
    #[error("{what} is {value}, but must be {allowed}")]
    #[non_exhaustive]
    OutOfRange {
        /// The argument.
        what: &'static str,
        /// What was given.
        value: String,
        /// The range that works.
        allowed: String,
    },
    /// An input cannot be used: it is damaged, foreign, too new, too large, or in use.
    #[error("{0}")]
    BadInput(String),
    /// A result could not be saved.
    #[error("cannot write {}: {source}", path.display())]
    #[non_exhaustive]
    Write {
        /// The file.
        path: PathBuf,
        /// The system's reason.
        source: std::io::Error,
    },
    /// An iteration failed.
    #[error(transparent)]
    Solver(#[from] SolverError),
    /// The error bound stayed above the one asked for.
    #[error("reached {reached} of the {wanted} digits asked for; {advice}")]
    #[non_exhaustive]
    DigitsNotReached {
        /// The digits asked for.
        wanted: u32,
        /// The digits that the bound covers.
        reached: u32,
        /// What to try.
        advice: &'static str,
    },
    /// The scheme does not reach this far.
    #[error("{0}")]
    OutOfReach(String),
    /// A residual is larger than the error bound allows.
    #[error("the {check} check failed: {found} is above its ceiling of {ceiling}")]
    #[non_exhaustive]
    CheckFailed {
        /// The check, or the quantity that was checked.
        check: &'static str,
        /// The residual.
        found: String,
        /// The most that it may be.
        ceiling: String,
    },
}

impl Error {
    /// Whether the request was at fault, so that nothing was computed.
    pub fn is_bad_input(&self) -> bool {
        matches!(self, Self::OutOfRange { .. } | Self::BadInput(_))
    }

    pub(crate) fn out_of_range(
        what: &'static str,
        value: impl Display,
        allowed: impl Display,
    ) -> Self {
        Self::OutOfRange { what, value: value.to_string(), allowed: allowed.to_string() }
    }
}

/// Text from a file, fit for a message: control characters are escaped, and it is cut short.
pub(crate) fn shown(text: &str) -> String {
    const MOST_CHARACTERS: usize = 60;
    let mut shown = String::new();
    for (count, character) in text.chars().enumerate() {
        match character {
            _ if count == MOST_CHARACTERS => return shown + "...",
            '"' | '\'' | '\\' => shown.push(character),
            _ => shown.extend(character.escape_debug()),
        }
    }
    shown
}

/// Refuses a count outside `range`.
pub(crate) fn require_within(
    what: &'static str,
    value: u32,
    range: std::ops::RangeInclusive<u32>,
) -> Result<()> {
    if range.contains(&value) {
        return Ok(());
    }
    Err(Error::out_of_range(what, value, format!("from {} to {}", range.start(), range.end())))
}

/// A result with this crate's [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

/// Text from a file, made fit for a message: unprintable characters are escaped, and it is cut short.
pub(crate) fn shown(text: &str) -> String {
    const MOST_CHARACTERS: usize = 60;
    let mut shown = String::new();
    for character in text.chars() {
        if shown.chars().count() >= MOST_CHARACTERS {
            return shown + "…";
        }
        match character {
            '"' | '\'' | '\\' => shown.push(character),
            _ => shown.extend(character.escape_debug()),
        }
    }
    shown
}
