//! The figures of a saved solution or branch.

use std::path::{Path, PathBuf};

use super::drawn::Drawn;
use super::figure::Figure;
use super::folder::require_room;
use super::of_both::plot_both;
use super::of_branch::BranchFigures;
use super::of_spectra::plot_saved;
use super::save::{COMPUTING, FIGURE_BYTES, afford_drawing, convert, last_point, save_all};
use super::{horizon, of_branch, of_solution};
use crate::continuation::{Family, Record, SummaryOf};
use crate::error::{Error, Result};
use crate::family::hole::Holes;
use crate::family::string::Strings;
use crate::run::{Control, Options};
use crate::solution::{Finished, afford_verifying};
use crate::store::{Folder, Source, bytes_to_load, family_of, read_solution, spectrum_numbers};

/// Draws the figures of a branch's folder, of a folder of its spectra, or of a solution's file, into the folder `out`. With an
/// [`Options::branch`] of the other family, it draws both together.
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
    options.refuse_precision("the files have their own")?;
    // A folder that has a branch too is drawn as that.
    let has_spectra = family_of(source).is_err() && !spectrum_numbers(source)?.is_empty();
    match &options.branches[..] {
        [] if has_spectra => return plot_saved(&[source], out, options),
        [other] if has_spectra => return plot_saved(&[source, other], out, options),
        [] => {}
        [other] => return plot_both([source, other], out, options),
        _ => return Err(Error::BadInput("at most two branches are drawn together".into())),
    }
    let control = options.control.for_call().part(0.0, COMPUTING);
    afford_drawing(&control)?;
    let (dim, title, mut figures) = match (source.is_dir(), family_of(source)? == Holes::NAME) {
        (true, false) => of_folder(source, out, &control, &OF_STRINGS)?,
        (true, true) => of_folder(source, out, &control, &OF_HOLES)?,
        (false, false) => of_file(source, out, &control, &OF_STRINGS, of_solution::string_metric)?,
        (false, true) => of_file(source, out, &control, &OF_HOLES, of_solution::hole_metric)?,
    };
    convert(&mut figures, dim, options)?;
    save_all(out, (&title, Some(&dim)), &figures, None, &options.control.part(COMPUTING, 1.0))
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
