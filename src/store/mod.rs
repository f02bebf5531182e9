//! Formats: solutions, the folder of a branch, and spectra.

mod branch_table;
mod extend;
mod folder;
mod run;
mod solution;
mod source;
mod spectra;
mod turning_table;

pub(crate) use extend::extend_folder;
pub(crate) use folder::Folder;
pub(crate) use run::family_of;
pub(crate) use solution::{bytes_to_load, read_solution, write_solution};
pub(crate) use source::{Label, Source};
pub(crate) use spectra::spectra;
#[cfg(feature = "plot")]
pub(crate) use spectra::{MODE_TABLE, read_spectra, spectrum_numbers, write_spectra};
