//! The localized black holes. They keep the patches of the strings, and cut out the core.

mod chart;
mod collar;
mod complex;
mod family;
mod field;
mod guess;
mod layout;
mod mesh;
mod mirror;
mod quantities;
mod slit;
mod strip;
mod target;

pub use family::Holes;
pub(crate) use layout::HoleLayout;
pub use quantities::{HoleQuantities, HoleQuantity};
pub use target::HoleTarget;
pub(crate) use target::{LEAST_MASS, ParameterKind};
