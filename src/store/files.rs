//! Reading JSON with clear errors.

use std::fmt::Display;
use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::error::{Error, Result};

const MOST_BYTES: u64 = 1 << 30;

pub(super) fn bad_file(path: &Path, cause: impl Display) -> Error {
    Error::BadInput(format!("{}: {cause}", path.display()))
}

/// Opens a regular file of at most `most` bytes.
pub(super) fn open(path: &Path, most: u64) -> Result<File> {
    let metadata = path.metadata().map_err(|cause| bad_file(path, cause))?;
    if !metadata.is_file() {
        return Err(bad_file(path, "it is not a regular file"));
    }
    if metadata.len() > most {
        return Err(bad_file(
            path,
            format!("it has {} bytes, and the limit is {most}", metadata.len()),
        ));
    }
    File::open(path).map_err(|cause| bad_file(path, cause))
}

/// Streams through a file, and keeps only what `T` names.
pub(super) fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T> {
    serde_json::from_reader(BufReader::new(open(path, MOST_BYTES)?)).map_err(|cause| {
        let kind = if cause.is_eof() {
            "it is empty or truncated"
        } else {
            "it is damaged, or not a blackstring file"
        };
        bad_file(path, format!("{kind}: {cause}"))
    })
}

/// The two keys that every format has.
#[derive(Deserialize)]
pub(super) struct Label {
    pub format: String,
    version: u64,
}

impl Label {
    pub fn require(&self, path: &Path, format: &str, newest: u64) -> Result<()> {
        if self.format != format {
            let found: String = self.format.chars().take(40).collect();
            return Err(bad_file(path, format!("its format is {found:?}, not {format:?}")));
        }
        if !(1..=newest).contains(&self.version) {
            let cause = format!(
                "it has format version {}, and this program reads 1 to {newest}; a newer blackstring may open it",
                self.version
            );
            return Err(bad_file(path, cause));
        }
        Ok(())
    }
}
