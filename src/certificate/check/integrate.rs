//! One step of the solution that is regular on the horizon, with a proved bound on the truncated
//! tail and on all rounding. Section 5 of `docs/proof.md` derives each formula.

use blackstring_precision::ball::Ball;
use rug::Integer;

use super::dyadic::Dyadic;
use super::equation::{BOUND_BITS, CoefficientBounds, Equation, bound};
use super::residual::Stream;
use super::step::Step;
use super::taylor::Recurrence;
use super::work::Work;
use crate::certificate::error::CertificateError;
use crate::certificate::meter::Meter;

/// Balls that hold ψ and ψ' at one radius.
pub struct State {
    pub value: Ball,
    pub slope: Ball,
}

/// A polynomial ψ̃ in place of ψ on one step.
struct Approximation {
    start: State,
    end: State,
    /// Holds all its values on the step.
    range: Ball,
    /// Holds a bound on |ψ̃'| over the step.
    steepest: Ball,
    /// Holds a bound on |η| over the step, where η = f ψ̃'' + A ψ̃' - B ψ̃.
    defect: Ball,
}

/// ψ and ψ' at the end of `step`, from those at its start, and a ball that holds ψ all along it.
/// On the horizon, `start` is `None` and ψ(1) = 1.
pub fn advance(
    equation: &dyn Equation,
    parameter: &Dyadic,
    step: &Step,
    start: Option<&State>,
    meter: &Meter,
) -> Result<(State, Ball), CertificateError> {
    let mut polynomial = approximate(equation, parameter, step, start, meter)?;
    let (h, zero) = (bound(&step.length()), Ball::new(0, BOUND_BITS));
    let CoefficientBounds { mut damping, mut potential } =
        equation.coefficient_bounds(step, parameter);
    if let Some([of_damping, of_potential]) = equation.rounding(step, parameter) {
        let more = &of_damping * &polynomial.steepest + &of_potential * polynomial.range.abs();
        polynomial.defect = polynomial.defect + more;
        (damping, potential) = (damping - of_damping, potential + of_potential);
    }

    let (value_error, slope_error) = match start {
        // Lemma 7. Unless the damping is positive, γ is indeterminate and nothing is proved.
        None => {
            let gamma = Ball::new(1, BOUND_BITS) / damping.max(&zero);
            let slope_error = &gamma * polynomial.defect * (&gamma * potential * &h).exp();
            (h * &slope_error, slope_error)
        }
        // Lemma 8.
        Some(start) => {
            let f = bound(&equation.f(&step.start()));
            let (kappa, mu) = ((potential / &f).sqrt(), (-damping).max(&zero) / &f);
            let value_jump = (&start.value - polynomial.start.value).abs();
            let slope_jump = (&start.slope - polynomial.start.slope).abs();
            let jump = value_jump.max(&(slope_jump / &kappa)).with_bits(BOUND_BITS);
            let growth = ((&kappa + mu) * &h).exp();
            let error = (jump + h * polynomial.defect / (f * &kappa)) * growth;
            (error.clone(), error * kappa)
        }
    };
    let end = State {
        value: polynomial.end.value.widened(&value_error),
        slope: polynomial.end.slope.widened(&slope_error),
    };
    Ok((end, polynomial.range.widened(&value_error)))
}

/// Builds ψ̃ = 2^-bits Σ c_n sⁿ and measures it. The proof holds for any whole numbers c_n, except
/// that ψ̃(1) = 1 on the horizon.
fn approximate(
    equation: &dyn Equation,
    parameter: &Dyadic,
    step: &Step,
    start: Option<&State>,
    meter: &Meter,
) -> Result<Approximation, CertificateError> {
    let (bits, terms) = (step.hint.bits, step.hint.terms);
    // ψ̃' = (dψ̃/ds) / h
    let slope_bits = bits + step.hint.log2_length;
    let given = match start {
        None => vec![Integer::from(1) << bits],
        Some(start) => vec![to_fixed(&start.value, bits), to_fixed(&start.slope, slope_bits)],
    };

    let mut stream = Stream::new(equation.powers());
    let mut recurrence = Recurrence::new(equation, parameter, step);
    let mut at_start = [Integer::new(), Integer::new()];
    let mut at_end = [Integer::new(), Integer::new()];
    let (mut variation, mut residual_norm) = (Integer::new(), Integer::new());
    let work = Work::of(equation, step);
    for n in 0..terms {
        meter.count(work.per_term)?;
        let c =
            given.get(n as usize).cloned().unwrap_or_else(|| recurrence.coefficient(n, &stream));
        if n < 2 {
            at_start[n as usize] += &c;
        }
        if n > 0 {
            variation += &*c.as_abs();
        }
        at_end[0] += &c;
        at_end[1] += &c * n;
        residual_norm += equation.residual(step, parameter, &mut stream, c).abs();
    }
    // What the truncation leaves uncancelled. The residual lags by two.
    for _ in 0..equation.degree() + 2 {
        meter.count(work.per_tail_term)?;
        residual_norm += equation.residual(step, parameter, &mut stream, Integer::new()).abs();
    }

    let defect = equation.defect(step, parameter, Ball::new(&residual_norm, BOUND_BITS));
    let state = |[value, slope]: [Integer; 2]| State {
        value: from_fixed(&value, bits),
        slope: from_fixed(&slope, slope_bits),
    };
    Ok(Approximation {
        range: from_fixed(&at_start[0], bits).widened(&from_fixed(&variation, bits)),
        steepest: from_fixed(&(variation * terms), slope_bits),
        start: state(at_start),
        end: state(at_end),
        defect: defect.times_power_of_two(-bits),
    })
}

/// A whole number near 2^`bits` times the ball. Lemma 8 counts the distance, whatever it is.
fn to_fixed(ball: &Ball, bits: i32) -> Integer {
    ball.midpoint().and_then(|centre| (centre << bits).to_integer()).unwrap_or_default()
}

fn from_fixed(value: &Integer, bits: i32) -> Ball {
    Ball::new(value, value.significant_bits() + BOUND_BITS).times_power_of_two(-bits)
}
