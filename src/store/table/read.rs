//! From bytes to points, or to rows of quantities.

use std::io::Read;

use blackstring_precision::Decimal;

use super::encoding::read_text;
use super::header::Wanted;
use super::number::Number;
use super::rows::Reader;
use crate::error::{Error, Result};
use crate::run::{Control, Options, Units};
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
    read_coordinates(&mut source, STRING_COORDINATES, None, &Options::default())
}

/// Like [`read_table`], for the columns x and y of a hole.
pub fn read_hole_table(mut source: impl Read) -> Result<Points> {
    read_coordinates(&mut source, HOLE_COORDINATES, None, &Options::default())
}

/// Reads a table of points, and reports in a note how it was read. The `given` column names
/// override the header and all comments.
pub(crate) fn read_coordinates(
    source: &mut dyn Read,
    coordinates: &'static Coordinates,
    given: Option<&str>,
    options: &Options,
) -> Result<Points> {
    let control = options.control.for_call();
    let usual_unit = if options.units == Units::Circle { Unit::L } else { Unit::R0 };
    let mut text = read_text(source, &control)?;
    let mut reader =
        Reader::new(&mut text, Wanted::Coordinates(coordinates), usual_unit, given, &control)?;
    let mut points = Points::with_rows(coordinates, reader.columns.units(), Vec::new())?;
    reader.read(&text, &control, &mut |cells, line| {
        points.push_line([0, 1].map(|column| cells[column].value.clone()), line)
    })?;
    let meaning = |column: usize| {
        let (name, place) = (coordinates[column].name, reader.columns.header.places[column] + 1);
        match points.units()[column] {
            Unit::R0 => format!("{name} from column {place}, in units of r0"),
            Unit::L => format!("{name} from column {place}, in units of L"),
            Unit::Inverse => {
                format!("{name} from column {place}, as {}", points.headings()[column])
            }
        }
    };
    control.note(&reader.describe(&[0, 1].map(meaning)));
    Ok(points)
}

/// A table of quantities, of which the header has been read.
pub(crate) struct QuantityTable {
    reader: Reader,
    text: String,
}

impl QuantityTable {
    /// Takes the headings from `given`, or else from the header, and selects those that pass
    /// `is_known`.
    pub fn open(
        source: &mut dyn Read,
        is_known: fn(&str) -> bool,
        given: Option<&str>,
        control: &Control,
    ) -> Result<Self> {
        let mut text = read_text(source, control)?;
        let reader =
            Reader::new(&mut text, Wanted::Quantities(is_known), Unit::R0, given, control)?;
        if reader.columns.header.names.is_empty() {
            let cause = match text.contains(char::is_numeric) {
                true => {
                    "no header names a quantity such as mass, GM/L^2, n or TL; add one, or give --columns"
                }
                false => "the table has no row of numbers",
            };
            return Err(Error::BadInput(cause.into()));
        }
        Ok(Self { reader, text })
    }

    /// The heading of every column, known or not.
    pub fn names(&self) -> &[String] {
        let header = &self.reader.columns.header;
        &header.names[..header.named]
    }

    /// Hands the known cells of each row, with its line, to `keep`. A note then says how the table was
    /// read, with the `meanings` of its columns.
    pub fn read(
        mut self,
        meanings: &[String],
        control: &Control,
        keep: &mut dyn FnMut(Vec<Number>, usize) -> Result<()>,
    ) -> Result<()> {
        self.reader.read(&self.text, control, keep)?;
        control.note(&self.reader.describe(meanings));
        Ok(())
    }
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solution::Coordinate;

    #[test]
    fn other_coordinates_bring_their_own_names_and_ranges() {
        const PLANE: &Coordinates = &[
            Coordinate { name: "x", units: &[Unit::R0, Unit::L], least: Some((0, "the axis")) },
            Coordinate { name: "y", units: &[Unit::R0, Unit::L], least: None },
        ];
        let read = |text: &str| {
            read_coordinates(&mut text.as_bytes(), PLANE, None, &Default::default())
                .map_err(|error| error.to_string())
        };
        let points = read("y/L,x\n-1,0\n").unwrap();
        assert_eq!(points.headings(), ["x", "y/L"]);
        assert_eq!(points.rows()[0].each_ref().map(ToString::to_string), ["0", "-1"]);
        for (text, cause) in
            [("-1,0", "at least 0, the axis"), ("r,z\n1,0", "x and y"), ("r0/x,y\n1,0", "x or x/L")]
        {
            assert!(read(text).unwrap_err().contains(cause), "{text}");
        }
    }
}
