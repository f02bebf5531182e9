//! Somebody's table as it was read: its columns, and each row with its labels.

use std::io::Read;
use std::mem::discriminant;

use blackstring_precision::Decimal;
use rug::Rational;

use super::columns::{AMBIGUOUS, Column, columns, is_known, left_out, not_understood, refusal};
use super::comparison::Comparison;
use super::heading::{Form, Label, label};
use crate::accuracy::whole_number;
use crate::error::{Error, Result, shown};
use crate::physics::names::Subject;
use crate::run::Options;
use crate::table::{Reader, Wanted, fault, read_text};
use crate::written::Written;

const MOST_ROWS: usize = 10_000;
/// The memory of a cell, with all that is found for it.
const CELL_BYTES: u64 = 4000;
/// A key of up to so many digits is exact.
const EXACT_KEY_DIGITS: u32 = 4;

/// A number that says what a row is about, and what it may be off by.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Key {
    pub value: Rational,
    pub error: Rational,
}

impl Key {
    pub fn exact(value: Rational) -> Self {
        Self { value, error: Rational::new() }
    }

    pub fn is_short(number: &Written) -> bool {
        number.is_exact() || number.is_bare() && number.length() <= EXACT_KEY_DIGITS
    }

    pub fn new(number: &Written, factor: &Rational) -> Self {
        let error = if Self::is_short(number) { Rational::new() } else { number.error() * factor };
        Self { value: number.value.to_rational() * factor, error }
    }
}

#[derive(Clone)]
pub(super) struct SheetRow {
    pub line: usize,
    pub dim: Key,
    /// It rises as the grid gets finer.
    pub resolution: Option<Rational>,
    /// The number of a mode, from 1.
    pub mode: usize,
    pub point: Option<String>,
    /// One for each column.
    pub numbers: Vec<Written>,
    /// Its labels, as the output names them.
    pub labels: Vec<String>,
}

pub(crate) struct Sheet {
    pub(super) columns: Vec<Column>,
    pub(super) labels: Vec<Label>,
    pub(super) rows: Vec<SheetRow>,
    /// The headings of the other columns.
    pub(super) unchecked: Vec<String>,
    pub(super) empty_rows: usize,
}

/// The number of a `column`, with its error from another column if it has one.
fn number(column: &Column, cells: &[Written]) -> std::result::Result<Written, String> {
    let (mut number, heading) = (cells[column.cell].clone(), shown(&column.heading));
    if let Some(error) = column.error_cell.map(|cell| cells[cell].value.to_rational()) {
        if number.has_error() {
            return Err(format!("{heading} has an error in its cell, and one in a column"));
        }
        if error < 0 {
            return Err(format!("the error of {heading} is negative"));
        }
        number = number.with_error(error);
    }
    Ok(number)
}

impl SheetRow {
    /// Takes in the cell of a column of labels.
    fn take(
        &mut self,
        label: Label,
        number: &Written,
        dim: Option<&Decimal>,
    ) -> std::result::Result<(), String> {
        let value = number.value.to_rational();
        match label {
            Label::Dimension(less) => {
                // A whole D is exact, however many zeros follow its point.
                let key = if value.is_integer() {
                    Key::exact(value)
                } else {
                    Key::new(number, &1.into())
                };
                self.dim = Key { value: key.value + less, ..key };
                if let Some(dim) = dim.filter(|dim| *dim.to_rational() != self.dim.value) {
                    return Err(format!(
                        "the row is of D = {}, and --dim is {dim}",
                        self.dim.value.to_f64()
                    ));
                }
                if !(Rational::from(5)..=Rational::from(100)).contains(&self.dim.value) {
                    return Err(format!(
                        "D is {}, but must be from 5 to 100",
                        self.dim.value.to_f64()
                    ));
                }
            }
            Label::Resolution { .. } if value <= 0 => return Err("a resolution is positive".into()),
            Label::Resolution { is_step } => {
                self.resolution = Some(if is_step { value.recip() } else { value })
            }
            _ => {
                let whole = whole_number(&value).filter(|whole| (1..=100).contains(whole));
                self.mode = whole.ok_or("a mode is numbered from 1 to 100")? as usize;
            }
        }
        Ok(())
    }

    /// D, which must be whole.
    pub fn whole_dim(&self) -> Result<u32> {
        whole_number(&self.dim.value).ok_or_else(|| {
            fault(self.line, "strings and holes are solved in whole dimensions only")
        })
    }
}

/// What a column is taken for, in the note on how the table was read.
fn described(Column { heading, meaning, factor, error_cell, .. }: &Column) -> String {
    let (name, square) = (meaning.quantity(), if meaning.is_squared { "^2" } else { "" });
    let taken = match meaning.form {
        Form::Mu => "16 pi times the mass in units of the circle".into(),
        Form::InverseCircle => "1/TL".into(),
        Form::Circle => format!("{name}{square} in units of the circle"),
        _ if meaning.listed.power != 0 => format!("{name}{square} in units of r0"),
        _ if ["mass", "tension", "temperature", "entropy"].contains(&name) => {
            format!("{name} as a ratio")
        }
        _ => name.into(),
    };
    let times = if *factor == 1 {
        String::new()
    } else {
        format!(", once its cells are multiplied by {factor}")
    };
    let errors = if error_cell.is_some() { ", with its errors" } else { "" };
    format!("{} is {taken}{times}{errors}", shown(heading))
}

/// The place of each column of labels among the `headings`. There is at most one of each kind.
fn labels(headings: &[&String]) -> Result<Vec<(usize, Label)>> {
    let mut all = Vec::<(usize, Label)>::new();
    for (at, heading) in headings.iter().enumerate() {
        let Some(own) = label(heading) else { continue };
        if own == Label::Ambiguous {
            return Err(refusal(heading, &format!("is ambiguous: {AMBIGUOUS}")));
        }
        if all.iter().any(|(_, other)| discriminant(other) == discriminant(&own)) {
            return Err(refusal(
                heading,
                "says the same as an earlier one; leave one out with --ignore",
            ));
        }
        all.push((at, own));
    }
    Ok(all)
}

impl Sheet {
    pub fn read(
        source: &mut dyn Read,
        dim: Option<&Decimal>,
        how: &Comparison,
        options: &Options,
    ) -> Result<Self> {
        let (control, is_given) = (&options.control, how.columns.is_some());
        let is_text = |heading: &str| label(heading) == Some(Label::Point);
        let wanted = Wanted {
            is_name: &|heading| is_known(heading, is_given),
            is_text,
            takes_one: true,
            is_unit: |_| false,
            example: "lambda,mass",
            is_implied: false,
        };
        let text = read_text(source, control)?;
        let reader = Reader::new(&text, &wanted, how.columns.as_deref(), control)?;
        let (names, is_out) = (reader.names(), left_out(reader.names(), &how.ignored)?);
        let (mut places, others): (Vec<usize>, Vec<usize>) =
            (0..names.len()).partition(|&at| !is_out[at] && is_known(&names[at], is_given));
        if let Some(&at) = places.iter().find(|&&at| !reader.units[at].is_empty()) {
            let [name, unit] = [&names[at], &reader.units[at]].map(|text| shown(text));
            return Err(reader
                .fault_of_names(&format!("the unit of {name} is \"{unit}\", which is unknown")));
        }
        // The column of words goes last, so that the others keep their places among the numbers.
        places.sort_by_key(|&at| is_text(&names[at]));
        let known: Vec<&String> = places.iter().map(|&at| &names[at]).collect();
        let (columns, labels) = (columns(&known, is_given, options.units)?, labels(&known)?);
        let point = places.pop_if(|at| is_text(&names[*at]));

        let mut rows = Vec::new();
        let contents = reader.read(&places, control, &mut |numbers, cells, line| {
            if rows.len() == MOST_ROWS {
                return Err(fault(line, format!("a table has at most {MOST_ROWS} rows")));
            }
            let of = |column| number(column, &numbers).map_err(|cause| fault(line, cause));
            let mut row = SheetRow {
                line,
                dim: Key::exact(dim.map(Decimal::to_rational).cloned().unwrap_or_default()),
                resolution: None,
                mode: 1,
                point: point.map(|at| cells[at].to_lowercase().replace(' ', "")),
                numbers: columns.iter().map(of).collect::<Result<_>>()?,
                labels: point.map(|at| shown(&cells[at])).into_iter().collect(),
            };
            for (at, label) in labels.iter().filter(|(at, _)| *at < numbers.len()) {
                row.take(*label, &numbers[*at], dim).map_err(|cause| fault(line, cause))?;
                row.labels.push(format!(
                    "{} = {}",
                    shown(known[*at]),
                    shown(&numbers[*at].value.to_string())
                ));
            }
            rows.push(row);
            Ok(())
        })?;
        let unknown = others.iter().filter(|&&at| !is_out[at] && contents.has_numbers[at]);
        let unknown: Vec<&String> = unknown.map(|&at| &names[at]).collect();
        if !unknown.is_empty() {
            return Err(not_understood(&unknown, &how.ignored));
        }
        if columns.is_empty() {
            return Err(Error::BadInput(
                "no column holds a quantity; name them as in mass, n, TL or k_gl".into(),
            ));
        }
        control.require_memory(CELL_BYTES * (rows.len() * columns.len()) as u64)?;
        control.note(&reader.describe(&contents, &Vec::from_iter(columns.iter().map(described))));
        let unchecked = others.iter().map(|&at| names[at].clone()).collect();
        let labels = labels.into_iter().map(|(_, label)| label).collect();
        Ok(Self { columns, labels, rows, unchecked, empty_rows: contents.empty_rows })
    }

    pub fn has_distances(&self) -> bool {
        self.column("distance").is_some()
    }

    /// Whether it has quantities of solutions, and a rate or a wavenumber of their modes.
    pub(super) fn has_modes(&self) -> bool {
        let has = |subject| self.columns.iter().any(|of| of.meaning.subject() == subject);
        has(Subject::Solution) && (has(Subject::Mode) || has(Subject::Wave))
    }

    /// The first column of this quantity.
    pub(super) fn column(&self, quantity: &str) -> Option<usize> {
        self.columns.iter().position(|column| column.meaning.quantity() == quantity)
    }
}
