//! Hermite's polynomial between two neighbouring nodes, with a bound.

use blackstring_precision::{Dual, Mp, Real, Scalar};

use crate::accuracy::Estimate;
use crate::numerics::spectral::hermite_weights;

/// In Newton's form of the polynomial each node adds two terms. The error is taken for this many
/// times the terms of the last node.
const TRUNCATION_SAFETY: f64 = 3.0;
/// Those may be small by chance. So the terms of the node before count too, divided by this usual
/// ratio between the terms of two nodes.
const PREVIOUS_TERMS: f64 = 10.0;
/// The error is estimated midway between the two nodes. Towards each node it should fall like the
/// square of the distance. This factor covers an error that falls more slowly.
const SHAPE_SAFETY: f64 = 2.5;
/// A node with this much more error than both ends would add more than it takes away.
const MOST_ERROR_RATIO: f64 = 100.0;
/// A node within this share of the width from another would magnify the errors of both.
const CLEARANCE: f64 = 0.25;
/// Enough to halve down to the last bit.
const MOST_ITERATIONS: usize = 3000;

/// A function and its slope at one position.
#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub position: Mp,
    pub parts: [Mp; 2],
    pub errors: [f64; 2],
}

#[derive(Clone, Debug)]
pub(crate) struct Interpolant {
    pub ends: [Node; 2],
    /// Newton's form: each coefficient, with the node whose factor the later ones have.
    terms: Vec<[Mp; 2]>,
    /// Each node that it goes through: its distance from the first end, and its two errors.
    noise: Vec<(f64, [f64; 2])>,
    /// The error at the middle: from the terms that are left out, and from the errors of the nodes.
    pub truncation: f64,
    pub inherited: f64,
}

fn gap(from: &Mp, to: &Mp) -> f64 {
    (to.clone() - from).to_f64()
}

/// The ends of piece `index`, and then up to `most` nodes in all, the nearest first. It goes across
/// no gap that is longer than `reach`.
fn stencil(nodes: &[Node], index: usize, most: usize, reach: f64) -> Vec<&Node> {
    let (left, right) = (&nodes[index], &nodes[index + 1]);
    let width = gap(&left.position, &right.position);
    let worst = MOST_ERROR_RATIO * left.errors[0].max(right.errors[0]);
    let mut outer = Vec::new();
    let sides: [(&Node, Box<dyn Iterator<Item = &Node>>); 2] = [
        (left, Box::new(nodes[..index].iter().rev())),
        (right, Box::new(nodes[index + 2..].iter())),
    ];
    for (end, side) in sides {
        let mut last = 0.0;
        for node in side.take(4 * most).filter(|node| node.errors[0] <= worst) {
            let distance = gap(&end.position, &node.position).abs();
            if distance - last > reach {
                break;
            }
            if distance - last >= CLEARANCE * width.max(last / most as f64) {
                outer.push((distance, node));
                last = distance;
            }
        }
    }
    outer.sort_by(|one, other| one.0.total_cmp(&other.0));
    [left, right].into_iter().chain(outer.into_iter().map(|(_, node)| node)).take(most).collect()
}

impl Interpolant {
    /// Between `nodes[index]` and the next, through as many of the nearest as give the least error.
    pub fn new(nodes: &[Node], index: usize, most: usize, reach: f64) -> Self {
        let stencil = stencil(nodes, index, most, reach);
        let place = |term: usize| &stencil[term / 2].position;
        let mut differences: Vec<Mp> =
            stencil.iter().flat_map(|node| [0, 0].map(|part| node.parts[part].clone())).collect();
        for order in 1..differences.len() {
            for term in (order..differences.len()).rev() {
                differences[term] = match order == 1 && term % 2 == 1 {
                    true => stencil[term / 2].parts[1].clone(),
                    false => {
                        (differences[term].clone() - &differences[term - 1])
                            / (place(term).clone() - place(term - order))
                    }
                };
            }
        }
        let mut terms: Vec<[Mp; 2]> = differences
            .into_iter()
            .enumerate()
            .map(|(term, of)| [of, place(term).clone()])
            .collect();

        let (middle, width) = ((place(0).clone() + place(2)).div_int(2), gap(place(0), place(2)));
        let mut product = middle.constant(1);
        let mut size = |[coefficient, node]: &[Mp; 2]| {
            let size = coefficient.times(&product).to_f64().abs();
            product *= middle.clone() - node;
            size
        };
        let sizes: Vec<f64> =
            terms.chunks(2).map(|pair| pair.iter().map(&mut size).sum()).collect();
        let offsets: Vec<f64> =
            stencil.iter().map(|node| gap(&middle, &node.position) / width).collect();
        let errors = |count: usize| {
            let previous = if count > 2 { sizes[count - 2] / PREVIOUS_TERMS } else { 0.0 };
            let weights = hermite_weights(&offsets[..count], &0.0).into_iter().zip(&stencil);
            let inherited = weights.map(|([of_value, of_slope], node)| {
                of_value.abs() * node.errors[0] + of_slope.abs() * width * node.errors[1]
            });
            (count, TRUNCATION_SAFETY * sizes[count - 1].max(previous), inherited.sum::<f64>())
        };
        let (count, truncation, inherited) =
            (3..=stencil.len()).map(errors).fold(errors(2), |best, next| {
                if next.1 + next.2 < best.1 + best.2 { next } else { best }
            });
        terms.truncate(2 * count);
        let noise = stencil[..count]
            .iter()
            .map(|node| (gap(place(0), &node.position), node.errors))
            .collect();
        Self { ends: [0, 1].map(|end| stencil[end].clone()), terms, noise, truncation, inherited }
    }

    /// The line that has `value` at the position `from`, between two positions, and is off by at most `error`.
    pub fn line([from, value, slope]: [&Mp; 3], ends: &[Mp; 2], error: f64) -> Self {
        let node = |position: &Mp| Node {
            position: position.clone(),
            parts: [(position.clone() - from) * slope + value, slope.clone()],
            errors: [error, 0.0],
        };
        let terms = vec![[value.clone(), from.clone()], [slope.clone(), from.clone()]];
        let noise = [0.0, gap(&ends[0], &ends[1])].map(|at| (at, [error, 0.0])).into();
        Self { ends: ends.each_ref().map(node), terms, noise, truncation: 0.0, inherited: 0.0 }
    }

    /// The function and its first two derivatives.
    pub fn at(&self, position: &Mp) -> [Mp; 3] {
        self.without(0, position)
    }

    /// The same without the last so many `nodes`.
    fn without(&self, nodes: usize, position: &Mp) -> [Mp; 3] {
        let zeros = [0; 3].map(|zero| position.constant(zero));
        self.terms[..self.terms.len().saturating_sub(2 * nodes)].iter().rev().fold(
            zeros,
            |[value, slope, second], [coefficient, node]| {
                let offset = position.clone() - node;
                let second = second * &offset + slope.clone().mul_int(2);
                [value.times(&offset) + coefficient, slope * offset + value, second]
            },
        )
    }

    pub fn width(&self) -> f64 {
        gap(&self.ends[0].position, &self.ends[1].position)
    }

    /// The most that the errors of the nodes add to the function, and to its slope.
    fn inherited_at(&self, position: &Mp) -> [f64; 2] {
        let (width, [before, after]) =
            (self.width(), self.ends.each_ref().map(|end| gap(position, &end.position)));
        // Beside the second end, its distance would be lost in the rounding of a sum.
        let offset = |(index, (at, _)): (usize, &(f64, _))| {
            Dual::fixed(if index == 1 { after } else { before + at } / width)
        };
        let offsets: Vec<Dual<f64, 1>> = self.noise.iter().enumerate().map(offset).collect();
        let weights = hermite_weights(&offsets, &Dual::variable(0.0, 0));
        weights.iter().zip(&self.noise).fold([0.0; 2], |[value, slope], (pair, (_, errors))| {
            let errors = [errors[0], errors[1] * width];
            let sum = |part: fn(&Dual<f64, 1>) -> f64| {
                part(&pair[0]).abs() * errors[0] + part(&pair[1]).abs() * errors[1]
            };
            [value + sum(|weight| weight.value), slope + sum(|weight| weight.slopes[0]) / width]
        })
    }

    /// A bound on the error. Beside a node it tends to that of the node, as the square of the distance.
    pub fn error(&self, position: &Mp) -> f64 {
        let [before, after] =
            self.ends.each_ref().map(|end| gap(&end.position, position) / self.width());
        self.inherited_at(position)[0]
            + SHAPE_SAFETY * (4.0 * before * after).powi(2) * self.truncation
    }

    /// The function with its bound, at a place that is `uncertainty` or less from `position`.
    pub fn estimate(&self, position: &Mp, uncertainty: f64) -> Estimate {
        let [value, slope, second] = self.at(position);
        let [slope, second] = [slope, second].map(|part| part.to_f64().abs());
        let drift = (slope + self.slope_error(position) + second * uncertainty) * uncertainty;
        Estimate::new(&value, &Mp::from_real(value.context(), &(self.error(position) + drift)))
    }

    /// About the error of the slope. Beside a node it tends to that of the node.
    pub fn slope_error(&self, position: &Mp) -> f64 {
        let slope = &self.at(position)[1];
        let change = |nodes| gap(&self.without(nodes, position)[1], slope).abs();
        let previous = if self.noise.len() > 2 { change(2) / PREVIOUS_TERMS } else { 0.0 };
        self.inherited_at(position)[1] + TRUNCATION_SAFETY * change(1).max(previous)
    }

    /// A bound on the error anywhere.
    pub fn largest_error(&self) -> f64 {
        let own = self.ends.iter().map(|node| node.errors[0] + self.width() * node.errors[1] / 4.0);
        own.fold(0.0, f64::max) + SHAPE_SAFETY * (self.truncation + self.inherited)
    }

    /// Where the derivative of this `order` vanishes, between two places at which its signs differ.
    pub fn zero(&self, order: usize, ends: [Mp; 2]) -> Mp {
        self.crossing(order, &ends[0].constant(0), ends)
    }

    /// The same, for where it passes through a `level`.
    pub fn crossing(&self, order: usize, level: &Mp, [mut low, mut high]: [Mp; 2]) -> Mp {
        let starts_below = self.at(&low)[order] < *level;
        let (mut position, last_bits) =
            ((low.clone() + &high).div_int(2), 24 - Mp::bits(low.context()) as i32);
        for _ in 0..MOST_ITERATIONS {
            let all = self.at(&position);
            *(if (all[order] < *level) == starts_below { &mut low } else { &mut high }) =
                position.clone();
            let (step, least) =
                ((all[order].clone() - level) / &all[order + 1], position.abs().ldexp(last_bits));
            if step.abs() <= least || high.clone() - &low <= least {
                break;
            }
            // Newton's step, or bisection where that would leave the bracket.
            let next = position - step;
            position =
                if low < next && next < high { next } else { (low.clone() + &high).div_int(2) };
        }
        position
    }

    /// How far the true turning point may lie from this one. It is twice the shift of first order,
    /// since the second derivative is known only roughly.
    pub fn uncertainty_of_turn(&self, position: &Mp) -> f64 {
        2.0 * self.slope_error(position) / self.at(position)[2].to_f64().abs()
    }

    /// The turning point, if there is one. Nodes are too near each other for two.
    pub fn turn(&self) -> Option<Mp> {
        let [left, right] = &self.ends;
        let zero = left.position.constant(0);
        // A slope that vanishes by symmetry is no turning point.
        let start = match left.parts[1] == zero {
            true => (right.position.clone() - &left.position).ldexp(-20) + &left.position,
            false => left.position.clone(),
        };
        let has_turn = (self.at(&start)[1] < zero) != (right.parts[1] < zero);
        has_turn.then(|| self.zero(1, [start, right.position.clone()]))
    }
}

#[cfg(test)]
mod tests {
    use blackstring_precision::Bits;

    use super::*;

    fn wide(value: f64) -> Mp {
        Mp::from_real(Bits::new(256), &value)
    }

    /// A damped wave, as along the spiral, and its slope.
    fn wave(x: f64) -> [f64; 2] {
        let (size, phase) = ((-1.5 * x).exp(), 2.0 * x + 0.3);
        [size * phase.cos(), -size * (1.5 * phase.cos() + 2.0 * phase.sin())]
    }

    #[test]
    fn the_bound_holds_on_uneven_nodes_of_uneven_errors_and_is_small_beside_a_node() {
        let mut random = fastrand::Rng::with_seed(4);
        for _ in 0..200 {
            let mut x = 0.0;
            let node = |_| {
                x += 0.6 * random.f64().powi(3) + 1e-9;
                let error = 10f64.powi(random.i32(-13..-4));
                let parts = wave(x).map(|part| wide(part + error * (random.f64() - 0.5)));
                Node { position: wide(x), parts, errors: [error; 2] }
            };
            let nodes: Vec<Node> = (0..12).map(node).collect();
            let piece = Interpolant::new(&nodes, random.usize(..11), 10, 1.0);
            let start = piece.ends[0].position.to_f64();
            for x in [1e-9, 0.01, 0.3, 0.5, 0.9].map(|share| start + share * piece.width()) {
                let error = piece.error(&wide(x));
                assert!(
                    (piece.at(&wide(x))[0].to_f64() - wave(x)[0]).abs() <= error
                        && error <= piece.largest_error() * 1.5
                );
            }
            assert!(
                piece.error(&wide(start + 1e-9 * piece.width())) < 2.0 * piece.ends[0].errors[0]
            );
        }
    }
}
