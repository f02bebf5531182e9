//! The branch as an iterator over solutions.

use std::collections::VecDeque;

use rayon::prelude::*;

use super::near_uniform::is_near_uniform;
use super::refine::Seed;
use super::setting::{Setting, advise};
use super::walk::Walker;
use super::{Solution, Summary, Target};
use crate::accuracy::Options;
use crate::error::Result;
use crate::scheme::{Layout, Parameter, in_scheme};

const FIRST_STEP: f64 = 0.05;
/// The most that a step changes ln R_min: a turn of the spiral then has about 16 points.
const MOST_PINCH: f64 = 0.2;
/// The longest step in the plane of ln S and ln T. A rough solution gives these better than M and n.
const MOST_ARC: f64 = 0.11;
/// The least share of a step by which a point keeps away from the end of a run.
const CLEARANCE: f64 = 0.3;

/// The solutions from the uniform string to a target, by rising λ. It ends after an error.
///
/// Each point depends on the request alone: not on the threads, nor on the points before it.
pub struct Branch(Box<dyn Iterator<Item = Result<Solution>> + Send>);

impl Iterator for Branch {
    type Item = Result<Solution>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next()
    }
}

impl std::fmt::Debug for Branch {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Branch").finish_non_exhaustive()
    }
}

/// Walks from the uniform string to `end`, closely enough to draw the spiral.
///
/// ```
/// use blackstring::{Options, Target};
///
/// let points = blackstring::branch(6, &Target::lambda("0.1")?, &Options::default().digits(4))?;
/// let masses: Vec<f64> = points.map(|point| Ok(point?.quantities().mass.to_f64())).collect::<blackstring::Result<_>>()?;
/// assert!(masses[0] == 1.0 && masses.is_sorted());
/// # Ok::<(), blackstring::Error>(())
/// ```
pub fn branch(dim: u32, end: &Target, options: &Options) -> Result<Branch> {
    branch_after(dim, end, options, None)
}

/// Refuses what [`branch`] would, and computes nothing.
pub(crate) fn admit_branch(dim: u32, end: &Target, options: &Options) -> Result<()> {
    in_scheme!(options.scheme, |L| Setting::<L>::admit(dim, end, options).map(drop))
}

/// The points of [`branch`] that lie past `last`.
pub(crate) fn branch_after(
    dim: u32,
    end: &Target,
    options: &Options,
    last: Option<&Summary>,
) -> Result<Branch> {
    if last.is_some_and(|last| has_reached(last, end)) {
        return Ok(Branch(Box::new(std::iter::empty())));
    }
    in_scheme!(options.scheme, |L| {
        let setting = advise(options, Setting::<L>::new(dim, end, &options.quiet()))?;
        let route = Route {
            end: end.clone(),
            done_up_to: last.map(Summary::b0),
            walker: None,
            is_over: false,
        };
        Ok(Branch(Box::new(Points { setting, route, ready: VecDeque::new() })))
    })
}

fn has_reached(point: &Summary, end: &Target) -> bool {
    point.target == *end
        || match end {
            Target::BetaC(beta) => {
                point.quantities.beta_c.value().to_rational() <= beta.to_rational()
            }
            Target::Lambda(lambda) => {
                point.quantities.lambda.value().to_rational() >= lambda.to_rational()
            }
        }
}

/// A point to be refined; those at the uniform string need no seed.
type Stop<L> = (Target, Option<Seed<L>>);

/// Chooses the points. The rough walk is cheap, and always starts from the uniform string.
struct Route<L> {
    end: Target,
    /// b₀ of the last point that is known already.
    done_up_to: Option<f64>,
    walker: Option<Walker<L>>,
    is_over: bool,
}

impl<L: Layout> Route<L> {
    fn step(walker: &Walker<L>) -> f64 {
        let of = walker.reading.quantities(walker.fields.d());
        let arc = (of.entropy.slopes[0] / of.entropy.value)
            .hypot(of.temperature.slopes[0] / of.temperature.value);
        let pinch = walker.reading.waist[2].slopes[0].abs();
        (FIRST_STEP + 0.15 * walker.b0()).min(MOST_PINCH / pinch).min(MOST_ARC / arc)
    }

    fn next(&mut self, setting: &Setting<L>) -> Result<Stop<L>> {
        if self.done_up_to.is_none() {
            (self.done_up_to, self.is_over) = (Some(0.0), self.end.departure() == 0);
            return Ok((Target::beta_c("1")?, None));
        }
        // Until a point is found, so that an error ends the route.
        self.is_over = true;
        let end = self.end.parameter(());
        if is_near_uniform(&self.end) {
            return Ok((self.end.clone(), None));
        }
        loop {
            let (b0, step) =
                self.walker.as_ref().map_or((0.0, FIRST_STEP), |at| (at.b0(), Self::step(at)));
            let end_b0 = match (&self.walker, end) {
                (Some(walker), _) => walker.aim(end),
                (None, Parameter::Waist(b0)) => b0,
                (None, Parameter::Ratio(ratio)) => ratio / 2.0,
            };
            let is_last = end_b0 < b0 + (1.0 + CLEARANCE) * step;
            let target = if is_last {
                self.end.clone()
            } else {
                Target::rounded_beta_c(&(-2.0 * (b0 + step)).exp(), 4)?
            };
            let walker = match self.walker.take() {
                Some(walker) => walker.advance(target.parameter(()), &setting.options)?,
                None => setting.walk(&target)?,
            };
            let walker = self.walker.insert(walker);
            if is_last || self.done_up_to < Some(walker.b0() - CLEARANCE * step) {
                self.is_over = is_last;
                return Ok((target, Some(walker.seed())));
            }
        }
    }
}

struct Points<L> {
    setting: Setting<L>,
    route: Route<L>,
    ready: VecDeque<Result<Solution>>,
}

impl<L: Layout> Iterator for Points<L> {
    type Item = Result<Solution>;

    fn next(&mut self) -> Option<Self::Item> {
        let Self { setting, route, ready } = self;
        if ready.is_empty() {
            // Whole points side by side use the threads better than the patches of one do.
            let stops = std::iter::from_fn(|| (!route.is_over).then(|| route.next(setting)));
            let stops: Vec<_> = stops.take(rayon::current_num_threads().min(8)).collect();
            let solve = |stop: Result<Stop<L>>| match stop? {
                (target, Some(seed)) => setting.finish(seed, &target),
                (target, None) => setting.solve(&target),
            };
            *ready = stops.into_par_iter().map(solve).collect();
        }
        let next = advise(&setting.options, ready.pop_front()?);
        if next.is_err() {
            ready.clear();
            route.is_over = true;
        }
        Some(next)
    }
}
