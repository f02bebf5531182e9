//! The memory that solving on the patches takes.

use super::layout::{PatchSpec, Plane, Region};
use crate::accuracy::Level;
use crate::run::LinearPrecision;

/// Fitted to the peaks of 20 runs of both families: D from 5 to 15, up to
/// 50 digits, on 1 to 8 threads. `scripts/bench memory` holds them against others.
mod bytes_an_unknown {
    pub const LEAST: f64 = 2500.0;
    /// The factors of the preconditioner, times log₂ of a patch's points across.
    pub const FILL: f64 = 250.0;
    /// For each point of a line that the preconditioner couples in full.
    pub const DENSE: f64 = 110.0;
    /// Numbers of the working type: for the vectors, and for a Jacobian in that type.
    pub const NUMBERS: f64 = 8.0;
    pub const JACOBIAN_NUMBERS: f64 = 25.0;
    /// The components that the fit had. All but the vectors grow in proportion to their number.
    pub const COMPONENTS: f64 = 3.0;
}

/// The share of the expected points that refinement takes in D = 5, and its fall with each dimension.
const REFINED_SHARE: f64 = 0.9;
const SHARE_A_DIMENSION: f64 = 0.01;

/// The bytes that solving for so many `components` on `plane` takes. `is_dense` names the patches whose preconditioner has
/// the whole derivative in the angle.
pub(crate) fn grid_bytes(
    plane: &Plane,
    components: usize,
    level: &Level,
    is_dense: impl Fn(Region) -> bool,
) -> f64 {
    use bytes_an_unknown::{COMPONENTS, DENSE, FILL, JACOBIAN_NUMBERS, LEAST, NUMBERS};
    let (components, number) = (components as f64, level.precision.bytes());
    let jacobian = if level.linear == LinearPrecision::Working { JACOBIAN_NUMBERS } else { 0.0 };
    let of_patch = |PatchSpec { region, points }: &PatchSpec| {
        let [radial, angular] = points.map(|count| count as f64);
        let dense = if is_dense(*region) { DENSE * angular } else { 0.0 };
        let matrices = LEAST + jacobian * number + FILL * radial.min(angular).log2() + dense;
        components * radial * angular * (NUMBERS * number + matrices * components / COMPONENTS)
    };
    plane.patches.iter().map(of_patch).sum()
}

/// About what refinement makes of an `expected` layout. Coefficients fall faster than
/// a first layout allows for, but the last stage adds to the angles of the thinnest patches.
pub(crate) fn forecast(mut expected: Plane, dim: u32) -> Plane {
    let share = REFINED_SHARE - SHARE_A_DIMENSION * f64::from(dim - 5);
    for PatchSpec { points: [radial, angular], .. } in &mut expected.patches {
        let scaled = |count: usize, least: f64| (count as f64 - least) * share + least;
        *radial = scaled(*radial, 3.0).round() as usize;
        *angular = scaled(*angular, 2.0).max(3.0).round() as usize;
    }
    expected
}
