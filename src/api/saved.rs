//! Anything that can be verified.

use std::path::Path;

use super::folder::{BranchFolder, HoleFolder};
use super::solution::{Hole, Solution};
use crate::certificate::{self, Certificate};
use crate::continuation::Family;
use crate::error::Result;
use crate::family::hole::Holes;
use crate::run::{CancelToken, Options};
use crate::store::{Label, Source, bytes_to_load, family_of};

const MOST_CERTIFICATE_BYTES: u64 = 1 << 20;

/// The contents of a saved file or folder.
#[derive(Debug)]
#[non_exhaustive]
pub enum Saved {
    /// A black string.
    Solution(Box<Solution>),
    /// Bounds on L_GL.
    Certificate(Box<Certificate>),
    /// A branch of strings.
    Branch(Box<BranchFolder>),
    /// A localized black hole.
    Hole(Box<Hole>),
    /// A branch of holes.
    HoleBranch(Box<HoleFolder>),
}

impl Saved {
    /// Reads a file or a folder, whichever kind it is. Most of its claims are for `verify` to check.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::read(path.as_ref(), &CancelToken::new())
    }

    /// The same. Of `options`, the cancel token and the memory count.
    pub fn load_with(path: &Path, options: &Options) -> Result<Self> {
        options.control.require_memory(bytes_to_load(path))?;
        Self::read(path, &options.control.cancel)
    }

    fn read(path: &Path, cancel: &CancelToken) -> Result<Self> {
        let (source, mut text) = (Source::File(path), String::new());
        match (path.is_dir(), family_of(path)? == Holes::NAME) {
            (true, true) => {
                return HoleFolder::opened(path, cancel).map(Box::new).map(Self::HoleBranch);
            }
            (true, false) => {
                return BranchFolder::opened(path, cancel).map(Box::new).map(Self::Branch);
            }
            (false, true) => return Hole::load(path).map(Box::new).map(Self::Hole),
            _ if source.read::<Label>()?.format == certificate::FORMAT => {}
            _ => return Solution::load(path).map(Box::new).map(Self::Solution),
        }
        source
            .open(MOST_CERTIFICATE_BYTES)?
            .read_to_string(&mut text)
            .map_err(|cause| source.fault(cause))?;
        Certificate::from_json(&text)
            .map(Box::new)
            .map(Self::Certificate)
            .map_err(|cause| source.fault(cause))
    }
}
