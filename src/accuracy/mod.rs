//! From digits asked for to digits delivered: the goal, what to try next, and the error bounds.

mod budget;
mod estimate;
mod goal;
mod ladder;
mod plan;

pub(crate) use budget::{Budget, rounding_floor, tenth_power};
pub use estimate::{Estimate, Residual};
pub(crate) use estimate::{PROPAGATION_BITS, as_text};
pub(crate) use goal::Goal;
pub(crate) use ladder::{Cost, Ladder, Level, afford, afford_all, ascend};
pub(crate) use plan::{Outcome, Role, Task, pursue};
