//! The folder of a branch of strings.

use std::path::Path;

use serde::{Serialize, Serializer};

use super::solution::{Solution, Summary};
use super::strings::Spiral;
use crate::continuation::Family;
use crate::error::Result;
use crate::family::string::{Strings, Target};
use crate::run::Options;
use crate::store::{Folder, extend_folder};

/// Computes the branch up to `end` into `folder`, saving each point as it comes, and returns all
/// points there. The same call carries on after any interruption, and a later `end` extends the run.
pub fn save_branch(
    folder: impl AsRef<Path>,
    dim: u32,
    end: &Target,
    options: &Options,
) -> Result<Vec<Summary>> {
    Ok(BranchFolder::compute(folder, dim, end, options)?.0.points)
}

/// A saved branch, in which no point is missing or doubled.
///
/// It serialises to the JSON of `blackstring branch`.
#[derive(Clone, Debug)]
pub struct BranchFolder(Folder<Strings>);

impl BranchFolder {
    /// Like [`save_branch`]. Points that are missing from the folder are computed again.
    pub fn compute(
        folder: impl AsRef<Path>,
        dim: u32,
        end: &Target,
        options: &Options,
    ) -> Result<Self> {
        extend_folder(folder.as_ref(), dim, end, options).map(Self)
    }

    /// Reads the summary of each point, and names one that is missing, doubled or damaged.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self> {
        Folder::open(folder.as_ref()).map(Self)
    }

    /// The points, by rising λ.
    pub fn points(&self) -> &[Summary] {
        &self.0.points
    }

    /// The fewest digits that any quantity of any point has.
    pub fn digits(&self) -> f64 {
        self.points()
            .iter()
            .map(|point| Strings::digits(&point.quantities))
            .fold(f64::INFINITY, f64::min)
    }

    /// Loads one of the [`points`](Self::points) with its metric.
    pub fn solution(&self, index: usize) -> Result<Solution> {
        self.0.solution(index).map(Solution)
    }

    /// The turning points.
    pub fn spiral(&self) -> Spiral {
        Spiral::of(self.points())
    }

    /// Holds the table against the points, and each point as [`Solution::verify`] does.
    pub fn verify(&self, options: &Options) -> Result<()> {
        self.0.verify(&options.control)
    }
}

impl Serialize for BranchFolder {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        self.0.report().serialize(serializer)
    }
}
