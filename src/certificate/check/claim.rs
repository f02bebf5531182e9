//! A certificate's bounds as values of an equation's parameter, and their proof: section 6 of
//! `docs/proof.md`.

use blackstring_precision::ball::Ball;

use super::dyadic::Dyadic;
use super::equation::{BOUND_BITS, Equation};
use super::sign_test::{Side, sign_test};
use super::step::Step;
use crate::certificate::enclosure::Enclosure;
use crate::certificate::error::CertificateError;
use crate::certificate::meter::Meter;

/// That a number, which the ball holds, lies on one side of the eigenvalue.
struct Bound {
    value: Ball,
    side: Side,
    name: &'static str,
}

/// What a certificate claims of the eigenvalue.
pub struct Claim {
    lower: Option<Bound>,
    upper: Bound,
}

/// Enough to tell apart any two bounds that are written with so many characters.
fn bits_for(enclosures: &[&Enclosure]) -> u32 {
    let characters = enclosures.iter().map(|of| of.lower().len() + of.upper().len());
    BOUND_BITS + 4 * characters.sum::<usize>() as u32
}

impl Claim {
    /// That k₋² < k_GL² < k₊², from which all four bounds follow.
    pub fn of_threshold(l_gl: &Enclosure, k_gl: &Enclosure) -> Result<Self, CertificateError> {
        let bits = bits_for(&[l_gl, k_gl]);
        let [l_lower, l_upper] = l_gl.exact().each_ref().map(|l| Ball::new(l, bits));
        let [k_lower, k_upper] = k_gl.exact().each_ref().map(|k| Ball::new(k, bits));
        let two_pi = Ball::pi(bits).times_power_of_two(1);
        let ends = [k_lower.max(&(&two_pi / l_upper)), k_upper.min(&(&two_pi / l_lower))];
        let names = [
            "the lower bound on k_GL or the upper bound on L_GL",
            "the upper bound on k_GL or the lower bound on L_GL",
        ];
        Self::between(ends.map(|k| &k * &k), names)
    }

    /// That the largest growth rate lies in `rate`, or without one that no mode grows.
    pub fn of_rate(rate: Option<&Enclosure>) -> Result<Self, CertificateError> {
        let Some(rate) = rate else {
            let (value, name) = (Ball::new(0, BOUND_BITS), "the claim of stability");
            return Ok(Self { lower: None, upper: Bound { value, side: Side::Above, name } });
        };
        let ends = rate.exact().each_ref().map(|end| Ball::new(end, bits_for(&[rate])));
        Self::between(ends, ["the lower bound on the rate", "the upper bound on the rate"])
    }

    fn between(ends: [Ball; 2], names: [&'static str; 2]) -> Result<Self, CertificateError> {
        let [lower, upper] = ends;
        if !lower.is_below(&upper) {
            return Err(CertificateError::Contradictory);
        }
        Ok(Self {
            lower: Some(Bound { value: lower, side: Side::Below, name: names[0] }),
            upper: Bound { value: upper, side: Side::Above, name: names[1] },
        })
    }

    /// Proves the claim. `steps` come from [`Step::chain`].
    pub fn prove(
        &self,
        equation: &dyn Equation,
        steps: &[Step],
        meter: &Meter,
    ) -> Result<(), CertificateError> {
        let prove = |bound: &Bound| bound.prove(equation, steps, meter);
        let (below, above) =
            rayon::join(|| self.lower.as_ref().map_or(Ok(()), prove), || prove(&self.upper));
        // A refutation says more than a failed proof.
        if matches!(above, Err(CertificateError::WrongSide { .. })) {
            above
        } else {
            below.and(above)
        }
    }
}

impl Bound {
    /// Rounded towards the claimed place of the eigenvalue, and away from it. A test of the first
    /// proves no less than is claimed, and one of the second refutes no more.
    fn rounded(&self, bits: u32) -> Option<[Dyadic; 2]> {
        let ball = self.value.with_bits(bits);
        let (down, up) = ball.ends()?;
        let [down, up] = [Dyadic::new(down)?, Dyadic::new(up)?];
        Some(if self.side == Side::Below { [up, down] } else { [down, up] })
    }

    fn prove(
        &self,
        equation: &dyn Equation,
        steps: &[Step],
        meter: &Meter,
    ) -> Result<(), CertificateError> {
        // Bits of the parameter beyond those of the steps would only cost time.
        let step_bits = steps.iter().map(|step| step.hint.bits.unsigned_abs()).max();
        let bits = BOUND_BITS + step_bits.unwrap_or(0);
        let (rounded, finer) = (self.rounded(bits), equation.with_bits(bits));
        let equation = finer.as_deref().unwrap_or(equation);
        let [inwards, outwards] = rounded.ok_or(CertificateError::Contradictory)?;
        let test = |parameter| sign_test(equation, parameter, steps, self.name, meter);
        if test(&inwards)? == self.side {
            Ok(())
        } else if test(&outwards)? == self.side {
            Err(CertificateError::ErrorBoundTooLarge { bound: self.name, step: steps.len() })
        } else {
            Err(CertificateError::WrongSide { bound: self.name })
        }
    }
}

#[cfg(test)]
mod tests {
    use rug::float::Constant;
    use rug::{Float, Rational};

    use super::*;

    #[test]
    fn the_squares_that_are_tested_lie_just_either_side_of_the_claim() {
        let enclosure = |[lower, upper]: [&str; 2]| Enclosure::new(lower.into(), upper.into());
        let two_pi = Float::with_val(2000, Constant::Pi).to_rational().unwrap() * 2u32;
        // Each of the four bounds is the tighter one in some case.
        for (l_gl, k_gl) in [(["1", "100"], ["0.7", "0.9"]), (["7.1", "7.3"], ["0.1", "2"])] {
            let (l_gl, k_gl) = (enclosure(l_gl).unwrap(), enclosure(k_gl).unwrap());
            let ([l_lower, l_upper], [k_lower, k_upper]) = (l_gl.exact(), k_gl.exact());
            let lower = k_lower.clone().max(two_pi.clone() / l_upper).square();
            let upper = k_upper.clone().min(two_pi.clone() / l_lower).square();
            let claim = Claim::of_threshold(&l_gl, &k_gl).unwrap();
            for bits in [8, 64, 65, 100, 500] {
                let exact = |square: Dyadic| Rational::from(square.mantissa) << square.exponent;
                let tested = |bound: &Bound| bound.rounded(bits).unwrap().map(exact);
                let [inner_lower, outer_lower] = tested(claim.lower.as_ref().unwrap());
                let [inner_upper, outer_upper] = tested(&claim.upper);
                for gap in [
                    inner_lower - &lower,
                    &lower - outer_lower,
                    &upper - inner_upper,
                    outer_upper - &upper,
                ] {
                    assert!(gap > 0 && gap << bits.min(64) < 2, "{bits} bits");
                }
            }
        }
    }
}
