//! The non-uniform black strings of arXiv:1607.03099, in two schemes.

mod atlas;
mod family;
mod polar;
mod published;
mod quantities;
mod target;

pub use family::Strings;
pub(crate) use polar::Polar;
pub(crate) use published::Published;
pub use quantities::{Quantities, Quantity};
pub use target::Target;
