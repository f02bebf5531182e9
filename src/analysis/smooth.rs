//! A branch as a smooth line, for pictures.

use blackstring_precision::{Mp, Real, Scalar};

use super::curve::Curve;
use crate::accuracy::Estimate;
use crate::continuation::{Estimates, Record, Waypoints};
use crate::error::Result;
use crate::run::{CancelToken, Spread};

/// The parts into which a smooth curve cuts each step.
const SUBDIVISIONS: i32 = 12;
/// A picture needs few digits, but an inset shows a difference in the seventh.
const STENCIL: usize = 7;
const DIGITS: f64 = 2.5;

/// The quantities at `points` and at places between them, in the order of the branch.
pub(crate) fn smoothed<F: Waypoints>(
    points: &[Record<F>],
    cancel: &CancelToken,
) -> Result<Vec<Estimates<F>>> {
    let curve = Curve::<F>::through(points, STENCIL, |_| true);
    let mut ends: Vec<Mp> = curve.samples.iter().map(|sample| sample.position.clone()).collect();
    // Where the first point has no slopes, the curve is carried back to it.
    if let (Some(first), Some(next)) =
        (points.first().filter(|first| first.slopes.is_none()), ends.first())
    {
        ends.insert(0, Mp::from_real(next.context(), &F::position(&first.quantities)));
    }
    let between = |pair: &[Mp]| -> Vec<_> {
        let step = (pair[1].clone() - &pair[0]).div_int(SUBDIVISIONS);
        let at = |part| curve.at(&(step.clone().mul_int(part) + &pair[0]));
        let estimates = |part| {
            F::map(&at(part), |local| Estimate::new(&local.derivatives[0], &local.errors[0]))
        };
        (1..SUBDIVISIONS).take_while(|_| !cancel.is_cancelled()).map(estimates).collect()
    };
    let mut all: Vec<_> = ends.windows(2).spread(between).flatten().collect();
    cancel.check()?;
    all.retain(|point| F::digits(point) >= DIGITS);
    all.extend(points.iter().map(|point| point.quantities.clone()));
    all.sort_by(|one, other| F::position(one).total_cmp(&F::position(other)));
    Ok(all)
}
