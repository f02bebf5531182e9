//! Chooses the coefficients of a step's polynomial. Nothing here is trusted: the checker bounds
//! the error of whatever polynomial it is given.

use rug::Integer;
use rug::ops::Pow;

use super::equation::Equation;
use super::residual::Defect;
use super::step::Step;

/// The Taylor recurrence in fixed point: each coefficient cancels the first term of the residual
/// that depends on it.
pub(super) struct Recurrence<'a> {
    /// A copy of the residual to look ahead with, kept for its allocations.
    trial: Defect<'a>,
    /// The coefficient c_n enters that term with n(n-1) times this weight; on the horizon, n².
    weight: Integer,
    on_horizon: bool,
}

impl<'a> Recurrence<'a> {
    pub fn new(equation: Equation, step: &Step, residual: &Defect<'a>) -> Self {
        let Equation { m } = equation;
        let (x, on_horizon) = (step.start().pow(m), step.starts_on_horizon());
        // The leading term is Q² (x - 1) θ²ψ, in which x - 1 ≈ m s/a on the horizon.
        let a = Integer::from(step.offset);
        let leading = if on_horizon { (a * m).into() } else { (x - 1u32) * a.square() };
        let weight = (leading * equation.q(&step.start()).square()) << residual.log2_scale();
        Self { trial: residual.clone(), weight: weight.into_numer_denom().0, on_horizon }
    }

    /// The coefficient of sⁿ, given the `residual` of all earlier ones.
    pub fn coefficient(&mut self, n: u32, residual: &Defect<'a>) -> Integer {
        self.trial.copy_progress(residual);
        let mut uncancelled = self.trial.push(Integer::new());
        let mut order = n - 1;
        if self.on_horizon {
            // The second derivative drops out there, so c_n first acts one term later.
            uncancelled = self.trial.push(Integer::new());
            order = n;
        }
        -uncancelled / (Integer::from(&self.weight * n) * order)
    }
}
