//! Checking somebody's table.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::saved::Branches;
use crate::compare::{Compared, InputTable, RowFamily, compare_table};
use crate::error::{Error, Result};
use crate::run::{Options, Scheme};

/// How a table is to be read and judged. By default its header names the columns, a row may be of
/// any family, and a cell may be off by its own error, or else by one unit of its last digit.
#[derive(Clone, Debug, Default)]
pub struct Comparison {
    family: Option<RowFamily>,
    columns: Option<String>,
    required_digits: Option<u32>,
    branches: Vec<PathBuf>,
}

impl Comparison {
    /// Admits only one family. [`RowFamily::String`] admits the uniform strings too.
    #[must_use]
    pub fn family(self, family: RowFamily) -> Self {
        Self { family: Some(family), ..self }
    }

    /// Names each column in turn, as in `"lambda,_,GM/L^2"`, and overrides the header.
    #[must_use]
    pub fn columns(self, names: &str) -> Self {
        Self { columns: Some(names.into()), ..self }
    }

    /// Lets each cell be off by 10^-`digits` of itself, whatever it says of its error.
    #[must_use]
    pub fn require_digits(self, digits: u32) -> Self {
        Self { required_digits: Some(digits), ..self }
    }

    /// Uses the points of a saved branch, as far as they go and have the digits. They are trusted as they are.
    #[must_use]
    pub fn branch(mut self, folder: &Path) -> Self {
        self.branches.push(folder.into());
        self
    }
}

/// Holds a table of up to 10,000 rows and 40 digits against the solutions in D dimensions. Each row
/// is one solution, and has two or more quantities. A note says how the table was read.
///
/// A row that fails is no error: see [`Compared::passed`]. The table sets the digits and the number type.
///
/// ```
/// use blackstring::{Comparison, Options};
///
/// let table = "GM/L^3,n,TL\n0.104935,0.195173,0.584674\n";
/// let found = blackstring::compare(&mut table.as_bytes(), 6, &Comparison::default(), &Options::default())?;
/// assert!(found.passed() && found.rows[0].is_near_merger);
/// # Ok::<(), blackstring::Error>(())
/// ```
pub fn compare(
    table: &mut dyn Read,
    dim: u32,
    how: &Comparison,
    options: &Options,
) -> Result<Compared> {
    if options.digits.is_some() || options.precision.is_some() || options.scheme != Scheme::Polar {
        let allowed = "left out, since the table sets them; to ask for digits of the table, use --require-digits";
        let what = "a choice of digits, precision or scheme";
        return Err(Error::out_of_range(what, "given", allowed));
    }
    let options = Options { control: options.control.for_call(), ..options.clone() };
    let (columns, digits) = (how.columns.as_deref(), how.required_digits);
    let table = InputTable::read(table, (dim, options.units), columns, digits, &options.control)?;
    let saved = Branches::load(&how.branches, dim, &options)?;
    compare_table(&table, how.family, &saved.strings(), &saved.holes(), &options)
}
