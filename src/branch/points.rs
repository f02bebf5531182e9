//! The branch as an iterator over solutions.

use std::collections::VecDeque;
use std::iter::from_fn;

use blackstring_precision::{Bits, Mp, Real};

use super::route::{Route, Stop};
use crate::accuracy::PROPAGATION_BITS;
use crate::continuation::Record;
use crate::error::Result;
use crate::run::Stage;
use crate::solution::{Finished, Request, Solvable, Solver};

/// How far `point` is on the way to `end`, as a share, and whether it may have got there.
fn progress<F: Solvable>(point: &Record<F>, end: &F::Target) -> (f64, bool) {
    let bits = Bits::new(PROPAGATION_BITS);
    let end = F::parameter::<Mp>(end, bits);
    let [value, error] = F::measure(end.kind, &point.quantities, bits);
    ((value.clone() / &end.value).to_f64(), value + error >= end.value)
}

/// Whether `point` is at `end` or past it, as far as its bounds can tell.
pub(crate) fn has_reached<F: Solvable>(point: &Record<F>, end: &F::Target) -> bool {
    point.target == *end || progress::<F>(point, end).1
}

/// The solutions from the origin to an end, in order. It stops after an error.
pub(crate) struct Solutions<F: Solvable> {
    request: Request<F>,
    solver: Solver<F>,
    route: Route<F>,
    /// Stops that the route has given already.
    ahead: VecDeque<Result<Stop<F>>>,
    end: F::Target,
    ready: VecDeque<Result<Finished<F>>>,
    done: usize,
    has_failed: bool,
}

impl<F: Solvable> Solutions<F> {
    /// Those that are not `known`.
    pub fn new(request: Request<F>, end: &F::Target, known: &[Record<F>]) -> Result<Self> {
        let solver = request.prepare()?.under(request.control.quiet());
        // The walk runs at the same time as the points, so it keeps its own record of what it ran.
        let rough_solver = request.rough()?.under(request.control.quiet().for_one_result());
        let route = Route::new(rough_solver, end.clone(), known);
        Ok(Self {
            request,
            solver,
            route,
            ahead: VecDeque::new(),
            end: end.clone(),
            ready: VecDeque::new(),
            done: known.len(),
            has_failed: false,
        })
    }

    /// The next point. The free memory is measured again, since the caller may have used some.
    pub fn resume(&mut self) -> Option<Result<Finished<F>>> {
        self.request.control = self.request.control.resumed();
        self.solver.setting.control = self.request.control.quiet();
        self.next()
    }

    /// Whole points side by side use the threads better than the patches of one do. The walk, which
    /// can use only one, goes on to the next stops meanwhile.
    fn solve_more(&mut self) -> Result<()> {
        let Self { request, solver, route, ahead, .. } = self;
        let mut next = || ahead.pop_front().or_else(|| route.next());
        let Some(first) = next().transpose()? else { return Ok(()) };
        let control = &solver.setting.control;
        let count = control.at_once(request.afford(&first.target)?);
        let stops = [Ok(first)].into_iter().chain(from_fn(next)).take(count);
        let (stops, failure): (Vec<_>, Vec<_>) = stops.partition(Result::is_ok);
        let stops: Vec<Stop<F>> = stops.into_iter().flatten().collect();
        let solve = |Stop { target, rough }: &Stop<F>, control| {
            let solver = solver.under(control);
            match (solver.shortcut(target)?, rough) {
                (Some(found), _) => Ok(found),
                (None, Some(rough)) => solver.finish(rough.as_ref(), target),
                (None, None) => solver.solve(target, None),
            }
        };
        let further = count.saturating_sub(ahead.len());
        let (solved, ()) = rayon::join(
            || control.side_by_side(&stops, solve),
            || ahead.extend(route.take(further)),
        );
        self.ready = solved.into();
        self.ready.extend(failure.into_iter().filter_map(Result::err).map(Err));
        Ok(())
    }

    fn next_point(&mut self) -> Result<Option<Finished<F>>> {
        loop {
            if self.ready.is_empty() {
                self.solve_more()?;
            }
            let Some(point) = self.ready.pop_front().transpose()? else { return Ok(None) };
            let (share, has_reached) = progress::<F>(&point.summary, &self.end);
            let target = &point.summary.target;
            // A waypoint that turns out to lie past the end is dropped.
            if *target == self.end || F::is_exact(target) || !has_reached {
                self.done += 1;
                self.request.control.part(share, 1.0).begin(Stage::Points { done: self.done })?;
                return Ok(Some(point));
            }
        }
    }
}

impl<F: Solvable> Iterator for Solutions<F> {
    type Item = Result<Finished<F>>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = (!self.has_failed).then(|| self.next_point())?.transpose();
        self.has_failed = matches!(next, Some(Err(_)));
        next
    }
}
