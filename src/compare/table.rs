//! Somebody's table: its columns, the numbers in them, and their units.

use std::io::Read;

use blackstring_precision::{Bits, Mp, Real, Scalar};
use rug::{Float, Rational};

use super::columns::{Column, Form, columns, is_dimension, is_known, left_out, not_understood};
use super::comparison::Comparison;
use crate::error::{Result, require_within, shown};
use crate::run::Options;
use crate::solution::Circle;
use crate::table::{Reader, Wanted, fault, read_text};
use crate::written::{Written, power_of_ten};

const MOST_ROWS: usize = 10_000;
pub(super) const MOST_DIGITS: u32 = 40;
/// The working precision: more than twice `MOST_DIGITS`, and few enough bits to stay off the heap.
pub(super) const BITS: u32 = 384;
/// The memory of a cell, with all that is found for it.
const CELL_BYTES: u64 = 4000;

pub(super) fn wide(value: &Rational) -> Mp {
    Mp::from_float(Bits::new(BITS), &Float::with_val(BITS, value))
}

/// The logarithm that a quantity is interpolated by. That of λ is ln(1 + 2λ).
pub(super) fn logarithm<S: Scalar>(quantity: &str, value: &S) -> S {
    if quantity == "lambda" { value.clone().mul_int(2).ln_1p() } else { value.ln() }
}

/// The quantity and its error, from its [`logarithm`] and the error of that.
pub(super) fn exponential(quantity: &str, logarithm: &Mp, error: f64) -> [Mp; 2] {
    let (value, error) = (logarithm.exp(), Mp::from_real(logarithm.context(), &error.exp_m1()));
    let error = (error + value.constant(1).ldexp(16 - BITS as i32)) * &value;
    if quantity == "lambda" {
        [value.add_int(-1).div_int(2), error.div_int(2)]
    } else {
        [value, error]
    }
}

pub(crate) struct InputTable {
    pub(super) dim: u32,
    /// The digits that replace each cell's own error.
    pub(super) required: Option<u32>,
    pub(super) columns: Vec<Column>,
    /// The headings of the other columns.
    pub(super) unchecked: Vec<String>,
    pub(super) empty_rows: usize,
    /// What each column's ratio is multiplied by.
    factors: Vec<Mp>,
    /// Each with its line, and one number for each of the `columns`.
    pub(super) rows: Vec<(usize, Vec<Written>)>,
}

/// What a column is taken for, in the note on how the table was read.
fn meaning(Column { heading, meaning, error_cell, .. }: &Column, circle: &Circle) -> String {
    let (heading, own) = (shown(heading), circle.heading(meaning.quantity));
    let errors = if error_cell.is_some() { ", with its errors" } else { "" };
    match meaning.form {
        Form::Mu => format!("{heading} as 16 pi {own}{errors}"),
        Form::InverseCircle => format!("{heading} as 1/TL{errors}"),
        Form::Circle if heading != own => format!("{heading} as {own}{errors}"),
        Form::Ratio if circle.factor(meaning.quantity) != 1 => {
            format!("{heading} as a ratio{errors}")
        }
        _ => format!("{heading}{errors}"),
    }
}

/// The number of a `column`, with its error from another column if it has one.
fn number(
    column: &Column,
    cells: &[Written],
    required: Option<u32>,
) -> std::result::Result<Written, String> {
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
    let least = power_of_ten(-(MOST_DIGITS as i32)) * number.value.to_rational().abs();
    if required.is_none() && !number.is_exact() && number.error() < least {
        let advice = format!("try --require-digits {MOST_DIGITS}");
        return Err(format!("{heading} has more than {MOST_DIGITS} digits; {advice}"));
    }
    Ok(number)
}

impl InputTable {
    pub fn read(
        source: &mut dyn Read,
        dim: u32,
        how: &Comparison,
        options: &Options,
    ) -> Result<Self> {
        let (control, required) = (&options.control, how.required_digits);
        require_within("the dimension", dim, 5..=15)?;
        required.map_or(Ok(()), |digits| {
            require_within("the number of required digits", digits, 1..=MOST_DIGITS)
        })?;
        let wanted = Wanted {
            is_name: &is_known,
            is_unit: |_| false,
            example: "lambda,mass",
            is_implied: false,
        };
        let text = read_text(source, control)?;
        let reader = Reader::new(&text, &wanted, how.columns.as_deref(), control)?;
        let (names, is_out) = (reader.names(), left_out(reader.names(), &how.ignored)?);
        let (places, others): (Vec<usize>, Vec<usize>) = (0..names.len())
            .partition(|&at| !is_out[at] && (is_known(&names[at]) || is_dimension(&names[at])));
        if let Some(&at) = places.iter().find(|&&at| !reader.units[at].is_empty()) {
            let [name, unit] = [&names[at], &reader.units[at]].map(|text| shown(text));
            return Err(reader
                .fault_of_names(&format!("the unit of {name} is \"{unit}\", which is unknown")));
        }
        let known: Vec<&String> = places.iter().map(|&at| &names[at]).collect();
        let (columns, mut rows) = (columns(&known, dim, options.units)?, Vec::new());
        let contents = reader.read(&places, control, &mut |cells, line| {
            let mut dims = known.iter().zip(&cells).filter(|(heading, _)| is_dimension(heading));
            if let Some((_, other)) = dims.find(|(_, cell)| cell.value.to_rational() != dim) {
                let other = shown(&other.value.to_string());
                return Err(fault(line, format!("the row is of D = {other}, and --dim is {dim}")));
            }
            if rows.len() == MOST_ROWS {
                return Err(fault(line, format!("a table has at most {MOST_ROWS} rows")));
            }
            let of = |column| number(column, &cells, required).map_err(|cause| fault(line, cause));
            rows.push((line, columns.iter().map(of).collect::<Result<_>>()?));
            Ok(())
        })?;
        let unknown = others.iter().filter(|&&at| !is_out[at] && contents.has_numbers[at]);
        let unknown: Vec<&String> = unknown.map(|&at| &names[at]).collect();
        if !unknown.is_empty() {
            return Err(not_understood(&unknown, &how.ignored));
        }
        control.require_memory(CELL_BYTES * (rows.len() * columns.len()) as u64)?;

        let circle = Circle::new(dim, 2 * MOST_DIGITS)?;
        let meanings: Vec<String> = columns.iter().map(|column| meaning(column, &circle)).collect();
        control.note(&reader.describe(&contents, &meanings));
        let factor = |column: &Column| match column.meaning.form {
            Form::Own | Form::Ratio => Mp::int(Bits::new(BITS), 1),
            Form::Circle | Form::InverseCircle => wide(&circle.factor(column.meaning.quantity)),
            Form::Mu => wide(&circle.factor("mass")) * Mp::pi(Bits::new(BITS)).mul_int(16),
        };
        let factors = columns.iter().map(factor).collect();
        let unchecked = others.iter().map(|&at| names[at].clone()).collect();
        let empty_rows = contents.empty_rows;
        Ok(Self { dim, required, columns, unchecked, empty_rows, factors, rows })
    }

    /// The [`logarithm`] of the quantity of which a `column` has this value, if there is one.
    pub(super) fn logarithm(&self, column: usize, value: &Mp) -> Option<Mp> {
        let meaning = self.columns[column].meaning;
        let value = if meaning.form == Form::InverseCircle { value.recip() } else { value.clone() };
        Some(logarithm(meaning.quantity, &(value / &self.factors[column]))).filter(Mp::is_finite)
    }

    /// What a `column` should hold, from the [`logarithm`] of its quantity and the error of that.
    pub(super) fn value(&self, column: usize, logarithm: &Mp, error: f64) -> [Mp; 2] {
        let (meaning, factor) = (self.columns[column].meaning, &self.factors[column]);
        match meaning.form {
            Form::InverseCircle => {
                exponential("", &-logarithm.clone(), error).map(|part| part / factor)
            }
            _ => exponential(meaning.quantity, logarithm, error).map(|part| part * factor),
        }
    }
}
