//! The public functions and types, for each family, over the generic code of the other folders.
//!
//! A public function that is generic over a path hands it to a plain one at once. All that it
//! called would otherwise be compiled again in each crate that uses it.

mod claim;
mod compare;
mod folder;
mod growth;
mod holes;
mod modes;
mod onset;
mod phases;
mod proof;
mod saved;
mod solution;
mod strings;

pub use claim::{ClaimedValue, Verdict};
pub use compare::compare;
pub use folder::{BranchFolder, HoleFolder, save_branch};
pub use growth::growth;
pub use holes::{
    HoleSpiral, HoleTurningPoint, hole_branch, hole_merger, solve_hole, solve_hole_crossing,
    solve_hole_from,
};
#[cfg(feature = "plot")]
pub use modes::plot_modes;
pub use modes::{Modes, modes};
pub use onset::{critical_dimensions, onset};
pub use phases::{phases, phases_from};
#[cfg(feature = "plot")]
pub use phases::{plot_phases, plot_phases_from};
pub use proof::{certify_rate, certify_with, verify_certificate, verify_rate_certificate};
pub use saved::Saved;
pub use solution::{Hole, HoleSummary, Solution, Summary};
pub use strings::{
    Branch, Spiral, TurningPoint, branch, merger, solve, solve_crossing, solve_from, solve_where,
    threshold,
};
