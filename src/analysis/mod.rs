//! What several solutions show together: turning points, the merger point, the phases and the first law.

mod curve;
mod first_law;
mod merger;
mod phases;
#[cfg(feature = "plot")]
mod smooth;
mod spiral;

pub use first_law::{Deviation, FirstLaw, first_law};
pub(crate) use merger::merger;
#[cfg(feature = "plot")]
pub(crate) use merger::merger_for;
pub use merger::{Merger, SharedMerger, cross_checked_merger};
pub use phases::{Phases, phases};
#[cfg(feature = "plot")]
pub(crate) use smooth::smoothed;
pub(crate) use spiral::spiral;
pub use spiral::{Exponents, SpiralOf, TurningPointOf};
