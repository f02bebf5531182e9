//! The public functions, one for each command, and the types that they return.
//!
//! A function that is generic over the family is `#[inline(never)]`, and [`Saved`] uses it for both.
//! Other crates then call this crate's copy, and do not compile the solver again.

mod branch;
mod claim;
mod compare;
mod eval;
mod family;
mod figures;
mod folder;
mod listed;
mod merger;
mod modes;
mod proof;
mod saved;
mod solution;
mod solve;
mod uniform;
mod verify;

pub use branch::{Branch, BranchOf, Spiral, TurningPoint, branch};
pub use claim::{ClaimedValue, Verdict};
pub use compare::{compare, with_table};
pub use eval::{Evaluation, eval, horizon, initial_data};
pub use family::Family;
pub use folder::{BranchFolder, FolderOf};
pub use listed::Tabulated;
pub use merger::{merger, phases};
pub use modes::{Modes, modes};
pub use proof::{Proof, Statement, certify};
pub use saved::{Saved, Walk};
pub use solution::{Hole, Solution, SolutionOf, Summary};
pub use solve::{Place, solve};
pub use uniform::{critical_dimensions, growth, onset, threshold};
pub use verify::{Verified, verify};
