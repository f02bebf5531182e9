//! What the rows of a table are about, from the columns that it has.

use std::collections::BTreeSet;

use rug::Rational;

use super::columns::{AMBIGUOUS, refusal};
use super::family::RowFamily;
use super::heading::{Form, Label};
use super::question::{Point, Question, two_pi};
use super::sheet::{Key, Sheet, SheetRow};
use crate::error::{Error, Result};
use crate::physics::names::Subject;
use crate::table::fault;

/// The quantities that are monotonic along a branch, each with its family and its name as a target.
const PLACES: [(&str, RowFamily, &str); 3] = [
    ("lambda", RowFamily::String, "lambda"),
    ("beta_c", RowFamily::String, "beta_c"),
    ("axis_length", RowFamily::Hole, "axis"),
];

/// A key may be off by one part in so many. Over a longer stretch, three values would not bound a curve.
const WIDEST_KEY: u32 = 10;

/// The part that each column plays.
pub(super) struct Plan<'a> {
    pub sheet: &'a Sheet,
    /// Those that together place a row on a branch, and test each other.
    pub placing: Vec<usize>,
    /// The one that says where a row's question is asked.
    pub key: Option<usize>,
    /// Those that are judged one by one.
    pub keyed: Vec<usize>,
    /// The numbers of the modes that occur.
    modes: Vec<usize>,
}

impl<'a> Plan<'a> {
    pub fn new(sheet: &'a Sheet, has_dim: bool) -> Result<Self> {
        let (all, refuse) =
            (0..sheet.columns.len(), |cause: &str| Err(Error::BadInput(cause.into())));
        let meaning = |at: usize| sheet.columns[at].meaning;
        let has = |subject: Subject| all.clone().any(|at| meaning(at).subject() == subject);
        let solutions: Vec<usize> =
            all.clone().filter(|&at| meaning(at).subject() == Subject::Solution).collect();
        let is_named = sheet.labels.contains(&Label::Point);
        let has_modes = sheet.has_modes();
        let is_varied =
            solutions.iter().any(|&at| meaning(at).quantity() != meaning(solutions[0]).quantity());
        if !is_named
            && matches!(solutions[..], [only] if sheet.columns[only].heading == "n")
            && sheet.columns.len() > 1
        {
            return refuse(&format!(
                "a column n is the relative tension, and nothing else here places a solution; {AMBIGUOUS}"
            ));
        }
        if !has_dim
            && !has(Subject::CriticalDimension)
            && !sheet.labels.iter().any(|of| matches!(of, Label::Dimension(_)))
        {
            return refuse("the rows have no dimension; give --dim, or a column D");
        }
        if (has(Subject::Mode) || sheet.labels.contains(&Label::Mode)) && (!has_modes || is_named) {
            return refuse(
                "a mode needs its rate or its k^2, and lambda, beta_c, axis_length or two other quantities of its solution",
            );
        }
        let is_at_threshold = has(Subject::Threshold) && !has_modes;
        let is_placed = !is_named && is_varied && !is_at_threshold;
        let key = if has_modes {
            let place = PLACES.iter().find_map(|(name, ..)| sheet.column(name));
            if place.is_none() && !is_placed {
                return refuse(
                    "a mode needs lambda, beta_c, axis_length or two other quantities of its solution",
                );
            }
            place
        } else if has(Subject::Wave) {
            let is_key = |&at: &usize| {
                ["k", "length"].contains(&meaning(at).quantity())
                    && meaning(at).form == Form::Ratio
                    && !meaning(at).is_squared
            };
            Some(all.clone().find(is_key).ok_or(Error::BadInput(
                "a growth rate needs a column k or L, in units of r0".into(),
            ))?)
        } else if has(Subject::Horizon) {
            Some(
                sheet.column("distance").ok_or(Error::BadInput(
                    "a place on the horizon needs a column distance".into(),
                ))?,
            )
        } else {
            None
        };
        if let (Some(&only), false) =
            (solutions.first(), is_named || is_placed || has_modes || is_at_threshold)
        {
            let name = meaning(only).quantity();
            return refuse(&format!(
                "a row needs two different quantities, and the columns give only the {name}; name them as in mass, GM/L^(D-3), n or TL"
            ));
        }
        let placing = if is_placed { solutions } else { Vec::new() };
        let keyed: Vec<usize> =
            all.filter(|at| !placing.contains(at) && Some(*at) != key).collect();
        match key.filter(|_| keyed.is_empty()) {
            Some(key) => Err(refusal(
                &sheet.columns[key].heading,
                "is a key, and no column is judged; the threshold is k_gl or l_gl",
            )),
            None => {
                let modes = BTreeSet::from_iter(sheet.rows.iter().map(|row| row.mode))
                    .into_iter()
                    .collect();
                Ok(Self { sheet, placing, key, keyed, modes })
            }
        }
    }

    /// The columns that are judged, in the order of the table.
    pub fn judged(&self) -> Vec<usize> {
        (0..self.sheet.columns.len())
            .filter(|at| self.placing.contains(at) || self.keyed.contains(at))
            .collect()
    }

    /// The key of a row as it is written, or for a wavelength its k.
    pub fn place(&self, row: &SheetRow) -> Result<Key> {
        let Some(at) = self.key else { return Ok(Key::exact(Rational::new())) };
        let column = &self.sheet.columns[at];
        let (key, is_length) =
            (Key::new(&row.numbers[at], &column.factor), column.meaning.quantity() == "length");
        if key.value < 0 || is_length && key.value <= key.error {
            return Err(fault(row.line, refusal(&column.heading, "must be positive").to_string()));
        }
        if key.error.clone() * WIDEST_KEY > key.value {
            let cause =
                refusal(&column.heading, "is a key, and may be off by at most a tenth of itself");
            return Err(fault(row.line, cause.to_string()));
        }
        if !is_length {
            return Ok(key);
        }
        let value = two_pi() / &key.value;
        Ok(Key { error: two_pi() / (key.value - key.error) - &value, value })
    }

    /// The family that the columns allow, if they allow only one.
    pub fn family(&self) -> Option<RowFamily> {
        let own = PLACES.iter().find(|(name, ..)| self.sheet.column(name).is_some());
        own.map(|(_, family, _)| *family).or(self.sheet.column("r_min").map(|_| RowFamily::String))
    }

    /// What the cell of a `row` in one of the keyed columns asks. The row is of this `family`.
    pub fn question(&self, row: &SheetRow, column: usize, family: RowFamily) -> Result<Question> {
        let point = row
            .point
            .as_deref()
            .map(Point::parse)
            .transpose()
            .map_err(|cause| fault(row.line, cause))?;
        let place = self.key.map(|key| self.sheet.columns[key].meaning);
        let question = match (self.sheet.columns[column].meaning.subject(), point) {
            (Subject::CriticalDimension, Some(Point::Transition(ensemble))) => {
                Question::Critical(ensemble)
            }
            (Subject::CriticalDimension, _) => {
                return Err(fault(
                    row.line,
                    "a critical dimension needs the point microcanonical or canonical",
                ));
            }
            (Subject::Solution, Some(point)) => Question::Point(point, family),
            (Subject::Solution, None) => Question::Uniform(Subject::Threshold),
            (Subject::Mode | Subject::Wave, _) if self.sheet.has_modes() => {
                let name =
                    PLACES.iter().find(|(name, ..)| place.is_some_and(|of| of.quantity() == *name));
                Question::Mode(family, name.map_or("", |(.., name)| name), self.modes.clone())
            }
            (Subject::Horizon, _) => Question::Horizon,
            (subject, _) => Question::Uniform(subject),
        };
        if !matches!(question, Question::Uniform(_) | Question::Critical(_)) {
            row.whole_dim()?;
        }
        Ok(question)
    }
}
