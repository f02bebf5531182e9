//! Reading JSON with clear errors, and writing so that a file is whole or absent.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufReader, BufWriter, Write};
use std::path::Path;

use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::error::{Error, Result};

const MOST_BYTES: u64 = 1 << 30;
/// Starts the name of a file that is still being written.
pub(super) const PARTIAL: &str = ".blackstring-partial-";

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

/// Writes beside `path` and renames, so that a crash or a full disk leaves what was there.
pub(crate) fn write_atomically(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    let attempt = || -> io::Result<()> {
        // Renaming would replace a link or a device, where writing to it was meant.
        let path = &path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            return Err(io::Error::other("it is not a regular file"));
        }
        let folder =
            path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let create = |path: &Path| File::create_new(path);
        let partial = tempfile::Builder::new().prefix(PARTIAL).make_in(folder, create)?;
        let mut buffered = BufWriter::new(partial.as_file());
        write(&mut buffered)?;
        buffered.flush()?;
        drop(buffered);
        partial.as_file().sync_all()?;
        partial.persist(path).map(drop).map_err(|failure| failure.error)
    };
    attempt().map_err(|source| Error::Write { path: path.to_owned(), source })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_disk_leaves_the_old_file_and_no_other() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("kept");
        write_atomically(&path, |out| out.write_all(b"old")).unwrap();
        let failed = write_atomically(&path, |out| {
            out.write_all(&[0; 100_000])?;
            Err(io::ErrorKind::StorageFull.into())
        });
        assert!(matches!(failed, Err(Error::Write { .. })));
        assert_eq!(std::fs::read(&path).unwrap(), b"old");
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
