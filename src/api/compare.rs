//! Checking somebody's table.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use blackstring_precision::Decimal;
use rug::Rational;

use super::saved::{Branches, Saved};
use crate::compare::{Compared, Comparison, Known, Sheet, TableDimension, compare_sheet};
use crate::error::{Error, Result};
use crate::run::{Options, Scheme};

/// Holds a table of up to 10,000 rows against what this program computes. Each row is one solution,
/// with two or more of its quantities, or has keys such as `D` and `k` that say what it is about.
/// A note says how the table was read.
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
    dim: impl Into<TableDimension>,
    how: &Comparison,
    options: &Options,
) -> Result<Compared> {
    compare_in(table, dim.into().0, how, options)
}

fn compare_in(
    table: &mut dyn Read,
    mut dim: Option<Decimal>,
    how: &Comparison,
    options: &Options,
) -> Result<Compared> {
    if options.digits.is_some() || options.precision.is_some() || options.scheme != Scheme::Polar {
        let allowed = "left out, since the table sets them; to ask for digits of the table, use --require-digits";
        let what = "a choice of digits, precision or scheme";
        return Err(Error::out_of_range(what, "given", allowed));
    }
    let options = Options { control: options.control.for_call(), ..options.clone() };
    let mut known = Known::default();
    let of_solution =
        match how.solution.as_ref().map(|path| Saved::load(path, &options)).transpose()? {
            None => None,
            Some(Saved::Solution(string)) => Some(known.string.insert(string.0).summary.dim),
            Some(Saved::Hole(hole)) => Some(known.hole.insert(hole.0).summary.dim),
            Some(_) => {
                return Err(Error::out_of_range(
                    "--solution",
                    "no solution",
                    "one saved string or hole",
                ));
            }
        };
    if let Some(own) = of_solution
        && *dim.get_or_insert(own.into()).to_rational() != own
    {
        return Err(Error::out_of_range("--dim", "another", format!("{own}, as in the solution")));
    }
    if let Some(dim) = dim
        .as_ref()
        .filter(|dim| !(Rational::from(5)..=Rational::from(100)).contains(dim.to_rational()))
    {
        return Err(Error::out_of_range("the dimension", dim, "from 5 to 100"));
    }
    let sheet = Sheet::read(table, dim.as_ref(), how, &options)?;
    if of_solution.is_some() && !sheet.has_distances() {
        return Err(Error::BadInput("--solution is for a table with a column distance".into()));
    }
    let whole = dim.as_ref().and_then(|dim| dim.to_rational().numer().to_u32());
    let saved = Branches::load(whole, &options)?;
    let known = Known { strings: saved.strings(), holes: saved.holes(), ..known };
    compare_sheet(&sheet, dim.is_some(), how, &known, &options)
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
