//! Why a line is refused.

use crate::error::Error;

pub(crate) fn fault(line: usize, cause: impl std::fmt::Display) -> Error {
    Error::BadInput(format!("line {line}: {cause}"))
}
