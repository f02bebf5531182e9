//! The rows of one dimension that are to be placed on a branch, and the units of their columns.

use blackstring_precision::{Bits, Mp, Real, Scalar};

use super::columns::Column;
use super::heading::Form;
use crate::accuracy::power_of_ten;
use crate::continuation::Family;
use crate::error::{Result, require_within, shown};
use crate::family::string::Strings;
use crate::solution::Circle;
use crate::table::fault;
use crate::written::Written;

pub(super) const MOST_DIGITS: u32 = 40;
/// The working precision: more than twice `MOST_DIGITS`, and few enough bits to stay off the heap.
pub(super) const BITS: u32 = 384;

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

pub(super) struct InputTable {
    pub dim: u32,
    /// The digits that replace each cell's own error.
    pub required: Option<u32>,
    pub columns: Vec<Column>,
    /// Whether the stretch of the branch that each row allows is wanted.
    pub wants_spans: bool,
    /// What each column's ratio is multiplied by.
    factors: Vec<Mp>,
    /// Each with its line, and one number for each of the `columns`.
    pub rows: Vec<(usize, Vec<Written>)>,
}

impl InputTable {
    pub fn new(
        dim: u32,
        columns: Vec<Column>,
        rows: Vec<(usize, Vec<Written>)>,
        required: Option<u32>,
    ) -> Result<Self> {
        require_within("the dimension", dim, Strings::DIMENSIONS)?;
        for (line, numbers) in rows.iter().filter(|_| required.is_none()) {
            let is_too_long = |number: &Written| {
                let least = power_of_ten(-(MOST_DIGITS as i32)) * number.value.to_rational().abs();
                !number.is_exact() && number.error() < least
            };
            if let Some(at) = numbers.iter().position(is_too_long) {
                let (heading, advice) =
                    (shown(&columns[at].heading), format!("try --require-digits {MOST_DIGITS}"));
                return Err(fault(
                    *line,
                    format!("{heading} has more than {MOST_DIGITS} digits; {advice}"),
                ));
            }
        }
        let circle = Circle::new(dim, 2 * MOST_DIGITS)?;
        let factor = |column: &Column| {
            column.require_dimension(dim)?;
            let [own, given] = [&circle.factor(column.meaning.quantity()), &column.factor]
                .map(|factor| Mp::from_rational(Bits::new(BITS), factor));
            Ok(match column.meaning.form {
                Form::Own | Form::Ratio => given.recip(),
                Form::Circle => own / given,
                Form::InverseCircle => own * given,
                Form::Mu => own * Mp::pi(Bits::new(BITS)).mul_int(16) / given,
            })
        };
        let factors = columns.iter().map(factor).collect::<Result<_>>()?;
        Ok(Self { dim, required, columns, wants_spans: false, factors, rows })
    }

    /// The [`logarithm`] of the quantity of which a `column` has this value, if there is one.
    pub fn logarithm(&self, column: usize, value: &Mp) -> Option<Mp> {
        let meaning = self.columns[column].meaning;
        let value = if meaning.form == Form::InverseCircle { value.recip() } else { value.clone() };
        Some(logarithm(meaning.quantity(), &(value / &self.factors[column]))).filter(Mp::is_finite)
    }

    /// What a `column` should hold, from the [`logarithm`] of its quantity and the error of that.
    pub fn value(&self, column: usize, logarithm: &Mp, error: f64) -> [Mp; 2] {
        let (meaning, factor) = (self.columns[column].meaning, &self.factors[column]);
        match meaning.form {
            Form::InverseCircle => {
                exponential("", &-logarithm.clone(), error).map(|part| part / factor)
            }
            _ => exponential(meaning.quantity(), logarithm, error).map(|part| part * factor),
        }
    }
}
