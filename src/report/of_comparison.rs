//! The report of the verdict on somebody's table.

use serde_json::{Value, json};

use super::contents::{Report, Reported, serialize_as_report};
use super::table::{Column, Table};
use crate::compare::{Compared, ComparedCell, ComparedRow, RowFamily};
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
        _ if row.tests_nothing => {
            "the row tests nothing, since other digits would fit as well".into()
        }
        Some(column) => {
            let (name, ComparedCell { written, truth, .. }) =
                (&columns[column], &row.cells[column]);
            match truth.digits() > 0.0 {
                true => format!("{name} is {written}, and the other cells give {truth}"),
                false => format!("{name} is {written}, and the other cells fit without it"),
            }
        }
        None if names.is_empty() => "no single cell explains it".into(),
        None => format!("{} may be at fault", names.join(" or ")),
    };
    Some(format!("FAILS: {cause}"))
}

/// The cells that a row holds exactly, if that could be news: its control parameter, and in a row
/// that fails, all.
fn held(row: &ComparedRow, columns: &[String]) -> Option<String> {
    let is_named = |&at: &usize| row.control == Some(at) || (row.cells[at].is_exact && !row.passed);
    let names: Vec<&str> =
        (0..columns.len()).filter(is_named).map(|at| columns[at].as_str()).collect();
    let verb = if names.len() == 1 { "is" } else { "are" };
    (!names.is_empty()).then(|| format!("{} {verb} taken as exact", names.join(" and ")))
}

fn row_json(row: &ComparedRow, columns: &[String], report: &mut Report) -> Value {
    let by_column = |of: fn(&ComparedCell) -> Value| -> Value {
        columns.iter().cloned().zip(row.cells.iter().map(of)).collect()
    };
    let quantities = row.quantities.iter().map(|(name, of)| (name.to_string(), of)).collect();
    json!({
        "line": row.line,
        "passed": row.passed,
        "tests_nothing": row.tests_nothing,
        "family": row.family,
        "near_merger": row.is_near_merger,
        "quantities": report.converted(quantities),
        "digits": by_column(|cell| cell.digits.into()),
        "values": by_column(|cell| json!(cell.truth)),
        "control": row.control.map(|column| &columns[column]),
        "suspect": row.suspect.map(|column| &columns[column]),
    })
}

impl Reported for Compared {
    fn fill(&self, report: &mut Report) {
        let (Self { columns, rows, unchecked, .. }, (worst, column)) = (self, self.worst());
        let (line, name, cell) = (rows[worst].line, &columns[column], &rows[worst].cells[column]);
        report.dim(self.dim).key("krylov", self.krylov).key("passed", self.passed());
        report.key("unchecked", unchecked).key("worst", json!({ "line": line, "column": name }));
        let json: Vec<Value> = rows.iter().map(|row| row_json(row, columns, report)).collect();
        report.key("rows", json);

        report
            .remark(format_args!(
                "D = {}: the digits that each cell has right, as far as the others test them",
                self.dim
            ))
            .table(table(self));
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
        report.remark(format_args!("{passed} of {} rows pass{skipped}", rows.len()));
        let first = rows.iter().find(|row| !row.passed);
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
            false => cell.digits.to_string(),
        };
        let remarks: Vec<String> =
            [place(row), held(row, columns), fault(row, columns)].into_iter().flatten().collect();
        let first = [row.line.to_string(), row.family.to_string()].into_iter();
        first.chain(row.cells.iter().enumerate().map(digits)).chain([remarks.join("; ")]).collect()
    };
    let first = [Column::new("line", 5).flush_right(), Column::new("family", 7)].into_iter();
    let digits = columns.iter().map(|heading| Column::new(heading, 2).flush_right());
    let columns = first.chain(digits).chain([Column::default()]).collect();
    Table { columns, rows: rows.iter().map(row).collect(), is_flush_left: true, ..Table::default() }
}
