//! The report of the verdict on somebody's table.

use serde_json::{Value, json};

use super::contents::{Report, Reported, serialize_as_report};
use super::table::{Column, Table};
use crate::compare::{Compared, ComparedCell, ComparedRow, Convergence, Law, RowFamily};
use crate::error::shown;

serialize_as_report!(Compared);

/// Where a row lies.
fn place(row: &ComparedRow) -> Option<String> {
    if row.is_near_merger {
        return Some("too near the merger point to tell the turns apart".into());
    }
    let place = row.quantities.iter().find(|(name, _)| ["lambda", "axis_length"].contains(name));
    let (name, estimate) = place.filter(|_| row.family != RowFamily::Uniform)?;
    Some(format!("{name} = {}", (1..=4).rev().find_map(|digits| estimate.rounded(digits))?))
}

/// What is wrong with a row.
fn fault(row: &ComparedRow, columns: &[String]) -> Option<String> {
    let names: Vec<&str> = row.suspects.iter().map(|&column| columns[column].as_str()).collect();
    let cause = match row.suspect {
        _ if row.passed => return None,
        _ if row.is_coarse => return Some("a coarse grid, which need not pass".into()),
        _ if row.tests_nothing => {
            "the row tests nothing, since other digits would fit as well".into()
        }
        Some(column) => {
            let (name, ComparedCell { written, truth, .. }) =
                (&columns[column], &row.cells[column]);
            match truth.digits() > 0.0 {
                _ if row.is_keyed => format!("{name} is {written}, and the truth is {truth}"),
                true => format!("{name} is {written}, and the other cells give {truth}"),
                false => format!("{name} is {written}, and the other cells fit without it"),
            }
        }
        None if names.is_empty() => "no single cell explains it".into(),
        None if row.is_keyed => format!("{} are wrong", names.join(" and ")),
        None => format!("{} may be at fault", names.join(" or ")),
    };
    Some(format!("FAILS: {cause}"))
}

/// The cells that a row holds exactly, if that could be news: its control parameter, and in a row
/// that fails, all.
fn held(row: &ComparedRow, columns: &[String]) -> Option<String> {
    let is_named = |&at: &usize| {
        let matters =
            !row.passed && !row.is_coarse && (!row.is_keyed || row.suspects.contains(&at));
        row.control == Some(at) || row.cells[at].is_exact && matters
    };
    let names: Vec<&str> =
        (0..columns.len()).filter(is_named).map(|at| columns[at].as_str()).collect();
    let verb = if names.len() == 1 { "is" } else { "are" };
    (!names.is_empty()).then(|| format!("{} {verb} taken as exact", names.join(" and ")))
}

fn row_json(row: &ComparedRow, columns: &[String], report: &mut Report) -> Value {
    let by_column = |of: fn(&ComparedCell) -> Value| -> Value {
        columns.iter().cloned().zip(row.cells.iter().map(of)).collect()
    };
    let quantities =
        row.quantities.iter().map(|(name, of)| (name.to_string(), of.clone())).collect();
    if let Some(dim) = row.dim.filter(|_| !row.is_keyed) {
        report.convert_in(dim);
    }
    json!({
           "line": row.line,
    "dim": row.dim,
           "passed": row.passed,
           "coarse": row.is_coarse,
           "tests_nothing": row.tests_nothing,
           "family": row.family,
           "near_merger": row.is_near_merger,
           "quantities": report.converted(&quantities),
           "digits": by_column(|cell| cell.digits.into()),
           "values": by_column(|cell| json!(cell.truth)),
           "errors": by_column(|cell| json!(cell.error)),
           "control": row.control.map(|column| &columns[column]),
           "suspect": row.suspect.map(|column| &columns[column]),
       })
}

impl Reported for Compared {
    fn fill(&self, report: &mut Report) {
        let (Self { columns, rows, unchecked, .. }, (worst, column)) = (self, self.worst());
        let (line, name, cell) = (rows[worst].line, &columns[column], &rows[worst].cells[column]);
        report.key("dim", self.dim).key("krylov", self.krylov).key("passed", self.passed());
        report.key("unchecked", unchecked).key("worst", json!({ "line": line, "column": name }));
        let json: Vec<Value> = rows.iter().map(|row| row_json(row, columns, report)).collect();
        report.key("rows", json).key("convergence", &self.convergence);

        let dim = self.dim.map_or(String::new(), |dim| format!("D = {dim}: "));
        let (tested, errors) = match rows[0].is_keyed {
            true => ("", ", and its value less the truth"),
            false => (", as far as the others test them", ""),
        };
        report
            .remark(format_args!("{dim}the digits that each cell has right{tested}{errors}"))
            .table(table(self));
        for Convergence { column, lines, law } in &self.convergence {
            let (first, last) = (lines[0], lines[lines.len() - 1]);
            let rate = match law {
                Law::Order(order) => format!("converges at the order {order:.2}"),
                Law::DigitsPerPoint(digits) => format!("gains {digits} digits a point"),
            };
            report.remark(format_args!("from line {first} to line {last}, {column} {rate}"));
        }
        if rows.iter().any(|row| held(row, columns).is_some()) {
            report.remark("a whole number or a zero is exact, and so is a short number beside a far longer one; write a rounded one with its error, as in 1.0(1)");
        }
        if cell.truth.digits() > 0.0 {
            let ComparedCell { written, truth, digits, .. } = cell;
            report.remark(format_args!("the worst cell is {name} on line {line}: {written} against {truth}, digits right: {digits}"));
        }
        if !unchecked.is_empty() {
            let names: Vec<String> =
                unchecked.iter().map(|name| format!("\"{}\"", shown(name))).collect();
            report.remark(format_args!("not checked: {}", names.join(", ")));
        }
        let skipped = match self.empty_rows {
            0 => String::new(),
            1 => "; 1 empty row is skipped".into(),
            count => format!("; {count} empty rows are skipped"),
        };
        let passed = rows.iter().filter(|row| row.passed).count();
        let coarse = match rows.iter().filter(|row| row.is_coarse && !row.passed).count() {
            0 => String::new(),
            count => format!(", and {count} on coarse grids need not"),
        };
        report.remark(format_args!("{passed} of {} rows pass{coarse}{skipped}", rows.len()));
        let first = rows.iter().find(|row| !row.passed && !row.is_coarse);
        report.failure = first
            .map(|row| format!("not all rows pass; the first that fails is on line {}", row.line));
    }
}

fn table(Compared { columns, rows, .. }: &Compared) -> Table {
    let row = |row: &ComparedRow| {
        let digits = |(at, cell): (usize, &ComparedCell)| match cell.is_exact
            && (row.passed || row.suspect.is_some_and(|it| it != at))
        {
            true => "exact".into(),
            false if row.is_keyed && cell.error.digits() > 0.0 => {
                format!("{}, {}", cell.digits, cell.error.roughly())
            }
            false => cell.digits.to_string(),
        };
        let remarks: Vec<String> = [
            Some(row.labels.join(", ")).filter(|all| !all.is_empty()),
            place(row),
            held(row, columns),
            fault(row, columns),
        ]
        .into_iter()
        .flatten()
        .collect();
        let first = [row.line.to_string(), row.family.to_string()].into_iter();
        first.chain(row.cells.iter().enumerate().map(digits)).chain([remarks.join("; ")]).collect()
    };
    let first = [Column::new("line", 5).flush_right(), Column::new("family", 7)].into_iter();
    let digits = columns.iter().map(|heading| Column::new(heading, 2).flush_right());
    let columns = first.chain(digits).chain([Column::default()]).collect();
    Table { columns, rows: rows.iter().map(row).collect(), is_flush_left: true, ..Table::default() }
}
