//! Figures, as SVG and PNG, with their numbers as CSV and a page that shows them all.

mod axis;
mod draw;
mod figure;
mod horizon;
mod of_branch;
mod of_solution;
mod page;

use std::io;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use crate::accuracy::Options;
use crate::branch::{Solution, merger_for};
use crate::disk::write_atomically;
use crate::error::{Error, Result};
use crate::store::{point_path, read_branch};
use figure::Figure;
use of_branch::BranchFigures;

/// Draws the figures of a branch's folder, or of a solution's file, into the folder `out`.
///
/// Returns the files that it wrote, with `index.html` first. Of `options`, only the listener counts.
pub fn plot(
    source: impl AsRef<Path>,
    out: impl AsRef<Path>,
    options: &Options,
) -> Result<Vec<PathBuf>> {
    let (source, out) = (source.as_ref(), out.as_ref());
    let prepare = || {
        std::fs::create_dir_all(out).map_err(|cause| {
            Error::BadInput(format!("{} cannot hold the figures: {cause}", out.display()))
        })
    };
    let (title, figures) = if source.is_dir() {
        let points = read_branch(source)?;
        let [_, .., last] = &points[..] else {
            return Err(Error::BadInput(format!(
                "{}: a figure takes at least two points of a branch",
                source.display()
            )));
        };
        let load = |index| Solution::load(point_path(source, index));
        let solutions: Vec<_> =
            horizon::chosen(&points).into_iter().map(load).collect::<Result<_>>()?;
        prepare()?;
        options.announce(format_args!("computing the merger point"));
        let merger = merger_for(last)?;
        let mut figures = BranchFigures::new(last.dim, &points, merger.as_ref()).all();
        figures.push(horizon::figure(last.dim, &solutions));
        (
            format!("The non-uniform black string in D = {}, up to {}", last.dim, last.target),
            figures,
        )
    } else {
        let solution = Solution::load(source)?;
        prepare()?;
        options.announce(format_args!("solving on coarser grids"));
        let summary = &solution.summary;
        let title = format!(
            "D = {}, {}, {} scheme, {}",
            summary.dim, summary.target, summary.scheme, summary.precision
        );
        (title, of_solution::all(&solution))
    };

    options.announce(format_args!("drawing"));
    let files: Vec<_> =
        figures.par_iter().map(|figure| save(figure, out)).collect::<Result<_>>()?;
    let index = out.join("index.html");
    write_atomically(&index, |out| page::write(out, &title, &figures))?;
    Ok([index].into_iter().chain(files.into_iter().flatten()).collect())
}

fn save(figure: &Figure, folder: &Path) -> Result<[PathBuf; 3]> {
    let paths = ["svg", "png", "csv"].map(|kind| folder.join(figure.name).with_extension(kind));
    let mut svg = String::new();
    write_atomically(&paths[0], |out| -> io::Result<()> {
        svg = draw::svg(figure)?;
        out.write_all(svg.as_bytes())
    })?;
    write_atomically(&paths[1], |out| out.write_all(&draw::png(&svg)?))?;
    write_atomically(&paths[2], |out| figure.write_csv(out))?;
    Ok(paths)
}
