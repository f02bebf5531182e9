//! A branch as a smooth line, for pictures.

use blackstring_precision::Scalar;
use rayon::prelude::*;

use super::curve::{Curve, Sample};
use crate::accuracy::Estimate;
use crate::continuation::{Course, Estimates, Record};

/// The parts into which a smooth curve cuts each step.
const SUBDIVISIONS: i32 = 12;
/// A picture needs few digits, and a short stencil magnifies the errors of the points least.
const STENCIL: usize = 4;
const DIGITS: f64 = 2.5;

/// The quantities at `points` and at places between them, in the order of the branch.
pub(crate) fn smoothed<F: Course>(points: &[Record<F>]) -> Vec<Estimates<F>> {
    let curve = Curve::<F>::with_stencil(points, STENCIL);
    let between = |pair: &[Sample<F>]| -> Vec<_> {
        let step = (pair[1].position.clone() - &pair[0].position).div_int(SUBDIVISIONS);
        let at = |part| curve.at(&(step.clone().mul_int(part) + &pair[0].position));
        let estimates = |part| {
            F::map(&at(part), |local| Estimate::new(&local.derivatives[0], &local.errors[0]))
        };
        (1..SUBDIVISIONS).map(estimates).collect()
    };
    let mut all: Vec<_> = curve.samples.par_windows(2).flat_map_iter(between).collect();
    all.retain(|point| F::digits(point) >= DIGITS);
    all.extend(points.iter().map(|point| point.quantities.clone()));
    all.sort_by(|one, other| F::position(one).total_cmp(&F::position(other)));
    all
}
