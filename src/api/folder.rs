//! The folder of a branch.

use std::path::Path;

use serde::{Serialize, Serializer};

use super::holes::{HoleSpiral, held_end};
use super::solution::{Hole, HoleSummary, Solution, Summary};
use super::strings::Spiral;
use crate::continuation::Family;
use crate::error::Result;
use crate::family::hole::{HoleTarget, Holes};
use crate::family::string::{Strings, Target};
use crate::run::{CancelToken, Options};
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

/// A saved branch of strings, in which no point is missing or doubled.
///
/// It serialises to the JSON of `blackstring branch`.
#[derive(Clone, Debug)]
pub struct BranchFolder(pub(super) Folder<Strings>);

/// The same for a branch of holes.
#[derive(Clone, Debug)]
pub struct HoleFolder(pub(super) Folder<Holes>);

impl BranchFolder {
    /// Like [`save_branch`]. Points that are missing from the folder are computed again.
    pub fn compute(
        folder: impl AsRef<Path>,
        dim: u32,
        end: &Target,
        options: &Options,
    ) -> Result<Self> {
        Self::extended(folder.as_ref(), dim, end, options)
    }
}

impl HoleFolder {
    /// Like [`BranchFolder::compute`], from a hole of about a hundredth of the uniform string's mass.
    pub fn compute(
        folder: impl AsRef<Path>,
        dim: u32,
        end: &HoleTarget,
        options: &Options,
    ) -> Result<Self> {
        Self::extended(folder.as_ref(), dim, &held_end(dim, end, options)?, options)
    }
}

macro_rules! methods {
    ($Type:ident, $Family:ident, $Target:ident, $Solution:ident, $Summary:ident, $Spiral:ident) => {
        impl $Type {
            /// Reads the summary of each point, and names one that is missing, doubled or damaged.
            pub fn open(folder: impl AsRef<Path>) -> Result<Self> {
                Self::opened(folder.as_ref(), &CancelToken::new())
            }

            pub(super) fn opened(folder: &Path, cancel: &CancelToken) -> Result<Self> {
                Folder::open(folder, cancel).map(Self)
            }

            fn extended(folder: &Path, dim: u32, end: &$Target, options: &Options) -> Result<Self> {
                extend_folder(folder, dim, end, options).map(Self)
            }

            /// The points, in the order of the branch.
            pub fn points(&self) -> &[$Summary] {
                &self.0.points
            }

            /// The fewest digits that any quantity of any point has.
            pub fn digits(&self) -> f64 {
                let each = self.points().iter().map(|point| $Family::digits(&point.quantities));
                each.fold(f64::INFINITY, f64::min)
            }

            /// Loads one of the [`points`](Self::points) with its metric.
            pub fn solution(&self, index: usize) -> Result<$Solution> {
                self.0.solution(index).map($Solution)
            }

            /// The turning points. The fits use the merger point if the folder came from `compute`.
            pub fn spiral(&self) -> $Spiral {
                self.0.spiral().clone()
            }

            /// Holds the tables against the points, and each point as [`Solution::verify`] does.
            pub fn verify(&self, options: &Options) -> Result<()> {
                self.0.verify(&options.control.for_call())
            }
        }

        impl Serialize for $Type {
            fn serialize<S: Serializer>(&self, out: S) -> std::result::Result<S::Ok, S::Error> {
                self.0.report().serialize(out)
            }
        }
    };
}

methods!(BranchFolder, Strings, Target, Solution, Summary, Spiral);
methods!(HoleFolder, Holes, HoleTarget, Hole, HoleSummary, HoleSpiral);
