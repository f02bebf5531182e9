//! The quantities between the points of a branch, from their values and their slopes in the position.

use blackstring_precision::{Bits, Dual, Mp, Real, Scalar};

use crate::accuracy::Budget;
use crate::continuation::{Name, Record, Table, Waypoints};
use crate::numerics::spectral::hermite_weights;

/// The most and the fewest points that one interpolation goes through, where there are as many.
const STENCIL: usize = 10;
const LEAST_STENCIL: usize = 3;
/// Points nearer than this would magnify each other's errors, as would an end that is nearer to
/// the last waypoint than this share of a step.
const LEAST_GAP: f64 = 0.003;
const CLEARANCE: f64 = 0.3;
/// No step between waypoints is as long as this.
const MOST_STEP: f64 = 1.0;
/// What the uncertainty of a point's position multiplies the errors of its slopes by.
const SLOPE_INFLATION: i32 = 4;
/// Leaving out two points changes a value about this much more than leaving out one.
const SECOND_CHANGE: i32 = 10;

pub(super) struct Knot<F: Waypoints> {
    pub position: Mp,
    /// The value and the slope of each quantity, each as [number, error].
    pub parts: Table<F, [[Mp; 2]; 2]>,
}

/// A quantity at one place: itself and its first two derivatives, and the errors of the first two.
#[derive(Clone, Debug)]
pub(super) struct Interpolated {
    pub derivatives: [Mp; 3],
    pub errors: [Mp; 2],
}

pub(super) struct Curve<F: Waypoints> {
    pub samples: Vec<Knot<F>>,
    stencil: usize,
}

type Second = Dual<Dual<Mp, 1>, 1>;

/// The points without the ends of earlier runs, so that the history of a folder leaves no trace.
fn without_old_ends<F: Waypoints>(points: &[Record<F>]) -> impl Iterator<Item = &Record<F>> {
    let position = |point: &Record<F>| F::position(&point.quantities);
    let waypoints: Vec<f64> =
        points.iter().filter(|point| F::is_waypoint(&point.target)).map(position).collect();
    let is_kept = move |(index, point): &(usize, &Record<F>)| {
        let is_covered = waypoints.iter().any(|at| (at - position(point)).abs() < MOST_STEP);
        [0, points.len() - 1].contains(index) || F::is_waypoint(&point.target) || !is_covered
    };
    points.iter().enumerate().filter(is_kept).map(|(_, point)| point)
}

impl<F: Waypoints> Knot<F> {
    fn new(point: &Record<F>, bits: Bits) -> Option<Self> {
        let slopes = point.slopes.as_ref()?;
        let goal = F::parameter::<Mp>(&point.target, bits);
        // Where the position is not the target it has an error too, which acts like one in the others.
        let ([position, uncertainty], inflation) = match goal.kind == F::POSITION {
            true => ([goal.value, Mp::int(bits, 0)], 1),
            false => (F::measure(F::POSITION, &point.quantities, bits), SLOPE_INFLATION),
        };
        let parts = F::Quantity::table(|quantity| {
            let [[value, error], [slope, slope_error]] =
                [&point.quantities[quantity], &slopes[quantity]]
                    .map(|estimate| estimate.parts::<Mp>(bits));
            let drift = (slope.abs() + &slope_error) * &uncertainty;
            [[value, error + drift], [slope, slope_error.mul_int(inflation)]]
        });
        Some(Self { position, parts })
    }
}

impl<F: Waypoints> Curve<F> {
    /// Through those of `points` that are clear of the origin.
    pub fn new(points: &[Record<F>]) -> Self {
        // At a bifurcation most slopes vanish by symmetry, which is no turning point. Older folders
        // have no slopes there at all, and must give the same curve.
        Self::through(points, STENCIL, |point| !F::is_singular(&point.target))
    }

    /// Through those of `points` that have slopes and are wanted.
    pub fn through(
        points: &[Record<F>],
        stencil: usize,
        is_wanted: fn(&&Record<F>) -> bool,
    ) -> Self {
        let bits =
            Bits::new(points.iter().map(|point| point.precision.bits()).max().unwrap_or(0) + 64);
        let mut samples: Vec<Knot<F>> = without_old_ends::<F>(points)
            .filter(is_wanted)
            .filter_map(|point| Knot::new(point, bits))
            .collect();
        let gap = |earlier: &Knot<F>, later: &Knot<F>| {
            later.position.to_f64() - earlier.position.to_f64()
        };
        if matches!(&samples[..], [.., older, old, end] if gap(old, end) < CLEARANCE * gap(older, old))
        {
            samples.remove(samples.len() - 2);
        }
        // Of two that are too near, the later one stays, so that the curve reaches the end.
        samples.reverse();
        samples.dedup_by(|earlier, later| gap(earlier, later) < LEAST_GAP);
        samples.reverse();
        Self { samples, stencil }
    }

    /// The samples about `position`, the nearest first.
    fn stencil(&self, position: &Mp) -> Vec<&Knot<F>> {
        let distance = |sample: &Knot<F>| (sample.position.to_f64() - position.to_f64()).abs();
        let mut nearest: Vec<&Knot<F>> = self.samples.iter().collect();
        nearest.sort_by(|one, other| distance(one).total_cmp(&distance(other)));
        nearest.truncate(self.stencil);
        nearest
    }

    /// All quantities at `position`, each from as many of the nearest points as give it the least
    /// error. Leaving out one point, and two, shows the error of truncation.
    pub fn at(&self, position: &Mp) -> Table<F, Interpolated> {
        let stencil = self.stencil(position);
        let nodes: Vec<Second> = stencil
            .iter()
            .map(|sample| Dual::fixed(Dual::fixed(sample.position.clone())))
            .collect();
        let place = Second::variable(Dual::variable(position.clone(), 0), 0);
        let unpack = |weight: Second| {
            let Dual {
                value: Dual { value, slopes: [first] },
                slopes: [Dual { slopes: [second], .. }],
            } = weight;
            [value, first, second]
        };
        let with = |count: usize| -> Vec<[[Mp; 3]; 2]> {
            hermite_weights(&nodes[..count], &place)
                .into_iter()
                .map(|pair| pair.map(unpack))
                .collect()
        };
        let weights: Vec<_> = (0..=nodes.len()).map(with).collect();
        F::Quantity::table(|quantity| {
            let sum = |count: usize, order: usize, term: fn(&Mp, &[Mp; 2]) -> Mp| {
                let pairs = weights[count].iter().zip(&stencil);
                let pairs =
                    pairs.flat_map(|(pair, sample)| pair.iter().zip(&sample.parts[quantity]));
                pairs.fold(position.constant(0), |sum, (weight, part)| {
                    sum + term(&weight[order], part)
                })
            };
            let derivative =
                |count, order| sum(count, order, |weight, part| weight.times(&part[0]));
            let best = |order: usize| {
                let all: Vec<Mp> =
                    (0..=nodes.len()).map(|count| derivative(count, order)).collect();
                let error = |count: usize| {
                    let change =
                        |fewer| (all[count.saturating_sub(fewer)].clone() - &all[count]).abs();
                    let inherited = sum(count, order, |weight, part| weight.abs() * &part[1]);
                    Budget::derived(change(1).larger(change(2).div_int(SECOND_CHANGE)), inherited)
                        .total()
                };
                let fewer = (LEAST_STENCIL..nodes.len()).map(|count| (count, error(count)));
                fewer.fold((nodes.len(), error(nodes.len())), |best, next| {
                    if next.1 < best.1 { next } else { best }
                })
            };
            let [(for_value, value_error), (for_slope, slope_error)] = [0, 1].map(best);
            Interpolated {
                derivatives: [
                    derivative(for_value, 0),
                    derivative(for_slope, 1),
                    derivative(for_slope, 2),
                ],
                errors: [value_error, slope_error],
            }
        })
    }

    /// Where the slope of `quantity` vanishes between two places at which its signs differ.
    pub fn stationary(
        &self,
        quantity: F::Quantity,
        [mut low, mut high]: [Mp; 2],
        rises_first: bool,
    ) -> Mp {
        let mut position = (low.clone() + &high).div_int(2);
        for _ in 0..60 {
            let local = &self.at(&position)[quantity];
            let [_, slope, second] = &local.derivatives;
            if slope.abs().mul_int(16) <= local.errors[1] {
                break;
            }
            *(if (*slope > position.constant(0)) == rises_first { &mut low } else { &mut high }) =
                position.clone();
            // Newton's step, or bisection where that would leave the bracket.
            let next = position.clone() - slope.clone() / second;
            position =
                if low < next && next < high { next } else { (low.clone() + &high).div_int(2) };
        }
        position
    }
}
