//! turning-points.csv, which a finished run writes, and its twin in units of the circle.

use std::path::Path;

use super::branch_table::{self, estimate, with_error};
use crate::analysis::SpiralOf;
use crate::continuation::{Family, Name};
use crate::error::{Error, Result};
use crate::solution::Circle;

/// In ratios, and in units of the circle.
pub(super) const TURNING_TABLES: [&str; 2] = ["turning-points.csv", "turning-points-circle.csv"];

/// The header, and a line for each turning point.
pub(super) fn lines<F: Family>(spiral: &SpiralOf<F>, circle: Option<&Circle>) -> Vec<String> {
    let headings = F::Quantity::all().flat_map(|of| with_error(of.name(), None, circle));
    let header = headings.fold("of".to_owned(), |line, (heading, _)| line + "," + &heading);
    let rows = spiral.turning_points.iter().map(|turn| {
        let cells = F::Quantity::all()
            .flat_map(|of| with_error(of.name(), Some(turn.quantities[of].clone()), circle));
        cells.fold(turn.of.name().to_owned(), |line, (_, cell)| line + "," + &cell)
    });
    [header].into_iter().chain(rows).collect()
}

/// Fails if there is a table, and its rows are not these turning points. They need only agree
/// within their bounds, since those are no part of the format.
pub(super) fn verify<F: Family>(folder: &Path, spiral: &SpiralOf<F>) -> Result<()> {
    let path = folder.join(TURNING_TABLES[0]);
    let (found, wanted) = (branch_table::read(&path)?, lines::<F>(spiral, None));
    let agrees = |line: usize| {
        let [found, wanted]: [Vec<&str>; 2] =
            [found.get(line)?, wanted.get(line)?].map(|text| text.split(',').collect());
        let mut pairs = found[1..].chunks(2).zip(wanted[1..].chunks(2));
        let is_near = |(one, other): (&[&str], &[&str])| {
            one == other
                || estimate(one).zip(estimate(other)).is_some_and(|(a, b)| a.agrees_with(&b))
        };
        Some(found.len() == wanted.len() && found[0] == wanted[0] && pairs.all(is_near))
    };
    match (0..found.len().max(wanted.len())).find(|&line| agrees(line) != Some(true)) {
        Some(line) if path.exists() => Err(Error::FalseClaim(format!(
            "{}: line {} is not what the points give; running the branch again rewrites the table",
            path.display(),
            line + 1
        ))),
        _ => Ok(()),
    }
}
