//! The Jacobian of a system: applied matrix-free, and assembled with finite differences.

use blackstring_precision::Real;

use super::block::{Block, gather};
use super::sampler::Sampler;
use crate::error::Result;
use crate::numerics::solver::{Operator, Sparse};
use crate::run::{CancelToken, Spread};

/// The slots of a table that finds most entries of a row that share a column.
const RECENT_COLUMNS: usize = 1021;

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

    fn approximation(&self) -> Vec<Vec<(usize, f64)>> {
        let residuals = self.rows.len();
        let (mut entries, mut places) = (Vec::<(usize, f64)>::new(), [0; RECENT_COLUMNS]);
        let row = |index: usize| {
            let (point, wanted) = (index / residuals, index % residuals);
            entries.clear();
            for term in &self.terms {
                for (_, weights) in term.coefficients.iter().filter(|(of, _)| *of == wanted) {
                    term.sampler.visit_local(point, weights[point].to_f64(), |column, entry| {
                        let place = &mut places[column % RECENT_COLUMNS];
                        match entries.get_mut(*place).filter(|known| known.0 == column) {
                            Some(known) => known.1 += entry,
                            None => {
                                *place = entries.len();
                                entries.push((column, entry));
                            }
                        }
                    });
                }
            }
            entries.clone()
        };
        (0..residuals * self.rows[0].len()).map(row).collect()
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

/// Entries in one place are merged, since a row that sums over many points repeats each as often.
fn add_entries(row: &mut Vec<(usize, f64)>, more: Vec<(usize, f64)>) {
    if row.is_empty() {
        *row = more;
        return;
    }
    row.extend(more);
    row.sort_by_key(|(column, _)| *column);
    row.dedup_by(|later, earlier| {
        let is_same = later.0 == earlier.0;
        earlier.1 += if is_same { later.1 } else { 0.0 };
        is_same
    });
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
        let parts: Vec<_> =
            self.blocks.iter().spread(|block| (&block.rows, block.approximation())).collect();
        let mut sites: Vec<usize> = (0..self.size).collect();
        self.blocks.iter().for_each(|block| block.join_sites(&mut sites));
        Sparse { rows: gather(Vec::new(), parts, self.size, add_entries), sites }
    }
}
