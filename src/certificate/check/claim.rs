//! The four bounds as two wavenumbers k₋ and k₊, and their proof: section 5 of `docs/proof.md`.

use blackstring_precision::ball::Ball;

use super::dyadic::Dyadic;
use super::equation::Equation;
use super::integrate::BOUND_BITS;
use super::sign_test::{Side, sign_test};
use super::step::Step;
use crate::certificate::enclosure::Enclosure;
use crate::certificate::error::CertificateError;
use crate::certificate::meter::Meter;

const FROM_BELOW: &str = "the lower bound on k_GL or the upper bound on L_GL";
const FROM_ABOVE: &str = "the upper bound on k_GL or the lower bound on L_GL";

/// That `lower` < k_GL < `upper`, from which all four bounds follow.
pub struct Claim {
    equation: Equation,
    lower: Ball,
    upper: Ball,
}

impl Claim {
    pub fn new(
        equation: Equation,
        l_gl: &Enclosure,
        k_gl: &Enclosure,
    ) -> Result<Self, CertificateError> {
        // Enough to tell apart any two bounds that are written with so many characters.
        let texts = [l_gl.lower(), l_gl.upper(), k_gl.lower(), k_gl.upper()];
        let bits = BOUND_BITS + 4 * texts.map(str::len).iter().sum::<usize>() as u32;
        let [l_lower, l_upper] = l_gl.exact().each_ref().map(|l| Ball::new(l, bits));
        let [k_lower, k_upper] = k_gl.exact().each_ref().map(|k| Ball::new(k, bits));

        let two_pi = Ball::pi(bits).times_power_of_two(1);
        let lower = k_lower.max(&(&two_pi / l_upper));
        let upper = k_upper.min(&(&two_pi / l_lower));
        if !lower.is_below(&upper) {
            return Err(CertificateError::Contradictory);
        }
        Ok(Self { equation, lower, upper })
    }

    /// Proves the claim. `steps` come from [`Step::chain`].
    pub fn prove(&self, steps: &[Step], meter: &Meter) -> Result<(), CertificateError> {
        // Bits of k² beyond those of the steps would only cost time.
        let step_bits = steps.iter().map(|step| step.hint.bits.unsigned_abs()).max();
        let [lower, upper] = self.squares(BOUND_BITS + step_bits.unwrap_or(0))?;
        let test = |k_squared: &Dyadic, wanted: Side, bound: &'static str| {
            if sign_test(self.equation, k_squared, steps, bound, meter)? == wanted {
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

    /// k₋² rounded up and k₊² rounded down: towards k_GL, so that a test proves no less than is claimed.
    fn squares(&self, bits: u32) -> Result<[Dyadic; 2], CertificateError> {
        let [lower, upper] = [&self.lower, &self.upper].map(|k| (k * k).with_bits(bits));
        let rounded_up = lower.ends().and_then(|(_, high)| Dyadic::new(high));
        let rounded_down = upper.ends().and_then(|(low, _)| Dyadic::new(low));
        rounded_up.zip(rounded_down).map(Into::into).ok_or(CertificateError::Contradictory)
    }
}

#[cfg(test)]
mod tests {
    use rug::float::Constant;
    use rug::{Float, Rational};

    use super::*;

    #[test]
    fn the_squares_that_are_tested_lie_just_inside_the_claim() {
        let enclosure = |[lower, upper]: [&str; 2]| Enclosure::new(lower.into(), upper.into());
        let two_pi = Float::with_val(2000, Constant::Pi).to_rational().unwrap() * 2u32;
        // Each of the four bounds is the tighter one in some case.
        for (l_gl, k_gl) in [(["1", "100"], ["0.7", "0.9"]), (["7.1", "7.3"], ["0.1", "2"])] {
            let (l_gl, k_gl) = (enclosure(l_gl).unwrap(), enclosure(k_gl).unwrap());
            let ([l_lower, l_upper], [k_lower, k_upper]) = (l_gl.exact(), k_gl.exact());
            let lower = k_lower.clone().max(two_pi.clone() / l_upper).square();
            let upper = k_upper.clone().min(two_pi.clone() / l_lower).square();
            let claim = Claim::new(Equation::new(5), &l_gl, &k_gl).unwrap();
            for bits in [8, 64, 65, 100, 500] {
                let exact = |square: Dyadic| Rational::from(square.mantissa) << square.exponent;
                let [tested_lower, tested_upper] = claim.squares(bits).unwrap().map(exact);
                for inwards in [tested_lower - &lower, &upper - tested_upper] {
                    assert!(inwards > 0, "{bits} bits");
                    assert!(inwards << bits.min(64) < 2, "{bits} bits");
                }
            }
        }
    }
}
