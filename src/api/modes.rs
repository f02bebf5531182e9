//! The unstable modes of strings and holes.

#[cfg(feature = "plot")]
use std::path::{Path, PathBuf};

use serde::{Serialize, Serializer};
use serde_json::json;

use super::saved::Saved;
use super::solution::{Hole, Solution};
use crate::analysis::{Perturbable, Spectrometer, Spectrum};
use crate::error::{Error, Result};
#[cfg(feature = "plot")]
use crate::plot::{plot_shapes, plot_spectra};
use crate::run::Options;
use crate::solution::Finished;
use crate::store::spectra;

/// The spectrum of a saved solution, or that of each point of a saved branch.
///
/// It serialises to the JSON of `blackstring modes`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Modes {
    /// Of one string or hole.
    Solution(Box<Spectrum>),
    /// In the order of the branch.
    Branch(Vec<Spectrum>),
}

impl Serialize for Modes {
    fn serialize<S: Serializer>(&self, out: S) -> std::result::Result<S::Ok, S::Error> {
        match self {
            Self::Solution(spectrum) => spectrum.serialize(out),
            Self::Branch(points) => {
                let (first, mut all) = (json!(points.first()), json!({}));
                for key in ["dim", "family"].into_iter().filter(|key| first.get(key).is_some()) {
                    all[key] = first[key].clone();
                }
                all["points"] = json!(points);
                all.serialize(out)
            }
        }
    }
}

fn spectrum<F: Perturbable>(solution: &Finished<F>, options: &Options) -> Result<Spectrum> {
    let (points, control) = (std::slice::from_ref(&solution.summary), options.control.for_call());
    Ok(Spectrometer::<F>::new(points, options, &control)?.spectrum(solution, false, &control)?.0)
}

impl Solution {
    /// Every negative mode and every growth rate, for λ up to 1e12 and up to 30 digits. The solution
    /// is refined first if it has too few. A count that the branch's turning points contradict is an error.
    ///
    /// ```
    /// use blackstring::{Options, Target};
    ///
    /// let options = Options::default().digits(5);
    /// let found = blackstring::solve(5, &Target::beta_c("0.5")?, &options)?.modes(&options)?;
    /// assert_eq!(found.growth_rates[0].rounded(3).as_deref(), Some("0.0667"));
    /// assert_eq!((found.negative_modes.len(), found.stable.fixed_mass), (2, Some(false)));
    /// # Ok::<(), blackstring::Error>(())
    /// ```
    pub fn modes(&self, options: &Options) -> Result<Spectrum> {
        spectrum(&self.0, options)
    }
}

impl Hole {
    /// Like [`Solution::modes`], for an axis down to 1e-8.
    pub fn modes(&self, options: &Options) -> Result<Spectrum> {
        spectrum(&self.0, options)
    }
}

fn no_solution() -> Error {
    Error::BadInput("modes takes a solution or the folder of a branch, not a certificate".into())
}

/// [`Solution::modes`] of whatever was saved.
pub fn modes(saved: &Saved, options: &Options) -> Result<Modes> {
    let control = options.control.for_call();
    Ok(match saved {
        Saved::Solution(string) => Modes::Solution(string.modes(options)?.into()),
        Saved::Hole(hole) => Modes::Solution(hole.modes(options)?.into()),
        Saved::Branch(folder) => Modes::Branch(spectra(&folder.0, None, options, &control)?),
        Saved::HoleBranch(folder) => Modes::Branch(spectra(&folder.0, None, options, &control)?),
        Saved::Certificate(_) | Saved::RateCertificate(_) => return Err(no_solution()),
    })
}

/// [`modes`], with figures and a table in the folder `out`: of each mode of a solution, or of the
/// spectrum along a branch. For a branch, the same call carries on after any interruption.
///
/// Returns the files that it wrote too, with `index.html` first.
#[cfg(feature = "plot")]
pub fn plot_modes(saved: &Saved, out: &Path, options: &Options) -> Result<(Modes, Vec<PathBuf>)> {
    let one = |(spectrum, files): (Spectrum, _)| (Modes::Solution(spectrum.into()), files);
    let all = |(spectra, files)| (Modes::Branch(spectra), files);
    match saved {
        Saved::Solution(string) => plot_shapes(&string.0, out, options).map(one),
        Saved::Hole(hole) => plot_shapes(&hole.0, out, options).map(one),
        Saved::Branch(folder) => plot_spectra(&folder.0, out, options).map(all),
        Saved::HoleBranch(folder) => plot_spectra(&folder.0, out, options).map(all),
        Saved::Certificate(_) | Saved::RateCertificate(_) => Err(no_solution()),
    }
}
