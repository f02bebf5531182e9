//! The patches in a number type, and what is read off a solution on them.

use std::sync::Arc;

use blackstring_precision::{Real, Scalar};

use super::layout::{CORE, Parts, Published};
use super::near::{NearFrame, NearMap};
use super::split::{LineSamples, Zone};
use super::triple::Triple;
use crate::continuation::Fields;
use crate::numerics::collocation::{Array, Sampler, inputs};
use crate::numerics::domain::{Border, ORDERS};
use crate::numerics::spectral::{Axis, Bases, Span, Stencil};
use crate::run::Spread;

/// The fields of a near patch.
pub(super) const ALPHA: usize = 0;
pub(super) const BETA: usize = 1;
pub(super) const GAMMA: usize = 2;
/// ln α, ln β and ln γ are these multiples of A, B and C.
pub(super) const EXPONENTS: [i32; 3] = [-2, -2, 2];

/// A, B or C from its unknown on a patch with the given [`Published::magnification`].
pub(super) fn potential<S: Scalar>(field: usize, unknown: S, shrink: &S) -> S {
    (unknown * shrink).ln().div_int(EXPONENTS[field])
}

inputs! {
    /// One of α, β and γ as it is stored, and its [`ORDERS`].
    pub(super) struct Unknown<X> { value: X, derivatives: [X; 5] }
}

/// A layer or the trapezoid.
pub(super) struct NearPatch<T> {
    pub shape: NearMap<T>,
    pub grid: Triple<T>,
    /// The power of 2 that the unknowns are multiplied by to give α, β and γ.
    pub shrink: T,
}

impl<T: Real> NearPatch<T> {
    /// The frames at a rectangle of nodes, in the order in which a sampler reads them.
    pub fn frames(&self, spans: [Span; 2]) -> impl Iterator<Item = NearFrame<T>> {
        let [along, across] = [0, 1].map(|axis| self.grid.nodes(axis, spans[axis]));
        (0..along.len() * across.len()).spread_by(64, move |node| {
            let place = [&along[node / across.len()], &across[node % across.len()]];
            NearFrame::new(&self.shape, self.shape.point(place))
        })
    }

    pub fn unknowns(&self, spans: [Span; 2]) -> [Unknown<Sampler<T>>; 3] {
        [ALPHA, BETA, GAMMA].map(|field| Unknown {
            value: self.grid.sampler(field, spans, [0, 0]),
            derivatives: ORDERS.map(|orders| self.grid.sampler(field, spans, orders)),
        })
    }

    /// One `end` of a layer's stretch of the horizon.
    fn corner(&self, end: Span) -> Corner<T> {
        let (grid, spans) = (&self.grid, [end, Span::Last]);
        Corner {
            fields: grid.each(grid.stencils(spans, [0, 0])),
            rows: grid.arrays.map(|array| array.indices(spans)[0]),
            shrink: self.shrink.clone(),
        }
    }

    fn horizon_rule(&self, bases: &Bases<T>) -> HorizonRule<T> {
        let [along, across] = &self.grid.bases;
        // The integrands are roots and quotients of the unknowns, and need more points than they do.
        let rule = bases.get(Axis::gauss((along.nodes.len() * 3 / 2 + 8).next_multiple_of(8)));
        let weight = |(weight, place): (T, &T)| {
            let frame = NearFrame::new(&self.shape, self.shape.point([place, &place.constant(1)]));
            weight.div_int(2) / &frame.first(1)[0]
        };
        HorizonRule {
            fields: self.grid.each([along.at(&rule.nodes, 0), across.at_nodes(Span::Last, 0)]),
            weights: rule.quadrature().into_iter().zip(&rule.nodes).map(weight).collect(),
            shrink: self.shrink.clone(),
        }
    }
}

/// The unknowns at one node of the horizon.
pub(super) struct Corner<T> {
    pub fields: [Sampler<T>; 3],
    pub rows: [usize; 3],
    pub shrink: T,
}

/// A layer's unknowns at the points of a quadrature along the horizon, for a mean over z.
pub(super) struct HorizonRule<T> {
    pub fields: [Sampler<T>; 3],
    pub weights: Vec<T>,
    pub shrink: T,
}

pub(super) struct FarPatch<T> {
    pub zone: Zone<T>,
    pub line: Triple<T>,
    pub wave: Triple<T>,
}

pub(super) enum PatchRef<'a, T> {
    Near(&'a NearPatch<T>),
    Far(&'a FarPatch<T>),
}

pub(super) struct PublishedMesh<T> {
    pub m: i32,
    pub length: T,
    /// The layers from the waist outwards, then the trapezoid.
    pub near: Vec<NearPatch<T>>,
    pub far: Vec<FarPatch<T>>,
    pub borders: Vec<Border>,
    /// C∞, in D = 6.
    pub c_infinity: Option<Array>,
    pub horizon: Vec<HorizonRule<T>>,
    /// The critical point.
    pub waist: Corner<T>,
    /// The horizon at z = 0.
    pub bulge: Corner<T>,
    /// The X₀ at infinity.
    pub at_infinity: [Sampler<T>; 3],
}

impl<T: Real> PublishedMesh<T> {
    pub fn new(fields: &Fields<T, Published>, bases: &Bases<T>) -> Self {
        let (layout, arrays) = (&fields.layout, fields.arrays());
        let Parts { near, far, c_infinity } = layout.parts(&arrays);
        let near_patch = |(patch, shape): (usize, NearMap<T>)| NearPatch {
            shape,
            grid: Triple::new(near[patch], bases),
            shrink: T::int(bases.context, 1).ldexp(-layout.magnification(patch)),
        };
        let far_patch = |(zone, &[line, wave]): (Zone<T>, &[[Array; 3]; 2])| FarPatch {
            zone,
            line: Triple::new(line, bases),
            wave: Triple::new(wave, bases),
        };
        let shapes = NearMap::all(layout, bases.context).into_iter().enumerate();
        let near: Vec<_> = shapes.map(near_patch).collect();
        let zones = Zone::all(layout, &fields.length).into_iter().zip(far);
        let far: Vec<_> = zones.map(far_patch).collect();
        let layers = &near[..layout.layers.len()];
        let (outer_layer, last_line) = (&layers[layers.len() - 1], &far[far.len() - 1].line);
        Self {
            m: layout.m(),
            length: fields.length.clone(),
            borders: layout.borders(),
            c_infinity: c_infinity.copied(),
            horizon: layers.iter().spread(|layer| layer.horizon_rule(bases)).collect(),
            waist: near[CORE].corner(Span::First),
            bulge: outer_layer.corner(Span::Last),
            at_infinity: last_line.each(last_line.stencils([Span::Last, Span::All], [0, 0])),
            near,
            far,
        }
    }

    /// By its number in the table of edges.
    pub fn patch(&self, number: usize) -> PatchRef<'_, T> {
        match number.checked_sub(self.near.len()) {
            None => PatchRef::Near(&self.near[number]),
            Some(far) => PatchRef::Far(&self.far[far]),
        }
    }

    /// Reads the line and two derivatives, with the stencil that `along` gives for each order. Each
    /// value is repeated `count` times, once for each node along u.
    pub fn line_samplers(
        &self,
        patch: &FarPatch<T>,
        count: usize,
        along: impl Fn(usize) -> Arc<Stencil<T>>,
    ) -> LineSamples<Sampler<T>> {
        let repeated = |count| Stencil::pick(vec![0; count]);
        LineSamples {
            fields: patch.line.samplers([0, 1, 2].map(|order| [along(order), repeated(count)])),
            c_infinity: self.c_infinity.map(|array| array.sampler([repeated(1), repeated(1)])),
        }
    }
}
