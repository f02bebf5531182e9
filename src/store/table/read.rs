//! From bytes to points.

use std::io::Read;

use blackstring_precision::Decimal;

use super::{encoding, rows};
use crate::error::Result;
use crate::run::Control;
use crate::solution::{Coordinates, HOLE_COORDINATES, Points, STRING_COORDINATES, Unit};

/// Reads the columns r and z of a table, each in the unit that its header gives.
///
/// A header names the columns in any order and case; with none, they are r and z. It takes what
/// spreadsheets, numpy, Fortran and Mathematica write, as `docs/formats.md` lists. A line that
/// could be a row or a header, and is not understood, is named in the error.
///
/// ```
/// let points = blackstring::read_table("# z/L r\n1/3 1.5D+00\n".as_bytes())?;
/// assert_eq!(points.headings(), ["r", "z/L"]);
/// assert_eq!(points.rows()[0].each_ref().map(ToString::to_string), ["1.5e+00", "1/3"]);
/// # Ok::<(), blackstring::Error>(())
/// ```
pub fn read_table(mut source: impl Read) -> Result<Points> {
    read_coordinates(&mut source, STRING_COORDINATES, None, &Control::default().for_call())
}

/// Like [`read_table`], for the columns x and y of a hole.
pub fn read_hole_table(mut source: impl Read) -> Result<Points> {
    read_coordinates(&mut source, HOLE_COORDINATES, None, &Control::default().for_call())
}

/// The `given` names of the columns override all that the table says of them.
pub(crate) fn read_coordinates(
    source: &mut dyn Read,
    coordinates: &'static Coordinates,
    given: Option<&str>,
    control: &Control,
) -> Result<Points> {
    rows::read(encoding::read_text(source, control)?, coordinates, given, control)
}

/// Like [`read_table`], for a table that holds only decimals in units of r₀.
///
/// ```
/// let points = blackstring::read_points("Z;R\n0,5;1,25\n".as_bytes())?;
/// assert_eq!(points[0].each_ref().map(ToString::to_string), ["1.25", "0.5"]);
/// # Ok::<(), blackstring::Error>(())
/// ```
pub fn read_points(source: impl Read) -> Result<Vec<[Decimal; 2]>> {
    let points = read_table(source)?;
    let decimal = |row: usize, column: usize| {
        let decimal = points.rows()[row][column].to_string().parse().ok();
        decimal.filter(|_| points.units()[column] == Unit::R0).ok_or_else(|| {
            let allowed = "a decimal in units of r0; read_table takes fractions and other units";
            points.out_of_range(row, column, allowed)
        })
    };
    (0..points.rows().len()).map(|row| Ok([decimal(row, 0)?, decimal(row, 1)?])).collect()
}
