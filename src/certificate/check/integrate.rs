//! One step of the solution that is regular on the horizon, with a proved bound on the truncated
//! tail and on all rounding. Section 4 of `docs/proof.md` derives each formula.

use blackstring_precision::ball::Ball;
use rug::{Integer, Rational};

use super::dyadic::Dyadic;
use super::equation::Equation;
use super::residual::Defect;
use super::step::Step;
use super::taylor::Recurrence;
use super::work::Work;
use crate::certificate::error::CertificateError;
use crate::certificate::meter::Meter;

/// The precision of error bounds, which need only their leading digits.
pub const BOUND_BITS: u32 = 64;

/// Balls that hold ψ and ψ' at one radius.
pub struct State {
    pub value: Ball,
    pub slope: Ball,
}

/// A polynomial ψ̃ in place of ψ on one step.
struct Approximation {
    start: State,
    end: State,
    /// Holds a bound on |η| over the step, where η = (r^d f ψ̃')'/r^d - (k² + V) ψ̃.
    defect: Ball,
}

/// ψ and ψ' at the end of `step`, from those at its start. On the horizon, `start` is `None` and
/// ψ(1) = 1.
pub fn advance(
    equation: Equation,
    k_squared: &Dyadic,
    step: &Step,
    start: Option<&State>,
    meter: &Meter,
) -> Result<State, CertificateError> {
    let polynomial = approximate(equation, k_squared, step, start, meter)?;
    let h = bound(&step.length());
    // B ≥ |k² + V| on the step, since the two terms have opposite signs and -V falls.
    let b = k_squared.ball(BOUND_BITS).max(&bound(&equation.depth(&step.start())));

    let (value_error, slope_error) = match start {
        // Lemma 5.
        None => {
            let gamma = bound(&(step.end() / equation.m));
            let slope_error = &gamma * polynomial.defect * (&gamma * b * &h).exp();
            (h * &slope_error, slope_error)
        }
        // Lemma 6.
        Some(start) => {
            let f = bound(&equation.f(&step.start()));
            let kappa = (b / &f).sqrt();
            let value_jump = (&start.value - polynomial.start.value).abs();
            let slope_jump = (&start.slope - polynomial.start.slope).abs();
            let jump = value_jump.max(&(slope_jump / &kappa)).with_bits(BOUND_BITS);
            let error = (jump + &h * polynomial.defect / (f * &kappa)) * (&kappa * h).exp();
            (error.clone(), error * kappa)
        }
    };
    Ok(State {
        value: polynomial.end.value.widened(&value_error),
        slope: polynomial.end.slope.widened(&slope_error),
    })
}

/// Builds ψ̃ = 2^-bits Σ c_n sⁿ and measures it. The proof holds for any whole numbers c_n, except
/// that ψ̃(1) = 1 on the horizon.
fn approximate(
    equation: Equation,
    k_squared: &Dyadic,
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

    let mut residual = Defect::new(equation, *step, k_squared);
    let mut recurrence = Recurrence::new(equation, step, &residual);
    let mut at_start = [Integer::new(), Integer::new()];
    let mut at_end = [Integer::new(), Integer::new()];
    let mut residual_norm = Integer::new();
    let work = Work::of(equation, step);
    for n in 0..terms {
        meter.count(work.per_term)?;
        let c =
            given.get(n as usize).cloned().unwrap_or_else(|| recurrence.coefficient(n, &residual));
        if n < 2 {
            at_start[n as usize] += &c;
        }
        at_end[0] += &c;
        at_end[1] += &c * n;
        residual_norm += residual.push(c).abs();
    }
    // What the truncation leaves uncancelled.
    for _ in 0..residual.tail_length() {
        meter.count(work.per_tail_term)?;
        residual_norm += residual.push(Integer::new()).abs();
    }

    // Equation (7). The divisor x r² Q² is least at the start of the step.
    let r = step.start();
    let divisor = (equation.x(&r) * (equation.q(&r) * &r).square()) << residual.log2_scale();
    let defect = Ball::new(&residual_norm, BOUND_BITS) / bound(&divisor)
        + bound(&(terms / step.length().square()));
    let state = |[value, slope]: [Integer; 2]| State {
        value: from_fixed(&value, bits),
        slope: from_fixed(&slope, slope_bits),
    };
    Ok(Approximation {
        start: state(at_start),
        end: state(at_end),
        defect: defect.times_power_of_two(-bits),
    })
}

pub fn bound(value: &Rational) -> Ball {
    Ball::new(value, BOUND_BITS)
}

/// A whole number near 2^`bits` times the ball. Lemma 6 counts the distance, whatever it is.
fn to_fixed(ball: &Ball, bits: i32) -> Integer {
    ball.midpoint().and_then(|centre| (centre << bits).to_integer()).unwrap_or_default()
}

fn from_fixed(value: &Integer, bits: i32) -> Ball {
    Ball::new(value, value.significant_bits() + BOUND_BITS).times_power_of_two(-bits)
}
