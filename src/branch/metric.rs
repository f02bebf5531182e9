//! The paper's A, B and C at given points.

use std::ops::ControlFlow;

use blackstring_precision::{Bits, Decimal, Mp, Real, Scalar};
use rayon::prelude::*;

use super::places::{Place, place, ruler};
use super::{Exact, Points, Solution, Unit};
use crate::accuracy::{Estimate, Precision, in_precision};
use crate::error::{Error, Result};
use crate::scheme::{Fields, Layout, with_fields};
use crate::spectral::Bases;

/// Enough points to keep all threads busy, and few enough to take little memory.
const CHUNK: usize = 2048;

/// A, B and C at each place.
type Sampler<'a> = &'a dyn Fn(&[Place]) -> Vec<[Mp; 3]>;
type Receiver<'a> = &'a mut dyn FnMut(&[Exact; 2], [Estimate; 3]) -> ControlFlow<()>;

impl Solution {
    /// A, B and C at each point (r, z), for r ≥ 1 and any z, in units of r₀. The waist is at z = L/2.
    pub fn evaluate(&self, points: &[[Decimal; 2]]) -> Result<Vec<[Estimate; 3]>> {
        let rows = points.iter().map(|point| point.each_ref().map(Exact::from)).collect();
        let mut all = Vec::with_capacity(points.len());
        self.evaluate_each(&Points::new([Unit::R0; 2], rows)?, |_, values| {
            all.push(values);
            ControlFlow::Continue(())
        })?;
        Ok(all)
    }

    /// Hands each point, with its A, B and C, to `each`, in order and until that breaks off.
    ///
    /// All points are checked before the first call, and few values are held at a time.
    pub fn evaluate_each(
        &self,
        points: &Points,
        mut each: impl FnMut(&[Exact; 2], [Estimate; 3]) -> ControlFlow<()>,
    ) -> Result<()> {
        self.evaluate_chunks(points, &mut each)
    }

    /// Not generic, so that no caller compiles the numerics again.
    fn evaluate_chunks<'p>(&self, points: &'p Points, each: Receiver<'_>) -> Result<()> {
        let summary = &self.summary;
        let ruler = ruler(points, summary.dim, summary.ln_waist(), &summary.field_error)?;
        let bits = Bits::new(summary.precision.bits());
        let error = Mp::from_decimal(bits, summary.field_error.value());
        let estimates = |fields: &[Mp; 3]| fields.each_ref().map(|x| Estimate::new(x, &error));
        let placed = |chunk: &'p [[Exact; 2]]| {
            let places: Vec<Place> = chunk.par_iter().map(|point| place(point, &ruler)).collect();
            (self.precision_for(&places), places, chunk)
        };
        let mut chunks = points.rows().chunks(CHUNK).map(placed).peekable();
        let mut is_stopped = false;
        // There are two turns at most: a type that had to be widened stays wide.
        while !is_stopped && let Some(&(precision, ..)) = chunks.peek() {
            let serves = |needed: Precision| needed == precision || needed == Precision::Dd;
            self.with_sampler(precision, &mut |sample| {
                while !is_stopped
                    && let Some((_, places, chunk)) = chunks.next_if(|next| serves(next.0))
                {
                    let values = sample(&places);
                    if !values.iter().flatten().all(Mp::is_finite) {
                        let cause = "the solution's fields are not finite; verify it";
                        return Err(Error::BadInput(cause.into()));
                    }
                    let values: Vec<_> = values.par_iter().map(estimates).collect();
                    is_stopped = chunk
                        .iter()
                        .zip(values)
                        .any(|(point, values)| each(point, values).is_break());
                }
                Ok(())
            })?;
        }
        Ok(())
    }

    pub(crate) fn fields_at(&self, places: &[Place]) -> Vec<[Mp; 3]> {
        self.with_sampler(self.precision_for(places), &mut |sample| sample(places))
    }

    fn precision_for(&self, places: &[Place]) -> Precision {
        // Double-double adds no rounding to an f64 solution, but it has f64's range.
        let in_range = |[ln_r, y]: &Place| {
            let is_moderate =
                |value: &Mp| value.log10_abs() > -120.0 || *value == value.constant(0);
            is_moderate(ln_r) && is_moderate(y) && ln_r.to_f64() < 30.0
        };
        match self.summary.precision {
            Precision::F64 | Precision::Dd if places.iter().all(in_range) => Precision::Dd,
            other => Precision::Mpfr(other.bits() + 32),
        }
    }

    /// Converts the fields once, however often `work` samples them.
    fn with_sampler<R>(&self, precision: Precision, work: &mut dyn FnMut(Sampler<'_>) -> R) -> R {
        with_fields!(&self.fields, |fields| in_precision!(precision, |T, context| {
            sampling(&fields.convert::<T>(context), work)
        }))
    }
}

fn sampling<T: Real, L: Layout, R>(
    fields: &Fields<T, L>,
    work: &mut dyn FnMut(Sampler<'_>) -> R,
) -> R {
    let context = fields.length.context();
    let metric = L::metric(fields, &Bases::new(context));
    let at = |[ln_r, from_waist]: &Place| {
        let y = T::from_real(context, from_waist) * &fields.length;
        metric(&T::from_real(context, ln_r), &y)
            .map(|value| Mp::from_real(Bits::new(T::bits(context)), &value))
    };
    work(&|places| places.par_iter().map(at).collect())
}
