//! A branch as a smooth line, for pictures.

use blackstring_precision::{Mp, Real, Scalar};

use super::curve::Curve;
use crate::continuation::{Estimates, Name, Record, Waypoints};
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
    let positions: Vec<&Mp> = curve.nodes[F::PINCH].iter().map(|node| &node.position).collect();
    let mut steps: Vec<_> = (1..positions.len())
        .map(|after| (after - 1, [after - 1, after].map(|at| positions[at].clone())))
        .collect();
    // Where the first point has no slopes, the first piece is carried back to it.
    let first = points.first().filter(|first| first.slopes.is_none());
    if let (Some(first), [next, _, ..]) = (first, &positions[..]) {
        let start = Mp::from_real(next.context(), &F::position(&first.quantities));
        steps.push((0, [start, (*next).clone()]));
    }
    let between = |(index, [from, to]): &(usize, [Mp; 2])| -> Vec<_> {
        let pieces = F::Quantity::table(|quantity| curve.piece(quantity, *index));
        let estimates = |part| {
            let position = (to.clone() - from).mul_int(part).div_int(SUBDIVISIONS) + from;
            F::map(&pieces, |piece| piece.estimate(&position, 0.0))
        };
        (1..SUBDIVISIONS).map(estimates).collect()
    };
    let unless_cancelled = |step| (!cancel.is_cancelled()).then(|| between(step));
    let mut all: Vec<_> = steps.iter().spread(unless_cancelled).flatten().flatten().collect();
    cancel.check()?;
    all.retain(|point| F::digits(point) >= DIGITS);
    all.extend(points.iter().map(|point| point.quantities.clone()));
    all.sort_by(|one, other| F::position(one).total_cmp(&F::position(other)));
    Ok(all)
}
