//! What a survey needs to know of a family.

use blackstring_precision::Mp;

use crate::error::Result;
use crate::run::Options;
use crate::solution::{Finished, Request, Solvable};

pub(crate) trait Surveyed: Solvable {
    /// The decimal places of a range in a message.
    const RANGE_PLACES: i32;
    /// The weight of the last slopes in a bound on the rest of the branch. Points may miss the crests
    /// of an oscillation, and holes near D = 10 reach the cone's law late.
    const TAIL_SAFETY: f64;

    /// The target nearest to `position` that gives it to this many decimal `places`.
    fn at_position(position: &Mp, places: u32) -> Result<Self::Target>;
    /// The fall of the logarithm of the length that pinches off, for each unit of position.
    fn pinch_rate(dim: u32) -> f64;
    /// Rising positions that span the limits, near enough to each other to miss no turning point.
    fn lattice(dim: u32) -> Vec<f64>;
    /// The position before which every quantity is monotonic.
    fn start(dim: u32) -> f64;
    /// One solution, from a `known` one if there is that. A family may need a survey for some targets.
    fn solve_at(
        request: &Request<Self>,
        target: &Self::Target,
        known: Option<&Finished<Self>>,
    ) -> Result<Finished<Self>> {
        request.solve_from(target, known)
    }
    /// The `end` of a branch, as a target that an equation can impose.
    fn held_end(_dim: u32, end: &Self::Target, _: &Options) -> Result<Self::Target> {
        Ok(end.clone())
    }
    /// How a message names the value at the first point, where that is not exact.
    fn first_point() -> String {
        format!("that of the first {},", Self::NAME)
    }
}
