//! The verdict on a table.

use blackstring_precision::{Mp, Real};

use super::convergence::Convergence;
use super::family::RowFamily;
use super::row::{Cell, Row};
use super::segment::Segment;
use super::table::{InputTable, MOST_DIGITS, exponential};
use crate::accuracy::Estimate;
use crate::run::Krylov;
use crate::written::Written;

/// The error shown for a value is at least this share of the smallest error that a cell allows.
const LEAST_SHARE: f64 = 1e-3;

/// One cell, against the nearest solution.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ComparedCell {
    /// The value in the table.
    pub written: String,
    /// The solution's, in the units of the column. In a row that fails, its bound covers all that the
    /// other cells allow.
    pub truth: Estimate,
    /// The value in the table, less the truth. Its bound covers all that the other cells allow.
    pub error: Estimate,
    /// Its digits that are right against every solution which the other cells allow.
    pub digits: u32,
    /// Whether it is held: it is exact, or is taken for the control parameter.
    pub is_exact: bool,
    /// Their distance, over what the cell may be off by.
    pub misfit: f64,
}

impl ComparedCell {
    pub(super) fn new(number: &Written, truth: Estimate, digits: u32, misfit: f64) -> Self {
        let (written, error) =
            (number.value.to_string(), truth.subtracted_from(&number.value.to_rational()));
        Self { written, truth, error, digits, is_exact: false, misfit }
    }
}

/// One row, against the nearest solution. With a suspect, that is the nearest to the other cells.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ComparedRow {
    /// Its line in the table, from 1.
    pub line: usize,
    /// Its dimension, if that is whole.
    pub dim: Option<u32>,
    /// Its keys and its resolution, as in `k = 0.5`.
    pub labels: Vec<String>,
    /// Whether a later row of its sequence has a finer grid, so that this one need not pass.
    pub is_coarse: bool,
    /// Whether one solution lies within all its cells, and they test something.
    pub passed: bool,
    /// Whether its cells fit a solution, but would fit one whatever their digits were.
    pub tests_nothing: bool,
    /// The column that is taken as exact, since one cell is far longer than all others.
    pub control: Option<usize>,
    /// The family of the solution.
    pub family: RowFamily,
    /// The quantities of the solution, as ratios, by their names in JSON.
    pub quantities: Vec<(&'static str, Estimate)>,
    /// One for each column.
    pub cells: Vec<ComparedCell>,
    /// The one column without which the row would pass.
    pub suspect: Option<usize>,
    /// All columns without any one of which a failing row would pass.
    pub suspects: Vec<usize>,
    /// Whether the merger point lies within its cells too, so that neither family nor turn can be told.
    pub is_near_merger: bool,
    /// Whether its keys say what it is about, so that each cell is judged by itself.
    pub is_keyed: bool,
    /// The positions between which it passes, where they were asked for and are on one branch.
    pub(super) span: Option<[Mp; 2]>,
}

/// A table, against the solutions.
///
/// It serialises to the JSON of `blackstring compare`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compared {
    /// The dimension of spacetime, if it is whole and the same in all rows.
    pub dim: Option<u32>,
    /// The headings of the columns that were judged.
    pub columns: Vec<String>,
    /// Those of the other columns: text, an index, and what was to be ignored.
    pub unchecked: Vec<String>,
    /// The rows that hold separators and no number. They are skipped.
    pub empty_rows: usize,
    /// The rows, in order.
    pub rows: Vec<ComparedRow>,
    /// How the errors fall in each sequence of resolutions.
    pub convergence: Vec<Convergence>,
    /// The linear iteration that ran.
    pub krylov: Krylov,
}

/// The digits of a cell that are right against a logarithm anywhere in its `spread` about `centre`.
fn credit(table: &InputTable, column: usize, cell: &Cell, centre: &Mp, spread: [f64; 2]) -> u32 {
    let end = |shift: f64| {
        let logarithm = Mp::from_real(centre.context(), &shift) + centre;
        // A greater shift leaves no digit, and might leave the range of numbers.
        (shift.abs() < 10.0)
            .then(|| table.value(column, &logarithm, 0.0)[0].to_float().to_rational())?
    };
    let (Some(one), Some(other)) = (end(-spread[0]), end(spread[1])) else { return 0 };
    let truth = if one < other { [one, other] } else { [other, one] };
    let most = cell.written.most_digits().max(table.required.unwrap_or(0)).min(MOST_DIGITS);
    cell.written.right_digits(&truth, most)
}

/// Reports a row against the solution at a `place`, with the `spreads` that its cells allow each other. If a `suspect` cell was left
/// out, `spans` are the intervals in which the other cells pass.
pub(super) fn finding(
    table: &InputTable,
    row: &Row,
    (passes, suspect): (bool, Option<usize>),
    (segment, place): (&Segment, &Mp),
    spreads: &[Option<[f64; 2]>],
    spans: Vec<(&Segment, [Mp; 2])>,
) -> ComparedRow {
    let estimate = |[value, error]: [Mp; 2]| Estimate::new(&value, &error);
    let sharpest = |cell: &Cell| cell.least_margin() * cell.last_digit;
    let least_error = LEAST_SHARE * row.cells.iter().map(sharpest).fold(1.0, f64::min);
    let at = |quantity: &str| {
        let interpolant = &segment.curve(quantity)?.interpolant;
        Some((interpolant.at(place)[0].clone(), interpolant.error(place).max(least_error)))
            .filter(|(_, error)| *error < 1.0)
    };
    let is_right = passes && suspect.is_none();
    let cell = |(column, cell): (usize, &Cell)| {
        let (logarithm, mut error) =
            at(cell.quantity).unwrap_or((cell.centre.clone(), f64::INFINITY));
        let mut spread = spreads[column].filter(|_| error < 1.0).unwrap_or([f64::INFINITY; 2]);
        if suspect == Some(column) {
            let distance = |(segment, end): (&Segment, &Mp)| {
                let interpolant = &segment.curve(cell.quantity)?.interpolant;
                Some(
                    (interpolant.at(end)[0].clone() - &logarithm).to_f64().abs()
                        + interpolant.error(end),
                )
            };
            let ends =
                spans.iter().flat_map(|(segment, ends)| ends.iter().map(|end| (*segment, end)));
            let furthest = ends.filter_map(distance).fold(error, f64::max);
            spread = spread.map(|side| side.max(furthest));
        }
        let widest = error.max(spread[0]).max(spread[1]);
        if !is_right {
            error = widest;
        }
        let mut digits = credit(table, column, cell, &logarithm, spread);
        // Each cell of such a row has the required digits of one solution. Their errors add up in
        // the credit, and may cost it a digit.
        if let Some(required) = table.required.filter(|_| is_right) {
            let has_them = digits > 0 && (cell.is_held || digits + 1 >= required);
            digits = digits.max(if has_them { required } else { 0 });
        }
        let gap = (logarithm.clone() - &cell.centre).to_f64();
        let misfit = gap.abs() / cell.margins[usize::from(gap > 0.0)];
        let truth = estimate(table.value(column, &logarithm, error));
        let allowed = estimate(table.value(column, &logarithm, widest));
        let own = ComparedCell::new(&cell.written, allowed, digits, misfit);
        ComparedCell { truth, is_exact: cell.is_held, ..own }
    };
    let quantities = segment.curves.iter().filter_map(|curve| {
        let (logarithm, error) = at(curve.quantity)?;
        let is_exact = curve.interpolant.largest_error() == 0.0
            && logarithm == Mp::int(logarithm.context(), 0);
        let value = match is_exact {
            true => Estimate::exact((curve.quantity != "lambda").into()),
            false => estimate(exponential(curve.quantity, &logarithm, error)),
        };
        Some((curve.quantity, value))
    });
    ComparedRow {
        line: table.rows[row.index].0,
        control: row.control,
        family: segment.family,
        quantities: quantities.collect(),
        cells: row.cells.iter().enumerate().map(cell).collect(),
        suspect,
        ..ComparedRow::default()
    }
}

impl Compared {
    /// Whether all rows have passed, but for those that are coarse.
    pub fn passed(&self) -> bool {
        self.rows.iter().all(|row| row.passed || row.is_coarse)
    }

    /// The row and the column of the cell that is furthest off, for what it may be off by. It is in a
    /// row that fails if any does, and is exact only if it is the suspect or all are.
    pub fn worst(&self) -> (usize, usize) {
        let rank = |&(row, column): &(usize, usize)| {
            let (row, cell) = (&self.rows[row], &self.rows[row].cells[column]);
            (
                !row.is_coarse,
                !row.passed,
                !cell.is_exact || row.suspect == Some(column),
                cell.misfit,
            )
        };
        let rows = 0..self.rows.len();
        let cells = rows.flat_map(|row| (0..self.columns.len()).map(move |column| (row, column)));
        cells
            .reduce(|worst, cell| if rank(&cell) > rank(&worst) { cell } else { worst })
            .unwrap_or_default()
    }
}
