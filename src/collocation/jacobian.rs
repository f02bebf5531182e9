//! The Jacobian of a system: applied matrix-free, and assembled with finite differences.

use blackstring_precision::Real;
use rayon::prelude::*;

use super::block::gather;
use super::{Block, Probe};
use crate::solver::{Operator, SparseRows};

pub(super) struct Linearisation<T> {
    blocks: Vec<LinearBlock<T>>,
    size: usize,
}

struct LinearBlock<T> {
    rows: Vec<Vec<usize>>,
    terms: Vec<Term<T>>,
}

/// A probe, and its coefficient at each point in each residual that it enters.
struct Term<T> {
    probe: Probe<T>,
    coefficients: Vec<(usize, Vec<T>)>,
}

impl<T: Real> Linearisation<T> {
    pub fn new(blocks: &[Block<T>], u: &[T]) -> Self {
        let blocks = blocks.par_iter().map(|block| LinearBlock::new(block, u)).collect();
        Self { blocks, size: u.len() }
    }
}

impl<T: Real> LinearBlock<T> {
    fn new(block: &Block<T>, u: &[T]) -> Self {
        let sensitivities = block.sensitivities(u);
        let (residuals, zero) = (block.rows.len(), u[0].constant(0));
        let term = |(index, probe): (usize, &Probe<T>)| {
            let of_residual = |residual: usize| {
                let first = index * residuals + residual;
                let each = sensitivities.iter().skip(first).step_by(block.probes.len() * residuals);
                each.clone()
                    .any(|value| *value != zero)
                    .then(|| (residual, each.cloned().collect()))
            };
            let coefficients: Vec<_> = (0..residuals).filter_map(of_residual).collect();
            (!coefficients.is_empty()).then(|| Term { probe: probe.clone(), coefficients })
        };
        let terms = block.probes.iter().enumerate().filter_map(term).collect();
        Self { rows: block.rows.clone(), terms }
    }

    fn apply(&self, v: &[T]) -> Vec<T> {
        let residuals = self.rows.len();
        let mut out = vec![v[0].constant(0); residuals * self.rows[0].len()];
        for term in &self.terms {
            let mut samples = term.probe.read(v);
            samples.resize(self.rows[0].len(), samples[0].clone());
            for (residual, coefficients) in &term.coefficients {
                for ((sums, weight), sample) in
                    out.chunks_exact_mut(residuals).zip(coefficients).zip(&samples)
                {
                    sums[*residual] += weight.times(sample);
                }
            }
        }
        out
    }

    fn approximation(&self) -> SparseRows {
        let residuals = self.rows.len();
        let mut entries = Vec::new();
        let row = |index: usize| {
            let (point, wanted) = (index / residuals, index % residuals);
            entries.clear();
            for term in &self.terms {
                for (_, weights) in term.coefficients.iter().filter(|(of, _)| *of == wanted) {
                    term.probe.append_local(point, weights[point].to_f64(), &mut entries);
                }
            }
            entries.sort_by_key(|(column, _)| *column);
            let runs = entries.chunk_by(|a, b| a.0 == b.0);
            runs.map(|run| (run[0].0, run.iter().map(|(_, entry)| entry).sum())).collect()
        };
        (0..residuals * self.rows[0].len()).map(row).collect()
    }
}

impl<T: Real> Operator<T> for Linearisation<T> {
    fn apply(&self, v: &[T]) -> Vec<T> {
        let parts: Vec<_> =
            self.blocks.par_iter().map(|block| (&block.rows, block.apply(v))).collect();
        gather(v[0].constant(0), parts, self.size)
    }

    fn approximation(&self) -> SparseRows {
        let parts: Vec<_> =
            self.blocks.par_iter().map(|block| (&block.rows, block.approximation())).collect();
        gather(Vec::new(), parts, self.size)
    }
}
