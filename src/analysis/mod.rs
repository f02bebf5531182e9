//! What several solutions show together: turning points, the merger point, the phases, the first
//! law, and the count of unstable modes.

mod approach;
mod bands;
mod curve;
mod first_law;
mod merger;
mod oscillation;
mod perturbation;
mod phases;
mod poincare;
#[cfg(feature = "plot")]
mod smooth;
mod specimen;
mod spectrometer;
mod spectrum;
mod spiral;

pub use approach::{Approach, DoubleRoot};
pub use first_law::{Deviation, FirstLaw, first_law};
#[cfg(feature = "plot")]
pub(crate) use merger::merger_for;
pub use merger::{Merger, SharedMerger};
pub(crate) use merger::{cross_checked_merger, merger};
pub use oscillation::Oscillation;
pub(crate) use perturbation::perturbation;
pub use perturbation::{Mode, Perturbation};
pub(crate) use phases::phases;
pub use phases::{Phases, Takeover};
pub(crate) use poincare::Perturbable;
#[cfg(feature = "plot")]
pub(crate) use smooth::smoothed;
pub(crate) use spectrometer::{Counted, Spectrometer};
pub use spectrum::{Band, Spectrum, SpectrumChecks, Stable, Unresolved};
pub(crate) use spectrum::{Kinds, numbered};
pub use spiral::{Exponents, SpiralOf, TurningPointOf};
pub(crate) use spiral::{spiral, spiral_with_merger};
#[cfg(feature = "plot")]
pub(crate) use {poincare::stretches, specimen::Specimen, spectrometer::Shapes};
