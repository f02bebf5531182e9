//! The checker: with the ball arithmetic and the reading of decimals, all that a proof rests on.
//! It follows `docs/proof.md`, and uses no machine floats.

mod dyadic;
mod equation;
mod integrate;
mod residual;
mod step;
#[cfg(test)]
mod tests;

use blackstring_precision::ball::Ball;

use super::{CertificateError, Enclosure};
pub(super) use dyadic::Dyadic;
pub(super) use equation::Equation;
pub(super) use integrate::advance;
use integrate::{BOUND_BITS, bound};
pub(super) use residual::Residual;
pub(super) use step::{Hint, Step};

const FROM_BELOW: &str = "the lower bound on k_GL or the upper bound on L_GL";
const FROM_ABOVE: &str = "the upper bound on k_GL or the lower bound on L_GL";

/// Where a wavenumber is proved to lie, compared with k_GL.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Side {
    Below,
    Above,
}

/// Proves that L_GL and k_GL lie within their enclosures. `steps` come from [`Step::chain`].
pub(super) fn prove(
    equation: Equation,
    l_gl: &Enclosure,
    k_gl: &Enclosure,
    steps: &[Step],
) -> Result<(), CertificateError> {
    // Enough to tell apart any two bounds that are written with so many characters.
    let texts = [l_gl.lower(), l_gl.upper(), k_gl.lower(), k_gl.upper()];
    let bits = BOUND_BITS + 4 * texts.map(str::len).iter().sum::<usize>() as u32;
    let [l_lower, l_upper] = l_gl.exact().each_ref().map(|l| Ball::new(l, bits));
    let [k_lower, k_upper] = k_gl.exact().each_ref().map(|k| Ball::new(k, bits));

    // All four bounds hold if lower < k_GL < upper.
    let two_pi = Ball::pi(bits).times_power_of_two(1);
    let lower = k_lower.max(&(&two_pi / l_upper));
    let upper = k_upper.min(&(&two_pi / l_lower));
    if !lower.is_below(&upper) {
        return Err(CertificateError::Contradictory);
    }

    // Bits of k² beyond those of the steps would only cost time.
    let step_bits = steps.iter().map(|step| step.hint.bits.unsigned_abs()).max();
    let bits = BOUND_BITS + step_bits.unwrap_or(0);
    let test = |k: &Ball, wanted: Side, bound: &'static str| {
        // Test the end of the ball that is nearer to k_GL, which proves the claim for all of it.
        let square = (k * k).with_bits(bits);
        let k_squared = square
            .ends()
            .and_then(|(low, high)| Dyadic::new(if wanted == Side::Below { high } else { low }))
            .ok_or(CertificateError::Contradictory)?;
        if sign_test(equation, &k_squared, steps, bound)? == wanted {
            Ok(())
        } else {
            Err(CertificateError::WrongSide { bound })
        }
    };
    let (below, above) = rayon::join(
        || test(&lower, Side::Below, FROM_BELOW),
        || test(&upper, Side::Above, FROM_ABOVE),
    );
    below.and(above)
}

/// Integrates outwards from the horizon until one of the tests of Theorem 2 applies.
fn sign_test(
    equation: Equation,
    k_squared: &Dyadic,
    steps: &[Step],
    name: &'static str,
) -> Result<Side, CertificateError> {
    let is_past_the_well = |r| bound(&equation.depth(&r)).is_below(&k_squared.ball(BOUND_BITS));
    if is_past_the_well(1.into()) {
        return Ok(Side::Above);
    }
    let mut state = None;
    for (index, step) in steps.iter().enumerate() {
        let end = advance(equation, k_squared, step, state.as_ref());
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
