//! What can be held against a solution's claims in milliseconds, and so is whenever one is loaded.

use blackstring_precision::{Bits, Decimal, Mp, Real, Scalar};

use super::finished::Finished;
use super::metric::{fields_at, metric_error};
use super::places::length_bounds;
use super::solvable::{Claim, Solvable};
use crate::accuracy::{Estimate, PROPAGATION_BITS, Residual, rounding_floor};
use crate::continuation::{Name, Record, require_below, require_near};
use crate::error::{Error, Result};
use crate::physics::thermodynamics::{Common, smarr};
use crate::run::Precision;

/// No quantity, slope or check comes near 10 to this power, or to its negative but for λ.
const LARGEST_POWER: f64 = 300.0;
/// The digits by which the fields may jump at a joint beyond their bound, or a quantity's bound
/// lie below the one that all share.
const ALLOWANCE: f64 = 1.0;
/// The fewest digits that L is ever computed to.
const LEAST_LENGTH_DIGITS: f64 = 9.0;

/// Refuses numbers that no solution could have, and an L that is not the dimension's.
pub(crate) fn require_ranges<F: Solvable>(summary: &Record<F>, length: &Mp) -> Result<()> {
    F::validate_saved(summary)?;
    let refuse =
        |name: &str, range: &str| Err(Error::BadInput(format!("its {name} must be {range}")));
    let sign = |number: &Decimal| number.to_rational().cmp0();
    let is_moderate = |of: &Estimate| {
        of.parts::<Mp>(Bits::new(64)).iter().all(|part| part.log10_abs() < LARGEST_POWER)
    };
    let is_exact = F::is_exact(&summary.target);
    for quantity in F::Quantity::all() {
        let (of, name) = (&summary.quantities[quantity], quantity.name());
        let is_bounded = sign(of.error()).is_gt() && of.digits() > 0.0;
        if sign(of.value()).is_lt()
            || !is_moderate(of)
            || !(is_bounded || is_exact && sign(of.error()).is_eq())
        {
            return refuse(name, "positive, with a positive error that is smaller");
        }
        let slope = summary.slopes.as_ref().map(|slopes| &slopes[quantity]);
        if slope.is_some_and(|slope| !sign(slope.error()).is_gt() || !is_moderate(slope)) {
            return refuse(
                &format!("slope of {name}"),
                "of a moderate size, with a positive error",
            );
        }
    }
    if summary.slopes.is_none() && !F::is_singular(&summary.target) {
        return refuse("slopes", "given, except beside the uniform string");
    }
    if let Some((name, _)) =
        summary.checks.named().iter().find(|(_, size)| sign(size.value()).is_lt())
    {
        return refuse(name, "at least 0");
    }
    let (claimed, held) = (-summary.field_error.log10(), summary.precision.digits());
    if !sign(summary.field_error.value()).is_gt() || !(0.0..held).contains(&claimed) {
        return refuse(
            "field_error",
            &format!("between 1 and the rounding of {}", summary.precision),
        );
    }

    // The fields of an exact solution do not depend on L, so their bound says nothing of it.
    let digits = if is_exact || F::is_singular(&summary.target) {
        claimed.min(LEAST_LENGTH_DIGITS)
    } else {
        claimed
    };
    let digits = digits.clamp(LEAST_LENGTH_DIGITS, f64::from(2 * F::MOST_DIGITS));
    let (lower, _) = length_bounds(summary.dim, digits as u32 + 2)?;
    let gap = (length.to_float() / lower - 1_u32).abs();
    if Mp::from_float(Bits::new(64), &gap).log10_abs() > -digits {
        return refuse(
            "length",
            &format!("L_GL of D = {}, to the digits of its fields", summary.dim),
        );
    }
    Ok(())
}

fn require_all(comparisons: Vec<Claim>) -> Result<()> {
    comparisons
        .into_iter()
        .try_for_each(|(name, claimed, found)| require_near(name, &claimed, found).map(drop))
}

/// Fails if the numbers of a summary, which are within their ranges, contradict each other.
pub(crate) fn require_consistent<F: Solvable>(summary: &Record<F>) -> Result<()> {
    let (of, bits) = (&summary.quantities, Bits::new(PROPAGATION_BITS));
    let goal = F::parameter::<Mp>(&summary.target, bits);
    let [value, error] = F::measure(goal.kind, of, bits);
    let ceiling = error.mul_int(2) + rounding_floor(value.abs(), Precision::Mpfr(PROPAGATION_BITS));
    require_below("target", &Residual::new(&(value - goal.value)), ceiling.log10_abs())?;
    F::require_target(summary)?;
    require_all(F::relations(summary))?;

    let residual = Estimate::propagated(F::COMMON.map(|quantity| &of[quantity]).all(), |all| {
        smarr(summary.dim as i32 - 3, &Common::from(all))
    });
    let name = "Smarr (of mass, tension, temperature and entropy)";
    require_near(name, &Estimate::exact(0), residual.parts(bits))?;

    let position = F::position(of);
    summary.checks.require_within::<F>(&summary.field_error, position)?;
    require_below("residue", &summary.checks.residue, summary.field_error.log10())?;
    if F::is_singular(&summary.target) || F::cancelled_digits(summary.dim, position) > 0.0 {
        return Ok(());
    }
    // Away from the start of a branch, one bound serves the fields and all quantities.
    let values = F::map(of, |estimate| Mp::from_decimal(bits, estimate.value()));
    F::Quantity::all().try_for_each(|quantity| {
        let shared = Mp::from_decimal(bits, of[quantity].error()) / F::scale(quantity, &values);
        require_below("shared bound", &summary.field_error, shared.log10_abs() + ALLOWANCE)
    })
}

/// Fails if the fields do not meet at their joints, or do not give the quantities on the horizon.
pub(crate) fn require_consistent_fields<F: Solvable>(solution: &Finished<F>) -> Result<()> {
    let summary = &solution.summary;
    require_below(
        "joints",
        &Residual::new(&solution.fields.jump()),
        summary.field_error.log10() + ALLOWANCE,
    )?;
    let error = metric_error::<F>(summary);
    let estimates = |fields: [Mp; 3]| fields.map(|field| Estimate::new(&field, &error));
    require_all(F::readings(summary, &|places| {
        fields_at(solution, places).into_iter().map(estimates).collect()
    }))
}
