//! The quantities between the points of a branch, from their values and their slopes in the position.

use blackstring_precision::{Bits, Mp, Real};

use crate::continuation::{Name, Record, Table, Waypoints};
use crate::search::{Interpolant, Node};

/// The most points that one interpolation goes through.
const STENCIL: usize = 10;
/// Points nearer than this count as one.
const LEAST_GAP: f64 = 0.003;
/// No step between waypoints is as long as this.
const MOST_STEP: f64 = 1.0;
/// What the uncertainty of a point's position multiplies the errors of its slopes by.
const SLOPE_INFLATION: f64 = 4.0;

pub(super) struct Curve<F: Waypoints> {
    /// For each quantity, one node for each point.
    pub nodes: Table<F, Vec<Node>>,
    stencil: usize,
}

/// The points without the ends of earlier runs, so that the history of a folder leaves no trace.
fn without_old_ends<F: Waypoints>(points: &[Record<F>]) -> impl Iterator<Item = &Record<F>> {
    let position = |point: &Record<F>| F::position(&point.quantities);
    let waypoints: Vec<f64> =
        points.iter().filter(|point| F::is_waypoint(&point.target)).map(position).collect();
    let is_kept = move |(index, point): &(usize, &Record<F>)| {
        let is_covered = waypoints.iter().any(|at| (at - position(point)).abs() < MOST_STEP);
        [0, points.len() - 1].contains(index) || F::is_waypoint(&point.target) || !is_covered
    };
    points.iter().enumerate().filter(is_kept).map(|(_, point)| point)
}

/// All quantities of a point, if it has slopes.
fn nodes_of<F: Waypoints>(point: &Record<F>, bits: Bits) -> Option<Table<F, Node>> {
    let slopes = point.slopes.as_ref()?;
    let goal = F::parameter::<Mp>(&point.target, bits);
    // Where the position is not the target it has an error too, which acts like one in the others.
    let ([position, uncertainty], inflation) = match goal.kind == F::POSITION {
        true => ([goal.value, Mp::int(bits, 0)], 1.0),
        false => (F::measure(F::POSITION, &point.quantities, bits), SLOPE_INFLATION),
    };
    Some(F::Quantity::table(|quantity| {
        let [[value, error], [slope, slope_error]] =
            [&point.quantities[quantity], &slopes[quantity]].map(|of| of.parts::<Mp>(bits));
        let drift = (slope.abs() + &slope_error) * &uncertainty;
        let errors = [(error + drift).to_f64(), slope_error.to_f64() * inflation];
        Node { position: position.clone(), parts: [value, slope], errors }
    }))
}

impl<F: Waypoints> Curve<F> {
    /// Through those of `points` that are clear of the origin.
    pub fn new(points: &[Record<F>]) -> Self {
        // At a bifurcation most slopes vanish by symmetry, which is no turning point. Older folders
        // have no slopes there at all, and must give the same curve.
        Self::through(points, STENCIL, |point| !F::is_singular(&point.target))
    }

    /// Through those of `points` that have slopes and are wanted.
    pub fn through(
        points: &[Record<F>],
        stencil: usize,
        is_wanted: fn(&&Record<F>) -> bool,
    ) -> Self {
        let bits =
            Bits::new(points.iter().map(|point| point.precision.bits()).max().unwrap_or(0) + 64);
        let mut all: Vec<_> = without_old_ends::<F>(points)
            .filter(is_wanted)
            .filter_map(|point| nodes_of::<F>(point, bits))
            .collect();
        // Of two that are too near, the later one stays, so that the curve reaches the end.
        let position = |of: &Table<F, Node>| of[F::PINCH].position.to_f64();
        all.reverse();
        all.dedup_by(|earlier, later| position(later) - position(earlier) < LEAST_GAP);
        let nodes = |quantity| all.iter().rev().map(|of| of[quantity].clone()).collect();
        Self { nodes: F::Quantity::table(nodes), stencil }
    }

    /// One quantity between point `index` and the next.
    pub fn piece(&self, quantity: F::Quantity, index: usize) -> Interpolant {
        Interpolant::new(&self.nodes[quantity], index, self.stencil, f64::INFINITY)
    }
}
