//! The unstable modes of strings and holes.

use std::path::PathBuf;

use super::family::Family;
use super::figures::refuse_folder;
use super::folder::FolderOf;
use super::saved::Saved;
use super::solution::SolutionOf;
use crate::analysis::Spectrum;
use crate::continuation::Name;
use crate::error::{Error, Result};
use crate::report::{Report, Reported, serialize_as_report};
use crate::run::Options;
use crate::store::spectra;

/// The spectrum of a saved solution, or that of each point of a saved branch.
///
/// It serialises to the JSON of `blackstring modes`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Modes {
    /// One for a solution, and for a branch one for each point, in order.
    pub spectra: Vec<Spectrum>,
    /// The files that were written into the folder of [`Options::out`], with its page first.
    pub files: Vec<PathBuf>,
    /// For a branch, the quantity that says where on it a point lies.
    order: Option<&'static str>,
}

serialize_as_report!(Modes);

impl Reported for Modes {
    fn fill(&self, report: &mut Report) {
        match self.order {
            Some(order) => report.spectra(&self.spectra, order),
            None => self.spectra.iter().fold(report, Report::spectrum),
        }
        .files(&self.files);
    }
}

fn of_solution<F: Family>(solution: &SolutionOf<F>, options: &Options) -> Result<Modes> {
    let (spectrum, files) = match &options.out {
        #[cfg(feature = "plot")]
        Some(out) => crate::plot::plot_shapes(&solution.0, out, options)?,
        _ => (refuse_folder(options).and_then(|()| solution.modes(options))?, Vec::new()),
    };
    Ok(Modes { spectra: vec![spectrum], files, order: None })
}

fn of_folder<F: Family>(FolderOf(folder): &FolderOf<F>, options: &Options) -> Result<Modes> {
    let unsaved = |()| spectra(folder, None, options, &options.control.for_call())?.whole();
    let (spectra, files) = match &options.out {
        #[cfg(feature = "plot")]
        Some(out) => crate::plot::plot_spectra(folder, out, options)?,
        _ => (refuse_folder(options).and_then(unsaved)?, Vec::new()),
    };
    Ok(Modes { spectra, files, order: Some(F::ORDER.name()) })
}

/// [`SolutionOf::modes`] of a saved solution, or of each point of a saved branch.
///
/// [`Options::out`] gets figures and a table: of each mode of a solution, or of the spectrum along a
/// branch. For a branch, the same call then carries on after any interruption. If a point fails, the
/// others are finished and saved before the error names it.
pub fn modes(saved: &Saved, options: &Options) -> Result<Modes> {
    match saved {
        Saved::Solution(string) => of_solution(string, options),
        Saved::Hole(hole) => of_solution(hole, options),
        Saved::Branch(folder) => of_folder(folder, options),
        Saved::HoleBranch(folder) => of_folder(folder, options),
        _ => Err(Error::BadInput(
            "modes takes a solution or the folder of a branch, not a certificate".into(),
        )),
    }
}
