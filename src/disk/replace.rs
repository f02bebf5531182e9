//! Putting a whole new file in the place of an old one.

use std::fs::{self, File, TryLockError};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::Path;

use super::PARTIAL;
use super::destination::Destination;
use crate::error::{Error, Result};

/// Writes beside the file that `path` leads to, and renames, so that a crash or a full disk leaves
/// what was there.
pub(crate) fn write_atomically(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    replace(path, Box::new(write), sync_folder)
        .map_err(|source| Error::Write { path: path.to_owned(), source })
}

/// Removes what interrupted writes have left in a `folder`. A file that is being written is locked, and stays.
pub(crate) fn remove_partial_files(folder: &Path) -> io::Result<()> {
    for entry in folder.read_dir()? {
        let entry = entry?;
        let is_partial = entry.file_name().to_string_lossy().starts_with(PARTIAL);
        let is_free = |file: File| !matches!(file.try_lock(), Err(TryLockError::WouldBlock));
        if is_partial && entry.file_type()?.is_file() && File::open(entry.path()).is_ok_and(is_free)
        {
            fs::remove_file(entry.path())?;
        }
    }
    Ok(())
}

/// Boxed, so that `replace` is compiled once for all callers.
type WriteContents<'a> = Box<dyn FnOnce(&mut dyn Write) -> io::Result<()> + 'a>;

fn replace(
    path: &Path,
    write: WriteContents<'_>,
    sync_folder: impl FnOnce(&Path) -> io::Result<()>,
) -> io::Result<()> {
    let destination = Destination::of(path)?;
    let partial = destination.partial_file()?;
    // Where the file system has no locks, only the clearing away is less careful.
    let _ = partial.as_file().try_lock();
    let mut buffered = BufWriter::new(partial.as_file());
    write(&mut buffered)?;
    buffered.flush()?;
    drop(buffered);
    if let Some(old) = &destination.old {
        // Only root may give a file away, and only a member may give it to a group.
        let _ = fchown(partial.as_file(), Some(old.uid()), None);
        let _ = fchown(partial.as_file(), None, Some(old.gid()));
        partial.as_file().set_permissions(old.permissions())?;
    }
    partial.as_file().sync_all()?;
    match partial.persist(&destination.file) {
        Ok(_) => sync_folder(&destination.folder),
        // A file that is mounted on its own, as in a container, cannot be renamed over.
        Err(failure) if failure.error.kind() == ErrorKind::ResourceBusy => {
            fs::copy(failure.file.path(), &destination.file).map(drop)
        }
        Err(failure) => Err(failure.error),
    }
}

/// A rename outlasts a power cut only once its folder is on the disk.
fn sync_folder(folder: &Path) -> io::Result<()> {
    use ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match File::open(folder).and_then(|folder| folder.sync_all()) {
        // Some folders cannot be read, and some file systems cannot sync one.
        Err(cause) if matches!(cause.kind(), PermissionDenied | InvalidInput | Unsupported) => {
            Ok(())
        }
        done => done,
    }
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
            Err(ErrorKind::StorageFull.into())
        });
        assert!(matches!(failed, Err(Error::Write { .. })));
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn the_folder_that_holds_the_file_is_synced_after_the_rename() {
        let root = tempfile::tempdir().unwrap();
        let [link, folder] = ["link", "folder"].map(|name| root.path().join(name));
        fs::create_dir(&folder).unwrap();
        std::os::unix::fs::symlink("folder/file", &link).unwrap();
        let mut seen = String::new();
        let sync = |synced: &Path| fs::read_to_string(synced.join("file")).map(|text| seen = text);
        replace(&link, Box::new(|out| out.write_all(b"new")), sync).unwrap();
        assert_eq!(seen, "new");
        assert!(sync_folder(&folder).is_ok() && sync_folder(&root.path().join("absent")).is_err());
    }
}
