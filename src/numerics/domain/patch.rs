//! A shape with a grid on it.

use std::sync::Arc;

use blackstring_precision::Real;

use super::component::Component;
use super::frame::{Frame, Ray};
use super::shape::Shape;
use crate::error::Result;
use crate::numerics::collocation::{Array, Sampler};
use crate::numerics::spectral::{Bases, Basis, Span};
use crate::run::{CancelToken, Spread, joined};

const NODES_A_TASK: usize = 64;

pub(crate) struct Patch<T> {
    pub shape: Shape<T>,
    pub bases: [Arc<Basis<T>>; 2],
    pub components: Vec<Component>,
    /// One array for each component, all on the same grid.
    pub arrays: Vec<Array>,
    rays: Vec<Ray<T>>,
}

impl<T: Real> Patch<T> {
    pub fn new(
        shape: Shape<T>,
        components: &[Component],
        arrays: &[Array],
        bases: &Bases<T>,
    ) -> Self {
        let bases = arrays[0].axes.map(|axis| bases.get(axis));
        let rays = bases[1].nodes.iter().spread_by(8, |second| Ray::new(&shape, second)).collect();
        Self { shape, bases, components: components.to_vec(), arrays: arrays.to_vec(), rays }
    }

    /// Reads a derivative of one component on a rectangle of nodes.
    pub fn sampler(&self, field: usize, spans: [Span; 2], orders: [usize; 2]) -> Sampler<T> {
        self.arrays[field]
            .sampler([0, 1].map(|axis| self.bases[axis].at_nodes(spans[axis], orders[axis])))
    }

    /// The same for every component. The preconditioner gets the whole derivative along `axis`.
    pub fn samplers(
        &self,
        axis: Option<usize>,
        spans: [Span; 2],
        orders: [usize; 2],
    ) -> Vec<Sampler<T>> {
        let stencils = [0, 1].map(|own| {
            let stencil = self.bases[own].at_nodes(spans[own], orders[own]);
            if axis == Some(own) { stencil.in_full() } else { stencil }
        });
        self.arrays.iter().map(|array| array.sampler(stencils.clone())).collect()
    }

    /// The frame at node (i, j).
    pub(super) fn frame(&self, [i, j]: [usize; 2]) -> Frame<T> {
        self.rays[j].frame(&self.shape, &self.bases[0].nodes[i])
    }

    /// Visits the frames on a rectangle of nodes, in the order in which a sampler reads them. Each comes
    /// with its place in that order, and what the visits append is joined.
    pub fn visit_frames<U: Send>(
        &self,
        spans: [Span; 2],
        cancel: &CancelToken,
        visit: impl Fn(usize, &Frame<T>, &mut Vec<U>) + Sync,
    ) -> Result<Vec<U>> {
        let [rows, columns] = [0, 1].map(|axis| self.bases[axis].axis.range(spans[axis]));
        let of_row = |(row, i): (usize, usize)| {
            let mut out = Vec::new();
            for (column, j) in columns.clone().enumerate() {
                visit(row * columns.len() + column, &self.frame([i, j]), &mut out);
            }
            cancel.check().map(|()| out)
        };
        let rows_a_task = NODES_A_TASK.div_ceil(columns.len().max(1));
        rows.enumerate().spread_by(rows_a_task, of_row).collect::<Result<_>>().map(joined)
    }
}
