//! The folder that figures are saved in. It holds one result, and its page lists the files of that.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::page;
use crate::disk::{remove_partial_files, require_writable_folder, write_atomically};
use crate::error::{Error, Result};
use crate::store::{Label, Source, spectrum_numbers};

pub(super) const KINDS: [&str; 4] = ["svg", "pdf", "png", "csv"];

/// The name of a file, and its bytes.
pub(super) type Output = (String, Vec<u8>);

pub(super) fn output(name: &str, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Output {
    let mut bytes = Vec::new();
    // Writing to memory cannot fail.
    let _ = write(&mut bytes);
    (name.to_owned(), bytes)
}

fn is_result(path: &Path) -> bool {
    Source::File(path).read::<Label>().is_ok()
}

/// Fails now, and not after the work, if figures of these `names` could not be saved in `out`, or
/// would take the place of a saved result. The first `spectra` of a branch may be there.
pub(super) fn require_room(out: &Path, names: &[&str], spectra: usize) -> Result<()> {
    let refuse = |cause: &dyn std::fmt::Display| {
        Error::BadInput(format!("{} cannot hold the figures: {cause}", out.display()))
    };
    let files = names.iter().flat_map(|name| KINDS.map(|kind| format!("{name}.{kind}")));
    let files: Vec<String> = files.chain([page::NAME.into()]).collect();
    require_writable_folder(out, |file| files.iter().any(|own| own == file))
        .map_err(|cause| refuse(&cause))?;
    if let Some(file) = files.iter().find(|file| is_result(&out.join(file))) {
        return Err(refuse(&format!("{file} is a saved result, and would be overwritten")));
    }
    if spectrum_numbers(out)?.into_iter().any(|number| number >= spectra) {
        return Err(refuse(
            &"it holds the spectra of another solution's branch; choose another folder",
        ));
    }
    Ok(())
}

/// Saves the `outputs`, of which the page is the first, and removes the other files of an earlier result.
pub(super) fn replace_result(out: &Path, outputs: &[Output]) -> Result<Vec<PathBuf>> {
    let failed = |source| Error::Write { path: out.to_owned(), source };
    std::fs::create_dir_all(out).and_then(|()| remove_partial_files(out)).map_err(failed)?;
    for stale in page::listed_files(out) {
        let path = out.join(&stale);
        if outputs.iter().all(|(name, _)| *name != stale) && path.is_file() && !is_result(&path) {
            std::fs::remove_file(path).map_err(failed)?;
        }
    }
    // The page comes first, so that it lists whatever an interrupted run leaves.
    let save = |(name, bytes): &Output| {
        let path = out.join(name);
        write_atomically(&path, |file| file.write_all(bytes)).map(|()| path)
    };
    outputs.iter().map(save).collect()
}
