//! The patches in a number type, and what is read off a solution on them.

use std::sync::Arc;

use blackstring_precision::{Real, Scalar};
use rayon::prelude::*;

use super::layout::Published;
use super::near::{Frame, Shape};
use super::split::Zone;
use crate::continuation::Fields;
use crate::numerics::collocation::{Array, Probe};
use crate::numerics::spectral::{Axis, Bases, Basis, Span, Stencil};

/// ln α, ln β and ln γ are these multiples of A, B and C.
pub(super) const EXPONENTS: [i32; 3] = [-2, -2, 2];

/// A, B or C from its unknown on a patch with the given [`Published::magnification`].
pub(super) fn potential<S: Scalar>(field: usize, unknown: S, shrink: &S) -> S {
    (unknown * shrink).ln().div_int(EXPONENTS[field])
}

/// Three arrays on one grid.
pub(super) struct Triple<T> {
    pub arrays: [Array; 3],
    pub bases: [Arc<Basis<T>>; 2],
}

impl<T: Real> Triple<T> {
    pub fn new(arrays: &[Array], bases: &Bases<T>) -> Self {
        let bases = arrays[0].axes.map(|axis| bases.get(axis));
        Self { arrays: [arrays[0], arrays[1], arrays[2]], bases }
    }

    pub fn nodes(&self, axis: usize, span: Span) -> &[T] {
        &self.bases[axis].nodes[self.bases[axis].axis.range(span)]
    }

    pub fn stencils(&self, spans: [Span; 2], orders: [usize; 2]) -> [Arc<Stencil<T>>; 2] {
        [0, 1].map(|axis| self.bases[axis].at_nodes(spans[axis], orders[axis]))
    }

    pub fn probe(&self, field: usize, spans: [Span; 2], orders: [usize; 2]) -> Probe<T> {
        self.arrays[field].probe(self.stencils(spans, orders))
    }

    /// Each of the readings for the first field, then for the second, then for the third.
    pub fn probes(&self, readings: &[[Arc<Stencil<T>>; 2]]) -> Vec<Probe<T>> {
        let of = |array: &Array| readings.iter().map(|both| array.probe(both.clone())).collect();
        self.arrays.iter().flat_map(|array| -> Vec<_> { of(array) }).collect()
    }

    pub fn rows(&self, spans: [Span; 2]) -> Vec<Vec<usize>> {
        self.arrays.iter().map(|array| array.indices(spans)).collect()
    }
}

/// A layer or the trapezoid.
pub(super) struct NearPatch<T> {
    pub shape: Shape<T>,
    pub grid: Triple<T>,
    /// What takes the unknowns to α, β and γ.
    pub shrink: T,
}

impl<T: Real> NearPatch<T> {
    /// The frames at a rectangle of nodes, in the order in which a probe reads them.
    pub fn frames(&self, spans: [Span; 2]) -> impl IndexedParallelIterator<Item = Frame<T>> {
        let [along, across] = [0, 1].map(|axis| self.grid.nodes(axis, spans[axis]));
        (0..along.len() * across.len()).into_par_iter().with_min_len(64).map(move |node| {
            let place = [&along[node / across.len()], &across[node % across.len()]];
            Frame::new(&self.shape, self.shape.point(place))
        })
    }
}

pub(super) struct FarPatch<T> {
    pub zone: Zone<T>,
    pub line: Triple<T>,
    pub wave: Triple<T>,
}

pub(super) struct PublishedMesh<T> {
    pub m: i32,
    pub length: T,
    /// The layers from the waist outwards, then the trapezoid.
    pub near: Vec<NearPatch<T>>,
    pub far: Vec<FarPatch<T>>,
    /// C∞, in D = 6.
    pub c_infinity: Option<Array>,
    /// For each layer: α, β and γ at the points of a quadrature along the horizon, and its weights.
    pub horizon: Vec<(Vec<Probe<T>>, Vec<T>)>,
}

/// The weights give a mean over z.
fn horizon_rule<T: Real>(patch: &NearPatch<T>, bases: &Bases<T>) -> (Vec<Probe<T>>, Vec<T>) {
    // The integrands are roots and quotients of the unknowns, and need more points than they do.
    let points = (patch.grid.bases[0].nodes.len() * 3 / 2 + 8).next_multiple_of(8);
    let (rule, [along, across]) = (bases.get(Axis::gauss(points)), &patch.grid.bases);
    let weight = |(weight, place): (T, &T)| {
        let frame = Frame::new(&patch.shape, patch.shape.point([place, &place.constant(1)]));
        weight.div_int(2) / &frame.first(1)[0]
    };
    let probes = patch.grid.probes(&[[along.at(&rule.nodes, 0), across.at_nodes(Span::Last, 0)]]);
    (probes, rule.quadrature().into_iter().zip(&rule.nodes).map(weight).collect())
}

impl<T: Real> PublishedMesh<T> {
    pub fn new(fields: &Fields<T, Published>, bases: &Bases<T>) -> Self {
        let (layout, arrays) = (&fields.layout, fields.arrays());
        let (near, far, c_infinity) = layout.parts(&arrays);
        let near_patch = |(patch, shape): (usize, Shape<T>)| NearPatch {
            shape,
            grid: Triple::new(&near[3 * patch..], bases),
            shrink: T::int(bases.context, 1).ldexp(-layout.magnification(patch)),
        };
        let far_patch = |(zone, arrays): (Zone<T>, &[Array])| FarPatch {
            zone,
            line: Triple::new(arrays, bases),
            wave: Triple::new(&arrays[3..], bases),
        };
        let shapes = Shape::all(layout, bases.context).into_iter().enumerate();
        let near: Vec<_> = shapes.map(near_patch).collect();
        let zones = Zone::all(layout, &fields.length).into_iter().zip(far.chunks(6));
        let layers = near[..layout.layers.len()].par_iter();
        Self {
            m: layout.m(),
            length: fields.length.clone(),
            horizon: layers.map(|layer| horizon_rule(layer, bases)).collect(),
            near,
            far: zones.map(far_patch).collect(),
            c_infinity: c_infinity.copied(),
        }
    }

    /// The outermost layer, C₁.
    pub fn outer_layer(&self) -> &NearPatch<T> {
        &self.near[self.near.len() - 2]
    }

    /// α, β or γ at the critical point.
    pub fn waist(&self, field: usize) -> Probe<T> {
        self.near[0].grid.probe(field, [Span::First, Span::Last], [0, 0])
    }

    /// γ on the horizon at z = 0.
    pub fn bulge(&self) -> Probe<T> {
        self.outer_layer().grid.probe(2, [Span::Last; 2], [0, 0])
    }

    /// An X₀ at infinity.
    pub fn at_infinity(&self, field: usize) -> Probe<T> {
        self.far[self.far.len() - 1].line.probe(field, [Span::Last, Span::All], [0, 0])
    }
}
