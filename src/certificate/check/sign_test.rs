//! On which side of the largest eigenvalue a parameter lies: Theorems 2 and 3 of `docs/proof.md`.

use super::dyadic::Dyadic;
use super::equation::Equation;
use super::integrate::advance;
use super::step::Step;
use crate::certificate::error::CertificateError;
use crate::certificate::meter::Meter;

/// Where a parameter is proved to lie, compared with the eigenvalue.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Below,
    Above,
}

/// Integrates outwards from the horizon until one of the two tests applies.
pub fn sign_test(
    equation: &dyn Equation,
    parameter: &Dyadic,
    steps: &[Step],
    name: &'static str,
    meter: &Meter,
) -> Result<Side, CertificateError> {
    let is_past_the_well = |r| equation.is_past_the_well(&r, parameter);
    if is_past_the_well(1.into()) {
        return Ok(Side::Above);
    }
    let (mut state, mut has_no_zero) = (None, true);
    for (index, step) in steps.iter().enumerate() {
        let (end, range) = advance(equation, parameter, step, state.as_ref(), meter)?;
        if end.value.is_negative() {
            return Ok(Side::Below);
        }
        // If ψ is falling through zero just here, the next step decides.
        if !end.value.is_positive() && !end.slope.is_negative() {
            return Err(CertificateError::ErrorBoundTooLarge { bound: name, step: index + 1 });
        }
        // Between two positive ends, ψ could dip below zero only in the well, and by two zeros.
        has_no_zero &= end.value.is_positive()
            && (equation.has_one_zero() || range.is_positive() || is_past_the_well(step.start()));
        if has_no_zero && end.slope.is_positive() && is_past_the_well(step.end()) {
            return Ok(Side::Above);
        }
        state = Some(end);
    }
    Err(CertificateError::TooFewSteps { bound: name })
}
