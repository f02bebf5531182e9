//! From a file or a folder to the files of its figures.

use std::path::{Path, PathBuf};

use super::drawn::Drawn;
use super::figure::Figure;
use super::of_branch::BranchFigures;
use super::units::in_circle_units;
use super::{curvature, draw, embedding, horizon, of_branch, of_solution, page};
use crate::analysis::merger_for;
use crate::continuation::{Family, Record, SummaryOf};
use crate::disk::{require_writable_folder, write_atomically};
use crate::error::{Error, Result};
use crate::family::hole::Holes;
use crate::family::string::Strings;
use crate::run::{Control, Options, Spread, Stage, Units, program_bytes};
use crate::solution::{Circle, Finished, afford_verifying};
use crate::store::{Folder, Source, bytes_to_load, family_of, read_solution};

const PAGE: &str = "index.html";
const KINDS: [&str; 3] = ["svg", "png", "csv"];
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
    if options.units == Units::Circle {
        let circle = Circle::new(dim, 16)?;
        figures.iter_mut().for_each(|figure| in_circle_units(figure, &circle));
    }
    save_all(out, &title, &figures, &options.control.part(COMPUTING, 1.0))
}

type Drawing<F> = fn(&[Finished<F>], &Control) -> Result<Vec<Figure>>;

/// The figures of a family's horizon.
struct Horizons<F: Drawn> {
    names: &'static [&'static str],
    /// The points of a branch that they show.
    chosen: fn(&[Record<F>]) -> Vec<usize>,
    figures: Drawing<F>,
}

const OF_STRINGS: Horizons<Strings> = Horizons {
    names: &["horizon", "embedding", "curvature"],
    chosen: horizon::chosen,
    figures: |strings, control| {
        let profiles = profiles(strings, horizon::profile, control)?;
        let curvature = curvature::figure(strings, &profiles, control)?;
        let horizon = horizon::figure(&strings[0], &profiles);
        Ok(vec![horizon, embedding::of_strings(&profiles), curvature])
    },
};

const OF_HOLES: Horizons<Holes> = Horizons {
    names: &["horizon", "curvature"],
    chosen: embedding::chosen,
    figures: |holes, control| {
        let profiles = profiles(holes, embedding::profile, control)?;
        let curvature = curvature::figure(holes, &profiles, control)?;
        Ok(vec![embedding::of_holes(holes[0].summary.dim, &profiles, control)?, curvature])
    },
};

fn profiles<F: Family>(
    solutions: &[Finished<F>],
    profile: fn(&Finished<F>) -> horizon::HorizonProfile,
    control: &Control,
) -> Result<Vec<horizon::HorizonProfile>> {
    solutions.iter().map(|solution| control.cancel.check().map(|()| profile(solution))).collect()
}

/// The dimension, the title and the figures of a branch.
fn of_folder<F: Drawn>(
    source: &Path,
    out: &Path,
    control: &Control,
    Horizons { names, chosen, figures: of_horizons }: &Horizons<F>,
) -> Result<(u32, String, Vec<Figure>)> {
    let folder = Folder::<F>::open(source, &control.cancel)?;
    let points = &folder.points;
    let [_, .., last] = &points[..] else {
        return Err(Source::File(source).fault("a figure takes at least two points of a branch"));
    };
    let chosen = chosen(points);
    let bytes = chosen.iter().map(|&index| bytes_to_load(&folder.point_path(index)));
    control.require_memory(FIGURE_BYTES + bytes.sum::<u64>())?;
    let load = |index| control.cancel.check().and_then(|()| folder.solution(index));
    let solutions: Vec<_> = chosen.into_iter().map(load).collect::<Result<_>>()?;
    require_room(out, &[&of_branch::NAMES, *names].concat())?;
    let merger = match of_branch::is_short::<F>(&last.quantities) {
        true => None,
        false => merger_for::<F>(last, control.clone())?,
    };
    let mut figures =
        BranchFigures::<F>::new(last.dim, points, merger.as_ref(), &control.cancel)?.all();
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
    require_room(out, &[&of_solution::NAMES, horizons.names].concat())?;
    afford_verifying::<F>(&solution.summary, control)?;
    let mut figures = (horizons.figures)(std::slice::from_ref(&solution), control)?;
    figures.extend(of_solution::all(&solution, metric(&solution), control)?);
    Ok((*dim, format!("D = {dim}, {target}, {scheme} scheme, {precision}"), figures))
}

/// Fails now, and not after the work, if figures of these `names` could not be saved in `out`.
pub(super) fn require_room(out: &Path, names: &[&str]) -> Result<()> {
    let is_output = |file: &str| {
        let is_figure = |(name, kind)| names.contains(&name) && KINDS.contains(&kind);
        file == PAGE || file.rsplit_once('.').is_some_and(is_figure)
    };
    require_writable_folder(out, is_output).map_err(|cause| {
        Error::BadInput(format!("{} cannot hold the figures: {cause}", out.display()))
    })
}

/// Fails now, and not after the work, if there is no memory to draw a figure in.
pub(super) fn afford_drawing(control: &Control) -> Result<()> {
    control.require_memory(FIGURE_BYTES)
}

/// Returns the files, with the page first.
pub(super) fn save_all(
    out: &Path,
    title: &str,
    figures: &[Figure],
    control: &Control,
) -> Result<Vec<PathBuf>> {
    let control = control.begin(Stage::Drawing)?;
    std::fs::create_dir_all(out).map_err(|source| Error::Write { path: out.to_owned(), source })?;
    let save = |figure| control.cancel.check().and_then(|()| save(figure, out));
    let mut files = Vec::new();
    for batch in figures.chunks(control.at_once(program_bytes() + FIGURE_BYTES)) {
        files.extend(batch.iter().spread(save).collect::<Result<Vec<_>>>()?);
    }
    let index = out.join(PAGE);
    write_atomically(&index, |out| page::write(out, title, figures))?;
    Ok([index].into_iter().chain(files.into_iter().flatten()).collect())
}

fn save(figure: &Figure, folder: &Path) -> Result<[PathBuf; 3]> {
    let paths = KINDS.map(|kind| folder.join(figure.name).with_extension(kind));
    let pictures = draw::svg_and_png(figure)
        .map_err(|source| Error::Write { path: paths[0].clone(), source })?;
    for (path, bytes) in paths.iter().zip(pictures) {
        write_atomically(path, |out| out.write_all(&bytes))?;
    }
    write_atomically(&paths[2], |out| figure.write_csv(out))?;
    Ok(paths)
}
