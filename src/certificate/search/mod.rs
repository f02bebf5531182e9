//! Finds bounds and hints to hand to the checker. Nothing here is trusted.

mod estimate;
mod plan;

use std::f64::consts::LOG2_10;

use rug::float::{Constant, Round};
use rug::ops::Pow;
use rug::{Float, Integer};

use super::check::{Dyadic, Equation, Step, advance};
use super::{Certificate, CertificateError, Enclosure};
use plan::Plan;

/// A certificate that is expected to hold, for arguments that are in range.
pub(super) fn propose(dim: u32, digits: u32) -> Result<Certificate, CertificateError> {
    let equation = Equation::new(dim);
    // k_GL and L_GL are above 0.2, so two units of this decimal place are narrow enough.
    let places = digits + 1;
    let bits = target_bits(places);

    let estimate = estimate::k_squared(equation);
    let plan = Plan { equation, k: estimate.sqrt() };
    let k = refine(&plan, estimate, bits)?.sqrt();
    let l = Float::with_val(k.prec(), Constant::Pi) * 2u32 / &k;
    Ok(Certificate {
        dim,
        l_gl: enclose(l, places)?,
        k_gl: enclose(k, places)?,
        steps: plan.steps(bits, bits)?,
    })
}

/// The relative accuracy that tells a value below 16 from a bound 1/16 of a decimal place away,
/// with 8 bits to spare.
fn target_bits(places: u32) -> u32 {
    (f64::from(places) * LOG2_10) as u32 + 16
}

/// k_GL² to `bits` bits. A secant through ψ(R) at two points that are good to half as many doubles
/// the bits, so all the earlier rounds together cost less than the last.
fn refine(plan: &Plan, estimate: f64, bits: u32) -> Result<Float, CertificateError> {
    let working_bits = bits + 16;
    if bits <= estimate::BITS {
        return Ok(Float::with_val(working_bits, estimate));
    }
    // The curvature of ψ(R) in k² grows like kR, and costs up to 20 bits.
    let known = bits / 2 + 10;
    let first = refine(plan, estimate, known)?;
    let second = first.clone() + (first.clone() >> known);
    let steps = plan.steps(bits, known - 2)?;

    let shoot = |k_squared| end_value(plan.equation, k_squared, &steps);
    let (Some(at_first), Some(at_second)) = rayon::join(|| shoot(&first), || shoot(&second)) else {
        return Err(CertificateError::SearchFailed);
    };
    let fraction = Float::with_val(working_bits, &at_first) / (at_first - at_second);
    Ok(fraction * (second - &first) + &first)
}

/// ψ at the end of the last step.
fn end_value(equation: Equation, k_squared: &Float, steps: &[Step]) -> Option<Float> {
    let k_squared = Dyadic::new(k_squared)?;
    let mut state = None;
    for step in steps {
        state = Some(advance(equation, &k_squared, step, state.as_ref()));
    }
    state?.value.midpoint()
}

/// Decimals either side of `value`, far enough from it for the sign tests to tell.
fn enclose(value: Float, places: u32) -> Result<Enclosure, CertificateError> {
    let scaled = value * Integer::from(10).pow(places);
    let decimal = |clearance: f64, round| {
        let (units, _) = (scaled.clone() + clearance)
            .to_integer_round(round)
            .ok_or(CertificateError::SearchFailed)?;
        let mut text = format!("{units:0>width$}", width = places as usize + 1);
        text.insert(text.len() - places as usize, '.');
        Ok(text)
    };
    Enclosure::new(decimal(-0.0625, Round::Down)?, decimal(0.0625, Round::Up)?)
}
