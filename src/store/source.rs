//! JSON from a file or from memory, with errors that name it.

use std::fmt::Display;
use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;

use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::error::{Error, Result, shown};
use crate::json::{Object, describe};

const MOST_BYTES: u64 = 1 << 30;

#[derive(Clone, Copy)]
pub(crate) enum Source<'a> {
    File(&'a Path),
    Text(&'a str),
}

/// The two keys that every format has.
#[derive(Deserialize)]
pub(crate) struct Label {
    pub format: String,
    version: u64,
}

impl Label {
    /// The last word of the format, which for some families is their name.
    pub fn family(&self) -> &str {
        self.format.strip_prefix("blackstring-").unwrap_or_default()
    }
}

impl Source<'_> {
    fn named(&self, cause: impl Display) -> String {
        match self {
            Self::File(path) => format!("{}: {cause}", path.display()),
            Self::Text(_) => format!("the JSON text: {cause}"),
        }
    }

    pub fn fault(&self, cause: impl Display) -> Error {
        Error::BadInput(self.named(cause))
    }

    /// The error for a file that is well formed, but whose numbers fail a check.
    pub(super) fn false_claim(&self, cause: impl Display) -> Error {
        Error::FalseClaim(
            self.named(format!("its numbers contradict the equations or each other: {cause}")),
        )
    }

    /// Opens a text, or a regular file, of at most `most` bytes.
    pub fn open(&self, most: u64) -> Result<Box<dyn Read + '_>> {
        let (size, reader): (u64, Box<dyn Read>) = match self {
            Self::Text(text) => (text.len() as u64, Box::new(text.as_bytes())),
            Self::File(path) => {
                let metadata = path.metadata().map_err(|cause| self.fault(cause))?;
                if !metadata.is_file() {
                    return Err(self.fault("it is not a regular file"));
                }
                (metadata.len(), Box::new(File::open(path).map_err(|cause| self.fault(cause))?))
            }
        };
        if size > most {
            return Err(self.fault(format!("it has {size} bytes, and the limit is {most}")));
        }
        Ok(reader)
    }

    /// Parses the JSON as a stream, and keeps only the keys that `T` has.
    pub fn read<T: DeserializeOwned>(&self) -> Result<T> {
        let read = serde_json::from_reader(BufReader::new(self.open(MOST_BYTES)?));
        read.map(|Object(value)| value).map_err(|cause| {
            let kind = match cause.is_eof() {
                true => "it is empty or truncated",
                false => "it is damaged, or not a blackstring file",
            };
            self.fault(format!("{kind}: {}", describe(&cause)))
        })
    }

    /// Checks the format and the version. Call it first, so that a file from a newer release is
    /// reported as that, and not as damaged.
    pub(super) fn require_format(&self, format: &str, newest: u64) -> Result<()> {
        let Label { format: found, version } = self.read()?;
        if found != format {
            return Err(
                self.fault(format!("its format is \"{}\", not \"{format}\"", shown(&found)))
            );
        }
        if !(1..=newest).contains(&version) {
            return Err(self.fault(format!(
                "it has format version {version}, and this program reads 1 to {newest}; a newer blackstring may open it"
            )));
        }
        Ok(())
    }
}
