//! Intervals in x that grow geometrically, each with the same Chebyshev-Gauss nodes.

use blackstring_precision::{Matrix, Real, View};

use crate::uniform::intervals::Intervals;

/// The nodes of a line. It holds no rounded number, so one grid serves every number type.
#[derive(Clone, Debug)]
pub(super) struct LineGrid {
    /// The ends of the intervals, from 0. They are free choices, so an f64 holds them exactly.
    pub ends: Vec<f64>,
    /// On each interval.
    pub points: usize,
}

impl LineGrid {
    /// Intervals from [0, `first`] out to `edge`, each ending at most twice as far as it starts.
    pub fn new(first: f64, edge: f64, points: usize) -> Self {
        let outer = Intervals::through(first, edge - first);
        let end = |index| f64::from((first + outer.start(index)) as f32);
        Self { ends: [0.0].into_iter().chain((0..=outer.inner).map(end)).collect(), points }
    }

    pub fn intervals(&self) -> usize {
        self.ends.len() - 1
    }

    pub fn nodes(&self) -> usize {
        self.intervals() * self.points
    }
}

/// A grid in a number type. ξ runs from -1 to 1 on each interval.
pub(super) struct LineMesh<T> {
    pub grid: LineGrid,
    /// dx/dξ on each interval.
    pub half_widths: Vec<T>,
    /// All nodes, rising.
    pub x: Vec<T>,
    /// From a row of values to its Chebyshev coefficients.
    pub analysis: Matrix<T>,
    /// From a row of values to their integrals from ξ = -1 to each node, and last to ξ = 1.
    pub integration: Matrix<T>,
}

impl<T: Real> LineMesh<T> {
    pub fn new(context: T::Context, grid: &LineGrid) -> Self {
        let (n, step) = (grid.points, T::pi(context).div_int(2 * grid.points as i32));
        let cosines: Vec<T> =
            (0..=2 * n).map(|i| step.clone().mul_int(i as i32).sin_cos().1).collect();
        // Tₖ at node j, where node n stands for ξ = 1.
        let polynomial = |k: usize, j: usize| {
            let turn = k * (2 * (n - j)).saturating_sub(1) % (4 * n);
            cosines[turn.min(4 * n - turn)].clone()
        };
        let analysis = Matrix::from_fn([n, n], |j, k| {
            polynomial(k, j).mul_int(if k == 0 { 1 } else { 2 }).div_int(n as i32)
        });
        // (Tₖ(ξ) - Tₖ(-1))/2k. The integral of Tₖ is a difference of two of these.
        let rise = |k: usize, j| {
            polynomial(k, j).add_int(if k.is_multiple_of(2) { -1 } else { 1 }).div_int(2 * k as i32)
        };
        let integrals = Matrix::from_fn([n, n + 1], |k, j| match k {
            0 => rise(1, j).mul_int(2),
            1 => rise(2, j),
            _ => rise(k + 1, j) - rise(k - 1, j),
        });
        let ends: Vec<T> = grid.ends.iter().map(|end| T::from_real(context, end)).collect();
        let half_widths: Vec<T> =
            ends.windows(2).map(|pair| (pair[1].clone() - &pair[0]).div_int(2)).collect();
        let x = (0..grid.nodes()).map(|node| {
            polynomial(1, node % n).add_int(1) * &half_widths[node / n] + &ends[node / n]
        });
        Self {
            grid: grid.clone(),
            x: x.collect(),
            half_widths,
            integration: analysis.view().times(integrals.view()),
            analysis,
        }
    }

    pub fn zero(&self) -> T {
        self.x[0].constant(0)
    }

    /// For each run of one interval's values, a row of its integrals in ξ.
    pub fn integrals(&self, values: &[T]) -> Matrix<T> {
        View::new(values, self.grid.points).times(self.integration.view())
    }

    /// The weights of ∫ dx.
    pub fn weight(&self, node: usize) -> T {
        let n = self.grid.points;
        self.integration.view().row(node % n)[n].times(&self.half_widths[node / n])
    }

    /// The value at x = 0, from those at the nodes.
    pub fn at_origin(&self, value: impl Fn(usize) -> T) -> T {
        let values: Vec<T> = (0..self.grid.points).map(value).collect();
        let series = View::new(&values, values.len()).times(self.analysis.view()).into_entries();
        series.into_iter().rev().fold(self.zero(), |sum, coefficient| coefficient - sum)
    }
}
