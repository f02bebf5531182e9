//! Figures, as SVG, PDF and PNG, with their numbers as CSV and a page that shows them all.

mod axis;
mod canvas;
mod draw;
mod drawn;
mod figure;
mod folder;
mod horizon;
mod of_bands;
mod of_both;
mod of_branch;
mod of_growth;
mod of_modes;
mod of_onset;
mod of_phases;
mod of_solution;
mod of_source;
mod of_spectra;
mod page;
mod pdf;
mod save;
mod units;

pub(crate) use drawn::Drawn;
pub(crate) use of_growth::plot_growth;
pub(crate) use of_modes::plot_shapes;
pub use of_onset::plot_onset;
pub(crate) use of_onset::require_room_for_onset;
pub(crate) use of_phases::plot_phases;
pub use of_source::plot;
pub(crate) use of_spectra::plot_spectra;
