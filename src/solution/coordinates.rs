//! Exact points, and the units that they are given in.

use std::fmt::{self, Display};
use std::str::FromStr;

use blackstring_precision::Decimal;
use rug::ops::Pow;
use rug::{Integer, Rational};

use crate::error::{Error, Result, shown};

/// How a coordinate is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// In units of r₀.
    R0,
    /// In units of L, the length of the circle.
    L,
    /// As r₀/r, or for a hole r₀/(r₀ + x). It falls from 1 on the horizon to 0 at infinity.
    Inverse,
}

/// A coordinate's name, and the values that it may take.
#[derive(Debug)]
pub(crate) struct Coordinate {
    pub name: &'static str,
    pub units: &'static [Unit],
    /// The least value in units of r₀, and what lies there.
    pub least: Option<(u32, &'static str)>,
}

/// The radial coordinate, and the one along the circle.
pub(crate) type Coordinates = [Coordinate; 2];

pub(crate) const STRING_COORDINATES: &Coordinates = &[
    Coordinate {
        name: "r",
        units: &[Unit::R0, Unit::L, Unit::Inverse],
        least: Some((1, "the horizon")),
    },
    Coordinate { name: "z", units: &[Unit::R0, Unit::L], least: None },
];

pub(crate) const HOLE_COORDINATES: &Coordinates = &[
    Coordinate {
        name: "x",
        units: &[Unit::R0, Unit::L, Unit::Inverse],
        least: Some((0, "the horizon and the axis")),
    },
    Coordinate { name: "y", units: &[Unit::R0, Unit::L], least: None },
];

/// Those of the uniform string on a slice that crosses its horizon.
pub(crate) const SLICE_COORDINATES: &Coordinates = &[
    Coordinate { name: "r", units: &[Unit::R0], least: None },
    Coordinate { name: "z", units: &[Unit::R0], least: None },
];

impl Coordinate {
    pub fn heading(&self, unit: Unit) -> String {
        match unit {
            Unit::R0 => self.name.to_owned(),
            Unit::L => format!("{}/L", self.name),
            Unit::Inverse if matches!(self.least, Some((0, _))) => format!("r0/(r0+{})", self.name),
            Unit::Inverse => format!("r0/{}", self.name),
        }
    }

    /// The headings of all its units.
    pub fn headings(&self) -> String {
        self.units.iter().map(|&unit| self.heading(unit)).collect::<Vec<_>>().join(" or ")
    }

    /// The range that `value` misses, as far as that can be told without L.
    fn missed_range(&self, unit: Unit, value: &Exact) -> Option<String> {
        let (least, edge) = self.least?;
        let value = value.to_rational();
        match unit {
            Unit::R0 => (value < least).then(|| format!("at least {least}, {edge}")),
            Unit::L => (value < 0).then(|| format!("at least that of {edge}")),
            Unit::Inverse => {
                (!(0..=1).contains(&value)).then(|| format!("from 0 to that of {edge}"))
            }
        }
    }
}

/// An exact number: a decimal such as `0.25`, or a fraction such as `1/3`.
///
/// It displays as it was written, except that a fraction becomes a decimal if one equals it.
#[derive(Clone, Debug)]
pub struct Exact(Box<str>);

impl Exact {
    /// The value.
    pub fn to_rational(&self) -> Rational {
        // Only the text is kept, to keep long tables small. It has been parsed once before.
        value_of(&self.0).unwrap_or_default()
    }
}

fn value_of(text: &str) -> Result<Rational> {
    let decimal = |text: &str| match text.parse::<Decimal>() {
        Ok(decimal) => Ok(decimal.to_rational().clone()),
        Err(cause) => Err(Error::BadInput(cause.to_string())),
    };
    let Some((above, below)) = text.split_once('/') else { return decimal(text) };
    match (decimal(above)?, decimal(below)?) {
        (above, below) if above.is_integer() && below.is_integer() && below > 0 => {
            Ok(above / below)
        }
        _ => Err(Error::BadInput("a fraction is an integer over a positive integer".into())),
    }
}

fn as_decimal(value: &Rational) -> Option<Decimal> {
    let (odd, twos) = value.denom().clone().remove_factor(&2.into());
    let (rest, fives) = odd.remove_factor(&5.into());
    let places = (rest == 1).then_some(twos.max(fives))?;
    let units = (value.clone() * Integer::from(10).pow(places)).abs().to_string();
    let digits = "0".repeat((places as usize + 1).saturating_sub(units.len())) + &units;
    let (whole, fraction) = digits.split_at(digits.len() - places as usize);
    let (sign, point) = (if *value < 0 { "-" } else { "" }, if places > 0 { "." } else { "" });
    format!("{sign}{whole}{point}{fraction}").parse().ok()
}

impl FromStr for Exact {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let value = value_of(text)?;
        let decimal = text.contains('/').then(|| as_decimal(&value)).flatten();
        Ok(decimal.map_or_else(|| Self(text.trim().into()), |decimal| Self::from(&decimal)))
    }
}

impl From<&Decimal> for Exact {
    fn from(decimal: &Decimal) -> Self {
        Self(decimal.to_string().into())
    }
}

impl Display for Exact {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.0)
    }
}

/// Exact points, (r, z) of a string or (x, y) of a hole, with a unit for each of the two columns.
///
/// ```
/// use blackstring::{Points, Unit};
///
/// let waist = Points::new([Unit::R0, Unit::L], vec![["1".parse()?, "1/2".parse()?]])?;
/// assert_eq!(waist.headings(), ["r", "z/L"]);
/// # Ok::<(), blackstring::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Points {
    coordinates: &'static Coordinates,
    units: [Unit; 2],
    rows: Vec<[Exact; 2]>,
    /// The line of each row, if they come from a table.
    lines: Vec<usize>,
}

impl Points {
    /// Refuses a point inside the horizon, and [`Unit::Inverse`] for z. An r in units of L is held
    /// against the horizon when it is evaluated, since L depends on the dimension.
    pub fn new(units: [Unit; 2], rows: Vec<[Exact; 2]>) -> Result<Self> {
        Self::with_rows(STRING_COORDINATES, units, rows)
    }

    /// The same for a hole, in x ≥ 0 and y.
    pub fn of_hole(units: [Unit; 2], rows: Vec<[Exact; 2]>) -> Result<Self> {
        Self::with_rows(HOLE_COORDINATES, units, rows)
    }

    pub(crate) fn require_coordinates(&self, wanted: &Coordinates) -> Result<()> {
        let [found, wanted] =
            [self.coordinates, wanted].map(|all| all.each_ref().map(|one| one.name).join(" and "));
        if found == wanted {
            Ok(())
        } else {
            Err(Error::BadInput(format!("the points are in {found}, but must be in {wanted}")))
        }
    }

    /// Whether the first coordinate starts at a horizon away from 0.
    pub(crate) fn is_radial(&self) -> bool {
        self.coordinates[0].least.is_some_and(|(least, _)| least > 0)
    }

    pub(crate) fn with_rows(
        coordinates: &'static Coordinates,
        units: [Unit; 2],
        rows: Vec<[Exact; 2]>,
    ) -> Result<Self> {
        for (coordinate, unit) in coordinates.iter().zip(units) {
            if !coordinate.units.contains(&unit) {
                let heading = coordinate.heading(unit);
                return Err(Error::out_of_range("a column", heading, coordinate.headings()));
            }
        }
        let mut points =
            Self { coordinates, units, rows: Vec::with_capacity(rows.len()), lines: Vec::new() };
        rows.into_iter().try_for_each(|row| points.push(row)).map(|()| points)
    }

    /// Adds a point, unless it lies outside the range.
    pub fn push(&mut self, point: [Exact; 2]) -> Result<()> {
        let missed = (0..2).find_map(|column| {
            Some((
                column,
                self.coordinates[column].missed_range(self.units[column], &point[column])?,
            ))
        });
        self.rows.push(point);
        let Some((column, allowed)) = missed else { return Ok(()) };
        let error = self.out_of_range(self.rows.len() - 1, column, allowed);
        self.rows.pop();
        Err(error)
    }

    /// The same for a row of a table.
    pub(crate) fn push_line(&mut self, point: [Exact; 2], line: usize) -> Result<()> {
        self.lines.push(line);
        self.push(point)
    }

    /// The units of r and z.
    pub fn units(&self) -> [Unit; 2] {
        self.units
    }

    /// The names of the two columns with their units: `r`, `r/L` or `r0/r`, and `z` or `z/L`. A hole has
    /// `x`, `x/L` or `r0/(r0+x)`, and `y` or `y/L`.
    pub fn headings(&self) -> [String; 2] {
        [0, 1].map(|column| self.coordinates[column].heading(self.units[column]))
    }

    /// The points, each in the [`units`](Self::units).
    pub fn rows(&self) -> &[[Exact; 2]] {
        &self.rows
    }

    /// Refuses one value, by its line if it has one.
    pub(crate) fn out_of_range(&self, row: usize, column: usize, allowed: impl Display) -> Error {
        let (coordinate, value) = (&self.coordinates[column], shown(&self.rows[row][column].0));
        let (unit, heading) = (self.units[column], &self.headings()[column]);
        let cause = format!("{heading} is {value}, but must be {allowed}");
        match self.lines.get(row) {
            Some(line) => Error::BadInput(format!("line {line}: {cause}")),
            None if unit == Unit::R0 => Error::out_of_range(coordinate.name, value, allowed),
            None => Error::BadInput(cause),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fraction_shows_as_a_decimal_only_if_it_is_one() {
        for (text, display) in [("3/2", "1.5"), ("-1/80", "-0.0125"), ("6/3", "2"), ("1/3", "1/3")]
        {
            let number: Exact = text.parse().unwrap();
            assert_eq!(number.to_string(), display);
            assert_eq!(number.to_rational(), text.parse::<Rational>().unwrap());
        }
        for text in ["1/0", "1/-2", "1.5/2", "1/2/3", "/2", ""] {
            assert!(text.parse::<Exact>().is_err(), "{text}");
        }
    }

    #[test]
    fn points_outside_their_range_or_units_are_refused() {
        let new = |units, r: &str| Points::new(units, vec![[r, "0"].map(|x| x.parse().unwrap())]);
        assert!(new([Unit::Inverse, Unit::L], "1").is_ok());
        for (unit, r) in
            [(Unit::R0, "0.99"), (Unit::L, "-1"), (Unit::Inverse, "1.01"), (Unit::Inverse, "-1")]
        {
            assert!(new([unit, Unit::R0], r).is_err_and(|error| error.is_bad_input()), "{r}");
        }
        assert!(new([Unit::R0, Unit::Inverse], "1").is_err());
    }
}
