//! The quantities between the points of a branch, from their values and slopes in b₀.

use blackstring_precision::{Bits, Dual, Mp, Real, Scalar};
use rayon::prelude::*;

use super::{Summary, Target};
use crate::accuracy::{Estimate, SAFETY};
use crate::physics::thermodynamics::{Quantities, Quantity};
use crate::spectral::hermite_weights;

/// The points that one interpolation goes through, where there are as many.
const STENCIL: usize = 10;
/// Points nearer than this in b₀ would magnify each other's errors.
const LEAST_GAP: f64 = 0.003;

/// The parts into which a smooth curve cuts each step.
const SUBDIVISIONS: i32 = 12;
/// A picture needs few digits, and a short stencil magnifies the errors of the points least.
const PICTURE_STENCIL: usize = 4;
const PICTURE_DIGITS: f64 = 2.5;

pub(super) struct Sample {
    pub b0: Mp,
    /// The value and the slope of each quantity, each as [number, error].
    pub parts: Quantities<[[Mp; 2]; 2]>,
}

/// A quantity at one place: itself and its first two derivatives, and the errors of the first two.
pub(super) struct Local {
    pub derivatives: [Mp; 3],
    pub errors: [Mp; 2],
}

pub(super) struct Curve {
    pub samples: Vec<Sample>,
    stencil: usize,
}

type Second = Dual<Dual<Mp, 1>, 1>;

/// The quantities at `points` and at places between them, by rising λ.
pub(crate) fn smoothed(points: &[Summary]) -> Vec<Quantities<Estimate>> {
    let curve = Curve { stencil: PICTURE_STENCIL, ..Curve::new(points) };
    let between = |pair: &[Sample]| -> Vec<_> {
        let step = (pair[1].b0.clone() - &pair[0].b0).div_int(SUBDIVISIONS);
        let at = |part| curve.at(&(step.clone().mul_int(part) + &pair[0].b0));
        (1..SUBDIVISIONS)
            .map(|part| {
                at(part).map(|local| Estimate::new(&local.derivatives[0], &local.errors[0]))
            })
            .collect()
    };
    let mut all: Vec<_> = curve.samples.par_windows(2).flat_map_iter(between).collect();
    all.retain(|point| point.iter().all(|(_, estimate)| estimate.digits() >= PICTURE_DIGITS));
    all.extend(points.iter().map(|point| point.quantities.clone()));
    all.sort_by_cached_key(|point| point.lambda.value().to_rational().clone());
    all
}

impl Curve {
    /// Through those of `points` that have slopes.
    pub fn new(points: &[Summary]) -> Self {
        let bits =
            Bits::new(points.iter().map(|point| point.precision.bits()).max().unwrap_or(0) + 64);
        let sample = |point: &Summary| {
            let slopes = point.slopes.as_ref()?;
            // Where β_c is not the target it has an error too, which acts like one in the others.
            let (beta, inflation) = match &point.target {
                Target::BetaC(beta) => (beta, 1),
                Target::Lambda(_) => (point.quantities.beta_c.value(), 4),
            };
            let parts = Quantities::from_fn(|quantity| {
                [&point.quantities[quantity], &slopes[quantity]].map(|estimate| {
                    let [number, error] = estimate.parts::<Mp>(bits);
                    [number, error.mul_int(inflation)]
                })
            });
            Some(Sample { b0: Mp::from_decimal(bits, beta).ln().div_int(-2), parts })
        };
        let mut samples: Vec<Sample> = points.iter().filter_map(sample).collect();
        samples.dedup_by(|later, earlier| later.b0.to_f64() < earlier.b0.to_f64() + LEAST_GAP);
        Self { samples, stencil: STENCIL }
    }

    /// The samples about `b0`, the nearest first.
    fn stencil(&self, b0: &Mp) -> Vec<&Sample> {
        let distance = |sample: &Sample| (sample.b0.to_f64() - b0.to_f64()).abs();
        let mut nearest: Vec<&Sample> = self.samples.iter().collect();
        nearest.sort_by(|one, other| distance(one).total_cmp(&distance(other)));
        nearest.truncate(self.stencil);
        nearest
    }

    /// All quantities at `b0`. The truncation error is judged by leaving out one point, and two.
    pub fn at(&self, b0: &Mp) -> Quantities<Local> {
        let stencil = self.stencil(b0);
        let nodes: Vec<Second> =
            stencil.iter().map(|sample| Dual::fixed(Dual::fixed(sample.b0.clone()))).collect();
        let place = Second::variable(Dual::variable(b0.clone(), 0), 0);
        let unpack = |weight: Second| {
            let Dual {
                value: Dual { value, slopes: [first] },
                slopes: [Dual { slopes: [second], .. }],
            } = weight;
            [value, first, second]
        };
        let weights = [0, 1, 2].map(|dropped| -> Vec<[[Mp; 3]; 2]> {
            let kept = &nodes[..nodes.len().saturating_sub(dropped)];
            hermite_weights(kept, &place).into_iter().map(|pair| pair.map(unpack)).collect()
        });
        Quantities::from_fn(|quantity| {
            let sum = |weights: &[[[Mp; 3]; 2]], order: usize, term: fn(&Mp, &[Mp; 2]) -> Mp| {
                let pairs = weights
                    .iter()
                    .zip(&stencil)
                    .flat_map(|(pair, sample)| pair.iter().zip(&sample.parts[quantity]));
                pairs.fold(b0.constant(0), |sum, (weight, part)| sum + term(&weight[order], part))
            };
            let derivative = |dropped: usize, order| {
                sum(&weights[dropped], order, |weight, part| weight.times(&part[0]))
            };
            let error = |order: usize| {
                let change = |dropped| (derivative(dropped, order) - derivative(0, order)).abs();
                let inherited = sum(&weights[0], order, |weight, part| weight.abs() * &part[1]);
                change(1).larger(change(2).div_int(10)).mul_int(SAFETY) + inherited
            };
            Local {
                derivatives: [0, 1, 2].map(|order| derivative(0, order)),
                errors: [0, 1].map(error),
            }
        })
    }

    /// Where the slope of `quantity` vanishes between two places at which its signs differ.
    pub fn stationary(
        &self,
        quantity: Quantity,
        [mut low, mut high]: [Mp; 2],
        rises_first: bool,
    ) -> Mp {
        let mut b0 = (low.clone() + &high).div_int(2);
        for _ in 0..60 {
            let local = &self.at(&b0)[quantity];
            let [_, slope, bend] = &local.derivatives;
            if slope.abs().mul_int(16) <= local.errors[1] {
                break;
            }
            *(if (*slope > b0.constant(0)) == rises_first { &mut low } else { &mut high }) =
                b0.clone();
            // Newton's step, or bisection where that would leave the bracket.
            let next = b0.clone() - slope.clone() / bend;
            b0 = if low < next && next < high { next } else { (low.clone() + &high).div_int(2) };
        }
        b0
    }
}
