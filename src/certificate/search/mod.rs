//! Finds bounds and hints to hand to the checker. Nothing here is trusted.

mod allowance;
mod estimate;
mod plan;
mod rate;
mod shooting;
mod threshold;

pub(super) use allowance::{prove_with_hints, prove_with_own_steps};
pub(super) use rate::RatePlan;
pub(super) use shooting::{Search, enclose};
pub(super) use threshold::ThresholdPlan;
