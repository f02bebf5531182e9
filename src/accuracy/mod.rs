//! From digits asked for to digits delivered: the goal, what to try next, and the error bounds.

mod budget;
mod estimate;
mod goal;
mod plan;
mod refinement;
mod retry;

pub(crate) use budget::{Budget, rounding_floor, tenth_power};
pub use estimate::{Estimate, Residual};
pub(crate) use estimate::{
    Named, PROPAGATION_BITS, as_text, leading_place, power_of_ten, whole_number,
};
pub(crate) use goal::Goal;
pub(crate) use plan::{Outcome, Role, Task, run_attempts};
pub(crate) use refinement::{Cost, Level, Refinable, afford, afford_all, forecast, refine_to_goal};
pub(crate) use retry::retry_at_more_digits;
