//! From a request to a solution that has passed its checks.

use std::sync::Arc;

use super::finished::{Finished, Method, RoughSolution};
use super::solvable::Solvable;
use crate::accuracy::{Estimate, Goal, afford_all};
use crate::continuation::{SEED_DIGITS, Setting};
use crate::error::{Error, Result};
use crate::run::{Control, Options, Stage, both};

const ROUGH_LENGTH_DIGITS: u32 = 10;
/// From this many digits on, a known solution is refined as it is, with no walk.
const NEAR_DIGITS: f64 = 5.0;
/// The share of a solve that comes before its refinement, over the square of the digits.
const WALK_SHARE: f64 = 30.0;

/// The places along a branch at which its memory is forecast. They crowd at its origin.
const BRANCH_SAMPLES: u32 = 16;

/// A problem within the limits, of which nothing is computed yet.
#[derive(Clone)]
pub(crate) struct Request<F: Solvable> {
    pub method: &'static dyn Method<F>,
    pub dim: u32,
    pub goal: Goal,
    pub control: Control,
}

impl<F: Solvable> Request<F> {
    /// Checks the limits, and the memory, for points up to `furthest`.
    pub fn new(dim: u32, furthest: &F::Target, options: &Options) -> Result<Self> {
        let request = Self::within_limits(dim, furthest, options)?;
        request.afford_solving(furthest).map(|_| request)
    }

    /// The same for a whole branch, on which the first points may take the most memory.
    pub fn for_branch(dim: u32, end: &F::Target, options: &Options) -> Result<Self> {
        let (request, origin) = (Self::within_limits(dim, end, options)?, F::origin(dim)?);
        let [from, to] = [&origin, end].map(|target| F::rough_position(dim, target));
        let between = (1..BRANCH_SAMPLES).map(|sample| {
            let share = (f64::from(sample) / f64::from(BRANCH_SAMPLES)).powi(2);
            request.afford_solving(&F::waypoint(None, from + share * (to - from))?)
        });
        let ends = [&origin, end].map(|target| request.afford_solving(target));
        afford_all(ends.into_iter().chain(between)).map(|_| request)
    }

    /// Checks the limits alone.
    pub fn within_limits(dim: u32, furthest: &F::Target, options: &Options) -> Result<Self> {
        F::validate(dim, furthest)?;
        let method = F::method(options.scheme)?;
        let goal = method.admit(dim, furthest, Goal::new(options, F::MOST_DIGITS)?)?;
        Ok(Self { method, dim, goal, control: options.control.for_call() })
    }

    fn afford_solving(&self, target: &F::Target) -> Result<u64> {
        self.method.afford_solving(self.dim, target, self.goal, &self.control)
    }

    /// The bytes that the point at `target` is expected to take, or the refusal if they do not fit.
    pub fn afford(&self, target: &F::Target) -> Result<u64> {
        self.method.afford(self.dim, target, self.goal, &self.control)
    }

    /// L_GL, to about `digits`. Its bound goes into whatever uses it.
    fn length(&self, digits: u32) -> Result<Estimate> {
        let (goal, control) = (Goal::aiming_at(digits), self.control.quiet());
        let found = self.method.threshold(self.dim, goal, &control);
        found.map(|(threshold, _)| threshold.l_gl).map_err(|error| self.method.explain(error))
    }

    fn with_length(&self, length: Estimate) -> Solver<F> {
        let Self { method, dim, goal, control } = self.clone();
        Solver { method, setting: Setting::new(dim, length, goal, control) }
    }

    /// For walks. Its L does not depend on the goal, so neither do the waypoints of a branch.
    pub fn rough(&self) -> Result<Solver<F>> {
        Ok(self.with_length(self.length(ROUGH_LENGTH_DIGITS)?))
    }

    /// Computes L_GL.
    pub fn prepare(&self) -> Result<Solver<F>> {
        self.control.begin(Stage::Length)?;
        Ok(self.with_length(self.length(self.goal.digits + F::LENGTH_GUARD)?))
    }

    /// For a start from a `known` solution, if there is one. It must have the same dimension.
    pub fn starting_from(self, known: Option<&Finished<F>>) -> Result<Self> {
        let Some(known) = known.filter(|known| known.summary.dim != self.dim) else {
            return Ok(self);
        };
        let allowed = format!("{}, as in the solution to start from", known.summary.dim);
        Err(Error::out_of_range("the dimension", self.dim, allowed))
    }

    /// One solution, from a `known` one if there is that.
    pub fn solve_from(
        &self,
        target: &F::Target,
        known: Option<&Finished<F>>,
    ) -> Result<Finished<F>> {
        if known.is_some() { self.prepare()?.solve(target, known) } else { self.solve(target) }
    }

    /// One solution, from a cold start. The walk takes a rough L, and so need not wait for the true one.
    pub fn solve(&self, target: &F::Target) -> Result<Finished<F>> {
        if self.method.has_shortcut(self.dim, target, self.goal) {
            return self.prepare()?.solve(target, None);
        }
        self.control.begin(Stage::Length)?;
        let [rough, _] = self.rough()?.halves();
        let (rough_solution, length) =
            both(|| rough.walk(target), || self.length(self.goal.digits + F::LENGTH_GUARD));
        let [_, exact] = self.with_length(length?).halves();
        exact.finish(rough_solution?.as_ref(), target)
    }
}

/// A scheme, with all that the points of one branch share.
#[derive(Clone)]
pub(crate) struct Solver<F: Solvable> {
    method: &'static dyn Method<F>,
    pub setting: Setting,
}

impl<F: Solvable> Solver<F> {
    pub fn under(&self, control: Control) -> Self {
        Self { method: self.method, setting: self.setting.under(control) }
    }

    /// The same with another goal, at most a few digits higher.
    pub fn aiming_at(&self, goal: Goal) -> Self {
        Self { method: self.method, setting: self.setting.aiming_at(goal) }
    }

    /// The same for a walk, and for the refinement after it, each with its part of the progress.
    pub fn halves(&self) -> [Self; 2] {
        let walk = (WALK_SHARE / f64::from(self.setting.goal.digits).powi(2)).min(0.4);
        [[0.0, walk], [walk, 1.0]].map(|[from, to]| self.under(self.setting.control.part(from, to)))
    }

    fn explained<T>(&self, result: Result<T>) -> Result<T> {
        result.map_err(|error: Error| self.method.explain(error))
    }

    /// A rough solution at `target`, from a cold start.
    pub fn walk(&self, target: &F::Target) -> Result<Arc<dyn RoughSolution<F>>> {
        let start = self.method.start(&self.setting, F::parameter(target, ()));
        self.advance(self.explained(start)?.as_ref(), target)
    }

    pub fn advance(
        &self,
        from: &dyn RoughSolution<F>,
        target: &F::Target,
    ) -> Result<Arc<dyn RoughSolution<F>>> {
        self.explained(from.advance(F::parameter(target, ()), &self.setting.control))
    }

    /// Holds a solution to the goal and to its checks.
    fn accept(&self, found: Result<Finished<F>>) -> Result<Finished<F>> {
        self.explained(found.and_then(|found| {
            let summary = &found.summary;
            self.setting.goal.accept(F::digits(&summary.quantities))?;
            summary
                .checks
                .require_within::<F>(&summary.field_error, F::position(&summary.quantities))?;
            Ok(found)
        }))
    }

    pub fn finish(
        &self,
        rough_solution: &dyn RoughSolution<F>,
        target: &F::Target,
    ) -> Result<Finished<F>> {
        self.accept(rough_solution.refine(target, &self.setting))
    }

    /// The same solution on the scheme's other layout, if it has one there.
    pub fn alternative(&self, known: &Finished<F>) -> Option<Result<Finished<F>>> {
        let (fields, summary) = (known.fields.alternative()?, &known.summary);
        let position = F::position(&summary.quantities);
        Some(self.accept(fields.refine(position, SEED_DIGITS, &summary.target, &self.setting)))
    }

    /// The solution by the scheme's shortcut, if it has one there.
    pub fn shortcut(&self, target: &F::Target) -> Result<Option<Finished<F>>> {
        if !self.method.has_shortcut(self.setting.dim, target, self.setting.goal) {
            return Ok(None);
        }
        let found = self.method.shortcut(&self.setting, target).transpose();
        found.map(|found| self.accept(found)).transpose()
    }

    /// Starts from a `known` solution where that is of use, and cold otherwise.
    pub fn solve(&self, target: &F::Target, known: Option<&Finished<F>>) -> Result<Finished<F>> {
        if let Some(found) = self.shortcut(target)? {
            return Ok(found);
        }
        let [rough, exact] = self.halves();
        let is_usable = |known: &&Finished<F>| {
            known.summary.scheme == self.method.scheme() && !F::is_singular(&known.summary.target)
        };
        let Some(Finished { summary, fields }) = known.filter(is_usable) else {
            return exact.finish(rough.walk(target)?.as_ref(), target);
        };
        let (goal, values) =
            (F::parameter::<f64>(target, ()), F::map(&summary.quantities, Estimate::to_f64));
        let distance = match *target == summary.target {
            true => 0.0,
            false => (goal.value - F::parameter_of(goal.kind, &values)).abs().max(f64::EPSILON),
        };
        let (position, digits) = (
            F::position(&summary.quantities),
            (1.0 - summary.field_error.log10()).min(-distance.log10()),
        );
        if digits >= NEAR_DIGITS {
            return self.accept(fields.refine(position, digits, target, &self.setting));
        }
        let start = self.explained(fields.rough_solution(position, &rough.setting.control))?;
        exact.finish(rough.advance(start.as_ref(), target)?.as_ref(), target)
    }
}
