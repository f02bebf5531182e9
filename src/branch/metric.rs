//! The paper's A, B and C at given points.

use blackstring_precision::{Bits, Decimal, Mp, Real, Scalar};
use rayon::prelude::*;

use super::Solution;
use super::setting::length;
use crate::accuracy::{Estimate, Options, Precision, in_precision};
use crate::error::{Error, Result};
use crate::scheme::{Fields, Layout, Polar, with_fields};
use crate::spectral::Bases;

/// The most digits of L_GL that placing a point may take.
const MOST_LENGTH_DIGITS: f64 = 300.0;

/// ln r, and the distance from the nearest waist over L.
pub(crate) type Place = [Mp; 2];

impl Solution {
    /// A, B and C at each point (r, z), for r ≥ 1 and any z, in units of r₀. The waist is at z = L/2.
    pub fn evaluate(&self, points: &[[Decimal; 2]]) -> Result<Vec<[Estimate; 3]>> {
        if let Some([r, _]) = points.iter().find(|[r, _]| *r.to_rational() < 1) {
            return Err(Error::out_of_range("r", r, "at least 1, the horizon"));
        }
        let bits = Bits::new(self.summary.precision.bits());
        let error = Mp::from_decimal(bits, self.summary.field_error.value());
        let values = self.fields_at(&self.places(points)?);
        if !values.iter().flatten().all(Mp::is_finite) {
            return Err(Error::BadInput("the solution's fields are not finite; verify it".into()));
        }
        Ok(values
            .par_iter()
            .map(|fields| fields.each_ref().map(|value| Estimate::new(value, &error)))
            .collect())
    }

    /// Reduces each z by the period. A z far out, or near a thin waist, needs L to more digits
    /// than the solution has, so L_GL is computed as exactly as the points call for.
    fn places(&self, points: &[[Decimal; 2]]) -> Result<Vec<Place>> {
        let summary = &self.summary;
        let ln_waist = summary.ln_waist();
        let wanted = (2.0 - summary.field_error.log10()).clamp(4.0, 150.0);
        let mut digits = wanted + 4.0;
        loop {
            let bits = Bits::new((4.0 * digits) as u32 + 64);
            let length = length::<Polar>(summary.dim, digits as u32 + 2, &Options::default())?;
            let length = Mp::from_decimal(bits, length.value());
            let place = |[r, z]: &[Decimal; 2]| {
                let turns = Mp::from_decimal(bits, z).abs() / &length;
                let from_waist = (turns.clone() % turns.constant(1) - Mp::ratio(bits, 1, 2)).abs();
                let above = rug::Float::with_val(Mp::bits(bits), r.to_rational().clone() - 1);
                let ln_r = Mp::from_float(bits, &above).ln_1p();
                let log10_distance = from_waist.log10_abs().max(ln_r.log10_abs() / 2.0 - 1.0);
                let nearness = -log10_distance.max(ln_waist / std::f64::consts::LN_10).min(0.0);
                ([ln_r, from_waist], wanted + nearness + turns.log10_abs().max(0.0))
            };
            let (places, needs): (Vec<Place>, Vec<f64>) = points.par_iter().map(place).unzip();
            let Some((row, &need)) = needs
                .iter()
                .enumerate()
                .max_by(|a, b| a.1.total_cmp(b.1))
                .filter(|most| *most.1 > digits)
            else {
                return Ok(places);
            };
            if need > MOST_LENGTH_DIGITS {
                let allowed = format!(
                    "small enough for {MOST_LENGTH_DIGITS} digits of L to place it in the period"
                );
                return Err(Error::out_of_range("z", &points[row][1], allowed));
            }
            digits = need + 4.0;
        }
    }

    pub(crate) fn fields_at(&self, places: &[Place]) -> Vec<[Mp; 3]> {
        // Double-double adds no rounding to an f64 solution, but it has f64's range.
        let in_range = |[ln_r, y]: &Place| {
            let is_moderate =
                |value: &Mp| value.log10_abs() > -120.0 || *value == value.constant(0);
            is_moderate(ln_r) && is_moderate(y) && ln_r.to_f64() < 30.0
        };
        let precision = match self.summary.precision {
            Precision::F64 | Precision::Dd if places.iter().all(in_range) => Precision::Dd,
            other => Precision::Mpfr(other.bits() + 32),
        };
        with_fields!(&self.fields, |fields| in_precision!(precision, |T, context| {
            evaluate(&fields.convert::<T>(context), places)
        }))
    }
}

fn evaluate<T: Real, L: Layout>(fields: &Fields<T, L>, places: &[Place]) -> Vec<[Mp; 3]> {
    let context = fields.length.context();
    let metric = L::metric(fields, &Bases::new(context));
    let at = |[ln_r, from_waist]: &Place| {
        let y = T::from_real(context, from_waist) * &fields.length;
        metric(&T::from_real(context, ln_r), &y)
            .map(|value| Mp::from_real(Bits::new(T::bits(context)), &value))
    };
    places.par_iter().map(at).collect()
}
