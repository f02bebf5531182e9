//! branch.csv, which is made from the points, and its twin in units of the circle.

use std::io::ErrorKind;
use std::path::Path;

use super::source::Source;
use crate::accuracy::Estimate;
use crate::continuation::{Family, Name, Record, specific_heat};
use crate::disk::write_atomically;
use crate::error::Result;
use crate::solution::Circle;

pub(super) const TABLE: &str = "branch.csv";
pub(super) const CIRCLE_TABLE: &str = "branch-circle.csv";
const MOST_BYTES: u64 = 1 << 28;

/// Its two columns are the last. A table without them is whole too.
const SPECIFIC_HEAT: &str = "specific_heat";

/// The `wanted` lines, with the columns that a `found` table has.
pub(super) fn comparable<'a>(
    found: &[String],
    wanted: &'a [String],
) -> impl Iterator<Item = &'a str> + use<'a> {
    let has_heat = found
        .first()
        .is_some_and(|header| header.contains(SPECIFIC_HEAT) || header.contains("GC/L"));
    wanted.iter().filter_map(move |line| line.rsplitn(if has_heat { 1 } else { 3 }, ',').last())
}

/// The first line of a `found` table that is not the `wanted` one.
pub(super) fn first_difference(found: &[String], wanted: &[String]) -> Option<usize> {
    let mut lines = comparable(found, wanted).enumerate();
    lines.position(|(line, wanted)| found.get(line).map(String::as_str) != Some(wanted))
}

/// The estimate in two cells of a table.
pub(super) fn estimate(cells: &[&str]) -> Option<Estimate> {
    Some(Estimate::bounded(cells.first()?.parse().ok()?, cells.get(1)?.parse().ok()?))
}

/// The headings and the cells of a quantity and of its error.
pub(super) fn with_error(
    name: &str,
    estimate: Option<Estimate>,
    circle: Option<&Circle>,
) -> [(String, String); 2] {
    let estimate = estimate.map(|of| circle.map_or(of.clone(), |circle| circle.convert(name, &of)));
    let name = circle.map_or(name.to_owned(), |circle| circle.heading(name));
    let [value, error] = [Estimate::value, Estimate::error]
        .map(|part| estimate.as_ref().map_or("nan".into(), |of| part(of).to_string()));
    [(name.clone(), value), (format!("{name}_error"), error)]
}

/// The header, and a line for each point.
pub(super) fn lines<'a, F: Family>(
    points: impl Iterator<Item = &'a Record<F>>,
    circle: Option<&Circle>,
) -> Vec<String> {
    let mut lines = Vec::new();
    for point in points {
        let mut cells: Vec<(String, String)> = Vec::new();
        for quantity in F::Quantity::all() {
            cells.extend(with_error(
                quantity.name(),
                Some(point.quantities[quantity].clone()),
                circle,
            ));
        }
        cells.extend(point.checks.named().map(|(name, size)| (name.to_owned(), size.to_string())));
        cells.extend(with_error(SPECIFIC_HEAT, specific_heat::<F>(point), circle));
        let (names, values): (Vec<_>, Vec<_>) = cells.into_iter().unzip();
        lines.extend(lines.is_empty().then(|| names.join(",")));
        lines.push(values.join(","));
    }
    lines
}

pub(super) fn write(path: &Path, lines: &[String]) -> Result<()> {
    write_atomically(path, |out| lines.iter().try_for_each(|line| writeln!(out, "{line}")))
}

/// The lines that are there, without empty ones at the end. A run that has just started has no table.
pub(super) fn read(path: &Path) -> Result<Vec<String>> {
    let mut bytes = Vec::new();
    if path.symlink_metadata().is_err_and(|cause| cause.kind() == ErrorKind::NotFound) {
        return Ok(Vec::new());
    }
    let source = Source::File(path);
    source.open(MOST_BYTES)?.read_to_end(&mut bytes).map_err(|cause| source.fault(cause))?;
    Ok(String::from_utf8_lossy(&bytes).trim_end().lines().map(str::to_owned).collect())
}
