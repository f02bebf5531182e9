//! The fields at given points.

use std::ops::ControlFlow;

use blackstring_precision::{Bits, Mp, Real, Scalar};
use rayon::prelude::*;

use super::coordinates::{Exact, Points};
use super::finished::Finished;
use super::places::{Place, place, ruler};
use super::solvable::Solvable;
use crate::accuracy::Estimate;
use crate::continuation::Record;
use crate::error::{Error, Result};
use crate::run::{CancelToken, Precision};

/// Enough points to keep all threads busy, and few enough to take little memory.
const CHUNK: usize = 1024;

type Receiver<'a> = &'a mut dyn FnMut(&[Exact; 2], [Estimate; 3]) -> ControlFlow<()>;

/// A bound on the error of the three functions at any place.
pub(crate) fn metric_error<F: Solvable>(summary: &Record<F>) -> Mp {
    let bits = Bits::new(summary.precision.bits());
    Mp::from_decimal(bits, summary.field_error.value()).mul_int(F::METRIC_GAIN)
}

/// Checks all points, then hands each with its fields to `each`, until that breaks off.
pub(crate) fn evaluate<F: Solvable>(
    solution: &Finished<F>,
    points: &Points,
    each: Receiver<'_>,
    cancel: &CancelToken,
) -> Result<()> {
    let summary = &solution.summary;
    points.require_coordinates(F::COORDINATES)?;
    let ruler = ruler(points, summary.dim, F::ln_smallest(summary), &summary.field_error, cancel)?;
    let place = |point| place(point, &ruler);
    let error = metric_error::<F>(summary);
    let estimates = |fields: &[Mp; 3]| fields.each_ref().map(|x| Estimate::new(x, &error));
    let mut outcome = Ok(());
    let rows = points.rows().par_iter().take_any_while(|_| !cancel.is_cancelled());
    let precision = precision_for(summary.precision, rows.map(place));
    solution.fields.with_sampler(precision, &mut |sample| {
        for chunk in points.rows().chunks(CHUNK).take_while(|_| !cancel.is_cancelled()) {
            let values = sample(&chunk.par_iter().map(place).collect::<Vec<_>>());
            if !values.iter().flatten().all(Mp::is_finite) {
                outcome =
                    Err(Error::BadInput("the solution's fields are not finite; verify it".into()));
                break;
            }
            let values: Vec<_> = values.par_iter().map(estimates).collect();
            if chunk.iter().zip(values).any(|(point, values)| each(point, values).is_break()) {
                break;
            }
        }
    });
    outcome.and_then(|()| cancel.check())
}

pub(crate) fn fields_at<F: Solvable>(solution: &Finished<F>, places: &[Place]) -> Vec<[Mp; 3]> {
    let mut values = Vec::new();
    let precision = precision_for(solution.summary.precision, places.par_iter().cloned());
    solution.fields.with_sampler(precision, &mut |sample| values = sample(places));
    values
}

/// Double-double adds no rounding to an f64 solution, but it has f64's range.
pub(super) fn precision_for(
    own: Precision,
    places: impl ParallelIterator<Item = Place>,
) -> Precision {
    let in_range = |[outwards, y]: Place| {
        let is_moderate = |value: &Mp| value.log10_abs() > -120.0 || *value == value.constant(0);
        is_moderate(&outwards) && is_moderate(&y) && outwards.to_f64() < 30.0
    };
    let is_narrow = matches!(own, Precision::F64 | Precision::Dd) && places.all(in_range);
    if is_narrow { Precision::Dd } else { Precision::Mpfr(own.bits() + 32) }
}
