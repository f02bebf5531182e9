//! Finds an eigenvalue by secants through ψ at the end of the steps, and puts decimals either side.

use rug::float::Round;
use rug::ops::Pow;
use rug::{Float, Integer};

use super::estimate;
use super::plan::{ShootingPlan, target_bits};
use crate::certificate::check::{Dyadic, Equation, Step, advance, work_of_both};
use crate::certificate::enclosure::{Enclosure, write};
use crate::certificate::error::CertificateError;
use crate::certificate::limits::MAX_DIGITS;
use crate::certificate::meter::Meter;

const GUARD_BITS: u32 = 16;

/// The way from a first estimate of an eigenvalue to enough of it for an enclosure.
pub struct Search<'a> {
    equation: &'a dyn Equation,
    secants: Vec<Secant>,
    /// The bits of the first point.
    known: u32,
}

/// A secant through two points that are good to `known` bits gives `bits`, about twice as many.
/// So all the earlier ones together cost less than the last.
struct Secant {
    known: u32,
    bits: u32,
    steps: Vec<Step>,
}

impl<'a> Search<'a> {
    /// `digits` must be in range. The meter is told of this work, and of the proof that follows.
    pub fn new(
        plan: &'a dyn ShootingPlan,
        digits: u32,
        meter: &Meter,
    ) -> Result<Self, CertificateError> {
        let (mut secants, mut bits) = (Vec::new(), target_bits(digits + 1));
        let mut work = work_of_both(plan.equation(), &plan.steps(bits, bits)?);
        while bits > estimate::BITS {
            // The curvature of ψ(R) in the parameter grows like kR, and costs up to 20 bits.
            let known = bits / 2 + 10;
            secants.insert(0, Secant { known, bits, steps: plan.steps(bits, known - 2)? });
            work += work_of_both(plan.equation(), &secants[0].steps);
            bits = known;
        }
        meter.expect(work);
        Ok(Self { equation: plan.equation(), secants, known: bits })
    }

    /// From an `estimate` that has [`estimate::BITS`] bits.
    pub fn eigenvalue(&self, estimate: &Float, meter: &Meter) -> Result<Float, CertificateError> {
        let first = Float::with_val(self.known + GUARD_BITS, estimate);
        self.secants
            .iter()
            .try_fold(first, |known, secant| secant.improve(self.equation, known, meter))
    }
}

impl Secant {
    fn improve(
        &self,
        equation: &dyn Equation,
        first: Float,
        meter: &Meter,
    ) -> Result<Float, CertificateError> {
        let second = first.clone() + (first.clone() >> self.known);
        let shoot = |parameter| end_value(equation, parameter, &self.steps, meter);
        let (at_first, at_second) = rayon::join(|| shoot(&first), || shoot(&second));
        let (at_first, at_second) = (at_first?, at_second?);
        let fraction = Float::with_val(self.bits + GUARD_BITS, &at_first) / (at_first - at_second);
        Ok(fraction * (second - &first) + &first)
    }
}

/// ψ at the end of the last step.
fn end_value(
    equation: &dyn Equation,
    parameter: &Float,
    steps: &[Step],
    meter: &Meter,
) -> Result<Float, CertificateError> {
    let parameter = Dyadic::new(parameter).ok_or(CertificateError::SearchFailed)?;
    let mut state = None;
    for step in steps {
        state = Some(advance(equation, &parameter, step, state.as_ref(), meter)?.0);
    }
    state.and_then(|end| end.value.midpoint()).ok_or(CertificateError::SearchFailed)
}

/// Decimals of `digits` digits either side of `value`, far enough from it for the sign tests to tell.
pub fn enclose(value: Float, digits: u32) -> Result<Enclosure, CertificateError> {
    // The bounds are up to two units apart, which is narrow enough for a value above 0.25.
    let zeros = -(Float::with_val(64, &value) * 4u32).log10().to_f64();
    if !zeros.is_finite() || zeros > f64::from(MAX_DIGITS) {
        return Err(CertificateError::SearchFailed);
    }
    let places = digits + 1 + zeros.ceil() as u32;
    let scaled = value * Integer::from(10).pow(places);
    let decimal = |clearance: f64, round| {
        let (units, _) = (scaled.clone() + clearance).to_integer_round(round)?;
        Some(write(&units, places as usize))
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
    use crate::certificate::search::ThresholdPlan;

    #[test]
    fn a_spoiled_search_fails_as_such() {
        let spoilers: [fn(&mut Search, &mut f64); 3] = [
            // Both points of the first secant are the same.
            |_, estimate| *estimate = 0.0,
            // With neither terms nor bits, ψ means nothing in the last secant.
            |search, _| {
                for step in &mut search.secants.last_mut().unwrap().steps {
                    (step.hint.terms, step.hint.bits) = (2, 0);
                }
            },
            // k² stays negative.
            |search, estimate| (*estimate, search.secants) = (-1.0, Vec::new()),
        ];
        let plan = Meter::run(UNWATCHED, |meter| ThresholdPlan::new(5, meter)).unwrap();
        let enclosure = |search: &Search, estimate: f64| {
            let estimate = Float::with_val(53, estimate);
            Meter::run(UNWATCHED, |meter| enclose(search.eigenvalue(&estimate, meter)?, 12))
        };
        for (index, spoil) in spoilers.into_iter().enumerate() {
            let mut search = Meter::run(UNWATCHED, |meter| Search::new(&plan, 12, meter)).unwrap();
            let mut estimate = plan.k * plan.k;
            assert!(enclosure(&search, estimate).is_ok());
            spoil(&mut search, &mut estimate);
            let result = enclosure(&search, estimate);
            assert_eq!(result, Err(CertificateError::SearchFailed), "case {index}");
        }
    }
}
