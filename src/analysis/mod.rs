//! What several solutions show together: turning points, the merger point, the phases, the first
//! law, and the count of unstable modes.

mod approach;
mod curve;
mod first_law;
mod merger;
mod oscillation;
mod phases;
mod poincare;
#[cfg(feature = "plot")]
mod smooth;
mod spectrum;
mod spiral;

pub use approach::Approach;
pub use first_law::{Deviation, FirstLaw, first_law};
#[cfg(feature = "plot")]
pub(crate) use merger::merger_for;
pub use merger::{Merger, SharedMerger};
pub(crate) use merger::{cross_checked_merger, merger};
pub use oscillation::Oscillation;
pub(crate) use phases::phases;
pub use phases::{Phases, Takeover};
pub(crate) use poincare::Perturbable;
#[cfg(feature = "plot")]
pub(crate) use smooth::smoothed;
#[cfg(feature = "plot")]
pub(crate) use spectrum::Shapes;
pub(crate) use spectrum::Spectrometer;
pub use spectrum::{Spectrum, SpectrumChecks, Stable, Unresolved};
pub use spiral::{Exponents, SpiralOf, TurningPointOf};
pub(crate) use spiral::{spiral, spiral_with_merger};
