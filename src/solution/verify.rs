//! Holds a solution that came from a file to its claims.

use blackstring_precision::{Bits, Mp, Real, Scalar};
use serde::Serialize;

use super::finished::{Finished, Method};
use super::metric::{fields_at, metric_error};
use super::solvable::Solvable;
use super::solver::Request;
use crate::accuracy::{Goal, Residual, tenth_power};
use crate::continuation::{
    Checks, Name, Record, SLOPE_LOSS, SummaryOf, require_below, require_near,
};
use crate::error::{Error, Result, SolverError};
use crate::numerics::solver::largest;
use crate::run::{Control, Scheme, Stage};

/// A solution may claim this many digits more than can be asked for, since it overshoots its goal.
const OVERSHOOT: u32 = 8;
/// The digits by which a check may come out above its claim: it is measured on the same fields.
const CLAIM_ALLOWANCE: f64 = 1.0;
/// The digits by which quantities that were not read off the fields may differ from those that are.
const UNREAD_ALLOWANCE: f64 = 2.0;
/// The share of the work that the saved fields take, before the finer solution.
const OWN_SHARE: f64 = 0.3;

/// How well two schemes agree at one point of the branch.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CrossCheck {
    /// The other scheme.
    pub scheme: Scheme,
    /// The digits to which all quantities agree, as far as both solutions give them.
    pub quantity_digits: u32,
    /// The decimal places to which the fields agree, from the smallest structure to far away, as
    /// far as the bounds of both cover them.
    pub field_digits: u32,
}

/// The most digits that any slope claims, of the quantity's scale.
fn slope_digits<F: Solvable>(summary: &Record<F>) -> f64 {
    let Some(slopes) = summary.slopes.as_ref().filter(|_| !F::is_singular(&summary.target)) else {
        return 0.0;
    };
    let [values, errors] = [(&summary.quantities, 0), (slopes, 1)]
        .map(|(of, part)| F::map(of, |estimate| estimate.parts::<Mp>(Bits::new(64))[part].clone()));
    let digits = |quantity| F::scale(quantity, &values).log10_abs() - errors[quantity].log10_abs();
    F::Quantity::all().map(digits).fold(0.0, f64::max)
}

/// The same problem, at the digits that the fields claim and `more`.
fn request<F: Solvable>(
    summary: &Record<F>,
    method: &'static dyn Method<F>,
    more: u32,
    control: &Control,
) -> Request<F> {
    let claimed = (-summary.field_error.log10()).min(F::digits(&summary.quantities));
    let claimed = claimed.max(
        slope_digits::<F>(summary) + SLOPE_LOSS
            - F::cancelled_digits(summary.dim, F::position(&summary.quantities)),
    ) as u32;
    let goal = |digits: u32| Goal::aiming_at(digits.clamp(1, F::MOST_DIGITS + OVERSHOOT) + more);
    // A shortcut loses no digits to a small difference, and so adds none for it.
    let of_fields = goal(claimed.max(-summary.field_error.log10() as u32));
    let has_shortcut = method.has_shortcut(summary.dim, &summary.target, of_fields);
    let goal = if has_shortcut && summary.slopes.is_some() { of_fields } else { goal(claimed) };
    Request { method, dim: summary.dim, goal, control: control.clone() }
}

fn bits<F: Solvable>(summary: &Record<F>) -> Bits {
    Bits::new(summary.precision.bits() + 64)
}

/// The bytes that [`verify`] is expected to take, or the refusal if they do not fit.
pub(crate) fn afford_verifying<F: Solvable>(summary: &Record<F>, control: &Control) -> Result<u64> {
    let finer = request::<F>(summary, F::method(summary.scheme)?, 1, control);
    let own = Request {
        goal: Goal { precision: Some(summary.precision), ..finer.goal },
        ..finer.clone()
    };
    Ok(finer.afford(&summary.target)?.max(own.afford(&summary.target)?))
}

/// Recomputes the equations' residuals, the quantities and the checks from the fields alone, then
/// tests the error bounds against a finer solution. Returns the summary with the new checks.
pub(crate) fn verify<F: Solvable>(own: &Finished<F>, control: &Control) -> Result<Record<F>> {
    let (summary, bits) = (&own.summary, bits::<F>(&own.summary));
    afford_verifying::<F>(summary, control)?;
    let found =
        own.fields.remeasure(summary, &control.part(0.0, OWN_SHARE).begin(Stage::Verifying)?)?;
    let values = F::map(&found.quantities, |of| of.value.clone());
    let (is_singular, field_digits) =
        (F::is_singular(&summary.target), -summary.field_error.log10());
    let slack = match is_singular {
        true => tenth_power(bits, field_digits - found.amplification - UNREAD_ALLOWANCE),
        // A shortcut can know a small difference better than the fields give it.
        false if found.is_shortcut => tenth_power(bits, field_digits),
        false => Mp::int(bits, 0),
    };
    for quantity in F::Quantity::all() {
        let found = [values[quantity].clone(), F::scale(quantity, &values) * &slack];
        require_near(quantity.name(), &summary.quantities[quantity], found)?;
    }

    let finer = request::<F>(summary, F::method(summary.scheme)?, 1, &control.part(OWN_SHARE, 1.0));
    let finer = finer.prepare()?.solve(&summary.target, Some(own))?;
    let [_, residue] = require_agreement(own, &finer)?;
    if let (Some(claimed), Some(found)) = (&summary.slopes, &finer.summary.slopes) {
        for quantity in F::Quantity::all() {
            require_near("slope", &claimed[quantity], found[quantity].parts(bits))?;
        }
    }
    let [zeroth_law, constraint] = &found.laws;
    let mut checks =
        Checks::new::<F>(summary.dim, &found.quantities, [zeroth_law, constraint, &residue]);
    if found.is_shortcut {
        // The saved fields give no derivative; the finer solution of the same point has one.
        checks.first_law = finer.summary.checks.first_law;
    }
    let position = F::position(&summary.quantities);
    checks.require_within::<F>(&summary.field_error, position)?;
    require_claimed_checks::<F>(summary, &checks, found.usable_digits)?;
    Ok(SummaryOf { checks, ..summary.clone() })
}

/// Fails if a file understates a check. Rounding differs between CPUs, and the first law and the
/// residue are measured against another solution than they were, so each has a floor.
fn require_claimed_checks<F: Solvable>(
    summary: &Record<F>,
    found: &Checks,
    usable_digits: f64,
) -> Result<()> {
    let [smarr, first_law, zeroth_law, constraint] =
        Checks::allowances::<F>(F::position(&summary.quantities));
    let (rounding, bound) = (-usable_digits, summary.field_error.log10());
    let floors =
        [smarr + rounding, first_law + bound, zeroth_law + rounding, constraint + rounding, bound];
    let mut each = summary.checks.named().into_iter().zip(found.named()).zip(floors);
    each.try_for_each(|(((check, claimed), (_, found)), floor)| {
        require_below(check, found, claimed.log10().max(floor) + CLAIM_ALLOWANCE)
    })
}

/// Solves the same point with another scheme. It fails if they differ by more than their bounds.
pub(crate) fn cross_check<F: Solvable>(own: &Finished<F>, control: &Control) -> Result<CrossCheck> {
    let summary = &own.summary;
    let (method, third) = (F::other_method(summary)?, F::third_method(summary));
    let share = if third.is_some() { 0.5 } else { 1.0 };
    // Rounded values may be equal, so their gap alone would claim digits that neither has.
    let held = |of: &Record<F>| [F::digits(&of.quantities), -metric_error::<F>(of).log10_abs()];
    let mut shared = held(summary).map(|digits| digits.min(summary.precision.digits()));
    for (method, start) in [(method, 0.0)].into_iter().chain(third.map(|third| (third, share))) {
        let mut other = request::<F>(summary, method, 0, &control.part(start, start + share));
        other.goal = other.method.admit(summary.dim, &summary.target, other.goal)?;
        other.afford(&summary.target)?;
        let found = match F::OVERLAP {
            Some(overlap) => other.prepare()?.alternative(own).unwrap_or_else(|| {
                Err(Error::OutOfReach(format!(
                    "there is no cross-check at {}: the two layouts overlap only for {overlap}",
                    summary.target
                )))
            }),
            None => other.solve(&summary.target),
        };
        let found = found?;
        let (gaps, theirs) = (require_agreement(own, &found)?, held(&found.summary));
        shared = [0, 1].map(|of| shared[of].min(theirs[of]).min(-gaps[of].log10_abs()));
    }
    let [quantity_digits, field_digits] = shared.map(|digits| digits as u32);
    Ok(CrossCheck { scheme: method.scheme(), quantity_digits, field_digits })
}

/// The largest relative gap in a quantity, and the largest gap in a field.
fn require_agreement<F: Solvable>(own: &Finished<F>, other: &Finished<F>) -> Result<[Mp; 2]> {
    let bits = bits::<F>(&own.summary);
    let gap = |quantity: F::Quantity| {
        let [value, error] = other.summary.quantities[quantity].parts::<Mp>(bits);
        let gap = require_near(
            quantity.name(),
            &own.summary.quantities[quantity],
            [value.clone(), error],
        )?;
        Ok(if value == value.constant(0) { gap } else { gap / value })
    };
    let quantities = largest(bits, F::Quantity::all().map(gap).collect::<Result<Vec<_>>>()?);

    let exact = |place: [f64; 2]| place.map(|value| Mp::from_real(bits, &value));
    let places: Vec<_> = F::test_places(&own.summary).into_iter().map(exact).collect();
    let [mine, theirs] =
        [own, other].map(|solution| fields_at(solution, &places).into_iter().flatten());
    let fields = largest(bits, mine.zip(theirs).map(|(mine, theirs)| mine - theirs));
    if !fields.is_finite() {
        return Err(SolverError::NotFinite.into());
    }
    let [mine, theirs] = [own, other].map(|solution| metric_error::<F>(&solution.summary));
    require_below("fields", &Residual::new(&fields), Residual::new(&(mine + theirs)).log10())?;
    Ok([quantities, fields])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::accuracy::Estimate;
    use crate::family::string::{Strings, Target};
    use crate::run::Options;

    /// With L too long by a `share`, and a bound that knows nothing of it.
    fn string(beta_c: &str, share: f64) -> Finished<Strings> {
        let target = Target::beta_c(beta_c).unwrap();
        let request = Request::new(6, &target, &Options::default().digits(5)).unwrap();
        let mut solver = request.prepare().unwrap();
        let length = solver.setting.length.to_f64() * (1.0 + share);
        solver.setting.length = Estimate::new(&length, &1e-13);
        solver.solve(&target, None).unwrap()
    }

    #[test]
    fn a_solution_on_the_wrong_circle_fails_the_cross_check() {
        let control = Control::default();
        assert!(cross_check(&string("0.8", 0.0), &control).unwrap().quantity_digits >= 5);
        let found = cross_check(&string("0.8", 1e-4), &control);
        assert!(matches!(found, Err(Error::CheckFailed { .. })), "{found:?}");
    }

    #[test]
    fn fields_that_were_solved_at_another_place_fail_though_the_quantities_agree() {
        let sound = string("0.8", 0.0);
        let spoiled = Finished { fields: string("0.8001", 0.0).fields, ..sound.clone() };
        let found = require_agreement(&spoiled, &sound);
        assert!(matches!(found, Err(Error::CheckFailed { check: "fields", .. })), "{found:?}");
    }
}
