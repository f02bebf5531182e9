//! The work that a claim can need: the steps to write, and how far to cut down those that are read.

use super::plan::{ShootingPlan, target_bits};
use crate::certificate::check::{Claim, Equation, Hint, Step, work_of_both};
use crate::certificate::error::CertificateError;
use crate::certificate::meter::Meter;

/// Hints are cut to those for this many bits more than are needed, so that the cut never decides.
const SPARE_BITS: u32 = 16;
/// Steps may always take this much work, about 0.2 s, however they are laid out.
const FREE_WORK: u64 = 200_000_000;

/// Proves a `claim` of `digits` digits, and returns the steps that did. Their bits double for as long
/// as they decide nothing, as they must for stability near k_GL.
pub fn prove_with_own_steps(
    plan: &dyn ShootingPlan,
    claim: &Claim,
    digits: u32,
    meter: &Meter,
) -> Result<Vec<Step>, CertificateError> {
    let mut bits = target_bits(digits + 1);
    let mut steps = plan.steps(bits, bits)?;
    loop {
        let Err(failure) = claim.prove(plan.equation(), &steps, meter) else { return Ok(steps) };
        if matches!(failure, CertificateError::Cancelled | CertificateError::WrongSide { .. }) {
            return Err(failure);
        }
        bits *= 2;
        steps = plan.steps(bits, bits).map_err(|_| failure)?;
        meter.expect(work_of_both(plan.equation(), &steps));
    }
}

/// Proves a `claim` of `digits` digits with the `hinted` steps, as far as they are allowed.
pub fn prove_with_hints(
    plan: &dyn ShootingPlan,
    claim: &Claim,
    digits: u32,
    hinted: &[Step],
    meter: &Meter,
) -> Result<(), CertificateError> {
    let steps = allowed_steps(plan, claim, digits, hinted, meter)?;
    meter.expect(work_of_both(plan.equation(), &steps));
    claim.prove(plan.equation(), &steps, meter)
}

/// The steps with which to test a `claim` of `digits` digits, given the `hinted` ones.
///
/// One bound may lie much nearer to k_GL than the other, and so need more than the width suggests.
/// The allowance therefore doubles for as long as our own steps cannot decide the claim.
fn allowed_steps(
    plan: &dyn ShootingPlan,
    claim: &Claim,
    digits: u32,
    hinted: &[Step],
    meter: &Meter,
) -> Result<Vec<Step>, CertificateError> {
    let equation = plan.equation();
    let mut bits = target_bits(digits + 1);
    // Once our own steps are past the limits on hints, those limits are the tighter rule.
    while let Ok(ample) = plan.steps(bits + SPARE_BITS, bits + SPARE_BITS) {
        let allowed = cut(equation, hinted, &ample)?;
        if allowed == hinted {
            break;
        }
        let own = plan.steps(bits, bits)?;
        meter.expect(work_of_both(equation, &own) + work_of_both(equation, hinted));
        match claim.prove(equation, &own, meter) {
            Ok(()) | Err(CertificateError::WrongSide { .. }) => return Ok(allowed),
            Err(CertificateError::Cancelled) => return Err(CertificateError::Cancelled),
            Err(_) => bits *= 2,
        }
    }
    Ok(hinted.to_vec())
}

/// `hinted`, with no more terms and bits than any of `ample` has, and no more steps than it pays for.
fn cut(
    equation: &dyn Equation,
    hinted: &[Step],
    ample: &[Step],
) -> Result<Vec<Step>, CertificateError> {
    let terms = ample.iter().map(|step| step.hint.terms).max().unwrap_or_default();
    let bits = ample.iter().map(|step| step.hint.bits).max().unwrap_or_default();
    let fullest = |step: &Step| Step { hint: Hint { terms, bits, ..step.hint }, ..*step };
    let budget = work_of_both(equation, &Vec::from_iter(ample.iter().map(fullest))).max(FREE_WORK);

    let capped = |&Step { hint, .. }: &Step| Hint {
        terms: hint.terms.min(terms),
        bits: hint.bits.min(bits),
        ..hint
    };
    let mut steps = Step::chain(&Vec::from_iter(hinted.iter().map(capped)), equation.limits())?;
    while work_of_both(equation, &steps) > budget {
        steps.pop();
    }
    Ok(steps)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::certificate::limits::{DIMENSIONS, MAX_DIGITS};
    use crate::certificate::meter::UNWATCHED;
    use crate::certificate::search::ThresholdPlan;

    #[test]
    fn the_hints_that_certify_writes_are_never_cut() {
        for dim in DIMENSIONS {
            let plan = Meter::run(UNWATCHED, |meter| ThresholdPlan::new(dim, meter)).unwrap();
            let equation = plan.equation();
            for digits in [1, 2, 12, 100, 1234, MAX_DIGITS] {
                let bits = target_bits(digits + 1);
                let [written, ample] = [bits, bits + SPARE_BITS].map(|b| plan.steps(b, b).unwrap());
                assert_eq!(cut(equation, &written, &ample), Ok(written), "D = {dim}, {digits}");
            }
        }
    }
}
