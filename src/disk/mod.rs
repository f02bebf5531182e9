//! Writes files without ever damaging an old one, and checks before long work that it will be able
//! to.

mod destination;
mod replace;

pub(crate) use destination::{require_writable, require_writable_folder};
pub(crate) use replace::{remove_partial_files, write_atomically};

/// Starts the name of a file that is still being written.
const PARTIAL: &str = ".blackstring-partial-";
