//! The file that a path leads to, and whether it may be written.

use std::ffi::OsStr;
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::PARTIAL;
use crate::error::{Error, Result};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;
const OWNER_MAY_WRITE: u32 = 0o200;

/// Fails now, and not after the work, if a result could not be saved as `path`.
///
/// It changes nothing. The path must lead, through any links, to a regular file or to none yet, and
/// neither that file nor its folder may be write-protected.
pub(crate) fn require_writable(path: impl AsRef<Path>) -> Result<()> {
    let path = path.as_ref();
    let trial = Destination::of(path).and_then(|destination| destination.partial_file());
    trial.map(drop).map_err(|cause| refusal(path, &cause))
}

/// Fails if `folder` could not be made or written in, or if it holds a file that `is_output`
/// names and that could not be replaced. It changes nothing.
pub(crate) fn require_writable_folder(
    folder: &Path,
    is_output: impl Fn(&str) -> bool,
) -> Result<()> {
    let files = || -> io::Result<Vec<PathBuf>> {
        let whole = std::path::absolute(folder)?;
        for (height, ancestor) in whole.ancestors().enumerate() {
            if existing(ancestor.components().as_path())?.is_some() {
                partial_file_in(ancestor, 0o600)?;
                if height > 0 {
                    break;
                }
                return fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect();
            }
        }
        Ok(Vec::new())
    };
    let files = files().map_err(|cause| refusal(folder, &cause))?;
    let is_wanted =
        |file: &&PathBuf| file.file_name().and_then(OsStr::to_str).is_some_and(&is_output);
    files.iter().filter(is_wanted).try_for_each(require_writable)
}

fn refusal(path: &Path, cause: &io::Error) -> Error {
    Error::BadInput(format!("cannot write {}: {cause}", path.display()))
}

/// A regular file that may be replaced, or a free name, with no link left on the way to it.
pub(super) struct Destination {
    pub folder: PathBuf,
    pub file: PathBuf,
    pub old: Option<Metadata>,
}

impl Destination {
    pub fn of(path: &Path) -> io::Result<Self> {
        let mut path = path.to_owned();
        // Links are followed one at a time: the last may lead to no file yet, and any may lead to
        // an open stream such as /dev/stdout.
        for _ in 0..=MOST_LINKS {
            let text = path.to_string_lossy();
            let name = path.file_name().filter(|_| !text.ends_with('/') && !text.ends_with("/."));
            let name = name.ok_or_else(not_regular)?;
            let parent = path.parent().filter(|parent| !parent.as_os_str().is_empty());
            let folder = parent.unwrap_or(Path::new(".")).canonicalize()?;
            if folder == Path::new("/dev/fd") || folder.starts_with("/proc") {
                return Err(io::Error::other("it is an open stream, and not a regular file"));
            }
            let file = folder.join(name);
            match existing(&file)? {
                Some(link) if link.is_symlink() => path = folder.join(fs::read_link(&file)?),
                old => {
                    old.as_ref().map(|old| require_replaceable(&file, old)).transpose()?;
                    return Ok(Self { folder, file, old });
                }
            }
        }
        Err(io::Error::other("its symbolic links form a loop"))
    }

    /// An empty temporary file beside the destination. If it is to replace a file, only its owner
    /// can read it until it is given that file's mode.
    pub fn partial_file(&self) -> io::Result<NamedTempFile> {
        partial_file_in(&self.folder, if self.old.is_some() { 0o600 } else { 0o666 })
    }
}

fn existing(path: &Path) -> io::Result<Option<Metadata>> {
    match path.symlink_metadata() {
        Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(None),
        found => found.map(Some),
    }
}

fn not_regular() -> io::Error {
    io::Error::other("it is not a regular file")
}

fn require_replaceable(file: &Path, old: &Metadata) -> io::Result<()> {
    if !old.is_file() {
        return Err(not_regular());
    }
    // The mode is checked here, since root may open any file, and a rename needs only the
    // permission of the folder.
    if old.mode() & OWNER_MAY_WRITE == 0 {
        return Err(io::Error::new(ErrorKind::PermissionDenied, "it is write-protected"));
    }
    let is_old = |stream: Metadata| (stream.dev(), stream.ino()) == (old.dev(), old.ino());
    if ["/dev/stdout", "/dev/stderr"].iter().any(|stream| fs::metadata(stream).is_ok_and(is_old)) {
        return Err(io::Error::other("standard output or standard error already goes there"));
    }
    File::options().write(true).open(file).map(drop)
}

fn partial_file_in(folder: &Path, mode: u32) -> io::Result<NamedTempFile> {
    let metadata = folder.metadata()?;
    if !metadata.is_dir() {
        return Err(io::Error::other(format!("{} is not a folder", folder.display())));
    }
    if metadata.permissions().readonly() {
        let cause = format!("the folder {} is write-protected", folder.display());
        return Err(io::Error::new(ErrorKind::PermissionDenied, cause));
    }
    let create =
        |path: &Path| File::options().read(true).write(true).create_new(true).mode(mode).open(path);
    tempfile::Builder::new().prefix(PARTIAL).make_in(folder, create)
}

#[cfg(test)]
mod tests {
    use std::fs::Permissions;
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;

    #[test]
    fn a_folder_of_outputs_is_checked_and_not_made() {
        let root = tempfile::tempdir().unwrap();
        let path = |name: &str| root.path().join(name);
        let check = |name: &str| {
            require_writable_folder(&path(name), |file| file.ends_with(".svg"))
                .map_err(|error| error.to_string())
        };
        assert_eq!(check("new/deeper"), Ok(()));
        assert_eq!(fs::read_dir(root.path()).unwrap().count(), 0);

        fs::create_dir(path("locked")).unwrap();
        symlink("nowhere", path("dangling")).unwrap();
        fs::write(path("notes.txt"), "").unwrap();
        for name in ["locked", "notes.txt"] {
            fs::set_permissions(path(name), Permissions::from_mode(0o555)).unwrap();
        }
        assert_eq!(check(""), Ok(()));
        fs::copy(path("notes.txt"), path("figure.svg")).unwrap();
        for (name, cause) in [
            ("", "figure.svg: it is write-protected"),
            ("locked", "locked is write-protected"),
            ("locked/new", "locked is write-protected"),
            ("notes.txt", "not a folder"),
            ("notes.txt/new", "Not a directory"),
            ("dangling", "No such file"),
            ("dangling/", "No such file"),
        ] {
            assert!(check(name).unwrap_err().contains(cause), "{name}");
        }
    }
}
