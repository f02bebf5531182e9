//! The public functions and types, for each family, over the generic code of the other folders.

mod folder;
mod proof;
mod saved;
mod solution;
mod strings;

pub use folder::{BranchFolder, save_branch};
pub use proof::{certify_with, verify_certificate};
pub use saved::Saved;
pub use solution::{Solution, Summary};
pub use strings::{Branch, Spiral, TurningPoint, branch, merger, solve, solve_from, threshold};
