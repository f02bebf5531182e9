//! Chooses the coefficients of a step's polynomial. Nothing here is trusted: the checker bounds
//! the error of whatever polynomial it is given.

use rug::Integer;

use super::dyadic::Dyadic;
use super::equation::Equation;
use super::residual::Stream;
use super::step::Step;

/// The Taylor recurrence in fixed point: each coefficient cancels the first term of the residual
/// that depends on it.
pub(super) struct Recurrence<'a> {
    equation: &'a dyn Equation,
    parameter: &'a Dyadic,
    step: &'a Step,
    /// The second derivative drops out on the horizon, so c_n first acts one term later.
    on_horizon: bool,
    /// A copy of the stream to look ahead with, kept for its allocations.
    trial: Stream,
    /// The coefficient c_n enters that term with the weight n (α n + β) 2^`shift`.
    weights: [Integer; 2],
    shift: u32,
}

impl<'a> Recurrence<'a> {
    pub fn new(equation: &'a dyn Equation, parameter: &'a Dyadic, step: &'a Step) -> Self {
        let (trial, on_horizon) = (Stream::new(equation.powers()), step.starts_on_horizon());
        let weights = Default::default();
        let mut this = Self { equation, parameter, step, on_horizon, trial, weights, shift: 0 };
        // The residual is linear, so s² and s³ show both α and β.
        let [second, third] = [2u32, 3].map(|n| {
            this.trial = Stream::new(equation.powers());
            for _ in 0..n {
                equation.residual(step, parameter, &mut this.trial, Integer::new());
            }
            this.first_term(1.into()) / n
        });
        let alpha = third - &second;
        let beta = second - &alpha * 2u32;
        this.shift = (alpha.clone() | &beta).find_one(0).unwrap_or(0);
        this.weights = [alpha, beta].map(|weight| weight >> this.shift);
        this
    }

    /// The first term of the trial's residual that depends on its next coefficient, if that is `c`.
    fn first_term(&mut self, c: Integer) -> Integer {
        let mut push = |c| self.equation.residual(self.step, self.parameter, &mut self.trial, c);
        let term = push(c);
        if self.on_horizon { push(Integer::new()) } else { term }
    }

    /// The coefficient of sⁿ, given the `stream` of all earlier ones.
    pub fn coefficient(&mut self, n: u32, stream: &Stream) -> Integer {
        self.trial.copy_progress(stream);
        let uncancelled = self.first_term(Integer::new()) >> self.shift;
        let [alpha, beta] = &self.weights;
        -uncancelled / ((Integer::from(alpha * n) + beta) * n)
    }
}
