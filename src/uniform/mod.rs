//! The one-dimensional problems, on the uniform string.

mod dimension;
mod growth;
mod intervals;
mod master;
mod mode;
mod onset;
mod threshold;

pub use growth::{Growth, Wave};
pub(crate) use growth::{MOST_GROWTH_DIGITS, MOST_SLICE_DIGITS, SLICE_COLUMNS, growth, slice};
#[cfg(feature = "plot")]
pub(crate) use growth::{PROFILE_COLUMNS, ProfileRow};
pub(crate) use master::MasterProblem;
pub(crate) use mode::Mode;
#[cfg(feature = "plot")]
pub(crate) use onset::require_order;
pub use onset::{CriticalDimensions, Onset, OnsetChecks, OnsetTerm, Transition};
pub(crate) use onset::{
    Expansion, Observables, SeriesPlan, Summed, coefficients, critical_dimensions,
};
pub use threshold::Threshold;
