//! Where a family puts the points of a whole branch.

use blackstring_precision::Dual;

use super::family::{Family, Table};
use crate::error::Result;

/// A branch is its origin, then waypoints, then the end that was asked for.
pub(crate) trait Waypoints: Family {
    /// The quantity that tells people where on the branch they are.
    const ORDER: Self::Quantity;

    fn origin(dim: u32) -> Result<Self::Target>;
    /// The step in position to the next waypoint. There is no rough solution at a singular origin.
    fn step(at: Option<&Table<Self, Dual<f64, 1>>>) -> f64;
    /// A target of few digits near `position`, which is a step from `at`.
    fn waypoint(at: Option<&Table<Self, Dual<f64, 1>>>, position: f64) -> Result<Self::Target>;
    /// Whether `target` is spelled as [`Waypoints::waypoint`] spells them.
    fn is_waypoint(target: &Self::Target) -> bool;
    /// A target where the length that pinches off is about 10^-`decades`.
    fn with_pinch(decades: u32) -> Result<Self::Target>;
}
