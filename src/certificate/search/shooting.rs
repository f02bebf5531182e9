//! Finds k_GL by secants through ψ at the end of the steps, and puts decimals either side of it.

use rug::float::{Constant, Round};
use rug::ops::Pow;
use rug::{Float, Integer};

use super::estimate;
use super::plan::{ShootingPlan, target_bits};
use crate::certificate::check::{Dyadic, Equation, Step, advance, work_of_both};
use crate::certificate::enclosure::Enclosure;
use crate::certificate::error::CertificateError;
use crate::certificate::meter::Meter;

const GUARD_BITS: u32 = 16;

/// The way from a first estimate of k_GL² to `places` decimal places.
pub struct Search {
    plan: ShootingPlan,
    estimate: f64,
    places: u32,
    secants: Vec<Secant>,
}

/// A secant through two points that are good to `known` bits gives `bits`, about twice as many.
/// So all the earlier ones together cost less than the last.
struct Secant {
    known: u32,
    bits: u32,
    steps: Vec<Step>,
}

impl Search {
    /// `digits` must be in range.
    pub fn new(equation: Equation, digits: u32, meter: &Meter) -> Result<Self, CertificateError> {
        // k_GL and L_GL are above 0.2, so two units of this decimal place are narrow enough.
        let places = digits + 1;
        let estimate = estimate::k_squared(equation, meter)?;
        let plan = ShootingPlan { equation, k: estimate.sqrt() };

        let (mut secants, mut bits) = (Vec::new(), target_bits(places));
        while bits > estimate::BITS {
            // The curvature of ψ(R) in k² grows like kR, and costs up to 20 bits.
            let known = bits / 2 + 10;
            secants.insert(0, Secant { known, bits, steps: plan.steps(bits, known - 2)? });
            bits = known;
        }
        Ok(Self { plan, estimate, places, secants })
    }

    /// The work of [`enclosures`](Self::enclosures).
    pub fn work(&self) -> u64 {
        self.secants.iter().map(|secant| work_of_both(self.plan.equation, &secant.steps)).sum()
    }

    /// Steps that are expected to prove the enclosures.
    pub fn steps_of_proof(&self) -> Result<Vec<Step>, CertificateError> {
        let bits = target_bits(self.places);
        self.plan.steps(bits, bits)
    }

    /// Bounds on L_GL and on k_GL that are expected to hold.
    pub fn enclosures(&self, meter: &Meter) -> Result<[Enclosure; 2], CertificateError> {
        let known = self.secants.first().map_or(target_bits(self.places), |secant| secant.known);
        let mut k_squared = Float::with_val(known + GUARD_BITS, self.estimate);
        for secant in &self.secants {
            k_squared = secant.improve(self.plan.equation, k_squared, meter)?;
        }
        let k = k_squared.sqrt();
        let l = Float::with_val(k.prec(), Constant::Pi) * 2u32 / &k;
        Ok([enclose(l, self.places)?, enclose(k, self.places)?])
    }
}

impl Secant {
    fn improve(
        &self,
        equation: Equation,
        first: Float,
        meter: &Meter,
    ) -> Result<Float, CertificateError> {
        let second = first.clone() + (first.clone() >> self.known);
        let shoot = |k_squared| end_value(equation, k_squared, &self.steps, meter);
        let (at_first, at_second) = rayon::join(|| shoot(&first), || shoot(&second));
        let (at_first, at_second) = (at_first?, at_second?);
        let fraction = Float::with_val(self.bits + GUARD_BITS, &at_first) / (at_first - at_second);
        Ok(fraction * (second - &first) + &first)
    }
}

/// ψ at the end of the last step.
fn end_value(
    equation: Equation,
    k_squared: &Float,
    steps: &[Step],
    meter: &Meter,
) -> Result<Float, CertificateError> {
    let k_squared = Dyadic::new(k_squared).ok_or(CertificateError::SearchFailed)?;
    let mut state = None;
    for step in steps {
        state = Some(advance(equation, &k_squared, step, state.as_ref(), meter)?);
    }
    state.and_then(|end| end.value.midpoint()).ok_or(CertificateError::SearchFailed)
}

/// Decimals either side of `value`, far enough from it for the sign tests to tell.
fn enclose(value: Float, places: u32) -> Result<Enclosure, CertificateError> {
    let scaled = value * Integer::from(10).pow(places);
    let decimal = |clearance: f64, round| {
        let (units, _) = (scaled.clone() + clearance).to_integer_round(round)?;
        let mut text = format!("{units:0>width$}", width = places as usize + 1);
        text.insert(text.len() - places as usize, '.');
        Some(text)
    };
    let bounds = decimal(-0.0625, Round::Down).zip(decimal(0.0625, Round::Up));
    // Bounds that cannot be written are our fault, not the caller's.
    bounds
        .and_then(|(lower, upper)| Enclosure::new(lower, upper).ok())
        .ok_or(CertificateError::SearchFailed)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::certificate::meter::UNWATCHED;

    #[test]
    fn a_spoiled_search_fails_as_such() {
        let spoilers: [fn(&mut Search); 3] = [
            // Both points of the first secant are the same.
            |search| search.estimate = 0.0,
            // With neither terms nor bits, ψ means nothing in the last secant.
            |search| {
                for step in &mut search.secants.last_mut().unwrap().steps {
                    (step.hint.terms, step.hint.bits) = (2, 0);
                }
            },
            // k² stays negative.
            |search| (search.estimate, search.secants) = (-1.0, Vec::new()),
        ];
        for (index, spoil) in spoilers.into_iter().enumerate() {
            let mut search =
                Meter::run(UNWATCHED, |meter| Search::new(Equation::new(5), 12, meter)).unwrap();
            assert!(Meter::run(UNWATCHED, |meter| search.enclosures(meter)).is_ok());
            spoil(&mut search);
            let result = Meter::run(UNWATCHED, |meter| search.enclosures(meter));
            assert_eq!(result, Err(CertificateError::SearchFailed), "case {index}");
        }
    }
}
