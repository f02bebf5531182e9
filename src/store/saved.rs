//! A file of either kind that can be verified.

use std::io::Read;
use std::path::Path;

use super::files::{Label, bad_file, open, read_json};
use crate::branch::Solution;
use crate::certificate::{self, Certificate};
use crate::disk::write_atomically;
use crate::error::Result;

const MOST_CERTIFICATE_BYTES: u64 = 1 << 20;

/// The contents of a saved file.
#[derive(Debug)]
#[non_exhaustive]
pub enum Saved {
    /// A black string.
    Solution(Box<Solution>),
    /// Bounds on L_GL.
    Certificate(Box<Certificate>),
}

impl Saved {
    /// Reads a file and checks its form. Its claims are for `verify` to check.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        if read_json::<Label>(path)?.format != certificate::FORMAT {
            return Solution::load(path).map(Box::new).map(Self::Solution);
        }
        let mut text = String::new();
        open(path, MOST_CERTIFICATE_BYTES)?
            .read_to_string(&mut text)
            .map_err(|cause| bad_file(path, cause))?;
        Certificate::from_json(&text)
            .map(Box::new)
            .map(Self::Certificate)
            .map_err(|cause| bad_file(path, cause))
    }
}

impl Certificate {
    /// Writes the certificate to a file, atomically.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write_atomically(path.as_ref(), |out| out.write_all(self.to_json().as_bytes()))
    }
}
