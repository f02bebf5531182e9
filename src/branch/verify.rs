//! Holds a solution that came from a file to its claims.

use blackstring_precision::{Bits, Dual, Mp, Real, Scalar};
use serde::Serialize;

use super::checks::require_below;
use super::near_uniform::is_near_uniform;
use super::places::Place;
use super::refine::{scale, widened};
use super::setting::{Setting, advise};
use super::target::MOST_DIGITS;
use super::{Checks, Solution, Summary};
use crate::accuracy::{Estimate, Goal, Options, Residual, Scheme, in_precision};
use crate::error::{Error, Result};
use crate::physics::thermodynamics::{Quantities, Quantity};
use crate::scheme::{Fields, Layout, Mesh, in_scheme, with_fields};
use crate::solver::{Newton, SolverError, largest};
use crate::spectral::Bases;

/// How well the two schemes agree at one point of the branch.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CrossCheck {
    /// The other scheme.
    pub scheme: Scheme,
    /// The digits to which all quantities agree, as far as both solutions give them.
    pub quantity_digits: u32,
    /// The decimal places to which A, B and C agree, from the waist to far away.
    pub field_digits: u32,
}

impl Solution {
    /// Recomputes the equations' residuals, the quantities and the checks from the fields alone,
    /// then tests the error bounds against a finer solution. Returns the summary with the new checks.
    pub fn verify(&self, options: &Options) -> Result<Summary> {
        with_fields!(&self.fields, |fields| self.verify_fields(fields, options))
    }

    /// Solves the same point with the other scheme. It fails if they differ by more than their bounds.
    pub fn cross_check(&self, options: &Options) -> Result<CrossCheck> {
        let scheme =
            if self.summary.scheme == Scheme::Polar { Scheme::Published } else { Scheme::Polar };
        let options = options.clone().scheme(scheme);
        let other = in_scheme!(scheme, |L| {
            Setting::<L>::admit(self.summary.dim, &self.summary.target, &Options::default())?;
            let setting = Setting::<L>::with_goal(self.summary.dim, self.goal(0), &options);
            advise(&options, setting.and_then(|setting| setting.solve(&self.summary.target)))?
        });
        let [quantities, fields] = self.require_agreement(&other)?;
        let digits = |gap: Mp| (-gap.log10_abs()).min(self.summary.precision.digits()) as u32;
        Ok(CrossCheck { scheme, quantity_digits: digits(quantities), field_digits: digits(fields) })
    }

    /// Aims at the digits that the fields claim, and `more`.
    fn goal(&self, more: u32) -> Goal {
        let claimed = (-self.summary.field_error.log10()).min(self.digits()) as u32;
        Goal { digits: claimed.clamp(1, MOST_DIGITS + 8) + more, required: 1, precision: None }
    }

    fn bits(&self) -> Bits {
        Bits::new(self.summary.precision.bits() + 64)
    }

    fn verify_fields<L: Layout>(
        &self,
        fields: &Fields<Mp, L>,
        options: &Options,
    ) -> Result<Summary> {
        let summary = &self.summary;
        options.announce(format_args!("recomputing the equations and the quantities"));
        let (found, mut checks) = in_precision!(summary.precision, |T, context| self
            .remeasure(&fields.convert::<T>(context))?);
        // Beside the uniform string the quantities were interpolated, and not read off these fields.
        let slack = match is_near_uniform(&summary.target) {
            true => {
                2.0 + L::amplification(summary.dim, 0.0, -summary.field_error.log10())
                    + summary.field_error.log10()
            }
            false => f64::NEG_INFINITY,
        };
        for (quantity, claimed) in summary.quantities.iter() {
            let slack = Mp::from_real(self.bits(), &10f64.powf(slack))
                * scale(quantity, &found[quantity].value);
            require_near(quantity.name(), claimed, [found[quantity].value.clone(), slack])?;
        }
        checks.require_within(&summary.field_error, summary.b0())?;

        let finer = Setting::<L>::with_goal(summary.dim, self.goal(1), options)?
            .solve_from(&summary.target, self)?;
        let [_, residue] = self.require_agreement(&finer)?;
        if let (Some(claimed), Some(found)) = (&summary.slopes, &finer.summary.slopes) {
            claimed.iter().try_for_each(|(quantity, claimed)| {
                require_near("slope", claimed, found[quantity].parts(self.bits())).map(drop)
            })?;
        } else {
            checks.first_law = finer.checks().first_law.clone();
        }
        checks.residue = Residual::new(&residue);
        Ok(Summary { checks, ..summary.clone() })
    }

    /// The quantities and the checks, if the fields solve the equations.
    fn remeasure<T: Real, L: Layout>(
        &self,
        fields: &Fields<T, L>,
    ) -> Result<(Quantities<Dual<Mp, 1>>, Checks)> {
        let (summary, context) = (&self.summary, fields.length.context());
        let bases = Bases::new(context);
        let mesh = L::mesh(fields, &bases);
        let (system, row) = mesh.system(&summary.target.parameter(context));
        let near_uniform = is_near_uniform(&summary.target);
        // At the bifurcation the Jacobian is singular, and the preconditioner nearly so.
        let ceiling = summary.field_error.log10() + if near_uniform { 5.0 } else { 0.5 };
        let unmoved = Newton::new(f64::NEG_INFINITY, 0.0);
        let converged = unmoved.solve(&system, fields.values(&bases));
        let residual =
            converged.as_ref().map_or(f64::NAN, |converged| 10f64.powf(converged.log10_residual));
        require_below("equations", &Residual::new(&residual), ceiling.min(-1.0))?;
        let mut converged = converged?;

        let digits = (2.0 - summary.field_error.log10()).min(T::digits(context) - 3.0);
        let newton = Newton { digits, rounding_digits: digits - 6.0, ..unmoved };
        let v = match near_uniform {
            true => vec![T::int(context, 0); converged.solution.len()],
            false => newton.tangent(&system, &mut converged, row, None)?,
        };
        let reading = mesh.reading(&converged.solution, &v);
        Ok((
            widened(fields.d(), &reading),
            Checks::measure(fields.d(), &mesh, &converged.solution, &reading),
        ))
    }

    /// The largest relative gap in a quantity, and the largest gap in a field.
    fn require_agreement(&self, other: &Self) -> Result<[Mp; 2]> {
        let bits = self.bits();
        let gap = |(quantity, own): (Quantity, &Estimate)| {
            let [value, error] = other.quantities()[quantity].parts::<Mp>(bits);
            let gap = require_near(quantity.name(), own, [value.clone(), error])?;
            Ok(if value == value.constant(0) { gap } else { gap / value })
        };
        let quantities =
            largest(bits, self.quantities().iter().map(gap).collect::<Result<Vec<_>>>()?);

        let places = self.survey();
        let (own, others) = (self.fields_at(&places), other.fields_at(&places));
        let fields = largest(
            bits,
            own.into_iter()
                .flatten()
                .zip(others.into_iter().flatten())
                .map(|(own, other)| own - other),
        );
        if !fields.is_finite() {
            return Err(SolverError::NotFinite.into());
        }
        let [own, other] = [self, other]
            .map(|solution| Mp::from_decimal(bits, solution.summary.field_error.value()));
        require_below("fields", &Residual::new(&fields), Residual::new(&(own + other)).log10())?;
        Ok([quantities, fields])
    }

    /// Points on no grid, at every scale from inside the waist to far past the outer edge.
    fn survey(&self) -> Vec<Place> {
        let depth = -self.summary.ln_waist();
        let scales = (0..40).map(|step| (-depth * f64::from(step) / 39.0).exp());
        let near =
            scales.flat_map(|w| [[0.0, 0.5 * w], [0.3 * w * w, 0.37 * w], [0.9 * w * w, 0.0]]);
        let far =
            (1..30).flat_map(|step| [0.0, 0.21, 0.5].map(|y| [0.01 * f64::from(step * step), y]));
        near.chain(far)
            .chain([[0.0; 2]])
            .map(|place| place.map(|value| Mp::from_real(self.bits(), &value)))
            .collect()
    }
}

/// The gap between a claim and what was found, if their errors cover it.
fn require_near(check: &'static str, claimed: &Estimate, [value, error]: [Mp; 2]) -> Result<Mp> {
    let [claimed, claimed_error] = claimed.parts::<Mp>(value.context());
    let (gap, allowed) = ((claimed - value).abs(), claimed_error + error);
    if gap <= allowed {
        return Ok(gap);
    }
    let [found, ceiling] = [gap, allowed].map(|size| Residual::new(&size).to_string());
    Err(Error::CheckFailed { check, found, ceiling })
}
