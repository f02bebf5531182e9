//! The growth rate of the Gregory-Laflamme instability, in any real dimension.

mod find;
mod mesh;
mod problem;
mod profile;
mod report;
mod slice;
mod system;

pub(crate) use find::{MOST_GROWTH_DIGITS, growth};
#[cfg(feature = "plot")]
pub(crate) use profile::{PROFILE_COLUMNS, ProfileRow};
pub use report::{Growth, Wave};
pub(crate) use slice::{MOST_SLICE_DIGITS, SLICE_COLUMNS, slice};
