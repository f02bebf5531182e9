//! Chooses the points of a branch by a rough walk, which is cheap and always starts at the origin.
//!
//! The waypoints do not depend on the end, so a longer branch has all those of a shorter one.

use std::sync::Arc;

use crate::continuation::Record;
use crate::error::Result;
use crate::solution::{RoughSolution, Solvable, Solver};

/// A rough solution estimates the position of the end. These are the errors allowed for, as shares
/// of a step: when it is a step before the end, and when it is right beside it.
const FAR_UNCERTAINTY: f64 = 0.3;
const NEAR_UNCERTAINTY: f64 = 0.03;

/// A point to be solved. A singular one has no rough solution.
pub(super) struct Stop<F: Solvable> {
    pub target: F::Target,
    pub rough: Option<Arc<dyn RoughSolution<F>>>,
}

pub(super) struct Route<F: Solvable> {
    solver: Solver<F>,
    end: F::Target,
    /// The targets that are solved already, with their positions.
    known: Vec<(F::Target, f64)>,
    /// The last stop, or `None` before the origin.
    at: Option<Stop<F>>,
    is_over: bool,
}

impl<F: Solvable> Route<F> {
    pub fn new(solver: Solver<F>, end: F::Target, known: &[Record<F>]) -> Self {
        let known =
            known.iter().map(|point| (point.target.clone(), F::position(&point.quantities)));
        Self { solver, end, known: known.collect(), at: None, is_over: false }
    }

    fn stop_at(&self, target: F::Target) -> Result<Stop<F>> {
        let rough = match self.at.as_ref().and_then(|at| at.rough.as_ref()) {
            _ if F::is_singular(&target) => None,
            Some(from) => Some(self.solver.advance(from.as_ref(), &target)?),
            None => Some(self.solver.walk(&target)?),
        };
        Ok(Stop { target, rough })
    }

    /// The next waypoint, unless the end surely comes first.
    fn waypoint(&self) -> Result<Option<Stop<F>>> {
        let (dim, end) = (self.solver.setting.dim, F::parameter(&self.end, ()));
        let Some(Stop { rough, .. }) = &self.at else {
            return self.stop_at(F::origin(dim)?).map(Some);
        };
        let at = rough.as_ref().map(|rough| rough.quantities());
        let step = F::step(at);
        let next = at.map_or(0.0, |at| F::parameter_of(F::POSITION, at).value) + step;
        if F::is_singular(&self.end)
            || at.is_some_and(|at| F::aim(at, end) < next - FAR_UNCERTAINTY * step)
        {
            return Ok(None);
        }
        // Another CPU or release may have placed the same waypoint a little differently.
        let is_it = |(target, position): &&(F::Target, f64)| {
            F::is_waypoint(target) && (position - next).abs() < step / 2.0
        };
        let stop = match self.known.iter().find(is_it) {
            Some((target, _)) => self.stop_at(target.clone())?,
            None => self.stop_at(F::waypoint(at, next)?)?,
        };
        let is_past = |rough: &Arc<dyn RoughSolution<F>>| {
            F::aim(rough.quantities(), end)
                < F::parameter_of(F::POSITION, rough.quantities()).value - NEAR_UNCERTAINTY * step
        };
        Ok((!stop.rough.as_ref().is_some_and(is_past)).then_some(stop))
    }
}

/// The stops that are not known yet. The last waypoint may turn out to lie just past the end.
impl<F: Solvable> Iterator for Route<F> {
    type Item = Result<Stop<F>>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.is_over {
            let waypoint = self.waypoint().transpose();
            self.is_over = !matches!(waypoint, Some(Ok(_)));
            let stop = match waypoint.unwrap_or_else(|| self.stop_at(self.end.clone())) {
                Ok(stop) => stop,
                Err(error) => return Some(Err(error)),
            };
            self.at = Some(Stop { target: stop.target.clone(), rough: stop.rough.clone() });
            self.is_over |= F::is_exact(&self.end) || stop.target == self.end;
            if !self.known.iter().any(|(target, _)| *target == stop.target) {
                return Some(Ok(stop));
            }
        }
        None
    }
}
