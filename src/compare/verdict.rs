//! The verdict on each row that is placed on a branch: how it is to be read, whether it passes, and which cell is at fault.

use super::decision::{Decision, RowTest};
use super::family::RowFamily;
use super::refinement::Solutions;
use super::report::ComparedRow;
use super::row::Row;
use super::table::InputTable;
use crate::continuation::Record;
use crate::error::{Error, Result};
use crate::family::hole::Holes;
use crate::family::string::Strings;
use crate::run::Options;

/// For each row of the table, the reading that fits best, with its decision.
fn best_readings(table: &InputTable, solutions: &mut Solutions) -> Result<Vec<(Row, Decision)>> {
    let mut open: Vec<Row> =
        (0..table.rows.len()).flat_map(|index| Row::readings(table, index)).collect();
    let mut all = Vec::new();
    while !open.is_empty() {
        let tests: Vec<_> = open.iter().map(|row| RowTest { row, without: None }).collect();
        let decisions = solutions.decide(&tests)?;
        for (row, decision) in std::mem::take(&mut open).into_iter().zip(decisions) {
            match decision.tighter_slack {
                Some(slack) => open.push(Row::new(table, row.index, row.control, Some(slack))),
                None => all.push((row, decision)),
            }
        }
    }
    all.sort_by(|(row, one), (other_row, other)| {
        let order = (row.index, !one.found.passed).cmp(&(other_row.index, !other.found.passed));
        order.then(one.misfit.total_cmp(&other.misfit))
    });
    all.dedup_by_key(|(row, _)| row.index);
    Ok(all)
}

/// Looks among the cells of each failing row for those without which it would pass. An exact cell
/// is held, so it is suspected only if no other is.
fn name_suspects(rows: &[Row], found: &mut [ComparedRow], solutions: &mut Solutions) -> Result<()> {
    for is_held in [false, true] {
        let is_open = |row: &&Row| {
            let ComparedRow { passed, tests_nothing, suspects, .. } = &found[row.index];
            !passed && !tests_nothing && suspects.is_empty()
        };
        let tests = rows.iter().filter(is_open).flat_map(|row| {
            let columns = (0..row.cells.len()).filter(move |&at| row.cells[at].is_held == is_held);
            columns.map(move |column| RowTest { row, without: Some(column) })
        });
        let tests: Vec<RowTest> = tests.collect();
        let mut passing: Vec<_> = tests.iter().zip(solutions.decide(&tests)?).collect();
        passing.retain(|(_, decision)| decision.found.passed);
        for own in passing.chunk_by(|one, other| one.0.row.index == other.0.row.index) {
            let row = &mut found[own[0].0.row.index];
            if let [(_, only)] = own {
                *row = ComparedRow { passed: false, ..only.found.clone() };
            }
            row.suspects = own.iter().filter_map(|(test, _)| test.without).collect();
        }
    }
    Ok(())
}

/// The rows may be of the given `family`, or of any. `strings` and `holes` are the points of saved
/// branches, which need not be solved again.
pub(super) fn place_rows(
    table: &InputTable,
    family: Option<RowFamily>,
    strings: &[&[Record<Strings>]],
    holes: &[&[Record<Holes>]],
    options: &Options,
) -> Result<Vec<ComparedRow>> {
    let mut solutions = Solutions::new(table, options);
    if family != Some(RowFamily::Hole) {
        solutions.admit_uniform();
    }
    if family.is_none_or(|family| family == RowFamily::String) {
        solutions.admit::<Strings>(RowFamily::String, strings)?;
    }
    if family.is_none_or(|family| family == RowFamily::Hole) {
        solutions.admit::<Holes>(RowFamily::Hole, holes)?;
    }
    if solutions.is_empty() {
        return Err(Error::BadInput(
            "no family that is allowed has all these columns: lambda, beta_c and r_min are a string's, and axis_length is a hole's".into(),
        ));
    }
    let readings = best_readings(table, &mut solutions)?.into_iter();
    let (rows, mut found): (Vec<_>, Vec<_>) = readings.map(|(row, of)| (row, of.found)).unzip();
    name_suspects(&rows, &mut found, &mut solutions)?;
    Ok(found)
}
