//! Three fields on one grid, and how two such grids are joined along the radius.

use std::sync::Arc;

use blackstring_precision::Real;

use super::radius::RadialRange;
use crate::numerics::collocation::{Array, Block, Linear, Sampler};
use crate::numerics::spectral::{Bases, Basis, Span, Stencil};

/// The most points along u at which full radial derivatives cost the LU less than they save.
const MOST_HARMONICS_IN_FULL: usize = 7;

/// A stencil along each axis.
pub(super) type StencilPair<T> = [Arc<Stencil<T>>; 2];

/// Three fields on one grid.
pub(super) struct Triple<T> {
    pub arrays: [Array; 3],
    pub bases: [Arc<Basis<T>>; 2],
}

impl<T: Real> Triple<T> {
    pub fn new(arrays: [Array; 3], bases: &Bases<T>) -> Self {
        Self { arrays, bases: arrays[0].axes.map(|axis| bases.get(axis)) }
    }

    pub fn nodes(&self, axis: usize, span: Span) -> &[T] {
        &self.bases[axis].nodes[self.bases[axis].axis.range(span)]
    }

    pub fn stencils(&self, spans: [Span; 2], orders: [usize; 2]) -> StencilPair<T> {
        [0, 1].map(|axis| self.bases[axis].at_nodes(spans[axis], orders[axis]))
    }

    /// Towards infinity the radial equations become first-order, where centred differences say
    /// nothing about the finest modes. So the preconditioner gets these few derivatives in full.
    pub fn radial(&self, span: Span, order: usize) -> Arc<Stencil<T>> {
        let stencil = self.bases[0].at_nodes(span, order);
        let is_cheap = self.bases[1].nodes.len() <= MOST_HARMONICS_IN_FULL;
        if is_cheap { stencil.in_full() } else { stencil }
    }

    pub fn sampler(&self, field: usize, spans: [Span; 2], orders: [usize; 2]) -> Sampler<T> {
        self.arrays[field].sampler(self.stencils(spans, orders))
    }

    /// A sampler of each field.
    pub fn each(&self, stencils: StencilPair<T>) -> [Sampler<T>; 3] {
        self.arrays.map(|array| array.sampler(stencils.clone()))
    }

    /// Several samplers of each field.
    pub fn samplers<const N: usize>(&self, stencils: [StencilPair<T>; N]) -> [[Sampler<T>; N]; 3] {
        self.arrays.map(|array| stencils.clone().map(|stencils| array.sampler(stencils)))
    }

    pub fn rows(&self, spans: [Span; 2]) -> Vec<Vec<usize>> {
        self.arrays.iter().map(|array| array.indices(spans)).collect()
    }
}

/// Rows that make what `sampler` reads zero. `one` is 1 in the working precision.
pub(super) fn vanishing<T: Real>(sampler: Sampler<T>, one: &T, rows: Vec<usize>) -> Block<T> {
    Block::new(Linear, vec![sampler], vec![one.clone(); rows.len()], vec![rows])
}

/// Rows that make the first of two samplers `factor` times the second.
pub(super) fn proportional<T: Real>(
    both: [Sampler<T>; 2],
    factor: &T,
    rows: Vec<usize>,
) -> Block<T> {
    let data = rows.iter().flat_map(|_| [factor.constant(1), -factor.clone()]).collect();
    Block::new(Linear, both.into(), data, vec![rows])
}

/// The rows at one `end` of a grid: the values of the one before it, or the slopes of the next.
pub(super) fn radial_joint<T: Real>(
    end: Span,
    (own, own_range): (&Triple<T>, &RadialRange<T>),
    (other, other_range): (&Triple<T>, &RadialRange<T>),
) -> Vec<Block<T>> {
    let (other_end, order, factor) = match end {
        Span::First => (Span::Last, 0, own_range.inner.constant(1)),
        _ => (Span::First, 1, other_range.rate() / own_range.rate()),
    };
    let here = own.each([own.radial(end, order), own.bases[1].at_nodes(Span::All, 0)]);
    let across = other.bases[1].at(own.nodes(1, Span::All), 0);
    let there = other.each([other.radial(other_end, order), across]);
    let fields = here.into_iter().zip(there).zip(own.rows([end, Span::All]));
    fields.map(|(both, rows)| proportional(both.into(), &factor, rows)).collect()
}
