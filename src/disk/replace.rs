//! Putting a whole new file in the place of an old one.

use std::fs::{File, Metadata, TryLockError};
use std::io::{self, BufWriter, ErrorKind, Read, Seek, SeekFrom, Write};
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::Path;

use super::PARTIAL;
use super::destination::Destination;
use crate::error::{Error, Result};

/// Writes beside the file that `path` leads to, and renames, so that a crash or a full disk leaves
/// what was there. Where a rename would cut a hard link or change the owner, the finished text is
/// copied into the old file instead.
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
            std::fs::remove_file(entry.path())?;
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
    let may_rename = destination
        .old
        .as_ref()
        .is_none_or(|old| old.nlink() == 1 && take_owner_and_mode(partial.as_file(), old).is_ok());
    partial.as_file().sync_all()?;
    if !may_rename {
        return copy_into(&destination.file, partial.as_file());
    }
    match partial.persist(&destination.file) {
        Ok(_) => sync_folder(&destination.folder),
        // A file that is mounted on its own, as in a container, cannot be renamed over.
        Err(failure) if failure.error.kind() == ErrorKind::ResourceBusy => {
            copy_into(&destination.file, failure.file.as_file())
        }
        Err(failure) => Err(failure.error),
    }
}

fn take_owner_and_mode(file: &File, old: &Metadata) -> io::Result<()> {
    let new = file.metadata()?;
    if (new.uid(), new.gid()) != (old.uid(), old.gid()) {
        fchown(file, Some(old.uid()), Some(old.gid()))?;
    }
    file.set_permissions(old.permissions())
}

/// Overwrites the file in place. The bytes past its old end are written first, so that a full disk
/// fails the copy before any old byte is lost.
fn copy_into(path: &Path, mut source: &File) -> io::Result<()> {
    let mut target = File::options().write(true).open(path)?;
    let (old_length, length) = (target.seek(SeekFrom::End(0))?, source.metadata()?.len());
    source.seek(SeekFrom::Start(old_length))?;
    if let Err(cause) = io::copy(&mut source, &mut target).and_then(|_| target.sync_all()) {
        return target.set_len(old_length).and(Err(cause));
    }
    source.rewind()?;
    target.rewind()?;
    io::copy(&mut source.take(old_length), &mut target)?;
    target.set_len(length)?;
    target.sync_all()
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
    use std::fs;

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

    #[test]
    fn a_hard_link_follows_a_longer_and_a_shorter_text() {
        let folder = tempfile::tempdir().unwrap();
        let [one, other] = ["one", "other"].map(|name| folder.path().join(name));
        fs::write(&one, "old").unwrap();
        fs::hard_link(&one, &other).unwrap();
        for text in ["much longer", "short", ""] {
            write_atomically(&one, |out| out.write_all(text.as_bytes())).unwrap();
            assert_eq!(fs::read_to_string(&other).unwrap(), text);
        }
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    }
}
