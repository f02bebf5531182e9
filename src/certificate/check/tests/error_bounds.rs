//! The balls hold the true solution, however crude the steps.

use blackstring_precision::ball::Ball;
use fastrand::Rng;
use rug::{Float, Rational};

use crate::certificate::check::dyadic::Dyadic;
use crate::certificate::check::equation::Equation;
use crate::certificate::check::integrate::{self, State};
use crate::certificate::check::rate::{ExactWave, RateEquation};
use crate::certificate::check::step::{Hint, Step};
use crate::certificate::check::threshold::ThresholdEquation;
use crate::certificate::meter::{Meter, UNWATCHED};

fn advance(
    equation: &dyn Equation,
    parameter: &Dyadic,
    step: &Step,
    start: Option<&State>,
) -> State {
    Meter::run(UNWATCHED, |meter| integrate::advance(equation, parameter, step, start, meter))
        .unwrap()
        .0
}

/// Twelve steps that double in length every fourth, the first of 2^`first`.
fn steps(first: i32, mut terms_and_bits: impl FnMut() -> (u32, i32)) -> Vec<Step> {
    let hint = |index: i32| {
        let (terms, bits) = terms_and_bits();
        Hint { log2_length: first + index / 4, terms, bits }
    };
    Step::chain(&(0..12).map(hint).collect::<Vec<_>>(), ThresholdEquation::new(5).limits()).unwrap()
}

fn integrate(equation: &dyn Equation, parameter: &Dyadic, steps: &[Step]) -> Vec<State> {
    let mut states = Vec::new();
    for step in steps {
        states.push(advance(equation, parameter, step, states.last()));
    }
    states
}

fn holds(ball: &Ball, value: &Rational) -> bool {
    ball.ends().is_some_and(|(lower, upper)| lower <= value && upper >= value)
}

fn centre(ball: &Ball) -> Rational {
    ball.midpoint().unwrap().to_rational().unwrap()
}

fn width(ball: &Ball) -> Float {
    let (lower, upper) = ball.ends().unwrap();
    upper.clone() - lower
}

const CASES: [(u32, i32); 4] = [(5, -4), (6, -5), (10, -6), (30, -8)];

#[test]
fn crude_steps_hold_the_closed_form_at_zero_wavenumber() {
    let mut rng = Rng::with_seed(1);
    let zero = Dyadic { mantissa: 0.into(), exponent: 0 };
    for (dim, first) in CASES {
        let (equation, m) = (&ThresholdEquation::new(dim), dim - 4);
        for _ in 0..50 {
            let steps = steps(first, || (rng.u32(2..30), rng.i32(0..60)));
            for (step, state) in steps.iter().zip(integrate(equation, &zero, &steps)) {
                let (r, q) = (step.end(), equation.q(&step.end()));
                let value = (m * (m + 2) / q.clone() - 1u32) / (m + 1);
                let slope = -equation.x(&r) * (2 * m * m * (m + 2)) / (q.square() * r);
                assert!(holds(&state.value, &value), "D = {dim}, {step:?}");
                assert!(holds(&state.slope, &slope), "D = {dim}, {step:?}");
            }
        }
    }
}

#[test]
fn one_crude_step_among_fine_ones_holds_the_fine_solution() {
    let mut rng = Rng::with_seed(2);
    for (dim, first) in CASES {
        for round in 0..20 {
            let of_rate = RateEquation::new(dim, &(rng.u32(1..400), 100).into());
            let (equation, exponents): (&dyn Equation, _) = if round < 10 {
                (&ThresholdEquation::new(dim), -34..-22)
            } else {
                (&of_rate, -40..-30)
            };
            let parameter = Dyadic { mantissa: rng.u32(..).into(), exponent: rng.i32(exponents) };
            let fine_steps = steps(first, || (90, 200));
            let fine = integrate(equation, &parameter, &fine_steps);
            for crude_step in [0, 1, rng.usize(2..12)] {
                let mut steps = fine_steps.clone();
                let hint = &mut steps[crude_step].hint;
                (hint.terms, hint.bits) = (rng.u32(2..20), rng.i32(0..50));
                let crude = integrate(equation, &parameter, &steps);
                for (fine, crude) in fine.iter().zip(crude).skip(crude_step) {
                    assert!(width(&fine.value) * 1000 < width(&crude.value));
                    assert!(holds(&crude.value, &centre(&fine.value)), "D = {dim}, {steps:?}");
                    assert!(holds(&crude.slope, &centre(&fine.slope)), "D = {dim}, {steps:?}");
                }
            }
        }
    }
}

#[test]
fn a_step_from_wide_balls_holds_the_solutions_from_their_corners() {
    let equation = &ThresholdEquation::new(5);
    let k_squared = Dyadic { mantissa: 9.into(), exponent: 0 };
    let step = Step { offset: 16, hint: Hint { log2_length: 0, terms: 60, bits: 100 } };
    let ball = |value: i32| Ball::new(value, 64);
    // The error in the value dominates in one case, and that in the slope in the other.
    for (value, slope) in [(1, 3), (1, 0), (0, 1)] {
        let wide =
            State { value: ball(0).widened(&ball(value)), slope: ball(0).widened(&ball(slope)) };
        let wide = advance(equation, &k_squared, &step, Some(&wide));
        let corner = State { value: ball(value), slope: ball(slope) };
        let corner = advance(equation, &k_squared, &step, Some(&corner));
        assert!(holds(&wide.value, &centre(&corner.value)));
        assert!(holds(&wide.slope, &centre(&corner.slope)));
    }
}

#[test]
fn the_horizon_step_allows_for_growth_that_its_polynomial_misses() {
    let k_squared = Dyadic { mantissa: 1.into(), exponent: 12 };
    let [crude, fine] = [2, 200].map(|terms| {
        let step = Step { offset: 16, hint: Hint { log2_length: -4, terms, bits: 800 } };
        advance(&ThresholdEquation::new(5), &k_squared, &step, None)
    });
    assert!(holds(&crude.value, &centre(&fine.value)));
    assert!(holds(&crude.slope, &centre(&fine.slope)));
}

#[test]
fn the_error_bound_counts_every_term_of_the_tail() {
    // For P = 1 and k = 0, R = W x. Its terms are all positive, so they sum to W x at the end.
    let (equation, zero) =
        (&ThresholdEquation::new(30), Dyadic { mantissa: 0.into(), exponent: 0 });
    let step = Step { offset: 4, hint: Hint { log2_length: 0, terms: 2, bits: 300 } };
    let start = State { value: Ball::new(1, 64), slope: Ball::new(0, 64) };
    let end = advance(equation, &zero, &step, Some(&start));
    let defect =
        equation.depth(&step.start()) * equation.x(&step.end()) / equation.x(&step.start());
    assert!(holds(&end.slope, &defect));
    assert!(!holds(&end.slope, &(defect * 2u32)));
}

#[test]
fn errors_grow_where_the_damping_is_negative() {
    // Far out and for a long wave, the growing solution is r^(m+4), and κh is next to nothing.
    let equation = &RateEquation::new(30, &(1, 1000).into());
    let zero = Dyadic { mantissa: 0.into(), exponent: 0 };
    let step = Step { offset: 8, hint: Hint { log2_length: 0, terms: 150, bits: 300 } };
    let ball = |value: i32| Ball::new(value, 64);
    let wide = State { value: ball(0), slope: ball(0).widened(&ball(1)) };
    let wide = advance(equation, &zero, &step, Some(&wide));
    let corner = advance(equation, &zero, &step, Some(&State { value: ball(0), slope: ball(1) }));
    assert!(centre(&corner.slope) > 10 && holds(&wide.slope, &centre(&corner.slope)));
}

#[test]
fn a_horizon_step_without_damping_proves_nothing() {
    let zero = Dyadic { mantissa: 0.into(), exponent: 0 };
    let step = Step { offset: 1, hint: Hint { log2_length: 0, terms: 40, bits: 100 } };
    let end = advance(&RateEquation::new(5, &1.into()), &zero, &step, None);
    assert!(end.value.ends().is_none());
}

#[test]
fn the_balls_of_a_rounded_wavenumber_hold_the_solution_of_the_true_one() {
    let (wave, rate) = (ExactWave::Length(10.into()), Dyadic { mantissa: 1.into(), exponent: -4 });
    let [rounded, exact] = [64, 400].map(|bits| RateEquation::of_wave(5, &wave, bits));
    let mut unaware = RateEquation::new(5, &1.into());
    unaware.k_squared = rounded.k_squared.clone();
    let step = Step { offset: 16, hint: Hint { log2_length: -4, terms: 100, bits: 300 } };
    let [rounded, exact, unaware] =
        [rounded, exact, unaware].map(|of| advance(&of, &rate, &step, None));
    assert!(
        holds(&rounded.value, &centre(&exact.value))
            && holds(&rounded.slope, &centre(&exact.slope))
    );
    assert!(!holds(&unaware.value, &centre(&exact.value)));
}
