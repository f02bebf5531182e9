//! Writing files so that nothing that was there is harmed, and refusing early where that cannot be.

mod destination;
mod replace;

pub use destination::require_writable;
pub(crate) use destination::require_writable_folder;
pub(crate) use replace::write_atomically;

/// Starts the name of a file that is still being written.
pub(crate) const PARTIAL: &str = ".blackstring-partial-";
