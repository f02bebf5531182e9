//! The verdict on a table.

use blackstring_precision::{Mp, Real};
use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};

use super::columns::Column;
use super::segment::{RowFamily, Segment};
use super::table::{Cell, InputTable, exponential};
use crate::accuracy::Estimate;
use crate::run::Krylov;

/// The error shown for a value is at least this share of the smallest error that a cell allows.
const LEAST_SHARE: f64 = 1e-3;

/// One cell, against the nearest solution.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ComparedCell {
    /// The value in the table.
    pub written: String,
    /// The solution's, in the units of the column. For a suspect, its bound covers all that the other cells allow.
    pub truth: Estimate,
    /// The leading digits in which the two are within one unit, of those that were written.
    pub digits: u32,
    /// Their distance, over what the cell may be off by.
    pub misfit: f64,
}

/// One row, against the nearest solution. With a suspect, that is the nearest to the other cells.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ComparedRow {
    /// Its line in the table, from 1.
    pub line: usize,
    /// Whether one solution lies within all its cells.
    pub passed: bool,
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
}

/// A table, against the solutions.
///
/// It serialises to the JSON of `blackstring compare`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compared {
    /// The dimension of spacetime.
    pub dim: u32,
    /// The headings of the columns that were judged.
    pub columns: Vec<String>,
    /// Those of the columns that were not understood.
    pub unchecked: Vec<String>,
    /// The rows, in order.
    pub rows: Vec<ComparedRow>,
    /// The linear iteration that ran.
    pub krylov: Krylov,
}

/// Reports a row against the solution at a `place`. If a `suspect` cell was left out, `spans` are
/// the intervals in which the other cells pass.
pub(super) fn finding(
    table: &InputTable,
    (row, suspect): (usize, Option<usize>),
    (segment, place): (&Segment, &Mp),
    spans: Vec<(&Segment, [Mp; 2])>,
) -> ComparedRow {
    let row = &table.rows[row];
    let estimate = |[value, error]: [Mp; 2]| Estimate::new(&value, &error);
    let sharpest = |cell: &Cell| cell.least_margin() * cell.last_digit;
    let least_error = LEAST_SHARE * row.cells.iter().map(sharpest).fold(1.0, f64::min);
    let at = |quantity: &str| {
        let interpolant = &segment.curve(quantity)?.interpolant;
        Some((interpolant.at(place)[0].clone(), interpolant.error(place).max(least_error)))
            .filter(|(_, error)| *error < 1.0)
    };
    let cell = |(index, (column, cell)): (usize, (&Column, &Cell))| {
        let quantity = column.meaning.quantity;
        let (logarithm, mut error) = at(quantity).unwrap_or((cell.centre.clone(), f64::INFINITY));
        let digits = cell.digits(&table.value(index, &logarithm, error));
        if suspect == Some(index) {
            let distance = |(segment, end): (&Segment, &Mp)| {
                let interpolant = &segment.curve(quantity)?.interpolant;
                Some(
                    (interpolant.at(end)[0].clone() - &logarithm).to_f64().abs()
                        + interpolant.error(end),
                )
            };
            let ends =
                spans.iter().flat_map(|(segment, ends)| ends.iter().map(|end| (*segment, end)));
            error = ends.filter_map(distance).fold(error, f64::max);
        }
        let gap = (logarithm.clone() - &cell.centre).to_f64();
        let misfit = gap.abs() / cell.margins[usize::from(gap > 0.0)];
        let truth = estimate(table.value(index, &logarithm, error));
        ComparedCell { written: cell.written.value.to_string(), truth, digits, misfit }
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
        line: row.line,
        passed: false,
        family: segment.family,
        quantities: quantities.collect(),
        cells: table.columns.iter().zip(&row.cells).enumerate().map(cell).collect(),
        suspect,
        suspects: Vec::new(),
        is_near_merger: false,
    }
}

impl Compared {
    /// From the findings of each row: first that of all its cells, and then those without one.
    pub(super) fn new(table: &InputTable, findings: Vec<Vec<ComparedRow>>, krylov: Krylov) -> Self {
        let verdict = |mut all: Vec<ComparedRow>| {
            let passing: Vec<usize> = (1..all.len()).filter(|&index| all[index].passed).collect();
            let mut suspects: Vec<usize> =
                passing.iter().filter_map(|&index| all[index].suspect).collect();
            suspects.sort_unstable();
            match passing[..] {
                [only] => ComparedRow { passed: false, suspects, ..all.swap_remove(only) },
                _ => ComparedRow { suspects, ..all.swap_remove(0) },
            }
        };
        let columns = table.columns.iter().map(|column| column.heading.clone()).collect();
        let rows = findings.into_iter().map(verdict).collect();
        Self { dim: table.dim, columns, unchecked: table.unchecked.clone(), rows, krylov }
    }

    /// Whether all rows have passed.
    pub fn passed(&self) -> bool {
        self.rows.iter().all(|row| row.passed)
    }

    /// The row and the column of the cell that is furthest off, for what it may be off by.
    pub fn worst(&self) -> (usize, usize) {
        let cells = self.rows.iter().enumerate().flat_map(|(row, of)| {
            of.cells.iter().enumerate().map(move |(column, cell)| (cell.misfit, (row, column)))
        });
        cells.max_by(|one, other| one.0.total_cmp(&other.0)).map_or((0, 0), |(_, place)| place)
    }
}

impl Serialize for Compared {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let by_column = |row: &ComparedRow, of: fn(&ComparedCell) -> Value| -> Map<_, _> {
            self.columns.iter().cloned().zip(row.cells.iter().map(of)).collect()
        };
        let row = |row: &ComparedRow| {
            let quantities =
                row.quantities.iter().map(|(name, estimate)| ((*name).to_owned(), json!(estimate)));
            json!({
                "line": row.line,
                "passed": row.passed,
                "family": row.family,
                "near_merger": row.is_near_merger,
                "quantities": quantities.collect::<Map<_, _>>(),
                "digits": by_column(row, |cell| cell.digits.into()),
                "values": by_column(row, |cell| json!(cell.truth)),
                "suspect": row.suspect.map(|column| &self.columns[column]),
            })
        };
        let (worst, column) = self.worst();
        json!({
            "dim": self.dim,
            "krylov": self.krylov,
            "passed": self.passed(),
            "unchecked": self.unchecked,
            "worst": { "line": self.rows[worst].line, "column": self.columns[column] },
            "rows": self.rows.iter().map(row).collect::<Vec<_>>(),
        })
        .serialize(serializer)
    }
}
