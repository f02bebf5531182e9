//! The Jacobian of a system: applied matrix-free, and assembled with finite differences.

use std::ops::Range;

use blackstring_precision::Real;

use super::block::Block;
use super::sampler::Sampler;
use crate::error::Result;
use crate::numerics::solver::{Entry, Operator, Sparse};
use crate::run::{CancelToken, Spread};

/// The slots of a table that finds most entries of a point's rows that share a column.
const RECENT_COLUMNS: usize = 1021;
/// The points whose entries one task assembles.
const POINTS_A_TASK: usize = 256;

pub(super) struct Linearisation<T> {
    blocks: Vec<LinearBlock<T>>,
    size: usize,
}

struct LinearBlock<T> {
    rows: Vec<Vec<usize>>,
    terms: Vec<Term<T>>,
}

/// A sampler, and its coefficient at each point in each residual that it enters.
struct Term<T> {
    sampler: Sampler<T>,
    coefficients: Vec<(usize, Vec<T>)>,
}

impl<T: Real> Linearisation<T> {
    pub fn new(blocks: &[Block<T>], u: &[T], cancel: &CancelToken) -> Result<Self> {
        let blocks = blocks.iter().spread(|block| LinearBlock::new(block, u, cancel));
        Ok(Self { blocks: blocks.collect::<Result<_>>()?, size: u.len() })
    }
}

impl<T: Real> LinearBlock<T> {
    fn new(block: &Block<T>, u: &[T], cancel: &CancelToken) -> Result<Self> {
        let sensitivities = block.sensitivities(u, cancel)?;
        let (residuals, zero) = (block.rows.len(), u[0].constant(0));
        let term = |(index, sampler): (usize, &Sampler<T>)| {
            let of_residual = |residual: usize| {
                let first = index * residuals + residual;
                let each =
                    sensitivities.iter().skip(first).step_by(block.samplers.len() * residuals);
                each.clone()
                    .any(|value| *value != zero)
                    .then(|| (residual, each.cloned().collect()))
            };
            let coefficients: Vec<_> = (0..residuals).filter_map(of_residual).collect();
            (!coefficients.is_empty()).then(|| Term { sampler: sampler.clone(), coefficients })
        };
        let terms = block.samplers.iter().enumerate().filter_map(term).collect();
        Ok(Self { rows: block.rows.clone(), terms })
    }

    /// For each residual, its value at each point.
    fn apply(&self, v: &[T]) -> Vec<Vec<T>> {
        let points = self.rows[0].len();
        let mut out = vec![vec![v[0].constant(0); points]; self.rows.len()];
        for term in &self.terms {
            let mut samples = term.sampler.read(v);
            samples.resize(points, samples[0].clone());
            for (residual, weights) in &term.coefficients {
                for ((sum, weight), sample) in out[*residual].iter_mut().zip(weights).zip(&samples)
                {
                    *sum += weight.times(sample);
                }
            }
        }
        out
    }

    /// The entries of some `points`. Those in one place are merged, also over a run of points whose
    /// rows are the same: such a sum would repeat each as often.
    fn approximation(&self, points: Range<usize>) -> Vec<Entry> {
        let (residuals, mut entries) = (self.rows.len(), Vec::new());
        let (mut columns, mut places) = (Vec::new(), [0; RECENT_COLUMNS]);
        // For each column, its entry in each row that it enters.
        let mut values: Vec<Option<f64>> = Vec::new();
        for point in points.clone() {
            for Term { sampler, coefficients } in &self.terms {
                sampler.visit_local(point, |column, weight| {
                    let place = &mut places[column % RECENT_COLUMNS];
                    if columns.get(*place) != Some(&column) {
                        *place = columns.len();
                        columns.push(column);
                        if values.len() < columns.len() * residuals {
                            values.resize(2 * columns.len() * residuals, None);
                        }
                    }
                    for (residual, all) in coefficients {
                        *values[*place * residuals + residual].get_or_insert(0.0) +=
                            all[point].to_f64() * weight;
                    }
                });
            }
            if point + 1 < points.end && self.rows.iter().all(|rows| rows[point + 1] == rows[point])
            {
                continue;
            }
            if entries.is_empty() {
                entries.reserve(values.iter().flatten().count() * (points.end - point));
            }
            for (residual, rows) in self.rows.iter().enumerate() {
                let row = rows[point] as u32;
                for (place, &column) in columns.iter().enumerate() {
                    if let Some(value) = values[place * residuals + residual].take() {
                        entries.push(Entry { row, column: column as u32, value });
                    }
                }
            }
            columns.clear();
        }
        entries
    }

    /// Arrays of one shape whose rows this block fills together hold fields on one grid.
    fn join_sites(&self, sites: &mut [usize]) {
        let array_of = |rows: &Vec<usize>| {
            let mut arrays = self.terms.iter().map(|term| term.sampler.array);
            arrays.find(|array| rows.first().is_some_and(|row| array.range().contains(row)))
        };
        let arrays = || self.rows.iter().filter_map(array_of);
        let Some(first) = arrays().min_by_key(|array| array.range().start) else { return };
        for other in arrays().filter(|other| other.axes == first.axes) {
            sites.copy_within(first.range(), other.range().start);
        }
    }
}

impl<T: Real> Operator<T> for Linearisation<T> {
    fn apply(&self, v: &[T]) -> Vec<T> {
        let mut whole = vec![v[0].constant(0); self.size];
        for (block, parts) in
            self.blocks.iter().zip(self.blocks.iter().spread(|block| block.apply(v)))
        {
            for (rows, part) in block.rows.iter().zip(parts) {
                rows.iter().zip(part).for_each(|(&row, value)| whole[row] += value);
            }
        }
        whole
    }

    fn approximation(&self) -> Sparse {
        let mut tasks = Vec::new();
        for block in &self.blocks {
            let points = block.rows[0].len();
            let task = |first| (block, first..points.min(first + POINTS_A_TASK));
            tasks.extend((0..points).step_by(POINTS_A_TASK).map(task));
        }
        let parts = tasks.into_iter().spread(|(block, own)| block.approximation(own)).collect();
        let mut sites: Vec<usize> = (0..self.size).collect();
        self.blocks.iter().for_each(|block| block.join_sites(&mut sites));
        Sparse { parts, sites }
    }
}
