//! What several solutions show together: turning points, the merger point and the first law.

mod curve;
mod first_law;
mod merger;
#[cfg(feature = "plot")]
mod smooth;
mod spiral;

pub use first_law::{Deviation, FirstLaw, first_law};
pub use merger::Merger;
pub(crate) use merger::merger;
#[cfg(feature = "plot")]
pub(crate) use merger::merger_for;
#[cfg(feature = "plot")]
pub(crate) use smooth::smoothed;
pub(crate) use spiral::spiral;
pub use spiral::{Exponents, SpiralOf, TurningPointOf};
