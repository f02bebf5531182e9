//! From digits asked for to digits delivered: number types, refinement and error bounds.

mod estimate;
mod ladder;
mod options;
mod precision;

pub(crate) use estimate::as_text;
pub use estimate::{Estimate, Residual};
pub(crate) use ladder::{Goal, Ladder, Level, SAFETY, rounding_floor, tenth_power};
pub use options::{Options, Scheme};
pub use precision::Precision;
pub(crate) use precision::in_precision;
