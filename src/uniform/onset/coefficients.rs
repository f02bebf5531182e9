//! The coefficients in one dimension, refined until two resolutions agree.

use blackstring_precision::{Bits, Decimal, Mp, Real};

use super::bounds::compared;
use super::expansion::Expansion;
use super::observables::Observables;
use super::plan::{SeriesPlan, lost_digits, rough_k};
use super::report::Onset;
use crate::accuracy::{Cost, Goal, Level, Refinable, afford, refine_to_goal};
use crate::error::{Error, Result, SolverError};
use crate::run::Control;
use crate::uniform::dimension::require_dimension;

const MOST_ORDER: u32 = 20;
/// A coefficient's error is relative to a typical size of its order, and the coefficient tends to
/// lie this many digits below that. With them added, a second comparison is rare for D from 5 to 100.
const LEAST_CANCELLED: f64 = 0.3;
const CANCELLED_PER_ORDER: f64 = 0.08;
/// The digits of the grid on which k_GL is first found, in f64.
const START_DIGITS: f64 = 12.0;

/// What the coefficients up to an order cost.
pub(super) struct OnsetCost {
    pub d: f64,
    pub order: usize,
}

impl OnsetCost {
    pub fn plan(&self, level: &Level) -> (SeriesPlan, u64) {
        let plan = SeriesPlan::for_coefficients(self.d, self.order, level.digits);
        let memory = plan.memory(level.precision);
        (plan, memory)
    }
}

impl Cost for OnsetCost {
    fn lost_digits(&self, _: f64) -> f64 {
        lost_digits(self.d, self.order)
    }

    fn cancelled_digits(&self) -> f64 {
        LEAST_CANCELLED + CANCELLED_PER_ORDER * self.order as f64
    }

    fn forecast(&self, level: &Level) -> u64 {
        self.plan(level).1
    }
}

struct Coefficients<'a> {
    dim: &'a Decimal,
    cost: OnsetCost,
    required: u32,
}

/// The start has only a guess of k_GL.
struct OnsetSolution {
    k: Mp,
    found: Option<(Observables, Level)>,
}

pub(crate) fn require_order(order: u32) -> Result<()> {
    if order.is_multiple_of(2) && (2..=MOST_ORDER).contains(&order) {
        return Ok(());
    }
    Err(Error::out_of_range("the order", order, format!("an even number from 2 to {MOST_ORDER}")))
}

/// The coefficients up to an even `order`, and the digits that their bounds cover.
pub(crate) fn coefficients(
    dim: &Decimal,
    order: u32,
    goal: Goal,
    control: &Control,
) -> Result<(Onset, f64)> {
    require_dimension(dim)?;
    require_order(order)?;
    let d = f64::from_decimal((), dim) - 3.0;
    let cost = OnsetCost { d, order: order as usize };
    afford(&cost, goal, control)?;
    let plan = SeriesPlan::for_coefficients(d, 0, START_DIGITS);
    let k = Expansion::new(d, &rough_k(d), &plan, &control.quiet())?.k;
    let start = OnsetSolution { k: Mp::from_real(Bits::new(64), &k), found: None };
    let problem = Coefficients { dim, cost, required: goal.required };
    // The problems are linear, so grids on the way would only improve the start for k.
    refine_to_goal(&problem, goal, (start, f64::MAX), control)
}

impl Refinable for Coefficients<'_> {
    type Solution = OnsetSolution;
    type Grid = SeriesPlan;
    type Outcome = Onset;

    fn cost(&self) -> &dyn Cost {
        &self.cost
    }

    fn grid(&self, _: &OnsetSolution, level: &Level) -> Result<(SeriesPlan, u64)> {
        Ok(self.cost.plan(level))
    }

    fn solve_on<T: Real>(
        &self,
        context: T::Context,
        below: &OnsetSolution,
        plan: SeriesPlan,
        level: &Level,
        control: &Control,
    ) -> Result<OnsetSolution> {
        let d = T::from_decimal(context, self.dim).add_int(-3);
        let expansion = Expansion::new(d, &T::from_real(context, &below.k), &plan, control)?;
        let found = Observables::new(&expansion, &control.cancel)?;
        Ok(OnsetSolution { k: found.k.clone(), found: Some((found, *level)) })
    }

    fn compare(
        &self,
        coarse: &OnsetSolution,
        fine: &OnsetSolution,
        _: &Control,
    ) -> Result<(Onset, f64)> {
        let both = coarse.found.as_ref().zip(fine.found.as_ref());
        let ((old, _), (new, level)) = both.ok_or(SolverError::NotFinite)?;
        compared(self.dim, [old, new], level, self.required)
    }
}

#[cfg(test)]
mod tests {
    use blackstring_precision::{Scalar, Series};

    use super::*;

    use crate::accuracy::Role;

    #[test]
    fn each_law_fails_if_one_coefficient_is_spoiled_at_both_resolutions() {
        let plan = SeriesPlan::for_coefficients(4.0, 4, 9.0);
        let control = Control::default();
        let expansion = Expansion::new(4.0, &rough_k(4.0), &plan, &control).unwrap();
        let sound = Observables::new(&expansion, &control.cancel).unwrap();
        let level = Level::in_f64(8.0, Role::Compared);
        let failure = |of: &Observables| match compared(&7.into(), [of; 2], &level, 1) {
            Err(Error::CheckFailed { check, .. }) => Some(check),
            _ => None,
        };
        let spoiled =
            |j| if j == 4 { sound.k.clone().div_int(10_000) } else { sound.k.constant(0) };
        let factor = Series::new(sound.k.constant(1), (1..=4).map(spoiled), 5);
        let mut wrong = sound.clone();
        wrong.common.entropy *= &factor;
        assert_eq!((failure(&sound), failure(&wrong)), (None, Some("smarr")));
        // Smarr's relation sees only the product TS.
        wrong.common.temperature /= &factor;
        assert_eq!(failure(&wrong), Some("first_law"));
    }
}
