//! Linear systems u'' = C(x) · (u, u', p) + s(x) on a line, where p is an unknown constant.
//!
//! The unknowns of an interval are its state (u, u_ξ, p) at the left end, and u_ξξ at its nodes.
//! Nothing is differentiated, so rounding costs little. The matrix is factored once, in f64, and
//! each solution is refined with residuals in the working type.

use std::f64::consts::LOG2_10;

use blackstring_precision::{Matrix, Real};

use super::line::LineMesh;
use super::staircase::{BandRow, Staircase};
use crate::error::{Result, SolverError};
use crate::numerics::solver::largest;
use crate::run::CancelToken;

/// A correction that gains fewer digits than this on the last has met rounding.
const LEAST_GAIN: f64 = 1.0;
/// The digits of the type that a solution may then lack.
const STALL_DIGITS: f64 = 9.0;

/// The entries of the state that are given at x = 0, and those that vanish at the outer edge.
/// A state lists u and u' of each field, and then p.
pub(super) struct Conditions {
    pub origin: Vec<usize>,
    pub edge: Vec<usize>,
}

pub(super) struct LinearSystem<'a, T> {
    line: &'a LineMesh<T>,
    fields: usize,
    /// At each node, a row of C for each field, in units of ξ.
    coefficients: Vec<T>,
    conditions: Conditions,
    factors: Staircase,
}

impl<'a, T: Real> LinearSystem<'a, T> {
    /// `coefficients` holds, at each node, a row of C for each field.
    pub fn new(
        line: &'a LineMesh<T>,
        mut coefficients: Vec<T>,
        conditions: Conditions,
        cancel: &CancelToken,
    ) -> Result<Self> {
        let states = conditions.origin.len() + conditions.edge.len();
        let (fields, n) = (states / 2, line.grid.points);
        for (interval, half_width) in
            coefficients.chunks_mut(n * fields * states).zip(&line.half_widths)
        {
            let scales = [half_width.square(), half_width.clone()];
            for (index, entry) in interval.iter_mut().enumerate() {
                *entry *= &scales[index % states % 2];
            }
        }
        let factors = Staircase::new(matrix(line, &coefficients, &conditions), cancel)?;
        Ok(Self { line, fields, coefficients, conditions, factors })
    }

    /// The state at each node, for s at each node and the values that are given at x = 0.
    pub fn solve(&self, source: &[T], given: &[T], cancel: &CancelToken) -> Result<Vec<T>> {
        let (Self { line, fields, .. }, context) = (self, self.line.zero().context());
        let (n, states) = (line.grid.points, 2 * fields + 1);
        let mut right = given.to_vec();
        for (interval, half_width) in source.chunks(n * fields).zip(&line.half_widths) {
            let scale = half_width.square();
            right.extend((0..n * fields).map(|i| interval[i % n * fields + i / n].times(&scale)));
            right.extend(vec![line.zero(); states]);
        }
        right.extend(vec![line.zero(); self.conditions.edge.len()]);

        let (mut u, mut residual) = (vec![line.zero(); right.len()], right.clone());
        // log₁₀ of the first correction, and of the last.
        let (mut first, mut last) = (None, None);
        loop {
            cancel.check()?;
            let size = self.correct(&mut u, residual);
            if size.is_nan() || size == f64::INFINITY {
                return Err(SolverError::NotFinite.into());
            }
            let reached = *first.get_or_insert(size) - size;
            let gain = last.replace(size).map(|last| last - size);
            let at_nodes = self.states(&u);
            let has_stalled = gain.is_some_and(|gain| gain < LEAST_GAIN);
            if has_stalled && reached < T::digits(context) - STALL_DIGITS {
                return Err(SolverError::Stagnation { log10_residual: -reached }.into());
            }
            let is_exact = reached + gain.unwrap_or(0.0) > T::digits(context);
            if size.is_infinite() || has_stalled || is_exact {
                return Ok(self.in_units_of_x(&at_nodes));
            }
            let rows = self.rows(&u, &at_nodes);
            residual = right.iter().zip(rows).map(|(right, row)| -row + right).collect();
        }
    }

    /// The result of [`Self::states`] without the right ends, and with u' in the place of u_ξ.
    fn in_units_of_x(&self, at_nodes: &[T]) -> Vec<T> {
        let (n, states) = (self.line.grid.points, 2 * self.fields + 1);
        let mut all = Vec::new();
        for (own, half_width) in at_nodes.chunks((n + 1) * states).zip(&self.line.half_widths) {
            for (index, entry) in own[..n * states].iter().cloned().enumerate() {
                all.push(if index % states % 2 == 1 { entry / half_width } else { entry });
            }
        }
        all
    }

    /// Adds the correction for `residual` to `u`, and returns log₁₀ of its size.
    fn correct(&self, u: &mut [T], residual: Vec<T>) -> f64 {
        let context = u[0].context();
        let size = largest(context, residual.iter().cloned()).log10_abs();
        if !size.is_finite() {
            return size;
        }
        let exponent = (size * LOG2_10) as i32;
        let scaled: Vec<f64> =
            residual.into_iter().map(|row| row.ldexp(-exponent).to_f64()).collect();
        let step = self.factors.solve(&scaled);
        u.iter_mut()
            .zip(&step)
            .for_each(|(u, step)| *u += T::from_real(context, step).ldexp(exponent));
        largest((), step).log10() + f64::from(exponent) / LOG2_10
    }

    /// On each interval, the state at each node and at the right end.
    fn states(&self, u: &[T]) -> Vec<T> {
        let (n, fields, states) = (self.line.grid.points, self.fields, 2 * self.fields + 1);
        let intervals = || u.chunks_exact(states + fields * n);
        let integrated = |values: Vec<T>, order: usize| {
            let mut rows = self.line.integrals(&values).into_entries();
            for (index, row) in rows.chunks_mut(n + 1).enumerate() {
                let start = &u[index / fields * (states + fields * n) + index % fields * 2 + order];
                row.iter_mut().for_each(|entry| *entry += start);
            }
            rows
        };
        let slopes = integrated(intervals().flat_map(|own| &own[states..]).cloned().collect(), 1);
        let values =
            integrated(slopes.chunks(n + 1).flat_map(|row| &row[..n]).cloned().collect(), 0);
        let mut all = Vec::with_capacity(self.line.grid.intervals() * (n + 1) * states);
        for (interval, own) in intervals().enumerate() {
            for node in 0..=n {
                for at in (0..fields).map(|field| (interval * fields + field) * (n + 1) + node) {
                    all.extend([values[at].clone(), slopes[at].clone()]);
                }
                all.push(own[states - 1].clone());
            }
        }
        all
    }

    /// The product of [`matrix`] and `u`, in the working type.
    fn rows(&self, u: &[T], at_nodes: &[T]) -> Vec<T> {
        let (n, fields, states) = (self.line.grid.points, self.fields, 2 * self.fields + 1);
        let (stride, widths) = (states + fields * n, &self.line.half_widths);
        let mut rows: Vec<T> =
            self.conditions.origin.iter().map(|&entry| u[entry].clone()).collect();
        for (interval, own) in at_nodes.chunks((n + 1) * states).enumerate() {
            let (seconds, next) = u[interval * stride + states..].split_at(fields * n);
            for (index, second) in seconds.iter().enumerate() {
                let (field, node) = (index / n, index % n);
                let row = &self.coefficients[((interval * n + node) * fields + field) * states..];
                let terms = row.iter().zip(&own[node * states..][..states]);
                rows.push(terms.fold(second.clone(), |sum, (c, entry)| sum - c.times(entry)));
            }
            let ratio =
                widths[interval].clone() / widths.get(interval + 1).unwrap_or(&widths[interval]);
            for (entry, end) in own[n * states..].iter().enumerate() {
                let next =
                    if entry % 2 == 1 { next[entry].times(&ratio) } else { next[entry].clone() };
                rows.push(-next + end);
            }
        }
        rows.extend(self.conditions.edge.iter().map(|entry| u[u.len() - states + entry].clone()));
        rows
    }
}

/// The conditions at x = 0; on each interval the equations, then the joint; the conditions at the edge.
fn matrix<T: Real>(
    line: &LineMesh<T>,
    coefficients: &[T],
    conditions: &Conditions,
) -> Vec<BandRow> {
    let (n, states) = (line.grid.points, conditions.origin.len() + conditions.edge.len());
    let (fields, once) = (states / 2, line.integration.view().map(T::to_f64).view().transposed());
    let at_nodes = Matrix::from_fn([n, n], |i, j| once.view().row(i)[j]);
    let (twice, stride) = (once.view().times(at_nodes.view()), states + fields * n);
    // Adds a multiple of one entry of the state at a node.
    let add = |row: &mut [f64], node: usize, entry: usize, factor: f64| {
        row[entry] += factor;
        if entry + 1 < states {
            let weights = [&twice, &once][entry % 2].view().row(node);
            let seconds = row[states + entry / 2 * n..].iter_mut();
            seconds.zip(weights).for_each(|(second, weight)| *second += factor * weight);
            if entry.is_multiple_of(2) {
                row[entry + 1] += factor * once.view().row(node).iter().sum::<f64>();
            }
        }
    };
    let picking = |start: usize, entry: usize| BandRow {
        start,
        entries: (0..=entry).map(|at| f64::from(at == entry)).collect(),
    };
    let widths: Vec<f64> = line.half_widths.iter().map(T::to_f64).collect();
    let mut rows: Vec<BandRow> = conditions.origin.iter().map(|&entry| picking(0, entry)).collect();
    for (interval, width) in widths.iter().enumerate() {
        let start = interval * stride;
        for (field, node) in (0..fields * n).map(|index| (index / n, index % n)) {
            let mut entries = vec![0.0; stride + states];
            entries[states + field * n + node] = 1.0;
            let row = &coefficients[((interval * n + node) * fields + field) * states..];
            (0..states).for_each(|entry| add(&mut entries, node, entry, -row[entry].to_f64()));
            rows.push(BandRow { start, entries });
        }
        for entry in 0..states {
            let mut entries = vec![0.0; stride + states];
            add(&mut entries, n, entry, 1.0);
            let ratio = width / widths.get(interval + 1).unwrap_or(width);
            entries[stride + entry] = if entry % 2 == 1 { -ratio } else { -1.0 };
            rows.push(BandRow { start, entries });
        }
    }
    rows.extend(conditions.edge.iter().map(|&entry| picking(widths.len() * stride, entry)));
    rows
}
