//! The options of a comparison.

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
}

impl Comparison {
    /// Admits only one family. [`RowFamily::String`] admits the uniform strings too.
    #[must_use]
    pub fn family(self, family: impl Into<Option<RowFamily>>) -> Self {
        Self { family: family.into(), ..self }
    }

    /// Names each column in turn, as in `"lambda,_,GM/L^2"`, and overrides the header.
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

    /// Asks for so many right `digits` of each cell that is not exact, whatever it says of its error.
    #[must_use]
    pub fn require_digits(self, digits: impl Into<Option<u32>>) -> Self {
        Self { required_digits: digits.into(), ..self }
    }
}
