//! Anything that can be verified.

use std::path::Path;

use super::folder::BranchFolder;
use super::solution::Solution;
use crate::certificate::{self, Certificate};
use crate::error::Result;
use crate::store::{Label, Source};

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
}

impl Saved {
    /// Reads a file or a folder, whichever kind it is. Most of its claims are for `verify` to check.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let (path, mut text) = (path.as_ref(), String::new());
        let source = Source::File(path);
        if path.is_dir() {
            return BranchFolder::open(path).map(Box::new).map(Self::Branch);
        }
        if source.read::<Label>()?.format != certificate::FORMAT {
            return Solution::load(path).map(Box::new).map(Self::Solution);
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
