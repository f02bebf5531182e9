//! The options of a comparison.

use std::path::PathBuf;

use blackstring_precision::Decimal;

use super::family::RowFamily;
use crate::table::split_list;

/// How a table is to be read and judged. By default its header names the columns, a row may be of
/// any family, and a cell may be off by its own error, or else by one unit of its last digit.
#[derive(Clone, Debug, Default)]
pub struct Comparison {
    pub(crate) family: Option<RowFamily>,
    pub(crate) columns: Option<String>,
    pub(crate) ignored: Vec<String>,
    pub(crate) required_digits: Option<u32>,
    pub(crate) solution: Option<PathBuf>,
}

impl Comparison {
    /// Admits only one family. [`RowFamily::String`] admits the uniform strings too.
    #[must_use]
    pub fn family(self, family: impl Into<Option<RowFamily>>) -> Self {
        Self { family: family.into(), ..self }
    }

    /// Names each column in turn, as in `"lambda,_,GM/L^2"`, and overrides the header. A name such
    /// as `2*Omega` says that twice each cell is Ω r₀.
    #[must_use]
    pub fn columns<'a>(self, names: impl Into<Option<&'a str>>) -> Self {
        Self { columns: names.into().map(String::from), ..self }
    }

    /// Leaves these columns unchecked, as in `"N,seconds"`. Any other column of numbers must be understood.
    #[must_use]
    pub fn ignore(mut self, names: &str) -> Self {
        self.ignored.extend(split_list(names));
        self
    }

    /// Names the saved string or hole whose horizon the rows with a `distance` lie on.
    #[must_use]
    pub fn solution(self, file: impl Into<Option<PathBuf>>) -> Self {
        Self { solution: file.into(), ..self }
    }

    /// Asks for so many right `digits` of each cell that is not exact, whatever it says of its error.
    #[must_use]
    pub fn require_digits(self, digits: impl Into<Option<u32>>) -> Self {
        Self { required_digits: digits.into(), ..self }
    }
}

/// The dimension of a table's rows: a `u32`, some [`Decimal`], or `None` if they have a column `D`.
#[derive(Clone, Debug)]
pub struct TableDimension(pub(crate) Option<Decimal>);

impl From<u32> for TableDimension {
    fn from(dim: u32) -> Self {
        Self(Some(dim.into()))
    }
}

impl From<Option<Decimal>> for TableDimension {
    fn from(dim: Option<Decimal>) -> Self {
        Self(dim)
    }
}
