//! From figures to their files.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use super::figure::Figure;
use super::folder::{KINDS, Output, output, replace_result};
use super::units::in_circle_units;
use super::{draw, page};
use crate::continuation::{Family, Record};
use crate::error::{Error, Result};
use crate::run::{Control, Options, Spread, Stage, Units, program_bytes};
use crate::solution::Circle;
use crate::store::Source;

/// The memory that drawing the largest figure takes.
pub(super) const FIGURE_BYTES: u64 = 40 << 20;
/// The share of the progress bar that comes before the drawing.
pub(super) const COMPUTING: f64 = 0.7;

/// To the units of `options`.
pub(super) fn convert(figures: &mut [Figure], dim: u32, options: &Options) -> Result<()> {
    if options.units == Units::Circle {
        let circle = Circle::new(dim, 16)?;
        figures.iter_mut().for_each(|figure| in_circle_units(figure, &circle));
    }
    Ok(())
}

pub(super) fn last_point<'a, F: Family>(
    points: &'a [Record<F>],
    path: &Path,
) -> Result<&'a Record<F>> {
    let last = points.last().filter(|_| points.len() > 1);
    last.ok_or_else(|| Source::File(path).fault("a figure takes at least two points of a branch"))
}

/// Fails now, and not after the work, if there is no memory to draw a figure in.
pub(super) fn afford_drawing(control: &Control) -> Result<()> {
    control.require_memory(FIGURE_BYTES)
}

/// Draws all figures before it saves any. Each names the dimension, if there is one. A `table` goes with them. Returns the files, with the page first.
pub(super) fn save_all(
    out: &Path,
    (title, dim): (&str, Option<&dyn Display>),
    figures: &[Figure],
    table: Option<Output>,
    control: &Control,
) -> Result<Vec<PathBuf>> {
    let control = control.begin(Stage::Drawing)?;
    let table_name = table.as_ref().map(|(name, _)| name.as_str());
    let mut outputs =
        vec![output(page::NAME, |file| page::write(file, title, figures, table_name))];
    let tag = dim.map_or(String::new(), |dim| format!("D = {dim}"));
    let draw = |figure: &Figure| -> Result<[Output; 4]> {
        control.cancel.check()?;
        let [svg_name, pdf_name, png_name, csv_name] =
            KINDS.map(|kind| format!("{}.{kind}", figure.name));
        let failed = |source| Error::Write { path: out.join(&svg_name), source };
        let [svg, pdf, png] = draw::svg_pdf_and_png(figure, &tag).map_err(failed)?;
        Ok([
            (svg_name, svg),
            (pdf_name, pdf),
            (png_name, png),
            output(&csv_name, |file| figure.write_csv(file)),
        ])
    };
    for batch in figures.chunks(control.at_once(program_bytes() + FIGURE_BYTES)) {
        outputs
            .extend(batch.iter().spread(draw).collect::<Result<Vec<_>>>()?.into_iter().flatten());
    }
    outputs.extend(table);
    replace_result(out, &outputs)
}
