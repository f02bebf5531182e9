//! The checker: with the ball arithmetic and the reading of the file, all that a proof rests on.
//! It follows `docs/proof.md`, and uses no machine floats.

mod claim;
mod dyadic;
mod equation;
mod integrate;
mod rate;
mod residual;
mod sign_test;
mod step;
mod taylor;
#[cfg(test)]
mod tests;
mod threshold;
mod work;

pub(super) use claim::Claim;
pub(super) use dyadic::Dyadic;
pub(super) use equation::Equation;
pub(super) use integrate::advance;
pub(super) use rate::{ExactWave, RateEquation};
pub(super) use step::{Hint, Step};
pub(super) use threshold::ThresholdEquation;
pub(super) use work::work_of_both;
