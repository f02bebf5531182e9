//! Derivatives of the fields, and the curvature, with bounds.
//!
//! They are differences of high order, over a stretch as wide as the fields allow. A bound then
//! follows from that of the fields, and holds across joints and in any scheme.

use std::array::from_fn;

use blackstring_precision::{Bits, Mp, Real, Scalar};
use rayon::prelude::*;

use super::coordinates::Points;
use super::finished::Finished;
use super::metric::{metric_error, precision_for};
use super::places::{Place, past_middle, place, ruler};
use super::solvable::Solvable;
use crate::accuracy::{Budget, Estimate};
use crate::continuation::{Atlas, Functions, Vicinity};
use crate::error::{Error, Result};
use crate::numerics::spectral::{Derivative, Differences};
use crate::physics::einstein::{Factor, Jet, Site, Traceless, curvatures};
use crate::run::{Control, Precision, Spread, Stage};

/// The nodes on each side of a stencil: at the least, and for each digit of the fields.
const LEAST_NODES: f64 = 3.5;
const NODES_A_DIGIT: f64 = 0.7;
/// A stencil starts out this far towards the nearest singularity, in tenths.
const FIRST_EXTENT: i32 = 7;
const MOST_HALVINGS: usize = 8;
/// Below e to this, the square of a distance leaves the range of double-double.
const LN_SMALLEST_IN_DD: f64 = -200.0;
const CHUNK: usize = 256;
/// The memory of an estimate in a growing list, and that of a point with its place.
const VALUE_BYTES: u64 = 500;

/// A value and its bound.
type WithError = [Mp; 2];

/// Three functions at one place.
struct LineDerivatives {
    vicinity: Vicinity,
    /// The first and the second derivative of each function, along each line.
    lines: Vec<[[WithError; 2]; 3]>,
}

struct Differentiator<'a> {
    atlas: &'a dyn Atlas,
    functions: Functions,
    /// The bound of one sample.
    error: Mp,
    half: usize,
    central: Differences,
}

impl<'a> Differentiator<'a> {
    fn new(atlas: &'a dyn Atlas, functions: Functions, error: Mp) -> Self {
        let digits = (-error.log10_abs()).clamp(1.0, 200.0);
        let half = (LEAST_NODES + NODES_A_DIGIT * digits) as usize;
        let error = Mp::from_real(Bits::new(8 * digits as u32 + 128), &error);
        Self { atlas, functions, half, central: Differences::new(half, &error.constant(0)), error }
    }

    /// Along one axis, or along the diagonal if both `moves`.
    fn line(&self, centre: &[Mp; 2], moves: [bool; 2], step: &Mp) -> [[Derivative; 2]; 3] {
        let (half, axis) = (self.half as i32, usize::from(moves[1]));
        let offset = centre[axis].clone() / step;
        let is_at_wall = moves != [true; 2] && offset.to_f64() < 0.5;
        let folded = is_at_wall.then(|| Differences::new(self.half, &offset).folded());
        let sample = |node: i32| {
            let point = from_fn(|axis| match (moves[axis], is_at_wall) {
                (true, true) => step.clone().mul_int(node),
                (true, false) => step.clone().mul_int(node) + &centre[axis],
                (false, _) => centre[axis].clone(),
            });
            self.atlas.at(&point, self.functions)
        };
        let samples: Vec<_> = (if is_at_wall { 0 } else { -half }..=half).map(sample).collect();
        from_fn(|function| {
            let own: Vec<&Mp> = samples.iter().map(|all| &all[function]).collect();
            folded.as_ref().unwrap_or(&self.central).apply(&own, step)
        })
    }

    /// The stencil shrinks until its own error is below that which the samples bring.
    fn local(&self, place: &Place, lines: &[[bool; 2]]) -> LineDerivatives {
        let mut vicinity = self.atlas.vicinity(place, self.functions);
        let reach = self.error.constant(FIRST_EXTENT) * &vicinity.reach;
        let mut step = reach.div_int(10 * self.half as i32);
        // A quotient at a wall is taken so near to it that the difference is far below the bound.
        let least = step.times(&self.error);
        vicinity.centre =
            vicinity.centre.map(|part| (part + least.constant(0)).larger(least.clone()));
        let mut found = Vec::new();
        for _ in 0..=MOST_HALVINGS {
            found = lines.iter().map(|&moves| self.line(&vicinity.centre, moves, &step)).collect();
            let is_settled = |of: &Derivative| of.change <= of.gain.times(&self.error);
            if found.iter().flatten().flatten().all(is_settled) {
                break;
            }
            step = step.div_int(2);
        }
        let bounded = |Derivative { value, gain, change }| {
            [value, Budget::derived(change, gain * &self.error).total()]
        };
        let lines = found.into_iter().map(|line| line.map(|orders| orders.map(bounded))).collect();
        LineDerivatives { vicinity, lines }
    }

    /// The derivatives of each function in the family's first coordinate, and in that of a place.
    fn slopes(&self, place: &Place) -> [[WithError; 3]; 2] {
        let LineDerivatives { vicinity, lines } =
            self.local(place, &[[true, false], [false, true]]);
        let rates = [self.atlas.outward_rate(&vicinity.centre[0]), self.error.constant(1)];
        from_fn(|axis| {
            lines[axis].each_ref().map(|[[slope, error], _]| {
                // A place on a wall was moved off it, where the slope itself vanishes.
                let is_moved = vicinity.centre[axis] <= vicinity.reach.times(&self.error);
                let is_quotient = axis == 0 && vicinity.split[0].is_some();
                let bounded = match is_moved && !is_quotient {
                    true => [slope.constant(0), (slope.abs() + error).mul_int(4)],
                    false => [slope.clone(), error.clone()],
                };
                bounded.map(|part| part * &rates[axis])
            })
        })
    }

    fn kretschmann(&self, d: i32, place: &Place) -> WithError {
        let LineDerivatives { vicinity: Vicinity { centre, split, .. }, lines } =
            self.local(place, &[[true, false], [false, true], [true, true]]);
        let [_, b, _] = self.atlas.at(&centre, self.functions);
        let zero = || self.error.constant(0);
        let [lapse, radius] = split.map(|axis| {
            let axis = axis?;
            let slope = from_fn(|along| if along == axis { centre[axis].recip() } else { zero() });
            Some(Factor { slope, hessian: [0; 2] })
        });
        let site = Site { ln_scale: zero(), lapse, radius };
        let is_beside_axis =
            matches!(split, [Some(lapse), Some(radius)] if centre[radius] < centre[lapse]);

        // The inputs go by line, function and order. The last is b itself.
        let last = [b, self.error.clone()];
        let inputs: Vec<&WithError> = lines.iter().flatten().flatten().chain([&last]).collect();
        let with_moved = |moved: usize| {
            let input = |index: usize| {
                let [value, error] = inputs[index];
                if index == moved { value.clone() + error } else { value.clone() }
            };
            let [(a, a_traceless), (b, _), (c, c_traceless)] = [0, 1, 2].map(|function| {
                let [first, second, diagonal] =
                    [0, 6, 12].map(|line| input(line + 2 * function + 1));
                let (laplacian, plus) = (first.clone() + &second, first - second);
                let cross = (diagonal - &laplacian).div_int(2);
                let slope = [0, 6].map(|line| input(line + 2 * function));
                // Only the value of b enters.
                (
                    Jet { value: input(inputs.len() - 1), slope, laplacian },
                    Traceless { cross, plus },
                )
            });
            curvatures(d, &site, &[a, b, c], [&a_traceless, &c_traceless], is_beside_axis)
        };
        let (found, moved) = (with_moved(usize::MAX), (0..inputs.len()).map(with_moved));
        let mut errors: [Mp; 6] = from_fn(|_| zero());
        for moved in moved {
            for ((error, (_, moved)), (_, found)) in errors.iter_mut().zip(moved).zip(&found) {
                *error += (moved - found).abs();
            }
        }
        found.into_iter().zip(errors).fold(
            [zero(), zero()],
            |[sum, bound], ((weight, of), error)| {
                let error = (of.abs().mul_int(2) + &error) * error;
                [sum + of.square().mul_int(weight), bound + error.mul_int(weight)]
            },
        )
    }
}

fn estimate([value, error]: &WithError) -> Result<Estimate> {
    match value.is_finite() && error.is_finite() {
        true => Ok(Estimate::new(value, error)),
        false => Err(Error::BadInput("the solution's fields are not finite; verify it".into())),
    }
}

/// Runs `work` on each place and its index.
fn differentiate<F: Solvable, R: Send>(
    (solution, places): (&Finished<F>, &[Place]),
    functions: Functions,
    control: &Control,
    work: &(dyn Fn(&Differentiator<'_>, usize) -> Result<R> + Sync),
) -> Result<Vec<R>> {
    let summary = &solution.summary;
    let precision = match F::ln_smallest(summary) < LN_SMALLEST_IN_DD {
        true => Precision::Mpfr(summary.precision.bits() + 32),
        false => precision_for(summary.precision, places.par_iter().cloned()),
    };
    let error = match functions {
        Functions::Regular => metric_error::<F>(summary).div_int(F::METRIC_GAIN),
        Functions::Reported => metric_error::<F>(summary),
    };
    let mut all = Ok(Vec::new());
    solution.fields.with_atlas(precision, &mut |atlas| {
        let differentiator = Differentiator::new(atlas, functions, error.clone());
        all = (0..places.len()).step_by(CHUNK).try_fold(Vec::new(), |mut all, done| {
            control.part(done as f64 / places.len() as f64, 1.0).begin(Stage::Points { done })?;
            let at = |index| control.cancel.check().and_then(|()| work(&differentiator, index));
            for found in (done..places.len().min(done + CHUNK)).spread(at) {
                all.push(found?);
            }
            Ok(all)
        });
    });
    all
}

/// Each point's place, and whether its distance from the middle rises with its second coordinate.
/// It fails unless there is memory for as many `values` at each.
fn places<F: Solvable>(
    solution: &Finished<F>,
    points: &Points,
    values: u64,
    control: &Control,
) -> Result<(Vec<Place>, Vec<bool>)> {
    let (summary, cancel) = (&solution.summary, &control.cancel);
    points.require_coordinates(F::COORDINATES)?;
    control.require_memory(points.rows().len() as u64 * (1 + values) * VALUE_BYTES)?;
    let ruler = ruler(points, summary.dim, F::ln_smallest(summary), &summary.field_error, cancel)?;
    let of_point = |point: &[_; 2]| {
        cancel.check().map(|()| (place(point, &ruler), past_middle(&point[1], &ruler) >= 0))
    };
    points.rows().iter().spread(of_point).collect()
}

/// Kretschmann's scalar at each place.
pub(crate) fn kretschmann_at<F: Solvable>(
    solution: &Finished<F>,
    places: &[Place],
    control: &Control,
) -> Result<Vec<Estimate>> {
    let d = solution.summary.dim as i32 - 3;
    differentiate((solution, places), Functions::Regular, control, &|differentiator, index| {
        estimate(&differentiator.kretschmann(d, &places[index]))
    })
}

pub(crate) fn kretschmann<F: Solvable>(
    solution: &Finished<F>,
    points: &Points,
    control: &Control,
) -> Result<Vec<Estimate>> {
    kretschmann_at(solution, &places(solution, points, 1, control)?.0, control)
}

/// The derivatives of the three functions in the first coordinate, and in the second.
pub(crate) fn derivatives<F: Solvable>(
    solution: &Finished<F>,
    points: &Points,
    control: &Control,
) -> Result<Vec<[[Estimate; 3]; 2]>> {
    let (places, rises) = places(solution, points, 6, control)?;
    differentiate((solution, &places), Functions::Reported, control, &|differentiator, index| {
        let [outwards, along] = differentiator.slopes(&places[index]);
        let along = along.map(|[slope, error]| [if rises[index] { slope } else { -slope }, error]);
        let all = |[a, b, c]: [WithError; 3]| {
            Ok::<_, Error>([estimate(&a)?, estimate(&b)?, estimate(&c)?])
        };
        Ok([all(outwards)?, all(along)?])
    })
}
