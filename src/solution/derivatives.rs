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
use crate::continuation::{Atlas, Functions, PlanePoint, Vicinity};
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
pub(super) const VALUE_BYTES: u64 = 500;

/// A value and its bound.
pub(super) type WithError = [Mp; 2];

/// Three functions at one place.
struct LineDerivatives {
    vicinity: Vicinity,
    /// The bound of a sample of each function.
    errors: [Mp; 3],
    /// The first and the second derivative of each function, along each line.
    lines: Vec<[[WithError; 2]; 3]>,
}

pub(super) struct Differentiator<'a> {
    pub atlas: &'a dyn Atlas,
    functions: Functions,
    /// The bound of one sample, or for components, that of the fields.
    pub error: Mp,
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
    fn line(&self, vicinity: &Vicinity, moves: [bool; 2], step: &Mp) -> [[Derivative; 2]; 3] {
        let Vicinity { centre, has_odd, .. } = vicinity;
        let (half, axis) = (self.half as i32, usize::from(moves[1]));
        let offset = centre[axis].clone() / step;
        let is_at_wall = !(moves[0] && (moves[1] || *has_odd)) && offset.to_f64() < 0.5;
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

    /// A component's error is relative to its size nearby, since on a wall it may vanish.
    fn sample_errors(&self, Vicinity { centre, reach, sensitivity, .. }: &Vicinity) -> [Mp; 3] {
        if self.functions != Functions::Components {
            return from_fn(|_| self.error.clone());
        }
        let [here, outside] = [centre.clone(), [reach.clone() + &centre[0], centre[1].clone()]]
            .map(|point| self.atlas.at(&point, self.functions));
        from_fn(|of| here[of].abs().larger(outside[of].abs()) * sensitivity * &self.error)
    }

    /// The stencil shrinks until its own error is below that which the samples bring.
    fn local(&self, mut vicinity: Vicinity, lines: &[[bool; 2]]) -> LineDerivatives {
        let errors = self.sample_errors(&vicinity);
        let reach = self.error.constant(FIRST_EXTENT) * &vicinity.reach;
        let mut step = reach.div_int(10 * self.half as i32);
        // A quotient at a wall is taken so near to it that the difference is far below the bound.
        let least = step.times(&self.error);
        vicinity.centre =
            vicinity.centre.map(|part| (part + least.constant(0)).larger(least.clone()));
        let mut found = Vec::new();
        for _ in 0..=MOST_HALVINGS {
            found = lines.iter().map(|&moves| self.line(&vicinity, moves, &step)).collect();
            let is_settled = |(orders, error): (&[Derivative; 2], &Mp)| {
                orders.iter().all(|of| of.change <= of.gain.times(error))
            };
            if found.iter().flatten().zip(errors.iter().cycle()).all(is_settled) {
                break;
            }
            step = step.div_int(2);
        }
        let bounded = |Derivative { value, gain, change }, error: &Mp| {
            [value, Budget::derived(change, gain * error).total()]
        };
        let of_line = |line: [[Derivative; 2]; 3]| {
            from_fn(|of| line[of].clone().map(|order| bounded(order, &errors[of])))
        };
        let lines = found.into_iter().map(of_line).collect();
        LineDerivatives { vicinity, errors, lines }
    }

    /// Each function, and its derivatives in the family's two coordinates. The second `rises` with
    /// that of a place, or falls.
    pub fn jets(&self, vicinity: Vicinity, rises: bool) -> [[WithError; 3]; 3] {
        let LineDerivatives { vicinity, errors, lines } =
            self.local(vicinity, &[[true, false], [false, true]]);
        let rates = [self.atlas.outward_rate(&vicinity.centre[0]), self.error.constant(1)];
        let [outwards, along] = from_fn(|axis| {
            lines[axis].each_ref().map(|[[slope, error], _]| {
                // A place on a wall was moved off it, where the slope itself vanishes.
                let is_moved = vicinity.centre[axis] <= vicinity.reach.times(&self.error);
                let is_finite = axis == 0 && (vicinity.split[0].is_some() || vicinity.has_odd);
                let bounded = match is_moved && !is_finite {
                    true => [slope.constant(0), (slope.abs() + error).mul_int(4)],
                    false => [slope.clone(), error.clone()],
                };
                bounded.map(|part| part * &rates[axis])
            })
        });
        let values = self.atlas.at(&vicinity.centre, self.functions);
        let along = along.map(|[slope, error]| [if rises { slope } else { -slope }, error]);
        [from_fn(|of| [values[of].clone(), errors[of].clone()]), outwards, along]
    }

    pub fn vicinity(&self, place: &Place) -> Vicinity {
        self.atlas.vicinity(place, self.functions)
    }

    pub fn kretschmann(&self, d: i32, vicinity: Vicinity) -> WithError {
        let LineDerivatives { vicinity: Vicinity { centre, split, .. }, lines, .. } =
            self.local(vicinity, &[[true, false], [false, true], [true, true]]);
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

pub(super) fn estimate([value, error]: &WithError) -> Result<Estimate> {
    match value.is_finite() && error.is_finite() {
        true if [value, error] == [&value.constant(0); 2] => Ok(Estimate::exact(0)),
        true => Ok(Estimate::new(value, error)),
        false => Err(Error::BadInput("the solution's fields are not finite; verify it".into())),
    }
}

/// The bound of the regular functions.
pub(super) fn field_error<F: Solvable>(solution: &Finished<F>) -> Mp {
    metric_error::<F>(&solution.summary).div_int(F::METRIC_GAIN)
}

/// Runs `work` in a number type that serves for the `places`.
pub(super) fn differentiate<F: Solvable, R>(
    (solution, places): (&Finished<F>, &[Place]),
    (functions, error): (Functions, Mp),
    work: &dyn Fn(&Differentiator<'_>) -> Result<R>,
) -> Result<R> {
    let summary = &solution.summary;
    let precision = match F::ln_smallest(summary) < LN_SMALLEST_IN_DD {
        true => Precision::Mpfr(summary.precision.bits() + 32),
        false => precision_for(summary.precision, places.par_iter().cloned()),
    };
    let mut found = Err(Error::Cancelled);
    solution.fields.with_atlas(precision, &mut |atlas| {
        found = work(&Differentiator::new(atlas, functions, error.clone()));
    });
    found
}

/// Runs `work` on each index below `count`, and shows the progress.
pub(super) fn at_each<R: Send>(
    count: usize,
    control: &Control,
    work: &(dyn Fn(usize) -> Result<R> + Sync),
) -> Result<Vec<R>> {
    (0..count).step_by(CHUNK).try_fold(Vec::new(), |mut all, done| {
        control.part(done as f64 / count as f64, 1.0).begin(Stage::Points { done })?;
        let at = |index| control.cancel.check().and_then(|()| work(index));
        for found in (done..count.min(done + CHUNK)).spread(at) {
            all.push(found?);
        }
        Ok(all)
    })
}

/// Each point's place, and whether its distance from the middle rises with its second coordinate.
/// It fails unless there is memory for as many `values` at each.
pub(super) fn places<F: Solvable>(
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

/// Each point in the solver's x and y, to so many `bits`. With none, the points are only checked.
pub(crate) fn in_plane<F: Solvable>(
    solution: &Finished<F>,
    points: &Points,
    bits: Option<u32>,
    control: &Control,
) -> Result<Vec<PlanePoint>> {
    let ((places, rises), error) = (places(solution, points, 16, control)?, field_error(solution));
    let (Some(bits), mut found) = (bits, Err(Error::Cancelled)) else { return Ok(Vec::new()) };
    solution.fields.with_atlas(Precision::Mpfr(bits), &mut |atlas| {
        found = at_each(places.len(), &control.quiet(), &|at| {
            let mut own = atlas.in_plane(&places[at]);
            own.relative_error +=
                atlas.vicinity(&places[at], Functions::Components).sensitivity * &error;
            own.tangents[1]
                .iter_mut()
                .filter(|_| !rises[at])
                .for_each(|part| *part = -part.clone());
            Ok(own)
        });
    });
    found
}

pub(crate) fn kretschmann<F: Solvable>(
    solution: &Finished<F>,
    points: &Points,
    control: &Control,
) -> Result<Vec<Estimate>> {
    let (d, (places, _)) = (solution.summary.dim as i32 - 3, places(solution, points, 1, control)?);
    differentiate((solution, &places), (Functions::Regular, field_error(solution)), &|own| {
        at_each(places.len(), control, &|at| {
            estimate(&own.kretschmann(d, own.vicinity(&places[at])))
        })
    })
}

/// The derivatives of the three functions in the first coordinate, and in the second.
pub(crate) fn derivatives<F: Solvable>(
    solution: &Finished<F>,
    points: &Points,
    control: &Control,
) -> Result<Vec<[[Estimate; 3]; 2]>> {
    let (places, rises) = places(solution, points, 6, control)?;
    let all =
        |[a, b, c]: [WithError; 3]| Ok::<_, Error>([estimate(&a)?, estimate(&b)?, estimate(&c)?]);
    let sampled = (Functions::Reported, metric_error::<F>(&solution.summary));
    differentiate((solution, &places), sampled, &|own| {
        at_each(places.len(), control, &|at| {
            let [_, outwards, along] = own.jets(own.vicinity(&places[at]), rises[at]);
            Ok([all(outwards)?, all(along)?])
        })
    })
}
