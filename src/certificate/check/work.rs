//! What an integration costs, in units of about a nanosecond. No proof depends on it.

use super::equation::Equation;
use super::step::Step;

/// The work of one step, term by term.
pub struct Work {
    pub per_term: u64,
    pub per_tail_term: u64,
}

impl Work {
    /// The constants are fitted to the times of `certify` for D from 5 to 100.
    pub fn of(equation: &dyn Equation, step: &Step) -> Self {
        let m = u64::from(equation.m());
        let words = u64::from(step.hint.bits.unsigned_abs()) / 64 + 1;
        // The residual has four products with (a + s)^m, and each lengthens the numbers.
        let added_words = 2 * m * u64::from(step.offset.saturating_add(1).ilog2()) / 64;
        let sums = equation.relative_work() * (4 * m + 24) * (24 + words + added_words) / 2;
        let product_with_parameter = words * words.isqrt();
        // The recurrence looks ahead, so each term goes through the residual twice.
        Self { per_term: 2 * (sums + product_with_parameter), per_tail_term: sums }
    }
}

/// The work of two integrations over `steps`, as a proof and a secant both take.
pub fn work_of_both(equation: &dyn Equation, steps: &[Step]) -> u64 {
    let of_step = |step: &Step| {
        let work = Work::of(equation, step);
        u64::from(step.hint.terms) * work.per_term
            + 3 * u64::from(equation.m()) * work.per_tail_term
    };
    2 * steps.iter().map(of_step).sum::<u64>()
}
