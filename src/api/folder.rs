//! The folder of a branch.

use std::path::Path;

use super::family::Family;
use super::solution::SolutionOf;
use crate::analysis::SpiralOf;
use crate::continuation::Record;
use crate::error::Result;
use crate::family::hole::Holes;
use crate::family::string::Strings;
use crate::report::{Report, Reported, serialize_as_report};
use crate::run::{CancelToken, Options};
use crate::store::Folder;

/// A saved branch, in which no point is missing or doubled.
///
/// It serialises to the JSON of `blackstring branch`.
#[derive(Clone, Debug)]
pub struct FolderOf<F: Family>(pub(super) Folder<F>);

/// A saved branch of strings.
pub type BranchFolder = FolderOf<Strings>;

serialize_as_report!(FolderOf<Strings>, FolderOf<Holes>);

impl<F: Family> FolderOf<F> {
    /// Reads the summary of each point, and names one that is missing, doubled or damaged.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self> {
        Self::read(folder.as_ref(), &CancelToken::new())
    }

    #[inline(never)]
    pub(super) fn read(folder: &Path, cancel: &CancelToken) -> Result<Self> {
        Folder::open(folder, cancel).map(Self)
    }

    /// The points, in the order of the branch.
    pub fn points(&self) -> &[Record<F>] {
        &self.0.points
    }

    /// The fewest digits that any quantity of any point has.
    pub fn digits(&self) -> f64 {
        self.points().iter().map(|point| F::digits(&point.quantities)).fold(f64::INFINITY, f64::min)
    }

    /// Loads one of the [`points`](Self::points) with its metric.
    #[inline(never)]
    pub fn solution(&self, index: usize) -> Result<SolutionOf<F>> {
        self.0.solution(index).map(SolutionOf)
    }

    /// The turning points. The fits use the merger point if the folder came from [`branch`](crate::branch).
    #[inline(never)]
    pub fn spiral(&self) -> SpiralOf<F> {
        self.0.spiral().clone()
    }

    /// Holds the tables against the points, and each point as [`SolutionOf::verify`] does.
    #[inline(never)]
    pub fn verify(&self, options: &Options) -> Result<()> {
        self.0.verify(&options.control.for_call())
    }
}

impl<F: Family> Reported for FolderOf<F> {
    #[inline(never)]
    fn fill(&self, report: &mut Report) {
        let (count, path) = (self.points().len(), self.0.given_path.display());
        report.headline(&self.0.heading()).key("points", count).entries::<F>(self.points());
        self.spiral().fill(report.remark(format_args!("{count} points in {path}")));
    }
}
