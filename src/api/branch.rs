//! A branch of either family, and its turning points.

use std::fmt;

use super::family::Family;
use super::folder::FolderOf;
use super::solution::SolutionOf;
use super::solve::{Place, Sought};
use crate::accuracy::Estimate;
use crate::analysis::{self, SpiralOf, TurningPointOf};
use crate::branch::Solutions;
use crate::continuation::Record;
use crate::error::{Error, Result};
use crate::family::string::{Quantities, Quantity, Strings};
use crate::report::Report;
use crate::run::{CancelToken, Options};
use crate::solution::Request;
use crate::store::extend_folder;

/// A place where one quantity is stationary along the branch of strings.
pub type TurningPoint = TurningPointOf<Quantity, Quantities<Estimate>>;

/// What a branch of strings shows of its approach to the merger.
pub type Spiral = SpiralOf<Strings>;

/// The strings from the uniform one to a target.
pub type Branch = BranchOf<Strings>;

impl<F: Family> SpiralOf<F> {
    /// Analyses the points of one branch, given in its order.
    #[inline(never)]
    pub fn of(points: &[Record<F>]) -> Self {
        analysis::spiral::<F>(points, &CancelToken::new())
    }

    /// The same, with sharper fits: it computes the merger point too, to the digits that they can use.
    #[inline(never)]
    pub fn with_merger(points: &[Record<F>], options: &Options) -> Result<Self> {
        analysis::spiral_with_merger::<F>(points, &options.control.for_call())
    }
}

enum Source<F: Family> {
    Walk(Box<Solutions<F>>),
    /// With the index of the next point.
    Folder(Box<FolderOf<F>>, usize),
}

/// The solutions of a branch, in order. It ends after an error.
///
/// Each point depends on the request alone: not on the threads, nor on the points before it.
pub struct BranchOf<F: Family>(Source<F>);

impl<F: Family> BranchOf<F> {
    /// The folder that it was saved in, if [`Options::out`] named one.
    pub fn into_folder(self) -> Option<FolderOf<F>> {
        if let Source::Folder(folder, _) = self.0 { Some(*folder) } else { None }
    }

    /// The columns of branch.csv for some `points`, in the units of `options`.
    pub fn table(points: &[Record<F>], options: &Options) -> Result<Report> {
        Report::of(&|report| report.points::<F>(points), options)
    }
}

impl<F: Family> Iterator for BranchOf<F> {
    type Item = Result<SolutionOf<F>>;

    #[inline(never)]
    fn next(&mut self) -> Option<Self::Item> {
        match &mut self.0 {
            Source::Walk(points) => Some(points.resume()?.map(SolutionOf)),
            Source::Folder(folder, next) => {
                let point = (*next < folder.points().len()).then(|| folder.solution(*next))?;
                *next = if point.is_ok() { *next + 1 } else { usize::MAX };
                Some(point)
            }
        }
    }
}

impl<F: Family> fmt::Debug for BranchOf<F> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Branch").finish_non_exhaustive()
    }
}

/// Walks from the uniform string, or from a small hole, to the target `end`, closely enough to draw
/// the spiral. Each point is computed when it is asked for.
///
/// With [`Options::out`] all are computed at once, and saved in that folder as they come. The same
/// call then carries on after any interruption, and a later `end` extends the run.
///
/// ```
/// use blackstring::{Options, Target};
///
/// let points = blackstring::branch(6, &Target::lambda("0.1")?, &Options::default().digits(4))?;
/// let masses: Vec<f64> = points.map(|point| Ok(point?.quantities().mass.to_f64())).collect::<blackstring::Result<_>>()?;
/// assert!(masses[0] == 1.0 && masses.is_sorted());
/// # Ok::<(), blackstring::Error>(())
/// ```
pub fn branch<F: Family>(
    dim: u32,
    end: impl Into<Place<F>>,
    options: &Options,
) -> Result<BranchOf<F>> {
    start(dim, &end.into(), options)
}

#[inline(never)]
pub(super) fn start<F: Family>(dim: u32, end: &Place<F>, options: &Options) -> Result<BranchOf<F>> {
    let Sought::Target(end) = &end.sought else {
        return Err(Error::BadInput("a branch ends at a target, and not at a value".into()));
    };
    let end = &F::held_end(dim, end, options)?;
    Ok(BranchOf(match &options.out {
        Some(folder) => {
            Source::Folder(FolderOf(extend_folder(folder, dim, end, options)?).into(), 0)
        }
        None => {
            Source::Walk(Solutions::new(Request::for_branch(dim, end, options)?, end, &[])?.into())
        }
    }))
}
