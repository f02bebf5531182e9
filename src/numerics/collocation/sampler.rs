//! Arrays of unknowns, and linear readings of them.

use std::ops::Range;
use std::sync::Arc;

use blackstring_precision::{Dual, Real, View};

use crate::numerics::spectral::{Axis, Narrow, Span, Stencil, apply_both};

/// The values of one function on one grid, as a part of the vector of unknowns.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Array {
    offset: usize,
    pub axes: [Axis; 2],
}

impl Array {
    /// Lays arrays out one after the other.
    pub fn sequence(grids: impl IntoIterator<Item = [Axis; 2]>) -> Vec<Self> {
        let mut offset = 0;
        let place = |axes| {
            let array = Self { offset, axes };
            offset = array.range().end;
            array
        };
        grids.into_iter().map(place).collect()
    }

    pub fn shape(&self) -> [usize; 2] {
        self.axes.map(|axis| axis.points)
    }

    pub fn range(&self) -> Range<usize> {
        self.offset..self.index(self.axes[0].points, 0)
    }

    pub fn index(&self, i: usize, j: usize) -> usize {
        self.offset + i * self.axes[1].points + j
    }

    /// The indices of a rectangle of nodes, in the order in which a sampler reads them.
    pub fn indices(&self, spans: [Span; 2]) -> Vec<usize> {
        let columns = || self.axes[1].range(spans[1]);
        self.axes[0]
            .range(spans[0])
            .flat_map(|i| columns().map(move |j| self.index(i, j)))
            .collect()
    }

    pub fn sampler<T>(self, stencils: [Arc<Stencil<T>>; 2]) -> Sampler<T> {
        Sampler { array: self, stencils }
    }
}

/// One stencil along each axis of an array. A sampler with one output serves every point of a block.
#[derive(Clone, Debug)]
pub(crate) struct Sampler<T> {
    pub(super) array: Array,
    stencils: [Arc<Stencil<T>>; 2],
}

impl<T: Real> Sampler<T> {
    pub fn read(&self, unknowns: &[T]) -> Vec<T> {
        let values = View::new(&unknowns[self.array.range()], self.array.axes[1].points);
        apply_both([&self.stencils[0], &self.stencils[1]], values)
    }

    /// Like [`Sampler::read`], with less rounding: a derivative is taken of the departure from the
    /// array's middle value, if that is smaller than the value at every node.
    pub(super) fn read_centred(&self, unknowns: &[T]) -> Vec<T> {
        let ([rows, columns], values) = (self.array.shape(), &unknowns[self.array.range()]);
        let middle = &unknowns[self.array.index(rows / 2, columns / 2)];
        let mean = middle.to_f64();
        let shrinks =
            || values.iter().map(T::to_f64).all(|value| (value - mean).abs() <= value.abs());
        if !(self.stencils.iter().any(|stencil| stencil.is_derivative()) && shrinks()) {
            return self.read(unknowns);
        }
        let centred = View::new(values, columns).map(|value| value.clone() - middle);
        apply_both([&self.stencils[0], &self.stencils[1]], centred.view())
    }

    /// The readings of `u`, with their derivatives along `v`.
    pub fn read_along(&self, u: &[T], v: &[T]) -> Vec<Dual<T, 1>> {
        let pairs = self.read_centred(u).into_iter().zip(self.read(v));
        pairs.map(|(value, slope)| Dual { value, slopes: [slope] }).collect()
    }

    pub(super) fn lowered<N: Narrow>(&self) -> Sampler<N> {
        self.array.sampler(self.stencils.each_ref().map(|stencil| stencil.lowered()))
    }

    /// Visits each unknown in the finite-difference form of the reading at `point`, with its weight.
    #[inline]
    pub(super) fn visit_local(&self, point: usize, mut visit: impl FnMut(usize, f64)) {
        let [first, second] = &self.stencils;
        let point = if first.outputs() * second.outputs() == 1 { 0 } else { point };
        for &(i, along) in first.local(point / second.outputs()) {
            for &(j, across) in second.local(point % second.outputs()) {
                visit(self.array.index(i, j), along * across);
            }
        }
    }
}
