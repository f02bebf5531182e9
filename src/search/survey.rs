//! The solved points of one branch, to which any other can be added.

use std::ops::ControlFlow;
use std::sync::Arc;

use blackstring_precision::{Bits, Mp, Real};

use super::function::{Function, node};
use super::interpolant::{Interpolant, Node};
use super::surveyed::Surveyed;
use crate::accuracy::{Goal, afford_all};
use crate::continuation::Record;
use crate::error::{Error, Result};
use crate::physics::double_cone::slowest_exponent;
use crate::run::{Control, Stage};
use crate::solution::{Finished, Request, RoughSolution, Solver};

/// The digits of a point of the lattice, beyond those that it shares with the merger point.
const LATTICE_DIGITS: f64 = 2.0;
/// A point may fall this far short of the digits that are requested, which spares many a whole one.
const SHORTFALL: f64 = 0.3;
/// The digits that the quantities may count for beyond the fields. Exact ones would count for all.
const PAST_FIELDS: f64 = 1.0;
/// The digits that a point may have beyond the most that a caller can ask for.
const GUARD_DIGITS: u32 = 8;
/// Those that L gets to spare, so that it is seldom computed again.
const SPARE_DIGITS: u32 = 6;
/// A point this near to one of the lattice stands for it.
const NEAR: f64 = 1e-3;
/// Points are told apart to this many places, however few digits they need.
const LEAST_PLACES: f64 = 4.0;
/// A solution this near to another is a better start than a rough one.
const BESIDE: f64 = 1e-5;
/// The most points that one polynomial goes through, and one more for every so many digits.
const STENCIL: usize = 8;
const DIGITS_A_NODE: f64 = 2.0;
/// No walk starts past this position.
const LATEST_START: f64 = -0.5;
/// Each round of points takes this share of the progress that is left.
const ROUND_SHARE: f64 = 0.1;

pub(crate) struct Sample<F: Surveyed> {
    pub position: Mp,
    pub point: Record<F>,
    /// The digits that it has, and those that it aimed at.
    pub digits: f64,
    asked: u32,
    rough_solution: Start<F>,
}

/// A point that is needed, and the digits that it should have.
#[derive(Clone)]
pub(crate) struct PointRequest {
    pub position: Mp,
    pub digits: f64,
}

/// A point that is about to be solved.
struct Order<F: Surveyed> {
    target: F::Target,
    goal: Goal,
}

type Start<F> = Option<Arc<dyn RoughSolution<F>>>;

pub(crate) struct Survey<F: Surveyed> {
    /// Its goal is the caller's. The points take the cheapest type, whatever that says.
    pub request: Request<F>,
    pub bits: Bits,
    pub lattice: Vec<f64>,
    /// By rising position.
    pub samples: Vec<Sample<F>>,
    pub solver: Solver<F>,
    /// Rough solutions on the way to the first points, so that no other walk has to repeat it.
    trail: Vec<Arc<dyn RoughSolution<F>>>,
    /// The last point, with its fields. A point beside it starts from them.
    latest: Option<Finished<F>>,
    /// The share of the progress that it has used.
    share: f64,
}

impl<F: Surveyed> Survey<F> {
    /// It reports the first half of the progress of `request`.
    pub fn new(request: Request<F>, bits: Bits) -> Result<Self> {
        let (solver, lattice) = (request.prepare()?, F::lattice(request.dim));
        Ok(Self {
            request,
            bits,
            lattice,
            samples: Vec::new(),
            solver,
            trail: Vec::new(),
            latest: None,
            share: 0.0,
        })
    }

    /// Takes in points that were solved before, if they have slopes and an exact position.
    pub fn adopt(&mut self, points: &[Record<F>]) {
        for point in points {
            if point.slopes.is_some() && F::parameter::<f64>(&point.target, ()).kind == F::POSITION
            {
                self.insert(point.clone(), 0, None);
            }
        }
    }

    fn insert(&mut self, point: Record<F>, asked: u32, rough_solution: Start<F>) {
        let position = F::parameter::<Mp>(&point.target, self.bits).value;
        let digits = F::digits(&point.quantities).min(PAST_FIELDS - point.field_error.log10());
        let index = self.samples.partition_point(|sample| sample.position < position);
        let sample = Sample { position, point, digits, asked, rough_solution };
        match self.samples.get_mut(index).filter(|old| old.position == sample.position) {
            Some(old) if old.digits > digits => old.asked = old.asked.max(asked),
            Some(old) => *old = sample,
            None => self.samples.insert(index, sample),
        }
    }

    pub fn wide(&self, value: f64) -> Mp {
        Mp::from_real(self.bits, &value)
    }

    /// The index of the last point of the lattice that is not past `position`, and has another after it.
    fn cell(&self, position: f64) -> usize {
        self.lattice.partition_point(|&at| at <= position + NEAR).clamp(1, self.lattice.len() - 1)
            - 1
    }

    pub fn step(&self, position: f64) -> f64 {
        let cell = self.cell(position);
        self.lattice[cell + 1] - self.lattice[cell]
    }

    /// Whether sample `index` and the next are near enough to interpolate between.
    pub fn is_resolved(&self, index: usize) -> bool {
        let Some([from, to]) = self.samples.get(index..index + 2) else { return false };
        let [from, to] = [from, to].map(|sample| sample.position.to_f64());
        to - from <= self.step(from) + 2.0 * NEAR
    }

    /// The samples that are resolved without a gap from the family's start on: the first and the last.
    pub fn run(&self) -> Option<[usize; 2]> {
        let start = F::start(self.request.dim);
        let first = self.samples.iter().rposition(|sample| sample.position.to_f64() <= start)?;
        let last = (first..).find(|&index| !self.is_resolved(index))?;
        (self.samples[last].position.to_f64() >= start).then_some([first, last])
    }

    /// A point of the lattice, with the digits that show how it departs from the merger point.
    fn lattice_request(&self, index: usize, most_digits: f64) -> PointRequest {
        let (dim, position) = (self.request.dim, self.lattice[index]);
        let shared = slowest_exponent(dim)
            * F::pinch_rate(dim)
            * position.max(0.0)
            * std::f64::consts::LOG10_E;
        PointRequest {
            position: self.wide(position),
            digits: (LATTICE_DIGITS + shared).min(most_digits),
        }
    }

    /// The two points of the lattice about `position`.
    pub fn about(&self, position: f64, most_digits: f64) -> [PointRequest; 2] {
        [0, 1].map(|more| self.lattice_request(self.cell(position) + more, most_digits))
    }

    /// Like [`Survey::about`], for a `position` in a gap between two `ends`. One at an end counts as inside.
    pub fn within(&self, position: &Mp, ends: [&Mp; 2], most_digits: f64) -> [PointRequest; 2] {
        let [from, to] = ends.map(Mp::to_f64);
        self.about(position.to_f64().min(to - 3.0 * NEAR).max(from + NEAR), most_digits)
    }

    /// The first point of the lattice from `position` on, or its last.
    pub fn past(&self, position: f64) -> PointRequest {
        let index = self.lattice.partition_point(|&at| at < position);
        self.lattice_request(index.min(self.lattice.len() - 1), f64::INFINITY)
    }

    /// The next two points after the run. There are none at the end of the lattice.
    pub fn onwards(&self, most_digits: f64) -> Vec<PointRequest> {
        let reached = self.run().map(|[_, last]| self.samples[last].position.to_f64());
        let reached = reached.unwrap_or(F::start(self.request.dim) - 2.0 * NEAR);
        let next = self.lattice.partition_point(|&at| at <= reached + NEAR);
        (next..self.lattice.len())
            .take(2)
            .map(|index| self.lattice_request(index, most_digits))
            .collect()
    }

    pub fn nodes(&self, function: &dyn Function<F>) -> Vec<Node> {
        self.samples.iter().map(|sample| node(&sample.point, &sample.position, function)).collect()
    }

    /// Between sample `index` and the next.
    pub fn interpolant(&self, nodes: &[Node], index: usize) -> Interpolant {
        let digits = self.samples[index].digits.min(self.samples[index + 1].digits);
        let reach = 1.5 * self.step(self.samples[index + 1].position.to_f64());
        Interpolant::new(nodes, index, STENCIL + (digits / DIGITS_A_NODE) as usize, reach)
    }

    /// The goal of a point that should have `digits`.
    pub fn goal(&self, digits: f64) -> Goal {
        let enough = digits - SHORTFALL;
        let digits = (enough.ceil() as u32).clamp(1, F::MOST_DIGITS + GUARD_DIGITS);
        let required = digits.min(F::MOST_DIGITS);
        let slack = (f64::from(required) - enough.max(1.0)).max(0.0);
        Goal { digits, required, slack, precision: None, ..self.request.goal }
    }

    /// A target within 10^-`digits` of `position`, or of its size if that is small.
    pub fn target(position: &Mp, digits: u32) -> Result<F::Target> {
        let nearness = (-position.log10_abs()).clamp(0.0, 2.0 * f64::from(F::MOST_DIGITS));
        F::at_position(position, digits + nearness as u32 + 5)
    }

    /// What it takes to meet a request, unless it is met or is past the limit on the digits.
    fn order(&self, PointRequest { position, digits }: &PointRequest) -> Result<Option<Order<F>>> {
        let mut goal = self.goal(*digits);
        let is_on_lattice = self.lattice.iter().any(|at| self.wide(*at) == *position);
        let most = self.goal(f64::INFINITY).digits;
        // At the limit on the digits, another point beside an old one would show no more.
        let places =
            if goal.digits < most { digits.max(LEAST_PLACES) + 2.0 } else { f64::from(most) / 2.0 };
        let reach = position.log10_abs().min(0.0) - if is_on_lattice { 4.0 } else { places };
        let is_there =
            |sample: &&Sample<F>| (sample.position.clone() - position).log10_abs() <= reach;
        let target = match self.samples.iter().find(is_there) {
            Some(old) if old.digits >= digits - SHORTFALL || old.asked >= most => return Ok(None),
            Some(old) => {
                goal = self.goal(digits.max(f64::from(old.asked + 1)));
                old.point.target.clone()
            }
            None => Self::target(position, if is_on_lattice { 1 } else { goal.digits })?,
        };
        Ok(Some(Order { target, goal }))
    }

    /// Whether there is nothing to solve for a request.
    pub fn has(&self, request: &PointRequest) -> bool {
        matches!(self.order(request), Ok(None))
    }

    /// The first point of the lattice that a walk reaches by steps.
    fn first_walked(&self) -> f64 {
        self.lattice[self.cell(F::start(self.request.dim).min(LATEST_START)) + 1]
    }

    /// Extends the trail to the family's start, or to `position` if that comes first.
    fn lay_trail(&mut self, position: f64) -> Result<()> {
        let range = self.first_walked()..=position.min(F::start(self.request.dim));
        for at in Vec::from_iter(
            self.lattice.iter().filter(|at| range.contains(*at)).skip(self.trail.len()).copied(),
        ) {
            let next =
                self.rough_solution(&Self::target(&self.wide(at), 1)?, &self.request.control)?;
            self.trail.extend(next);
        }
        Ok(())
    }

    /// A rough solution at `target`, from the nearest that there is.
    pub fn rough_solution(&self, target: &F::Target, control: &Control) -> Result<Start<F>> {
        if F::is_singular(target) {
            return Ok(None);
        }
        let (solver, wanted) =
            (self.solver.under(control.quiet()), F::rough_position(self.request.dim, target));
        let distance = |rough_solution: &&Arc<dyn RoughSolution<F>>| {
            (F::parameter_of(F::POSITION, rough_solution.quantities()).value - wanted).abs()
        };
        let all = self
            .samples
            .iter()
            .filter_map(|sample| sample.rough_solution.as_ref())
            .chain(&self.trail);
        // A walk starts at any small solution, so it need not go back to one.
        let is_early = wanted < self.first_walked() - NEAR;
        match all
            .min_by(|one, other| distance(one).total_cmp(&distance(other)))
            .filter(|_| !is_early)
        {
            Some(from) => solver.advance(from.as_ref(), target),
            None => solver.walk(target),
        }
        .map(Some)
    }

    /// One solution, to any goal, and the rough one that it started from. It starts from a `known`
    /// one instead, or from the latest, if that lies right beside it.
    pub fn solve(
        &self,
        target: &F::Target,
        goal: Goal,
        known: Option<&Finished<F>>,
        control: Control,
    ) -> Result<(Finished<F>, Start<F>)> {
        let wanted = F::rough_position(self.request.dim, target);
        let is_beside = |known: &&Finished<F>| {
            (F::position(&known.summary.quantities) - wanted).abs() < BESIDE * wanted.abs().min(1.0)
        };
        let known = known.into_iter().chain(&self.latest).find(is_beside);
        let rough_solution =
            if known.is_none() { self.rough_solution(target, &control)? } else { None };
        let solver = self.solver.aiming_at(goal).under(control);
        let found = match (solver.shortcut(target)?, &rough_solution) {
            (Some(found), _) => found,
            (None, Some(rough_solution)) => solver.finish(rough_solution.as_ref(), target)?,
            (None, None) => solver.solve(target, known)?,
        };
        Ok((found, rough_solution))
    }

    /// Fails unless a point of these `digits` fits into the memory.
    pub fn afford(&self, target: &F::Target, goal: Goal) -> Result<u64> {
        let Request { method, dim, control, .. } = &self.request;
        method.afford_solving(*dim, target, goal, control)
    }

    /// Asks a `question` until it breaks with an answer, and in between solves the points that it
    /// requests. Those may be new ones, or old ones at more digits.
    pub fn settle<T>(
        &mut self,
        mut question: impl FnMut(&Self) -> Result<ControlFlow<T, Vec<PointRequest>>>,
    ) -> Result<T> {
        loop {
            match question(self)? {
                ControlFlow::Break(answer) => return Ok(answer),
                ControlFlow::Continue(requests) => self.add(requests)?,
            }
        }
    }

    /// Solves the points that are requested and not yet there. It fails if there is none, since
    /// the question that they were to settle then stays open.
    pub fn add(&mut self, requests: impl IntoIterator<Item = PointRequest>) -> Result<()> {
        let mut orders = Vec::<Order<F>>::new();
        for request in requests {
            let Some(order) = self.order(&request)? else { continue };
            match orders.iter_mut().find(|other| other.target == order.target) {
                Some(other) if other.goal.digits >= order.goal.digits => {}
                Some(other) => other.goal = order.goal,
                None => orders.push(order),
            }
        }
        let Some(most) = orders.iter().map(|order| order.goal.digits).max() else {
            let advice =
                "that place is too near a turning point or the merger point for the limits";
            return Err(Error::DigitsNotReached {
                wanted: self.request.goal.required,
                reached: 0,
                advice,
            });
        };
        let need = afford_all(orders.iter().map(|order| self.afford(&order.target, order.goal)))?;
        if most > self.solver.setting.goal.digits + SPARE_DIGITS / 2 {
            let (goal, control) =
                (Goal::aiming_at(most + SPARE_DIGITS), self.request.control.quiet());
            self.solver = Request { goal, control, ..self.request.clone() }.prepare()?;
        }
        let positions =
            orders.iter().map(|order| F::rough_position(self.request.dim, &order.target));
        self.lay_trail(positions.fold(f64::NEG_INFINITY, f64::max))?;
        let (control, round) = (self.request.control.clone(), ROUND_SHARE * (0.5 - self.share));
        let (mut points, mut latest) = (Vec::new(), None);
        // Each starts from the points of earlier rounds alone, so that none depends on the threads.
        for batch in orders.chunks(control.at_once(need)) {
            let share = self.share + round * points.len() as f64 / orders.len() as f64;
            control
                .part(share, 1.0)
                .begin(Stage::Points { done: self.samples.len() + points.len() })?;
            let solve = |Order { target, goal }: &Order<F>, control| {
                self.solve(target, *goal, None, control)
            };
            for found in control.side_by_side(batch, solve) {
                let (found, rough_solution) = found?;
                points.push((found.summary.clone(), rough_solution));
                latest = Some(found);
            }
        }
        for ((point, rough_solution), order) in points.into_iter().zip(&orders) {
            control.record(point.krylov.unwrap_or_default());
            self.insert(point, order.goal.digits, rough_solution);
        }
        (self.latest, self.share) = (latest, self.share + round);
        Ok(())
    }
}
