//! Anything that can be verified.

use std::path::{Path, PathBuf};

use super::folder::{BranchFolder, HoleFolder};
use super::solution::{Hole, HoleSummary, Solution, Summary};
use crate::certificate::{self, Certificate, CertificateError, RateCertificate};
use crate::continuation::Family;
use crate::error::{Error, Result};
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
    /// Bounds on a growth rate.
    RateCertificate(Box<RateCertificate>),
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
        let source = Source::File(path);
        Ok(match (family_of(path)?.as_str(), path.is_dir()) {
            (Holes::NAME, true) => Self::HoleBranch(HoleFolder::opened(path, cancel)?.into()),
            (Holes::NAME, false) => Self::Hole(Hole::load(path)?.into()),
            (_, true) => Self::Branch(BranchFolder::opened(path, cancel)?.into()),
            _ => match source.read::<Label>()?.format.as_str() {
                certificate::FORMAT => Self::Certificate(read(source, Certificate::from_json)?),
                certificate::RATE_FORMAT => {
                    Self::RateCertificate(read(source, RateCertificate::from_json)?)
                }
                _ => Self::Solution(Solution::load(path)?.into()),
            },
        })
    }
}

/// Saved branches of one dimension, whose points spare solving.
#[derive(Default)]
pub(super) struct Branches(Vec<BranchFolder>, Vec<HoleFolder>);

impl Branches {
    pub fn load(paths: &[PathBuf], dim: u32, options: &Options) -> Result<Self> {
        paths.iter().try_fold(Self::default(), |mut all, path| {
            match Saved::load_with(path, options)? {
                Saved::Branch(own) if own.points().iter().all(|point| point.dim == dim) => {
                    all.0.push(*own)
                }
                Saved::HoleBranch(own) if own.points().iter().all(|point| point.dim == dim) => {
                    all.1.push(*own)
                }
                _ => {
                    let allowed = format!("the folder of a branch in D = {dim}");
                    return Err(Error::out_of_range("a saved branch", path.display(), allowed));
                }
            }
            Ok(all)
        })
    }

    pub fn strings(&self) -> Vec<&[Summary]> {
        self.0.iter().map(BranchFolder::points).collect()
    }

    pub fn holes(&self) -> Vec<&[HoleSummary]> {
        self.1.iter().map(HoleFolder::points).collect()
    }
}

fn read<C>(
    source: Source<'_>,
    certificate: fn(&str) -> std::result::Result<C, CertificateError>,
) -> Result<Box<C>> {
    let (mut file, mut text) = (source.open(MOST_CERTIFICATE_BYTES)?, String::new());
    file.read_to_string(&mut text).map_err(|cause| source.fault(cause))?;
    certificate(&text).map(Box::new).map_err(|cause| source.fault(cause))
}
