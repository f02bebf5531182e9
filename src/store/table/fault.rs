//! Why a line is refused.

use crate::error::Error;

/// What is wrong with a line, in words.
pub(super) type LineResult<T> = Result<T, String>;

pub(super) fn fault(line: usize, cause: impl std::fmt::Display) -> Error {
    Error::BadInput(format!("line {line}: {cause}"))
}
