//! What finished solutions of a family need, beyond its branch.

use blackstring_precision::{Mp, Scalar};

use super::coordinates::Coordinates;
use super::finished::{Method, PolarFamily};
use super::places::Place;
use crate::accuracy::Estimate;
use crate::continuation::{Record, Waypoints};
use crate::error::Result;
use crate::run::Scheme;

/// A name, a claim, and what was found for it with its error.
pub(crate) type Claim = (&'static str, Estimate, [Mp; 2]);

pub(crate) trait Solvable: Waypoints + PolarFamily {
    /// Those that its metric is evaluated in.
    const COORDINATES: &'static Coordinates;
    /// The digits that L has beyond the goal. The quantities go like a power of it.
    const LENGTH_GUARD: u32;
    /// What an error of the fields is multiplied by in the three functions that are reported.
    const METRIC_GAIN: i32;
    /// Where its two layouts overlap, if a cross-check takes the other layout and not another scheme.
    const OVERLAP: Option<&'static str> = None;

    /// What a message says of the names that [`Solvable::named`] knows.
    const PLACES: &'static str;

    /// The target that a name and a value give, if the family has one of that name.
    fn named(name: &str, value: &str) -> Option<Result<Self::Target>>;
    /// Refuses a saved point that lies past the limits.
    fn validate_saved(summary: &Record<Self>) -> Result<()> {
        Self::validate(summary.dim, &summary.target)
    }
    /// Fails if the target fits the quantities, but names another solution that has them too.
    fn require_target(_: &Record<Self>) -> Result<()> {
        Ok(())
    }
    /// The one place where a scheme is chosen.
    fn method(scheme: Scheme) -> Result<&'static dyn Method<Self>>;
    /// The scheme that [`cross_check`](super::cross_check) solves the same point with.
    fn other_method(summary: &Record<Self>) -> Result<&'static dyn Method<Self>>;
    /// One more, where the solution itself came from [`Solvable::other_method`].
    fn third_method(_: &Record<Self>) -> Option<&'static dyn Method<Self>> {
        None
    }
    /// g_11/g_22 at a place, and its derivative in the first coordinate, unless they are infinite.
    fn anisotropy(_dim: u32, [outwards, _]: &Place) -> Option<[Mp; 2]> {
        Some([1, 0].map(|part| outwards.constant(part)))
    }
    /// ln(w/L) at a point well inside the smallest structure.
    fn ln_smallest(summary: &Record<Self>) -> f64;
    /// Places on no grid, at every scale from the smallest structure to far past the outer edge.
    fn test_places(summary: &Record<Self>) -> Vec<[f64; 2]>;
    /// Whether the quantities are exact, by their definition.
    fn is_exact(target: &Self::Target) -> bool;
    /// The quantities that follow from others, each with what those give.
    fn relations(summary: &Record<Self>) -> Vec<Claim>;
    /// The quantities that the fields give at single places.
    fn readings(
        summary: &Record<Self>,
        sample: &dyn Fn(&[Place]) -> Vec<[Estimate; 3]>,
    ) -> Vec<Claim>;
}
