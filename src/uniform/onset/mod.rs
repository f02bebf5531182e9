//! The branch beside the uniform string, as a power series in ε, for any real dimension.
//!
//! `docs/onset.md` has the method. Each file uses only those before it here: `line`, `staircase`,
//! `linear`, `plan`, `equations`, `background`, `harmonic`, `expansion`, `observables`, `sum`,
//! `report`, `bounds`, `coefficients`, `critical`.

mod background;
mod bounds;
mod coefficients;
mod critical;
mod equations;
mod expansion;
mod harmonic;
mod line;
mod linear;
mod observables;
mod plan;
mod report;
mod staircase;
mod sum;

pub(crate) use coefficients::coefficients;
#[cfg(feature = "plot")]
pub(crate) use coefficients::require_order;
pub use critical::CriticalDimensions;
pub(crate) use critical::critical_dimensions;
pub(crate) use expansion::Expansion;
pub(crate) use observables::Observables;
pub(crate) use plan::SeriesPlan;
pub use report::{Onset, OnsetChecks, OnsetTerm, Transition};
pub(crate) use sum::Summed;
