//! Refinement in stages, until two resolutions agree to the digits asked for.

use std::ops::ControlFlow;

use blackstring_precision::Real;

use super::goal::Goal;
use super::plan::{Aim, Attempt, Outcome, Role, Task, run_attempts};
use crate::error::{Error, Result, SolverError};
use crate::numerics::solver::{Newton, Rounding};
use crate::run::{Control, LinearPrecision, Precision, Stage, in_precision};

/// An iteration may stall this many digits short of the model of rounding, and be accepted.
const STALL_DIGITS: f64 = 3.0;
/// The digits by which rounding may be worse than its model. The sweeps of `tests/library/bounds` test it.
const MODEL_MARGIN: f64 = 1.5;
/// The most digits that an early iteration goes past its grid: no quantity is taken from it.
const EARLY_DIGITS: f64 = 2.0;
/// The factor by which a grid can pass the forecast of its memory.
const FORECAST_SAFETY: f64 = 1.2;
/// The share of the progress that is kept back for grids beyond the plan.
const RESERVE: f64 = 0.03;

/// One stage of the refinement.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Level {
    /// The digits that its resolution aims at.
    pub digits: f64,
    /// Those of the last stage, if all goes to plan.
    pub final_digits: f64,
    pub precision: Precision,
    /// The digits that are left of the type after rounding.
    pub usable_digits: f64,
    role: Role,
    pub linear: LinearPrecision,
}

impl Level {
    fn new(aim: &Aim<'_>, attempt: &Attempt) -> Self {
        let Attempt { role, digits, precision, linear } = *attempt;
        Self {
            digits,
            final_digits: digits.max(aim.finest().digits),
            precision,
            usable_digits: aim.usable(precision, digits),
            role,
            linear,
        }
    }

    /// One outside any plan, for digits that f64 surely holds.
    pub fn in_f64(digits: f64, role: Role) -> Self {
        let (precision, linear) = (Precision::F64, LinearPrecision::F64);
        Self { digits, final_digits: digits, precision, usable_digits: digits, role, linear }
    }

    /// One outside any plan, in the cheapest type that gives its `digits`.
    pub fn outside_plan(digits: f64, cost: &dyn Cost) -> Self {
        let lost = cost.lost_digits(digits);
        let precision = Precision::cheapest(digits + lost);
        Self {
            precision,
            usable_digits: precision.digits() - lost,
            ..Self::in_f64(digits, Role::Early)
        }
    }

    /// Whether it is the finer of two that are compared, and so may give the result.
    pub fn is_reported(&self) -> bool {
        self.role == Role::Compared
    }

    /// The iteration for a problem that magnifies errors by `amplification` digits.
    pub fn newton(&self, amplification: f64) -> Newton {
        let is_early = self.role == Role::Early;
        let more = if is_early { amplification.min(EARLY_DIGITS) } else { amplification };
        let digits = self.digits.min(self.usable_digits) + more;
        let rounding_digits = (self.usable_digits - STALL_DIGITS).max(2.0);
        let rounding = Rounding {
            lost_digits: self.precision.digits() - self.usable_digits,
            clear_digits: self.usable_digits + amplification - MODEL_MARGIN,
        };
        Newton { linear: self.linear, rounding, ..Newton::new(digits, rounding_digits) }
    }
}

/// What is known of a problem before it is solved.
pub(crate) trait Cost {
    /// The digits of the type that rounding is expected to cost.
    fn lost_digits(&self, digits: f64) -> f64;
    /// The digits that the result has fewer than the unknowns, when it is a small difference.
    fn cancelled_digits(&self) -> f64 {
        0.0
    }
    /// The bytes that the grid of `level` is expected to take.
    fn forecast(&self, level: &Level) -> u64;
}

/// A problem that can be solved at any resolution.
pub(crate) trait Refinable {
    type Solution;
    type Grid;
    type Outcome;

    fn cost(&self) -> &dyn Cost;
    /// The grid for `level`, and the bytes that solving on it takes.
    fn grid(&self, below: &Self::Solution, level: &Level) -> Result<(Self::Grid, u64)>;
    /// Solves on `grid`, starting from the solution below.
    fn solve_on<T: Real>(
        &self,
        context: T::Context,
        below: &Self::Solution,
        grid: Self::Grid,
        level: &Level,
        control: &Control,
    ) -> Result<Self::Solution>;
    /// The result of two solutions, and the digits that its bounds cover.
    fn compare(
        &self,
        coarse: &Self::Solution,
        fine: &Self::Solution,
        control: &Control,
    ) -> Result<(Self::Outcome, f64)>;
}

/// The bytes that the last grid for `goal` is expected to take.
pub(crate) fn forecast(cost: &dyn Cost, goal: Goal) -> u64 {
    let lost = |digits| cost.lost_digits(digits);
    let aim = Aim { goal, start: 1.0, cancelled: cost.cancelled_digits(), lost: &lost };
    cost.forecast(&Level::new(&aim, &aim.finest()))
}

/// Fails unless `need` bytes fit, and then says how many digits would. That advice allows for a
/// forecast that is short by as much as this one was, or by [`FORECAST_SAFETY`].
fn require_memory(
    cost: &dyn Cost,
    goal: Goal,
    need: u64,
    control: &Control,
    midway: bool,
) -> Result<()> {
    let allowed = control.memory();
    if need <= allowed {
        return Ok(());
    }
    let planned = forecast(cost, goal);
    let (need, excess) = (need.max(planned), (need as f64 / planned as f64).max(FORECAST_SAFETY));
    let fits =
        |&digits: &u32| forecast(cost, Goal { digits, ..goal }) as f64 * excess <= allowed as f64;
    let most = (1..goal.digits).take_while(fits).last().unwrap_or(0);
    let guard = goal.digits.saturating_sub(goal.asked);
    // One digit is offered even with no room to spare, since nothing else could be.
    let is_tight = goal.asked > 1 && forecast(cost, Goal { digits: guard + 1, ..goal }) <= allowed;
    let digits = most.saturating_sub(guard).max(is_tight.into());
    Err(Error::OutOfMemory { need, allowed, digits, midway })
}

/// The bytes that `goal` is expected to take, or the refusal if they do not fit.
pub(crate) fn afford(cost: &dyn Cost, goal: Goal, control: &Control) -> Result<u64> {
    let need = forecast(cost, goal);
    require_memory(cost, goal, need, control, false).map(|()| need)
}

/// The most that any of several tasks takes. If some do not fit, the refusal covers them all.
pub(crate) fn afford_all(each: impl IntoIterator<Item = Result<u64>>) -> Result<u64> {
    let worse = |one, other| match (one, other) {
        (Ok(one), Ok(other)) => Ok(u64::max(one, other)),
        (
            Err(Error::OutOfMemory { need, digits, allowed, midway }),
            Err(Error::OutOfMemory { need: other_need, digits: other_digits, .. }),
        ) => {
            let (need, digits) = (need.max(other_need), digits.min(other_digits));
            Err(Error::OutOfMemory { need, allowed, digits, midway })
        }
        (Err(error), _) | (_, Err(error)) => Err(error),
    };
    each.into_iter().fold(Ok(0), worse)
}

/// About the time of an attempt: the unknowns grow like the square of the digits, the steps of an
/// iteration like the digits that it gains, and `benches/stages.rs` gave the weights of the types.
fn effort(attempt: &Attempt) -> f64 {
    let weight = match attempt.precision {
        Precision::F64 => 1.0,
        Precision::Dd => 2.0,
        Precision::Mpfr(_) => 6.0,
    };
    let gain = if attempt.role == Role::Compared { 0.0 } else { attempt.digits };
    weight * attempt.digits.powi(2) * (gain + 30.0)
}

/// Refines `start`, which is good to `start_digits`. The caller accepts the digits or not.
pub(crate) fn refine_to_goal<L: Refinable>(
    refinement: &L,
    goal: Goal,
    (start, start_digits): (L::Solution, f64),
    control: &Control,
) -> Result<(L::Outcome, f64)> {
    let cost = refinement.cost();
    let lost = |digits| cost.lost_digits(digits);
    let aim = Aim { goal, start: start_digits, cancelled: cost.cancelled_digits(), lost: &lost };
    let planned: f64 = aim.schedule().iter().map(effort).sum();
    let share = |spent: f64| {
        (1.0 - RESERVE) * (spent / planned).min(1.0) + RESERVE * (1.0 - planned / spent).max(0.0)
    };
    let (mut below, mut spent, mut best) = (start, 0.0, None::<(L::Outcome, f64)>);
    run_attempts::<()>(&Task::Refine(aim), |attempt| {
        let (level, precision) = (Level::new(&aim, attempt), attempt.precision);
        let (grid, memory) = refinement.grid(&below, &level)?;
        require_memory(cost, goal, memory, control, true)?;
        let from = share(spent);
        spent += effort(attempt);
        let stage = Stage::Refining { digits: level.digits.round() as u32, precision, memory };
        let control = control.part(from, share(spent)).begin(stage)?;
        let solution = in_precision!(precision, |T, context| {
            refinement.solve_on::<T>(context, &below, grid, &level, &control)?
        });
        let compared = level
            .is_reported()
            .then(|| refinement.compare(&below, &solution, &control))
            .transpose()?;
        below = solution;
        let Some((outcome, reached)) = compared else {
            return Ok(ControlFlow::Continue(Outcome::Solved));
        };
        best = best.take().filter(|best| best.1 >= reached).or(Some((outcome, reached)));
        Ok(ControlFlow::Continue(Outcome::Reached(reached)))
    })?;
    best.ok_or(SolverError::NotFinite.into())
}
