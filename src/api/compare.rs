//! Checking somebody's table.

use std::io::Read;

use super::saved::Branches;
use crate::compare::{Compared, Comparison, InputTable, compare_table};
use crate::error::{Error, Result};
use crate::run::{Options, Scheme};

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
    let table = InputTable::read(table, dim, how, &options)?;
    let saved = Branches::load(&how.branches, dim, &options)?;
    compare_table(&table, how.family, &saved.strings(), &saved.holes(), &options)
}
