//! How far a quantity can still move past the points of a survey, by the double cone's law.

use blackstring_precision::Real;

use super::interpolant::Node;
use super::survey::Survey;
use super::surveyed::Surveyed;
use crate::physics::double_cone::slowest_exponent;

/// The law is taken to hold from this length of the pinch on.
pub(super) const ASYMPTOTIC_PINCH: f64 = 0.25;
/// The share of the cone's exponent that is counted on. Above D = 8 it is reached only slowly.
const EXPONENT_SHARE: f64 = 0.75;
/// The same for the horizon's length, which converges like the pinch itself.
const LENGTH_SHARE: f64 = 0.9;
/// Its slope is taken for at least this share of the pinch's. An oscillation can cancel it for a while.
const LEAST_LENGTH_SLOPE: f64 = 0.5;
/// The slopes are taken over this fall of the logarithm of the pinch: two steps of the lattice.
const WINDOW: f64 = 1.25;

/// A bound on the change of a function from any position on, all the way to the merger point.
#[derive(Clone, Copy)]
pub(crate) struct Tail {
    from: f64,
    size: f64,
    decay: f64,
}

impl Tail {
    pub fn past(&self, position: f64) -> f64 {
        self.size * (-self.decay * (position - self.from)).exp()
    }

    /// The position past which the change is at most `size`.
    pub fn below(&self, size: f64) -> f64 {
        self.from + (self.size / size).ln().max(0.0) / self.decay
    }
}

impl<F: Surveyed> Survey<F> {
    /// The last sample of the run, if the law holds there.
    pub fn front(&self) -> Option<usize> {
        self.run().map(|[_, last]| last).filter(|&last| self.is_asymptotic(last))
    }

    fn is_asymptotic(&self, index: usize) -> bool {
        self.samples[index].point.quantities[F::PINCH].to_f64() < ASYMPTOTIC_PINCH
    }

    /// For a function of a `quantity` that has a limit, from its `nodes` up to the `front`.
    pub fn tail(&self, quantity: F::Quantity, nodes: &[Node], front: usize) -> Tail {
        let dim = self.request.dim;
        let is_length = quantity == F::COMMON.horizon_length;
        let exponent = match is_length {
            true => LENGTH_SHARE,
            false => EXPONENT_SHARE * slowest_exponent(dim),
        };
        let rate = F::pinch_rate(dim);
        let (decay, position) = (exponent * rate, |node: &Node| node.position.to_f64());
        let from = position(&nodes[front]);
        let pinch = self.samples[front].point.quantities[F::PINCH].to_f64();
        let least = if is_length { LEAST_LENGTH_SLOPE * rate * pinch } else { 0.0 };
        // What the slopes up to sample `last` leave at the front.
        let size = |last: usize| {
            let is_recent =
                |node: &&Node| (position(&nodes[last]) - position(node)) * rate < WINDOW;
            let slope = |node: &Node| {
                (node.parts[1].to_f64().abs() + node.errors[1])
                    * (-decay * (from - position(node))).exp()
            };
            F::TAIL_SAFETY
                * nodes[..=last].iter().rev().take_while(is_recent).map(slope).fold(least, f64::max)
                / decay
        };
        // Deep slopes may be lost in their errors, and then earlier ones say more.
        let sizes = (0..=front).rev().take_while(|&last| self.is_asymptotic(last)).map(size);
        Tail { from, size: sizes.fold(f64::INFINITY, f64::min), decay }
    }
}
