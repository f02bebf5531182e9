//! `blackstring compare`.

use std::path::PathBuf;

use blackstring::{Compared, ComparedCell, ComparedRow, Comparison, RowFamily};
use clap::ValueEnum;
use serde_json::Value;

use super::failure::Failure;
use super::input::read;
use super::report::Report;
use super::session::Session;

/// Hold a table from another code, or from a paper, against the solutions
///
/// Each row is one solution, with two or more quantities. It passes if one solution lies within all
/// its cells: within their own errors, as in 1.2345(6), or else within one unit of their last digits.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  blackstring compare mine.csv --dim 6 --require-digits 8")]
pub struct Arguments {
    /// A table with columns such as mass, tension, GM/L^3, mu, n, TL, beta/L, S/L^4 or lambda; - is standard input
    table: PathBuf,
    /// The dimension of spacetime, from 5 to 15
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    dim: u32,
    /// The only family that a row may be of; strings may be uniform too [default: any]
    #[arg(long)]
    family: Option<RowFamilyName>,
    /// The name of each column in turn, such as lambda,_,TL; it overrides the header
    #[arg(long, value_name = "NAMES", allow_hyphen_values = true)]
    columns: Option<String>,
    /// Columns to leave unchecked, such as N,seconds
    #[arg(long, value_name = "NAMES", allow_hyphen_values = true)]
    ignore: Vec<String>,
    /// Ask for N right digits of each cell that is not exact, up to N = 40, whatever its own error
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    require_digits: Option<u32>,
    /// A saved branch whose points spare solving; it may be given several times
    #[arg(long, value_name = "DIR")]
    branch: Vec<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum RowFamilyName {
    String,
    Hole,
    Uniform,
}

/// Where a row lies, and what is wrong with it.
fn remarks(found: &Compared, row: &ComparedRow) -> String {
    let place = row.quantities.iter().find(|(name, _)| ["lambda", "axis_length"].contains(name));
    let place = place.filter(|_| row.family != RowFamily::Uniform).and_then(|(name, estimate)| {
        Some(format!("{name} = {}", (1..=4).rev().find_map(|digits| estimate.rounded(digits))?))
    });
    let near_merger = "too near the merger point to tell the turns apart";
    let place = if row.is_near_merger { Some(near_merger.into()) } else { place };
    let fault = match (row.passed, row.suspect) {
        (true, _) => None,
        _ if row.tests_nothing => Some("FAILS: the row tests nothing".into()),
        (_, Some(column)) => {
            let (name, ComparedCell { written, truth, .. }) =
                (&found.columns[column], &row.cells[column]);
            Some(format!("FAILS: {name} is {written}, and the other cells give {truth}"))
        }
        _ if row.suspects.is_empty() => Some("FAILS: no single cell explains it".into()),
        _ => {
            let names: Vec<&str> =
                row.suspects.iter().map(|&column| found.columns[column].as_str()).collect();
            Some(format!("FAILS: {} may be at fault", names.join(" or ")))
        }
    };
    let held = row.control.map(|column| format!("{} is taken as exact", found.columns[column]));
    place.into_iter().chain(held).chain(fault).collect::<Vec<_>>().join("; ")
}

fn report(found: &Compared, json: Value) -> Report {
    let mut report = Report::bare(json);
    let widths: Vec<usize> =
        found.columns.iter().map(|heading| heading.chars().count().max(2)).collect();
    let cells = |cells: &[String]| -> String {
        cells.iter().zip(&widths).map(|(cell, &width)| format!("{cell:>width$}  ")).collect()
    };
    report.line(format_args!("D = {}: the digits that each cell has right", found.dim));
    let whole = |[line, family]: [String; 2], cells: &[String], remarks: String| {
        [&[line, family], cells, &[remarks]].concat()
    };
    let header = whole(["line", "family"].map(String::from), &found.columns, String::new());
    report.header(format!(" line  family   {}", cells(&found.columns)).trim_end(), header);
    for row in &found.rows {
        let digits: Vec<String> = row.cells.iter().map(|cell| cell.digits.to_string()).collect();
        let remarks = remarks(found, row);
        let line = format!("{:>5}  {:<9}{}{remarks}", row.line, row.family, cells(&digits));
        report.cells(
            line.trim_end(),
            whole([row.line.to_string(), row.family.to_string()], &digits, remarks),
        );
    }
    let (row, column) = found.worst();
    let (line, cell) = (found.rows[row].line, &found.rows[row].cells[column]);
    report.line(format_args!(
        "the worst cell is {} on line {line}: {} against {}, digits right: {}",
        found.columns[column], cell.written, cell.truth, cell.digits
    ));
    if !found.unchecked.is_empty() {
        report.line(format_args!("not checked: {:?}", found.unchecked));
    }
    let passed = found.rows.iter().filter(|row| row.passed).count();
    report.line(format_args!("{passed} of {} rows pass", found.rows.len()));
    report
}

impl Arguments {
    /// It prints its table even if a row fails.
    pub fn run(self, session: &Session) -> Result<String, Failure> {
        let mut how =
            self.branch.iter().fold(Comparison::default(), |how, folder| how.branch(folder));
        how = self.ignore.iter().fold(how, |how, names| how.ignore(names));
        if let Some(family) = self.family {
            how = how.family(match family {
                RowFamilyName::String => RowFamily::String,
                RowFamilyName::Hole => RowFamily::Hole,
                RowFamilyName::Uniform => RowFamily::Uniform,
            });
        }
        if let Some(names) = &self.columns {
            how = how.columns(names);
        }
        if let Some(digits) = self.require_digits {
            how = how.require_digits(digits);
        }
        let found = read(&self.table, |table| {
            blackstring::compare(table, self.dim, &how, &session.options)
        })?;
        let text = report(&found, session.converted(&found)?).finish(session);
        let Some(first) = found.rows.iter().find(|row| !row.passed) else { return Ok(text) };
        session.print(&text)?;
        let line = first.line;
        Err(Failure::failed(format!("not all rows pass; the first that fails is on line {line}")))
    }
}
