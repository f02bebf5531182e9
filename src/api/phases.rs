//! The transitions between holes and the uniform string.

#[cfg(feature = "plot")]
use std::path::Path;
use std::path::PathBuf;

use super::saved::Branches;
use crate::analysis::{self, Phases};
use crate::error::Result;
use crate::run::Options;

/// The microcanonical and the canonical transition, for D from 5 to 15 and up to 50 digits.
pub fn phases(dim: u32, options: &Options) -> Result<Phases> {
    phases_from(dim, &[], options)
}

/// Like [`phases`], with the points of saved branches, as far as they go and have the digits. They
/// are trusted as they are.
pub fn phases_from(dim: u32, folders: &[PathBuf], options: &Options) -> Result<Phases> {
    let saved = Branches::load(folders, dim, options)?;
    analysis::phases(dim, &saved.strings(), &saved.holes(), options)
}

/// [`phases`], and the three phase diagrams in the folder `out`.
///
/// Returns the files that it wrote too, with `index.html` first. The curves have their own digits.
#[cfg(feature = "plot")]
pub fn plot_phases(
    dim: u32,
    out: impl AsRef<Path>,
    options: &Options,
) -> Result<(Phases, Vec<PathBuf>)> {
    plot_phases_from(dim, &[], out.as_ref(), options)
}

/// Like [`plot_phases`], with the points of saved branches, as in [`phases_from`].
#[cfg(feature = "plot")]
pub fn plot_phases_from(
    dim: u32,
    folders: &[PathBuf],
    out: &Path,
    options: &Options,
) -> Result<(Phases, Vec<PathBuf>)> {
    let saved = Branches::load(folders, dim, options)?;
    crate::plot::plot_phases(dim, &saved.strings(), &saved.holes(), out, options)
}
