//! Finds bounds and hints to hand to the checker. Nothing here is trusted.

mod allowance;
mod estimate;
mod plan;
mod shooting;

pub(super) use allowance::allowed_steps;
pub(super) use shooting::Search;
