//! What all points of one branch share, and the way from there to any of them.

use std::marker::PhantomData;

use super::near_uniform::is_near_uniform;
use super::refine::{Seed, refine};
use super::target::MOST_DIGITS;
use super::walk::Walker;
use super::{Solution, Target};
use crate::accuracy::{Estimate, Goal, Options, Scheme};
use crate::error::{Error, Result};
use crate::scheme::{Layout, Parameter, TRY_POLAR};

/// The digits that L has beyond the goal: the quantities go like a power of it, and a small λ
/// takes up to five more than it shows.
const LENGTH_GUARD: u32 = 9;

#[derive(Clone)]
pub(super) struct Setting<L> {
    pub dim: u32,
    pub length: Estimate,
    pub goal: Goal,
    pub options: Options,
    layout: PhantomData<L>,
}

impl<L: Layout> Setting<L> {
    /// Checks a request for points up to `furthest`, and computes L_GL.
    pub fn new(dim: u32, furthest: &Target, options: &Options) -> Result<Self> {
        let goal = Self::admit(dim, furthest, options)?;
        Self::with_goal(dim, goal, options)
    }

    /// The checks of [`Setting::new`] alone.
    pub fn admit(dim: u32, furthest: &Target, options: &Options) -> Result<Goal> {
        furthest.validate(dim)?;
        let goal = Goal::new(options, MOST_DIGITS)?;
        let slack = if matches!(furthest, Target::Lambda(_)) { 1.0 } else { 0.0 };
        L::admit(dim, (furthest.rough_b0(dim) - slack).max(0.0))?;
        let most = L::most_digits(dim, furthest.rough_b0(dim));
        if goal.required > most {
            return Err(Error::OutOfReach(format!(
                "this scheme gives at most {most} digits at {furthest}; {TRY_POLAR}"
            )));
        }
        Ok(Goal { digits: goal.digits.min(most), ..goal })
    }

    pub fn with_goal(dim: u32, goal: Goal, options: &Options) -> Result<Self> {
        options.announce(format_args!("computing L_GL"));
        let length = length::<L>(dim, goal.digits + LENGTH_GUARD, options)?;
        Ok(Self { dim, length, goal, options: options.clone(), layout: PhantomData })
    }

    /// The same branch with another goal, at most a few digits higher.
    pub fn aiming_at(&self, goal: Goal) -> Self {
        Self { goal, ..self.clone() }
    }

    /// A rough solution at `target`, from a cold start.
    pub fn walk(&self, target: &Target) -> Result<Walker<L>> {
        let goal = target.parameter(());
        Walker::start(self.dim, self.length.to_f64(), goal)?.advance(goal, &self.options)
    }

    /// Refines a seed, and holds the result to the goal and to its checks.
    pub fn finish(&self, seed: Seed<L>, target: &Target) -> Result<Solution> {
        self.accept(refine(seed, target, &self.length, &self.goal, &self.options)?)
    }

    pub fn accept(&self, solution: Solution) -> Result<Solution> {
        self.goal.accept(solution.digits())?;
        let summary = &solution.summary;
        summary.checks.require_within(&summary.field_error, summary.b0())?;
        Ok(solution)
    }

    pub fn solve(&self, target: &Target) -> Result<Solution> {
        if is_near_uniform(target) {
            return self.accept(self.near_uniform(target)?);
        }
        self.finish(self.walk(target)?.seed(), target)
    }

    /// [`Setting::new`] and [`Setting::solve`] in one. The walk takes a rough L, and so need not wait.
    pub fn solve_once(dim: u32, target: &Target, options: &Options) -> Result<Solution> {
        let goal = Self::admit(dim, target, options)?;
        if is_near_uniform(target) {
            return Self::with_goal(dim, goal, options)?.solve(target);
        }
        let rough = Self::with_goal(dim, Goal { digits: 1, ..goal }, options)?;
        let (walker, length) = rayon::join(
            || rough.walk(target),
            || length::<L>(dim, goal.digits + LENGTH_GUARD, options),
        );
        Self { goal, length: length?, ..rough }.finish(walker?.seed(), target)
    }

    /// Starts from a known solution where that is of use, and cold otherwise.
    pub fn solve_from(&self, target: &Target, known: &Solution) -> Result<Solution> {
        let usable = !is_near_uniform(target) && !is_near_uniform(&known.summary.target);
        let Some(fields) = L::unwrap(&known.fields).filter(|_| usable) else {
            return self.solve(target);
        };
        let (b0, goal) = (known.summary.b0(), target.parameter::<f64>(()));
        let distance = match goal {
            _ if *target == known.summary.target => 0.0,
            Parameter::Waist(wanted) => (wanted - b0).abs().max(f64::EPSILON),
            Parameter::Ratio(wanted) => (wanted
                - (2.0 * known.quantities().lambda.to_f64()).ln_1p())
            .abs()
            .max(f64::EPSILON),
        };
        let digits = (1.0 - known.summary.field_error.log10()).min(-distance.log10());
        if digits >= 5.0 {
            return self.finish(Seed { fields: fields.clone(), b0, digits }, target);
        }
        let walker = Walker::resume(&fields.convert(()), b0)?.advance(goal, &self.options)?;
        self.finish(walker.seed(), target)
    }
}

/// L_GL, aiming at `digits`. Its bound goes into whatever uses it, so fewer are no failure here.
pub(super) fn length<L: Layout>(dim: u32, digits: u32, options: &Options) -> Result<Estimate> {
    let goal = Goal { digits, required: 1, precision: None };
    Ok(L::threshold(dim, &goal, &options.quiet())?.0.l_gl)
}

/// Points a failure of the published scheme to the polar one, which reaches further.
pub(super) fn advise<T>(options: &Options, result: Result<T>) -> Result<T> {
    result.map_err(|error| match error {
        _ if options.scheme == Scheme::Polar => error,
        Error::DigitsNotReached { wanted, reached, .. } => {
            Error::DigitsNotReached { wanted, reached, advice: TRY_POLAR }
        }
        Error::Solver(_) | Error::CheckFailed { .. } => {
            Error::OutOfReach(format!("{error}; {TRY_POLAR}"))
        }
        other => other,
    })
}
