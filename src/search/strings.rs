//! How the branch of strings is surveyed.

use std::iter::successors;

use blackstring_precision::{Mp, Scalar};

use super::surveyed::Surveyed;
use crate::error::Result;
use crate::family::string::{Strings, Target};
use crate::physics::double_cone::pinch_rate;

/// The most that a step changes the logarithm of the length that pinches off. Turning points are at
/// least π/2 apart in it.
const PINCH_STEP: f64 = 0.6;
/// The first step of the strings in b₀, and the share of b₀ by which later ones may be longer.
const FIRST_STEP: f64 = 0.15;
const STEP_GROWTH: f64 = 0.45;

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
