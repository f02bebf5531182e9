//! What to try next, from what has been tried. [`next`] is the only place that decides on a retry.

use std::ops::ControlFlow;

use super::goal::Goal;
use crate::error::{Error, Result};
use crate::run::{LinearPrecision, Precision};

/// The digits beyond the goal that the coarser of the two resolutions aims at. A bound is three
/// times its error, and printing may double that.
const MARGIN: f64 = 1.5;
/// The digits by which the finer resolution aims higher still, so that its own error hardly counts.
const GAP: f64 = 2.0;
/// The most by which one stage multiplies the digits: the decay of the coefficients is
/// extrapolated that far. It gave the shortest solves at 12 and 25 digits.
const GROWTH: f64 = 2.6;
/// Coarser grids than for this many digits are too rough for Newton's method, or to compare.
const LEAST_DIGITS: f64 = 3.0;
/// An early stage only shows the decay, so rounding may take this many of its digits.
const EARLY_SLACK: f64 = 2.0;
/// A comparison that gains fewer digits than this on the best before it has met rounding.
const LEAST_GAIN: f64 = 0.5;
/// So has one that comes this near to the digits that rounding leaves.
const NEAR_ROUNDING: f64 = 1.2;
/// So has a grid that aims this far past them.
const PAST_ROUNDING: f64 = 6.0;
/// The digits that a wider type has beyond the next step, so that one widening is enough.
const WIDENING: f64 = 4.0;
const MOST_COMPARISONS: usize = 7;
const MOST_STARTS: u32 = 4;
const MOST_HALVINGS: u32 = 6;
const MOST_STEPS: usize = 400;

/// What a grid is for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    /// A step of a walk, shortened this many times by half.
    Step { halvings: u32 },
    /// A start for the next grid.
    Early,
    /// The same, and the coarser of two that are compared.
    Start,
    /// The finer of two that are compared, which may give the result.
    Compared,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Attempt {
    pub role: Role,
    /// The digits that its resolution aims at.
    pub digits: f64,
    pub precision: Precision,
    pub linear: LinearPrecision,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Outcome {
    /// The iteration failed.
    Failed,
    Solved,
    /// The comparison gave bounds that cover this many digits.
    Reached(f64),
}

type Trial = (Attempt, Outcome);

pub(crate) enum Task<'a> {
    /// The first point of a walk, on grids for about these digits.
    Begin(f64),
    /// Steps of a walk.
    Walk(f64),
    Refine(Aim<'a>),
}

/// A refinement.
#[derive(Clone, Copy)]
pub(crate) struct Aim<'a> {
    pub goal: Goal,
    /// The digits of the solution that it starts from.
    pub start: f64,
    /// The digits that the result has fewer than the unknowns, when it is a small difference.
    pub cancelled: f64,
    /// The digits of the type that rounding costs, at a resolution for given digits.
    pub lost: &'a dyn Fn(f64) -> f64,
}

impl Attempt {
    /// The share of its full length that a step takes.
    pub fn share(&self) -> f64 {
        match self.role {
            Role::Step { halvings } => 0.5_f64.powi(halvings as i32),
            _ => 1.0,
        }
    }
}

impl Aim<'_> {
    /// The digits that rounding leaves.
    pub fn usable(&self, precision: Precision, digits: f64) -> f64 {
        precision.digits() - (self.lost)(digits)
    }

    /// The type, and the digits that the unknowns should have and can have in it.
    fn reachable(&self) -> (Precision, f64) {
        let wanted = f64::from(self.goal.digits) + self.cancelled;
        let sufficient = || Precision::cheapest(wanted + 1.0 + (self.lost)(wanted + MARGIN + GAP));
        let precision = self.goal.precision.unwrap_or_else(sufficient);
        // Fewer digits lose fewer to rounding, so the most that a type gives is a fixed point.
        let most = |most, _| wanted.min(self.usable(precision, most)).max(LEAST_DIGITS);
        (precision, (0..4).fold(wanted, most))
    }

    /// The last grid, if all goes well.
    pub fn finest(&self) -> Attempt {
        let (precision, wanted) = self.reachable();
        let digits = wanted + MARGIN + GAP;
        Attempt { role: Role::Compared, digits, precision, linear: self.goal.linear }
    }

    /// All grids, if all goes well.
    pub fn schedule(&self) -> Vec<Attempt> {
        let finest = self.finest();
        let coarse = Attempt { role: Role::Start, digits: finest.digits - GAP, ..finest };
        let ratio = coarse.digits / self.start;
        let stages = (ratio.ln() / GROWTH.ln()).ceil().max(1.0);
        let early = |stage: u32| {
            let digits = self.start * ratio.powf(f64::from(stage) / stages);
            let kept = digits - EARLY_SLACK;
            let types = [coarse.precision, Precision::cheapest(kept + (self.lost)(kept))];
            let precision = types[usize::from(types[1].bits() < types[0].bits())];
            Attempt { role: Role::Early, digits, precision, ..coarse }
        };
        (1..stages as u32).map(early).chain([coarse, finest]).collect()
    }

    /// The grid after those that were `solved`.
    fn after(&self, solved: &[Trial]) -> Option<Attempt> {
        let compared = |(at, (_, outcome)): (usize, &Trial)| match outcome {
            Outcome::Reached(digits) => Some((at, *digits)),
            _ => None,
        };
        let comparisons: Vec<_> = solved.iter().enumerate().filter_map(compared).collect();
        let Some((&(at, reached), earlier)) = comparisons.split_last() else {
            return self.schedule().get(solved.len()).copied();
        };
        let (coarse, fine, last) = (solved[at - 1].0, solved[at].0, solved[solved.len() - 1].0);
        let gain = reached - earlier.iter().fold(f64::NEG_INFINITY, |best, old| best.max(old.1));
        let enough = self.goal.enough().max(self.reachable().1 - self.cancelled - 1.0);
        let room = self.usable(fine.precision, fine.digits);
        let has_met_rounding = gain < LEAST_GAIN
            || reached + self.cancelled > room - NEAR_ROUNDING
            || fine.digits > room + PAST_ROUNDING;
        let is_stuck = has_met_rounding && self.goal.precision.is_some();
        if reached >= enough || is_stuck || comparisons.len() == MOST_COMPARISONS {
            return None;
        }
        // The next comparison measures the error of `fine`, so the last step still counts towards it.
        let missing = enough - reached - (fine.digits - coarse.digits) + 1.0;
        let (step, linear) = (missing.clamp(GAP, 0.5 * fine.digits + GAP), self.goal.linear);
        Some(if has_met_rounding && last == fine {
            let precision = Precision::cheapest(fine.precision.digits() + step + WIDENING);
            Attempt { role: Role::Start, precision, linear, ..fine }
        } else {
            Attempt { role: Role::Compared, digits: fine.digits + step, linear, ..last }
        })
    }
}

/// The next attempt, or `None` if there is nothing more to gain.
pub(crate) fn next(task: &Task<'_>, history: &[Trial]) -> Option<Attempt> {
    let failed = |trial: &Trial| trial.1 == Outcome::Failed;
    let step = |digits: f64, halvings| Attempt {
        role: Role::Step { halvings },
        digits,
        precision: Precision::F64,
        linear: LinearPrecision::F64,
    };
    // A failure counts until two successes cancel it. With one, every other step of a hard stretch would fail.
    let count = |count: u32, trial| if failed(trial) { count + 2 } else { count.saturating_sub(1) };
    let failures = history.iter().fold(0, count).div_ceil(2);
    match (task, history) {
        // There is no step to halve, but a finer grid has another preconditioner.
        (Task::Begin(digits), _) => {
            (failures < MOST_STARTS).then(|| step(digits + f64::from(failures), 0))
        }
        (Task::Walk(digits), _) => (failures <= MOST_HALVINGS && history.len() < MOST_STEPS)
            .then(|| step(digits + f64::from(failures / 2), failures)),
        (Task::Refine(_), [.., first, second]) if failed(first) && failed(second) => None,
        // The preconditioner of one grid can be nearly singular by chance, and at large D it can
        // magnify the rounding of an f64 Jacobian too much. A second try changes both.
        (Task::Refine(_), [.., (last, Outcome::Failed)]) => {
            Some(Attempt { digits: last.digits + 1.0, linear: LinearPrecision::Working, ..*last })
        }
        (Task::Refine(aim), _) => {
            aim.after(&history.iter().filter(|trial| !failed(trial)).copied().collect::<Vec<_>>())
        }
    }
}

/// Makes the attempts that [`next`] asks for, until one of them breaks off with a result.
///
/// Only a failed iteration is tried again. Any other error, a cancellation above all, ends the task.
pub(crate) fn run_attempts<R>(
    task: &Task<'_>,
    mut make: impl FnMut(&Attempt) -> Result<ControlFlow<R, Outcome>>,
) -> Result<Option<R>> {
    let (mut history, mut failure) = (Vec::new(), None);
    while let Some(attempt) = next(task, &history) {
        let outcome;
        (outcome, failure) = match make(&attempt) {
            Ok(ControlFlow::Break(result)) => return Ok(Some(result)),
            Ok(ControlFlow::Continue(outcome)) => (outcome, None),
            Err(error @ Error::Solver(_)) => (Outcome::Failed, Some(error)),
            Err(error) => return Err(error),
        };
        history.push((attempt, outcome));
    }
    failure.map_or(Ok(None), Err)
}

#[cfg(test)]
mod tests {
    use super::Outcome::{Failed, Reached, Solved};
    use super::*;
    use crate::error::SolverError;

    /// The attempts that a run of outcomes leads to, and the one after them if there is one.
    fn attempts(task: &Task<'_>, outcomes: &[Outcome]) -> Vec<Attempt> {
        let mut history = Vec::new();
        for &outcome in outcomes {
            history.push((next(task, &history).unwrap(), outcome));
        }
        history.iter().map(|trial| trial.0).chain(next(task, &history)).collect()
    }

    /// From five digits, where rounding costs four.
    fn refine(digits: u32, precision: Option<Precision>) -> Task<'static> {
        let goal = Goal { required: digits, precision, ..Goal::aiming_at(digits) };
        Task::Refine(Aim { goal, start: 5.0, cancelled: 0.0, lost: &|_| 4.0 })
    }

    #[test]
    fn early_grids_take_the_cheapest_type_and_enough_digits_end_the_task() {
        let found = attempts(&refine(24, None), &[Solved, Solved, Reached(24.5)]);
        let types: Vec<_> = found.iter().map(|attempt| attempt.precision).collect();
        assert_eq!(types, [Precision::F64, Precision::Dd, Precision::Dd]);
        assert_eq!((found[1].digits, found[2].digits, found[2].role), (25.5, 27.5, Role::Compared));
    }

    #[test]
    fn a_wide_bound_leads_to_a_finer_grid() {
        let found = attempts(&refine(8, None), &[Solved, Reached(6.0)]);
        assert_eq!(found[2], Attempt { digits: found[1].digits + GAP, ..found[1] });
    }

    #[test]
    fn rounding_widens_a_free_type_and_stops_a_fixed_one() {
        let outcomes = [Solved, Reached(6.0), Reached(6.1)];
        assert_eq!(attempts(&refine(8, Some(Precision::F64)), &outcomes).len(), 3);
        let found = attempts(&refine(8, None), &[&outcomes[..], &[Solved]].concat());
        assert_eq!(found[3], Attempt { role: Role::Start, precision: Precision::Dd, ..found[2] });
        assert!(found[4].role == Role::Compared && found[4].precision == Precision::Dd);
    }

    #[test]
    fn a_failed_grid_is_tried_once_more_in_the_working_type() {
        let found = attempts(&refine(8, None), &[Failed, Solved, Failed, Failed]);
        let linear: Vec<_> = found.iter().map(|attempt| attempt.linear).collect();
        assert_eq!(linear, [LinearPrecision::F64, LinearPrecision::Working].repeat(2));
        assert!(found[1].digits > found[0].digits);
    }

    #[test]
    fn a_walk_halves_its_step_recovers_and_gives_up_at_last() {
        let found = attempts(&Task::Walk(3.0), &[Failed, Failed, Solved, Solved, Solved, Solved]);
        assert_eq!(
            found.iter().map(Attempt::share).collect::<Vec<_>>(),
            [1.0, 0.5, 0.25, 0.25, 0.5, 0.5, 1.0]
        );
        assert_eq!(attempts(&Task::Walk(3.0), &[Failed; 7]).len(), 7);
        assert_eq!(attempts(&Task::Begin(3.0), &[Failed; 4]).last().unwrap().digits, 6.0);
    }

    #[test]
    fn no_retry_swallows_a_cancellation() {
        for task in [Task::Begin(3.0), Task::Walk(3.0), refine(8, None)] {
            let mut errors = vec![SolverError::Breakdown.into(), Error::Cancelled].into_iter();
            let found = run_attempts::<()>(&task, |_| Err(errors.next().unwrap()));
            assert!(matches!(found, Err(Error::Cancelled)));
        }
    }
}
