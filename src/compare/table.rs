//! The cells of a table, each with the range that it allows.

use std::io::Read;

use blackstring_precision::{Bits, Mp, Real, Scalar};
use rug::ops::Pow;
use rug::{Float, Rational};

use super::columns::{Column, Form, columns, is_known};
use crate::error::{Error, Result, require_within, shown};
use crate::run::{Control, Units};
use crate::solution::Circle;
use crate::store::{Number, QuantityTable};

const MOST_ROWS: usize = 10_000;
const MOST_DIGITS: u32 = 40;
/// The working precision: more than twice `MOST_DIGITS`, and few enough bits to stay off the heap.
pub(super) const BITS: u32 = 384;
/// An exact cell, such as 1/3, is allowed the smallest relative error in its row, divided by this.
const EXACT_SHARE: u32 = 1000;
/// The memory of a cell, with all that is found for it.
const CELL_BYTES: u64 = 3000;
/// Stands for the logarithm of a cell that allows no positive value. No solution comes near it.
const LN_NOTHING: f64 = -2000.0;

fn wide(value: &Rational) -> Mp {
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

pub(super) struct Cell {
    pub written: Number,
    /// The logarithm of its quantity.
    pub centre: Mp,
    /// How far below and above `centre` the true logarithm may lie.
    pub margins: [f64; 2],
    /// A unit of its last digit, divided by its allowed error, and at most 1.
    pub last_digit: f64,
}

pub(super) struct Row {
    pub line: usize,
    pub cells: Vec<Cell>,
}

pub(crate) struct InputTable {
    pub(super) dim: u32,
    pub(super) columns: Vec<Column>,
    /// The headings that are not understood.
    pub(super) unchecked: Vec<String>,
    /// What each column's ratio is multiplied by.
    factors: Vec<Mp>,
    pub(super) rows: Vec<Row>,
}

impl InputTable {
    /// `required` digits replace each cell's own error.
    pub fn read(
        source: &mut dyn Read,
        (dim, units): (u32, Units),
        given: Option<&str>,
        required: Option<u32>,
        control: &Control,
    ) -> Result<Self> {
        require_within("the dimension", dim, 5..=15)?;
        required.map_or(Ok(()), |digits| {
            require_within("the number of required digits", digits, 1..=MOST_DIGITS)
        })?;
        let table = QuantityTable::open(source, is_known, given, control)?;
        let (columns, circle) =
            (columns(table.names(), dim, units)?, Circle::new(dim, 2 * MOST_DIGITS)?);
        let factor = |column: &Column| match column.meaning.form {
            Form::Own | Form::Ratio => Mp::int(Bits::new(BITS), 1),
            Form::Circle | Form::InverseCircle => wide(&circle.factor(column.meaning.quantity)),
            Form::Mu => wide(&circle.factor("mass")) * Mp::pi(Bits::new(BITS)).mul_int(16),
        };
        let meaning = |Column { heading, meaning, error_cell, .. }: &Column| {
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
        };
        let meanings: Vec<String> = columns.iter().map(meaning).collect();
        let unknown = table.names().iter().filter(|heading| !is_known(heading));
        let unchecked: Vec<String> = unknown.cloned().collect();
        if !unchecked.is_empty() {
            let names: Vec<String> = unchecked.iter().map(|heading| shown(heading)).collect();
            let names = names.join("\", \"");
            control.note(&format!("not understood, and so not checked: the columns \"{names}\""));
        }
        let factors = columns.iter().map(factor).collect();
        let mut this = Self { dim, factors, columns, unchecked, rows: Vec::new() };
        table.read(&meanings, control, &mut |numbers, line| {
            let fault = |cause: String| Error::BadInput(format!("line {line}: {cause}"));
            if this.rows.len() == MOST_ROWS {
                return Err(fault(format!("a table has at most {MOST_ROWS} rows")));
            }
            let cells = this.cells(numbers, required).map_err(fault)?;
            this.rows.push(Row { line, cells });
            Ok(())
        })?;
        control.require_memory(CELL_BYTES * (this.rows.len() * this.columns.len()) as u64)?;
        Ok(this)
    }

    fn cells(
        &self,
        numbers: Vec<Number>,
        required: Option<u32>,
    ) -> std::result::Result<Vec<Cell>, String> {
        let ten = |exponent: i32| Rational::from(10).pow(exponent);
        let unit = |number: &Number| number.last_place.map_or_else(Rational::new, ten);
        let mut tolerances = Vec::new();
        for Column { heading, cell, error_cell, .. } in &self.columns {
            let (number, heading) = (&numbers[*cell], shown(heading));
            let size = number.value.to_rational().abs();
            let own = match (&number.error, error_cell.map(|cell| &numbers[cell].value)) {
                (Some(_), Some(_)) => {
                    return Err(format!("{heading} has an error in its cell, and one in a column"));
                }
                (own, other) => {
                    own.as_ref().or(other).map_or_else(|| unit(number), |error| error.to_rational())
                }
            };
            if own < 0 {
                return Err(format!("the error of {heading} is negative"));
            }
            let tolerance = required.map_or(own, |digits| ten(-(digits as i32)) * &size);
            if tolerance > 0 && tolerance < ten(-(MOST_DIGITS as i32)) * &size {
                return Err(format!(
                    "{heading} has more than {MOST_DIGITS} digits; try --require-digits {MOST_DIGITS}"
                ));
            }
            tolerances.push((tolerance, size));
        }
        let shares = tolerances.iter().filter(|(tolerance, size)| *tolerance > 0 && *size > 0);
        let narrowest =
            shares.map(|(tolerance, size)| tolerance.clone() / size / EXACT_SHARE).min();
        let exact = narrowest.unwrap_or_default().max(ten(-(MOST_DIGITS as i32)));
        let cell = |(column, (tolerance, size)): (usize, (Rational, Rational))| {
            let written = numbers[self.columns[column].cell].clone();
            let scale = if size > 0 { size } else { Rational::from(1) };
            let tolerance = if tolerance > 0 { tolerance } else { scale * &exact };
            let value = written.value.to_rational();
            let mut ends = [value.clone() - &tolerance, value.clone(), value + &tolerance]
                .map(|end| self.logarithm(column, &wide(&end)));
            if self.columns[column].meaning.form == Form::InverseCircle {
                ends.reverse();
            }
            let unit = unit(&written);
            let last_digit = if unit > 0 { (unit / tolerance).to_f64().min(1.0) } else { 1.0 };
            let (centre, margins) = match ends {
                [low, Some(centre), high] => {
                    let margins = [low, high]
                        .map(|end| end.map_or(f64::INFINITY, |end| (end - &centre).to_f64().abs()));
                    (centre, margins)
                }
                // The value has no logarithm, but one end of its range has.
                [None, None, Some(high)] => (high.add_int(-1), [f64::INFINITY, 1.0]),
                [Some(low), None, None] => (low.add_int(1), [1.0, f64::INFINITY]),
                _ => (Mp::from_real(Bits::new(BITS), &LN_NOTHING), [1.0; 2]),
            };
            Cell { written, centre, margins, last_digit }
        };
        Ok(tolerances.into_iter().enumerate().map(cell).collect())
    }

    /// The [`logarithm`] of the quantity of which a `column` has this value, if there is one.
    fn logarithm(&self, column: usize, value: &Mp) -> Option<Mp> {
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

impl Cell {
    /// The narrower of its two margins.
    pub fn least_margin(&self) -> f64 {
        self.margins[0].min(self.margins[1])
    }

    /// How many of its written digits agree with the `truth`, to within one unit.
    pub fn digits(&self, [truth, error]: &[Mp; 2]) -> u32 {
        let value = wide(&self.written.value.to_rational());
        let lead = |value: &Mp| (value.log10_abs() + 1e-12).floor();
        let last =
            self.written.last_place.map_or(lead(&value) + 1.0 - f64::from(MOST_DIGITS), f64::from);
        // A zero has its digits from the units on.
        let first = if lead(&value).is_finite() { lead(&value) } else { last.max(0.0) };
        let first_wrong = ((value - truth).abs() + error)
            .log10_abs()
            .ceil()
            .max(last.max(first + 1.0 - f64::from(MOST_DIGITS)));
        (first + 1.0 - first_wrong) as u32
    }
}
