//! A row as it is tested: the range that each cell allows, in the logarithm of its quantity.

use blackstring_precision::{Bits, Mp, Real};
use rug::Rational;

use super::heading::Form;
use super::table::{BITS, InputTable, MOST_DIGITS};
use crate::written::{Range, Written};

/// A cell with this many more digits than all others in its row was computed from one of them.
const CONTROL_GAP: u32 = 3;
/// An exact cell starts with this share of the least error that its row allows, as its slack.
pub(super) const SLACK_SHARE: f64 = 1e-3;
/// The slack where all cells are exact. It shrinks only if the row passes, since that is costly.
const FIRST_SLACK: f64 = 1e-12;
/// Stands for the logarithm of a cell that no solution can have.
const LN_NOTHING: f64 = -1e5;

pub(super) fn least_slack() -> f64 {
    10f64.powi(-(MOST_DIGITS as i32))
}

pub(super) struct Cell {
    pub quantity: &'static str,
    pub written: Written,
    /// Whether it is exact, or is taken to be.
    pub is_held: bool,
    /// The logarithm of its quantity.
    pub centre: Mp,
    /// How far below and above `centre` the true logarithm may lie.
    pub margins: [f64; 2],
    /// The same as it was written, whatever digits are required, and with no slack.
    pub own_margins: [f64; 2],
    /// A unit of its last digit, divided by its allowed error, and at most 1.
    pub last_digit: f64,
}

impl Cell {
    /// The narrower of its two margins.
    pub fn least_margin(&self) -> f64 {
        self.margins[0].min(self.margins[1])
    }
}

pub(super) struct Row {
    /// Its place in the table.
    pub index: usize,
    pub cells: Vec<Cell>,
    /// The column that is taken for the control parameter, and so as exact.
    pub control: Option<usize>,
    /// The relative error that the search allows a cell which is held.
    pub slack: f64,
}

/// The columns that may be the control parameter of a row. There are none unless one number is far
/// longer than the rest, and the longest of the rest does not give its own error.
fn controls(numbers: &[Written]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..numbers.len()).collect();
    order.sort_by_key(|&column| (numbers[column].length(), numbers[column].is_bare()));
    let [.., next, longest] = order[..] else { return Vec::new() };
    let has_control = numbers[longest].length()
        >= numbers[next].length().saturating_add(CONTROL_GAP)
        && numbers[next].is_bare()
        && !numbers.iter().any(Written::is_exact);
    order.retain(|&column| has_control && column != longest && numbers[column].is_bare());
    order
}

impl Row {
    /// The ways to read a row of the `table`: as it stands, or with each cell that may be its
    /// control parameter.
    pub fn readings(table: &InputTable, index: usize) -> Vec<Self> {
        let controls = controls(&table.rows[index].1);
        let plain = controls.is_empty().then_some(None);
        let all = controls.into_iter().map(Some).chain(plain);
        all.map(|control| Self::new(table, index, control, None)).collect()
    }

    pub fn new(
        table: &InputTable,
        index: usize,
        control: Option<usize>,
        slack: Option<f64>,
    ) -> Self {
        let numbers = &table.rows[index].1;
        let is_held = |column: usize| control == Some(column) || numbers[column].is_exact();
        let cell = |column: usize| cell(table, column, &numbers[column], is_held(column));
        let mut cells: Vec<Cell> = (0..numbers.len()).map(cell).collect();
        let free = cells.iter().filter(|cell| !cell.is_held);
        let narrowest = free.map(Cell::least_margin).reduce(f64::min);
        let first = narrowest.map_or(FIRST_SLACK, |margin| SLACK_SHARE * margin.min(1.0));
        let slack = slack.unwrap_or(first).max(least_slack());
        for cell in cells.iter_mut().filter(|cell| cell.is_held) {
            // The logarithm of λ is 2λ where that is small, so its slack shrinks with it.
            let size = cell.centre.to_f64().abs();
            let is_small = cell.quantity == "lambda" && size > 0.0 && size < 1.0;
            cell.margins = [if is_small { slack * size } else { slack }; 2];
        }
        Self { index, cells, control, slack }
    }
}

/// A cell that `is_held` gets its margins from its row.
fn cell(table: &InputTable, column: usize, written: &Written, is_held: bool) -> Cell {
    let (meaning, value) = (table.columns[column].meaning, written.value.to_rational());
    let logarithm =
        |value: &Rational| table.logarithm(column, &Mp::from_rational(Bits::new(BITS), value));
    let (quantity, written) = (meaning.quantity(), written.clone());
    let Some(centre) = logarithm(&value) else {
        let (centre, margins) = (Mp::from_real(Bits::new(BITS), &LN_NOTHING), [1.0; 2]);
        return Cell {
            quantity,
            written,
            is_held,
            centre,
            margins,
            own_margins: margins,
            last_digit: 1.0,
        };
    };
    let margins = |range: Range| {
        let margin = |end: &Rational| {
            logarithm(end).map_or(f64::INFINITY, |end| (end - &centre).to_f64().abs())
        };
        let [below, above] = if is_held { [0.0; 2] } else { range.each_ref().map(margin) };
        if meaning.form == Form::InverseCircle { [above, below] } else { [below, above] }
    };
    // Only λ can vanish, and then has no digit that a number could have right.
    let allowed = |required: Option<u32>| match quantity == "lambda" && written.allows_zero() {
        true => written.covered(),
        false => written.allowed(required),
    };
    let tolerance = allowed(table.required)[1].clone() - &value;
    let last_digit =
        if is_held { 1.0 } else { (written.resolution() / tolerance).to_f64().min(1.0) };
    let (own_margins, margins) = (margins(allowed(None)), margins(allowed(table.required)));
    Cell { quantity, written, is_held, centre, margins, own_margins, last_digit }
}
