//! The rows at a patch's edges.

use std::ops::Range;

use blackstring_precision::Real;

use super::frame::Frame;
use super::{Patch, combine};
use crate::collocation::{Array, Block, Linear, Probe};
use crate::spectral::Span;

/// The side of a patch where coordinate `axis` is at one `end`.
#[derive(Clone, Copy)]
pub(crate) struct Edge<'a, T> {
    pub patch: &'a Patch<T>,
    pub axis: usize,
    pub end: Span,
}

impl<'a, T: Real> Edge<'a, T> {
    /// The numbers of the nodes along the edge.
    pub fn nodes(&self, span: Span) -> Range<usize> {
        self.patch.bases[1 - self.axis].axis.range(span)
    }

    fn node(&self, along: usize) -> [usize; 2] {
        let across = self.patch.bases[self.axis].axis.range(self.end).start;
        if self.axis == 0 { [across, along] } else { [along, across] }
    }

    fn frames(&self, nodes: &Range<usize>) -> Vec<&'a Frame<T>> {
        nodes.clone().map(|along| self.node(along)).map(|[i, j]| self.patch.frame(i, j)).collect()
    }

    fn outward_normal(&self, frame: &Frame<T>) -> [T; 2] {
        let gradient = frame.gradient(self.axis);
        let length = combine(gradient, gradient).sqrt();
        let length = if self.end == Span::First { -length } else { length };
        gradient.clone().map(|component| component / &length)
    }

    /// The axes whose derivatives make up the normal derivative.
    fn axes(&self) -> Vec<usize> {
        if self.patch.shape.is_orthogonal() { vec![self.axis] } else { vec![0, 1] }
    }

    /// For each field, its value and then its derivatives along [`Edge::axes`], at `places`.
    ///
    /// Only these are smooth in the patch's coordinates: ∂/∂x and ∂/∂y are odd about the walls.
    fn probes(&self, places: &[T]) -> Vec<Vec<Probe<T>>> {
        let [across, along] = [self.axis, 1 - self.axis].map(|axis| &self.patch.bases[axis]);
        let interpolation = along.at(places, 0);
        let stencils = |derived: Option<usize>| {
            let order = usize::from(derived == Some(self.axis));
            let tangential = derived == Some(1 - self.axis);
            let along = if tangential { along.at(places, 1) } else { interpolation.clone() };
            let across = across.at_nodes(self.end, order);
            if self.axis == 0 { [across, along] } else { [along, across] }
        };
        let derived = [None].into_iter().chain(self.axes().into_iter().map(Some));
        let stencils: Vec<_> = derived.map(stencils).collect();
        let of_field =
            |array: &Array| stencils.iter().map(|pair| array.probe(pair.clone())).collect();
        self.patch.arrays.iter().map(of_field).collect()
    }

    fn own_probes(&self, nodes: &Range<usize>) -> Vec<Vec<Probe<T>>> {
        self.probes(&self.patch.bases[1 - self.axis].nodes[nodes.clone()])
    }

    /// The weights on [`Edge::probes`] of `value` · u + `direction` · ∇u.
    fn weights(&self, frame: &Frame<T>, value: i32, direction: &[T; 2]) -> Vec<T> {
        let slopes = self.axes().into_iter().map(|axis| combine(frame.gradient(axis), direction));
        [direction[0].constant(value)].into_iter().chain(slopes).collect()
    }

    fn blocks(
        &self,
        nodes: &Range<usize>,
        probes: Vec<Vec<Probe<T>>>,
        data: &[T],
    ) -> Vec<Block<T>> {
        let block = |(probes, array): (Vec<Probe<T>>, &Array)| {
            let rows = nodes.clone().map(|along| self.node(along)).map(|[i, j]| array.index(i, j));
            Block::new(Linear, probes, data.to_vec(), vec![rows.collect()])
        };
        probes.into_iter().zip(&self.patch.arrays).map(block).collect()
    }
}

/// ∂u/∂ν = 0 at some nodes of an edge.
pub(crate) fn wall<T: Real>(edge: &Edge<'_, T>, nodes: Range<usize>) -> Vec<Block<T>> {
    let weights = |frame| edge.weights(frame, 0, &edge.outward_normal(frame));
    let data: Vec<T> = edge.frames(&nodes).into_iter().flat_map(weights).collect();
    edge.blocks(&nodes, edge.own_probes(&nodes), &data)
}

/// Matches u + (w/30) ∂u/∂ν at some nodes of `own` with the interpolant of `other`.
///
/// The two sides have opposite normals ν, so their rows together match u and its derivative.
/// With a length near the grid spacing the two rows differ for short waves too.
pub(crate) fn joint<T: Real>(
    own: &Edge<'_, T>,
    nodes: Range<usize>,
    other: &Edge<'_, T>,
) -> Vec<Block<T>> {
    let (mut data, mut places) = (Vec::new(), Vec::new());
    for frame in own.frames(&nodes) {
        let reach = own.outward_normal(frame).map(|component| component.div_int(30));
        let across = Frame::new(&other.patch.shape, frame.point.clone());
        data.extend(own.weights(frame, 1, &reach));
        data.extend(other.weights(&across, 1, &reach).into_iter().map(T::neg));
        places.push(across.coordinate(1 - other.axis).clone());
    }
    let mut probes = own.own_probes(&nodes);
    probes.iter_mut().zip(other.probes(&places)).for_each(|(own, other)| own.extend(other));
    own.blocks(&nodes, probes, &data)
}
