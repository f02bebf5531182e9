//! branch.csv, which is made from the points, and its twin in units of the circle.

use std::io::ErrorKind;
use std::path::Path;

use super::source::Source;
use crate::continuation::{Family, Name, Record};
use crate::disk::write_atomically;
use crate::error::Result;
use crate::solution::Circle;

pub(super) const TABLE: &str = "branch.csv";
pub(super) const CIRCLE_TABLE: &str = "branch-circle.csv";
const MOST_BYTES: u64 = 1 << 28;

/// The header, and a line for each point.
pub(super) fn lines<'a, F: Family>(
    points: impl Iterator<Item = &'a Record<F>>,
    circle: Option<&Circle>,
) -> Vec<String> {
    let mut lines = Vec::new();
    for point in points {
        let mut cells: Vec<(String, String)> = Vec::new();
        for quantity in F::Quantity::all() {
            let (name, estimate) = (quantity.name(), &point.quantities[quantity]);
            let (name, estimate) = circle.map_or((name.to_owned(), estimate.clone()), |circle| {
                (circle.heading(name), circle.convert(name, estimate))
            });
            cells.push((name.clone(), estimate.value().to_string()));
            cells.push((format!("{name}_error"), estimate.error().to_string()));
        }
        cells.extend(point.checks.named().map(|(name, size)| (name.to_owned(), size.to_string())));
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
pub(super) fn read(folder: &Path) -> Result<Vec<String>> {
    let (path, mut bytes) = (folder.join(TABLE), Vec::new());
    if path.symlink_metadata().is_err_and(|cause| cause.kind() == ErrorKind::NotFound) {
        return Ok(Vec::new());
    }
    let source = Source::File(&path);
    source.open(MOST_BYTES)?.read_to_end(&mut bytes).map_err(|cause| source.fault(cause))?;
    Ok(String::from_utf8_lossy(&bytes).trim_end().lines().map(str::to_owned).collect())
}
