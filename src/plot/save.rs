//! From a file or a folder to the files of its figures.

use std::path::{Path, PathBuf};

use super::drawn::Drawn;
use super::figure::Figure;
use super::folder::{KINDS, Output, output, replace_result, require_room};
use super::of_branch::BranchFigures;
use super::units::in_circle_units;
use super::{draw, horizon, of_branch, of_solution, page};
use crate::continuation::{Family, Record, SummaryOf};
use crate::error::{Error, Result};
use crate::family::hole::Holes;
use crate::family::string::Strings;
use crate::run::{Control, Options, Spread, Stage, Units, program_bytes};
use crate::solution::{Circle, Finished, afford_verifying};
use crate::store::{Folder, Source, bytes_to_load, family_of, read_solution};

/// The memory that drawing the largest figure takes.
const FIGURE_BYTES: u64 = 40 << 20;
/// The share of the progress bar that comes before the drawing.
pub(super) const COMPUTING: f64 = 0.7;

/// Draws the figures of a branch's folder, or of a solution's file, into the folder `out`.
///
/// Returns the files that it wrote, with `index.html` first. Of `options`, the listeners, the
/// cancel token, the units and the memory count.
pub fn plot(
    source: impl AsRef<Path>,
    out: impl AsRef<Path>,
    options: &Options,
) -> Result<Vec<PathBuf>> {
    plot_source(source.as_ref(), out.as_ref(), options)
}

fn plot_source(source: &Path, out: &Path, options: &Options) -> Result<Vec<PathBuf>> {
    let control = options.control.for_call().part(0.0, COMPUTING);
    afford_drawing(&control)?;
    let (dim, title, mut figures) = match (source.is_dir(), family_of(source)? == Holes::NAME) {
        (true, false) => of_folder(source, out, &control, &OF_STRINGS)?,
        (true, true) => of_folder(source, out, &control, &OF_HOLES)?,
        (false, false) => of_file(source, out, &control, &OF_STRINGS, of_solution::string_metric)?,
        (false, true) => of_file(source, out, &control, &OF_HOLES, of_solution::hole_metric)?,
    };
    convert(&mut figures, dim, options)?;
    save_all(out, &title, &figures, None, &options.control.part(COMPUTING, 1.0))
}

/// To the units of `options`.
pub(super) fn convert(figures: &mut [Figure], dim: u32, options: &Options) -> Result<()> {
    if options.units == Units::Circle {
        let circle = Circle::new(dim, 16)?;
        figures.iter_mut().for_each(|figure| in_circle_units(figure, &circle));
    }
    Ok(())
}

type Drawing<F> = fn(&[Finished<F>], &Control) -> Result<Vec<Figure>>;

/// The figures of a family's horizon.
struct Horizons<F: Drawn> {
    names: &'static [&'static str],
    figures: Drawing<F>,
}

const OF_STRINGS: Horizons<Strings> =
    Horizons { names: &["horizon", "embedding", "curvature"], figures: horizon::of_strings };
const OF_HOLES: Horizons<Holes> =
    Horizons { names: &["horizon", "curvature"], figures: horizon::of_holes };

/// The indices of the points whose horizons are drawn, rising.
fn chosen<F: Drawn>(points: &[Record<F>]) -> Vec<usize> {
    let ln_depth = |index: usize| F::depth(&points[index].quantities).max(1e-300).ln();
    let nearest = |wanted: f64| {
        let distance = |index: &usize| (ln_depth(*index) - wanted).abs();
        (0..points.len()).min_by(|one, other| distance(one).total_cmp(&distance(other)))
    };
    let wanted = F::horizons(ln_depth(points.len() - 1));
    let mut indices: Vec<usize> = wanted.into_iter().filter_map(nearest).collect();
    indices.sort_unstable();
    indices.dedup();
    indices
}

pub(super) fn last_point<'a, F: Family>(
    points: &'a [Record<F>],
    path: &Path,
) -> Result<&'a Record<F>> {
    let last = points.last().filter(|_| points.len() > 1);
    last.ok_or_else(|| Source::File(path).fault("a figure takes at least two points of a branch"))
}

/// The dimension, the title and the figures of a branch.
fn of_folder<F: Drawn>(
    source: &Path,
    out: &Path,
    control: &Control,
    Horizons { names, figures: of_horizons }: &Horizons<F>,
) -> Result<(u32, String, Vec<Figure>)> {
    let folder = Folder::<F>::open(source, &control.cancel)?;
    let points = &folder.points;
    let last = last_point::<F>(points, source)?;
    let chosen = chosen::<F>(points);
    let bytes = chosen.iter().map(|&index| bytes_to_load(&folder.point_path(index)));
    control.require_memory(FIGURE_BYTES + bytes.sum::<u64>())?;
    let load = |index| control.cancel.check().and_then(|()| folder.solution(index));
    let solutions: Vec<_> = chosen.into_iter().map(load).collect::<Result<_>>()?;
    require_room(out, &[&of_branch::NAMES, *names].concat(), 0)?;
    let mut figures = BranchFigures::<F>::new(last, points, control)?.all();
    figures.extend(of_horizons(&solutions, control)?);
    Ok((last.dim, format!("{} in D = {}, up to {}", F::TITLE, last.dim, last.target), figures))
}

/// The dimension, the title and the figures of a solution.
fn of_file<F: Drawn>(
    source: &Path,
    out: &Path,
    control: &Control,
    horizons: &Horizons<F>,
    metric: fn(&Finished<F>) -> Figure,
) -> Result<(u32, String, Vec<Figure>)> {
    control.require_memory(FIGURE_BYTES + bytes_to_load(source))?;
    let solution = read_solution::<F>(Source::File(source))?;
    let SummaryOf { dim, target, scheme, precision, .. } = &solution.summary;
    require_room(out, &[&of_solution::NAMES, horizons.names].concat(), 0)?;
    afford_verifying::<F>(&solution.summary, control)?;
    let mut figures = (horizons.figures)(std::slice::from_ref(&solution), control)?;
    figures.extend(of_solution::all(&solution, metric(&solution), control)?);
    Ok((*dim, format!("D = {dim}, {target}, {scheme} scheme, {precision}"), figures))
}

/// Fails now, and not after the work, if there is no memory to draw a figure in.
pub(super) fn afford_drawing(control: &Control) -> Result<()> {
    control.require_memory(FIGURE_BYTES)
}

/// Draws all figures before it saves any. A `table` goes with them. Returns the files, with the page first.
pub(super) fn save_all(
    out: &Path,
    title: &str,
    figures: &[Figure],
    table: Option<Output>,
    control: &Control,
) -> Result<Vec<PathBuf>> {
    let control = control.begin(Stage::Drawing)?;
    let table_name = table.as_ref().map(|(name, _)| name.as_str());
    let mut outputs =
        vec![output(page::NAME, |file| page::write(file, title, figures, table_name))];
    let draw = |figure: &Figure| -> Result<[Output; 3]> {
        control.cancel.check()?;
        let [svg_name, png_name, csv_name] = KINDS.map(|kind| format!("{}.{kind}", figure.name));
        let failed = |source| Error::Write { path: out.join(&svg_name), source };
        let [svg, png] = draw::svg_and_png(figure).map_err(failed)?;
        Ok([(svg_name, svg), (png_name, png), output(&csv_name, |file| figure.write_csv(file))])
    };
    for batch in figures.chunks(control.at_once(program_bytes() + FIGURE_BYTES)) {
        outputs
            .extend(batch.iter().spread(draw).collect::<Result<Vec<_>>>()?.into_iter().flatten());
    }
    outputs.extend(table);
    replace_result(out, &outputs)
}
