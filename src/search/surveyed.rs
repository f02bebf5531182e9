//! What a survey needs to know of a family.

use std::iter::successors;

use blackstring_precision::{Mp, Scalar};

use crate::error::Result;
use crate::family::hole::{HoleTarget, Holes};
use crate::family::string::{Strings, Target};
use crate::physics::double_cone::pinch_rate;
use crate::physics::small_hole::SmallHole;
use crate::solution::Kind;

/// The most that a step changes the logarithm of the length that pinches off. Turning points are at
/// least π/2 apart in it.
const PINCH_STEP: f64 = 0.6;
/// The first step of the strings in b₀, and the share of b₀ by which later ones may be longer.
const FIRST_STEP: f64 = 0.15;
const STEP_GROWTH: f64 = 0.45;
const HOLE_STEP: f64 = 0.5;
/// Up to this mass every quantity of a hole is monotonic.
const SMALL_MASS: f64 = 0.3;
/// A little below the least mass that the limits admit.
const SMALLEST_MASS: f64 = 2e-7;

pub(crate) trait Surveyed: Kind {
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
}

impl Surveyed for Strings {
    const RANGE_PLACES: i32 = 5;
    const TAIL_SAFETY: f64 = 2.0;

    fn at_position(b0: &Mp, places: u32) -> Result<Target> {
        match *b0 > b0.constant(0) {
            true => Target::rounded_beta_c(&b0.clone().mul_int(-2).exp(), places as usize + 1),
            false => Target::beta_c("1"),
        }
    }

    fn pinch_rate(dim: u32) -> f64 {
        pinch_rate(dim)
    }

    fn lattice(dim: u32) -> Vec<f64> {
        let (deepest, longest) = (Target::deepest(dim), PINCH_STEP / pinch_rate(dim));
        let next =
            |&b0: &f64| (b0 < deepest).then(|| b0 + longest.min(FIRST_STEP + STEP_GROWTH * b0));
        successors(Some(0.0), next).collect()
    }

    fn start(_: u32) -> f64 {
        0.0
    }
}

impl Surveyed for Holes {
    const RANGE_PLACES: i32 = 6;
    const TAIL_SAFETY: f64 = 3.5;

    fn at_position(position: &Mp, places: u32) -> Result<HoleTarget> {
        HoleTarget::rounded_position(position, places)
    }

    fn pinch_rate(_: u32) -> f64 {
        1.0
    }

    fn lattice(dim: u32) -> Vec<f64> {
        let [least, most] =
            [SmallHole::of_mass(dim, SMALLEST_MASS).position(), HoleTarget::DEEPEST];
        let steps = (least / HOLE_STEP).ceil() as i32..=(most / HOLE_STEP) as i32;
        let inner = steps
            .map(|step| f64::from(step) * HOLE_STEP)
            .filter(|&position| position > least + 0.01);
        [least].into_iter().chain(inner).collect()
    }

    fn start(dim: u32) -> f64 {
        (SmallHole::of_mass(dim, SMALL_MASS).position() / HOLE_STEP).floor() * HOLE_STEP
    }
}
