//! The memory that solving on the patches takes.

use super::layout::{Plan, Plane, Region};
use crate::accuracy::Level;
use crate::run::{LinearPrecision, footprint};

/// Fitted to the peaks of 20 runs of both families: D from 5 to 15, up to
/// 50 digits, on 1 to 8 threads. `scripts/bench memory` holds them against others.
mod bytes_an_unknown {
    pub const LEAST: f64 = 2500.0;
    /// The factors of the preconditioner, times log₂ of a patch's points across.
    pub const FILL: f64 = 250.0;
    /// For each point of a line that the preconditioner couples in full.
    pub const DENSE: f64 = 110.0;
    /// Numbers of the working type: with the Jacobian in f64, and in that type.
    pub const NUMBERS: [f64; 2] = [8.0, 33.0];
}

/// The share of the expected points that refinement takes in D = 5, and its fall with each dimension.
const REFINED_SHARE: [f64; 2] = [0.9, 0.01];

/// The bytes that solving on `plane` takes. `is_dense` names the patches whose preconditioner has
/// the whole derivative in the angle.
pub(crate) fn memory(plane: &Plane, level: &Level, is_dense: impl Fn(Region) -> bool) -> u64 {
    use bytes_an_unknown::{DENSE, FILL, LEAST, NUMBERS};
    let numbers = NUMBERS[usize::from(level.linear == LinearPrecision::Working)];
    let shared = LEAST + numbers * level.precision.bytes();
    let of_patch = |Plan { region, points }: &Plan| {
        let [radial, angular] = points.map(|count| count as f64);
        let dense = if is_dense(*region) { DENSE * angular } else { 0.0 };
        3.0 * radial * angular * (shared + FILL * radial.min(angular).log2() + dense)
    };
    footprint(plane.patches.iter().map(of_patch).sum())
}

/// About what refinement makes of an `expected` layout. Coefficients fall faster than
/// a first layout allows for, but the last stage adds to the angles of the thinnest patches.
pub(crate) fn forecast(mut expected: Plane, dim: u32) -> Plane {
    let share = REFINED_SHARE[0] - REFINED_SHARE[1] * f64::from(dim - 5);
    for Plan { points: [radial, angular], .. } in &mut expected.patches {
        let scaled = |count: usize, least: f64| (count as f64 - least) * share + least;
        *radial = scaled(*radial, 3.0).round() as usize;
        *angular = scaled(*angular, 2.0).max(3.0).round() as usize;
    }
    expected
}
