//! On which side of k_GL a wavenumber lies: Theorem 2 of `docs/proof.md`.

use super::dyadic::Dyadic;
use super::equation::Equation;
use super::integrate::{BOUND_BITS, advance, bound};
use super::step::Step;
use crate::certificate::error::CertificateError;
use crate::certificate::meter::Meter;

/// Where a wavenumber is proved to lie, compared with k_GL.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Below,
    Above,
}

/// Integrates outwards from the horizon until one of the tests of Theorem 2 applies.
pub fn sign_test(
    equation: Equation,
    k_squared: &Dyadic,
    steps: &[Step],
    name: &'static str,
    meter: &Meter,
) -> Result<Side, CertificateError> {
    let is_past_the_well = |r| bound(&equation.depth(&r)).is_below(&k_squared.ball(BOUND_BITS));
    if is_past_the_well(1.into()) {
        return Ok(Side::Above);
    }
    let mut state = None;
    for (index, step) in steps.iter().enumerate() {
        let end = advance(equation, k_squared, step, state.as_ref(), meter)?;
        if end.value.is_negative() {
            return Ok(Side::Below);
        }
        // If ψ is falling through zero just here, the next step decides.
        if !end.value.is_positive() && !end.slope.is_negative() {
            return Err(CertificateError::ErrorBoundTooLarge { bound: name, step: index + 1 });
        }
        if end.value.is_positive() && end.slope.is_positive() && is_past_the_well(step.end()) {
            return Ok(Side::Above);
        }
        state = Some(end);
    }
    Err(CertificateError::TooFewSteps { bound: name })
}
