//! The one-dimensional problems, on the uniform string.

mod master;
mod mode;
mod threshold;

pub(crate) use master::MasterProblem;
pub(crate) use mode::Mode;
pub use threshold::Threshold;
