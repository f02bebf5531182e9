//! Checking somebody's table.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::saved::Branches;
use crate::compare::{Compared, Comparison, InputTable, compare_table};
use crate::error::{Error, Result};
use crate::run::{Options, Scheme};

/// Holds a table of up to 10,000 rows and 40 digits against the solutions in D dimensions. Each row
/// is one solution, and has two or more quantities. A note says how the table was read.
///
/// A row that fails is no error: see [`Compared::passed`]. The table sets the digits and the number type.
/// It takes points from each [`Options::branch`].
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
    let table = InputTable::read(table, dim, how, &options)?;
    let saved = Branches::load(dim, &options)?;
    compare_table(&table, how.family, &saved.strings(), &saved.holes(), &options)
}

/// Hands the file at `path`, or standard input for `-`, to a command that reads a table. A fault of
/// the table then names the file.
pub fn with_table<T>(path: &Path, command: impl FnOnce(&mut dyn Read) -> Result<T>) -> Result<T> {
    let named =
        |cause: &dyn std::fmt::Display| Error::BadInput(format!("{}: {cause}", path.display()));
    let found = match path.to_str() {
        Some("-") => command(&mut io::stdin().lock()),
        _ => command(&mut File::open(path).map_err(|cause| named(&cause))?),
    };
    found.map_err(|error| if matches!(error, Error::BadInput(_)) { named(&error) } else { error })
}
