//! A shape with a grid on it.

use std::sync::{Arc, OnceLock};

use blackstring_precision::Real;

use super::frame::Frame;
use super::shape::Shape;
use crate::error::Result;
use crate::numerics::collocation::{Array, Probe};
use crate::numerics::spectral::{Bases, Basis, Span};
use crate::run::{CancelToken, Spread};

pub(crate) struct Patch<T> {
    pub shape: Shape<T>,
    pub bases: [Arc<Basis<T>>; 2],
    /// One array for each field, all on the same grid.
    pub arrays: Vec<Array>,
    frames: OnceLock<Vec<Frame<T>>>,
}

impl<T: Real> Patch<T> {
    pub fn new(shape: Shape<T>, arrays: &[Array], bases: &Bases<T>) -> Self {
        let bases = arrays[0].axes.map(|axis| bases.get(axis));
        Self { shape, bases, arrays: arrays.to_vec(), frames: OnceLock::new() }
    }

    /// Reads a derivative of one field on a rectangle of nodes.
    pub fn probe(&self, field: usize, spans: [Span; 2], orders: [usize; 2]) -> Probe<T> {
        self.arrays[field]
            .probe([0, 1].map(|axis| self.bases[axis].at_nodes(spans[axis], orders[axis])))
    }

    /// The same for three fields. The preconditioner gets the whole derivative along `axis`.
    pub fn probes(
        &self,
        axis: Option<usize>,
        spans: [Span; 2],
        orders: [usize; 2],
    ) -> [Probe<T>; 3] {
        let stencils = [0, 1].map(|own| {
            let stencil = self.bases[own].at_nodes(spans[own], orders[own]);
            if axis == Some(own) { stencil.in_full() } else { stencil }
        });
        [0, 1, 2].map(|field| self.arrays[field].probe(stencils.clone()))
    }

    /// The frame at node (i, j).
    pub(super) fn frame(&self, [i, j]: [usize; 2]) -> Frame<T> {
        match self.frames.get() {
            Some(frames) => frames[i * self.bases[1].nodes.len() + j].clone(),
            None => {
                let place = [&self.bases[0].nodes[i], &self.bases[1].nodes[j]];
                Frame::new(&self.shape, self.shape.point(place))
            }
        }
    }

    /// The frames on a rectangle of nodes, in the order in which a probe reads them.
    pub fn frames(&self, spans: [Span; 2], cancel: &CancelToken) -> Result<Vec<&Frame<T>>> {
        let width = self.bases[1].nodes.len();
        // Not `get_or_init` alone: a rayon task that waited in it could deadlock its own thread.
        let frames = match self.frames.get() {
            Some(frames) => frames,
            None => {
                let at = |node| cancel.check().map(|()| self.frame([node / width, node % width]));
                let nodes = 0..self.arrays[0].range().len();
                let frames = nodes.spread_by(64, at).collect::<Result<_>>()?;
                self.frames.get_or_init(|| frames)
            }
        };
        let [rows, columns] = [0, 1].map(|axis| self.bases[axis].axis.range(spans[axis]));
        Ok(rows.flat_map(|i| &frames[i * width..][columns.clone()]).collect())
    }
}
