//! The rows of the layers and the trapezoid.

use std::array::from_fn;

use blackstring_precision::{Real, Scalar};

use super::mesh::{ALPHA, BETA, EXPONENTS, GAMMA, NearPatch, PublishedMesh, Unknown, potential};
use super::near::{NearFrame, Weights};
use super::radius::CompactRadius;
use super::triple::{proportional, vanishing};
use crate::continuation::Parameter;
use crate::error::Result;
use crate::family::string::target::ParameterKind;
use crate::numerics::collocation::{Block, Equation, Linear, List, Read, inputs};
use crate::numerics::domain::combine;
use crate::numerics::spectral::{Span, Stencil};
use crate::physics::published::{EquationTerms, PAIRS, UniformMetric, field_equations};
use crate::run::{CancelToken, Spread};

inputs! {
    /// `scale` takes 1/βγ from the unknowns to the fields. The rest are the weights of r∂r, r∂z
    /// and r²(f∂r² + ∂z²).
    struct NearSite<X> { f: X, q: X, scale: X, r: [X; 2], z: [X; 2], laplacian: [X; 5] }
}

/// The field equations for α, β and γ.
struct NearEquations {
    m: i32,
}

impl Equation for NearEquations {
    fn residuals<S: Scalar>(&self, data: &[S], samples: &[S], out: &mut Vec<S>) {
        let (site, fields) = (NearSite::read(data), <[Unknown<&S>; 3]>::read(samples));
        let at = UniformMetric { f: site.f.clone(), q: site.q.clone() };
        let inverses = fields.each_ref().map(|field| field.value.recip());
        let jets: [[S; 3]; 3] = from_fn(|x| {
            let factor = inverses[x].clone().div_int(EXPONENTS[x]);
            [&site.r[..], &site.z, &site.laplacian]
                .map(|weights| combine::<S>(weights, &fields[x].derivatives) * &factor)
        });
        let product = |[x, y]: [usize; 2]| {
            jets[x][0].times(&jets[y][0]) * &at.f + jets[x][1].times(&jets[y][1])
        };
        let terms = EquationTerms {
            slopes: from_fn(|x| jets[x][0].clone()),
            laplacians: from_fn(|x| product([x, x]).mul_int(-EXPONENTS[x]) + &jets[x][2]),
            products: PAIRS.map(product),
            excess: (inverses[BETA].times(&inverses[GAMMA]) * site.scale).add_int(-1),
        };
        out.extend(field_equations(self.m, &at, terms));
    }
}

inputs! {
    /// α and β at a node of the horizon, and at the one before it.
    struct Neighbours<X> { here: [X; 2], before: [X; 2] }
}

/// Ȧ = Ḃ along the horizon.
///
/// It is imposed as β/α being equal at neighbouring nodes, which needs no derivative.
struct ConstantTemperature;

impl Equation for ConstantTemperature {
    fn residuals<S: Scalar>(&self, _: &[S], samples: &[S], out: &mut Vec<S>) {
        let Neighbours { here, before } = Neighbours::read(samples);
        let ratio = |[alpha, beta]: [&S; 2]| beta.clone() / alpha;
        out.push(ratio(here) - ratio(before));
    }
}

inputs! {
    /// The parameter, and [`NearPatch::shrink`] of the two patches that it is read on.
    struct Prescribed<X> { value: X, waist_shrink: X, bulge_shrink: X }
}

inputs! {
    /// β at the critical point alone, or γ there and at z = 0.
    struct Extremes<X> { waist: X, bulge: Option<X> }
}

/// B at the critical point, or ln(R_max/R_min), less its value.
struct BranchParameter;

impl Equation for BranchParameter {
    fn residuals<S: Scalar>(&self, data: &[S], samples: &[S], out: &mut Vec<S>) {
        let (given, Extremes { waist, bulge }) = (Prescribed::read(data), Extremes::read(samples));
        let at_waist = |field| potential(field, waist.clone(), given.waist_shrink);
        let found = match bulge {
            None => at_waist(BETA),
            Some(bulge) => potential(GAMMA, bulge.clone(), given.bulge_shrink) - at_waist(GAMMA),
        };
        out.push(found - given.value);
    }
}

/// β at the critical point has no condition of regularity, and its row takes the parameter.
pub(super) fn parameter_row<T: Real>(
    PublishedMesh { waist, bulge, .. }: &PublishedMesh<T>,
    parameter: &Parameter<ParameterKind, T>,
) -> (Block<T>, usize) {
    let (field, at_bulge) = match parameter.kind {
        ParameterKind::Waist | ParameterKind::Mass => (BETA, None),
        ParameterKind::Ratio => (GAMMA, Some(bulge.fields[GAMMA].clone())),
    };
    let samplers = Extremes { waist: waist.fields[field].clone(), bulge: at_bulge };
    let data = Prescribed {
        value: parameter.value.clone(),
        waist_shrink: waist.shrink.clone(),
        bulge_shrink: bulge.shrink.clone(),
    };
    let row = waist.rows[BETA];
    (Block::new(BranchParameter, samplers.list(), data.list(), vec![vec![row]]), row)
}

pub(super) fn bulk<T: Real>(
    mesh: &PublishedMesh<T>,
    patch: &NearPatch<T>,
    cancel: &CancelToken,
) -> Result<Block<T>> {
    let (inside, scale) = ([Span::Interior; 2], patch.shrink.powi(-2));
    let data = patch
        .frames(inside)
        .spread_by(64, |frame| {
            if cancel.is_cancelled() {
                return Vec::new();
            }
            let radius = CompactRadius::at_v(mesh.m, frame.point[0].clone());
            let UniformMetric { f, q } = radius.background();
            let Weights { r, z, rr, zz, .. } = Weights::new(&frame, &radius, &mesh.length);
            let laplacian = from_fn(|i| f.times(&rr[i]) + &zz[i]);
            NearSite { f, q, scale: scale.clone(), r, z, laplacian }.list()
        })
        .flatten();
    let samplers = patch.unknowns(inside).list();
    let block =
        Block::new(NearEquations { m: mesh.m }, samplers, data.collect(), patch.grid.rows(inside));
    cancel.check().map(|()| block)
}

/// The rows at one `end` of the second axis. Ẋ = 0 at z = L/2 and z = 0. On the horizon α and γ
/// are even in ξ, and β follows α.
pub(super) fn wall<T: Real>(patch: &NearPatch<T>, end: Span) -> Vec<Block<T>> {
    let (grid, is_layer, mut blocks) = (&patch.grid, patch.shape.is_layer(), Vec::new());
    let is_horizon = is_layer && end == Span::Last;
    // The outer corners of a layer belong to its joint: see `slope_joint`.
    for along in [Span::Interior].into_iter().chain((!is_layer).then_some(Span::Last)) {
        let (spans, direction) = ([along, end], usize::from(!is_horizon));
        let data: Vec<T> = patch.frames(spans).flat_map(|frame| frame.first(direction)).collect();
        for field in (0..3).filter(|&field| !is_horizon || field != BETA) {
            let samplers = [[1, 0], [0, 1]].map(|orders| grid.sampler(field, spans, orders));
            let rows = vec![grid.arrays[field].indices(spans)];
            blocks.push(Block::new(Linear, samplers.into(), data.clone(), rows));
        }
    }
    if is_horizon {
        let (count, horizon) = (grid.bases[0].nodes.len(), grid.bases[1].at_nodes(end, 0));
        let [here, before] = [1..count, 0..count - 1].map(|nodes| {
            let stencils = [Stencil::pick(nodes), horizon.clone()];
            [ALPHA, BETA].map(|field| grid.arrays[field].sampler(stencils.clone()))
        });
        let rows = grid.arrays[BETA].indices([Span::All, end]).split_off(1);
        let samplers = Neighbours { here, before }.list();
        blocks.push(Block::new(ConstantTemperature, samplers, Vec::new(), vec![rows]));
    }
    blocks
}

/// The edge σ = 1 is one point, so nothing varies along it, and α and γ have no slope there.
pub(super) fn critical_point<T: Real>(core: &NearPatch<T>) -> Vec<Block<T>> {
    let (grid, one) = (&core.grid, core.shrink.constant(1));
    let (count, mut blocks) = (grid.bases[1].nodes.len(), Vec::new());
    for (field, mut rows) in grid.rows([Span::First, Span::All]).into_iter().enumerate() {
        let on_horizon = rows.split_off(count - 1);
        let neighbours = [0..count - 1, 1..count]
            .map(|nodes| grid.arrays[field].sampler([Stencil::pick([0]), Stencil::pick(nodes)]));
        blocks.push(proportional(neighbours, &one, rows));
        if field != BETA {
            let slope = grid.sampler(field, [Span::First, Span::Last], [1, 0]);
            blocks.push(vanishing(slope, &one, on_horizon));
        }
    }
    blocks
}

/// The rows of the nodes `span` on the outer edge of a layer.
///
/// Its corners there are acute, so a derivative across either side would hardly depend on the
/// corner's own value. They take the derivative along the wall instead.
pub(super) fn slope_joint<T: Real>(
    mesh: &PublishedMesh<T>,
    inner: &NearPatch<T>,
    outer: &NearPatch<T>,
    span: Span,
) -> Vec<Block<T>> {
    let (edge, ratio) = ([Span::Last, span], inner.shrink.clone() / &outer.shrink);
    let ([along, across], places) = (&outer.grid.bases, inner.grid.nodes(1, span));
    let beyond =
        [[1, 0], [0, 1]].map(|[i, j]| [along.at_nodes(Span::First, i), across.at(places, j)]);
    // Near the horizon proper lengths go like 2v and Lw/4.
    let aspect = (mesh.length.constant(8) / &mesh.length).square();
    let weights = inner.frames(edge).flat_map(|own| {
        let direction = match span {
            Span::Interior => [own.first(0)[0].clone(), own.first(1)[0].times(&aspect)],
            _ => own.point.clone(),
        };
        let weight = |frame: &NearFrame<T>, axis: usize| {
            combine(&direction, &[0, 1].map(|part| frame.first(part)[axis].clone()))
        };
        let other = NearFrame::new(&outer.shape, own.point.clone());
        let own = [0, 1].map(|axis| weight(&own, axis) * &ratio);
        own.into_iter().chain([0, 1].map(|axis| -weight(&other, axis)))
    });
    let data: Vec<T> = weights.collect();
    let of_field = |field: usize| {
        let own = [[1, 0], [0, 1]].map(|orders| inner.grid.sampler(field, edge, orders));
        let other = beyond.clone().map(|both| outer.grid.arrays[field].sampler(both));
        let rows = vec![inner.grid.arrays[field].indices(edge)];
        Block::new(Linear, own.into_iter().chain(other).collect(), data.clone(), rows)
    };
    // On the horizon β has the condition of constant temperature.
    (0..3).filter(|&field| span != Span::Last || field != BETA).map(of_field).collect()
}

/// Both patches have the same second coordinate along their common edge, but not the same nodes.
pub(super) fn value_joint<T: Real>(inner: &NearPatch<T>, outer: &NearPatch<T>) -> [Block<T>; 3] {
    let (edge, [along, across]) = ([Span::First, Span::All], &inner.grid.bases);
    let before = [along.at_nodes(Span::Last, 0), across.at(outer.grid.nodes(1, Span::All), 0)];
    let ratio = inner.shrink.clone() / &outer.shrink;
    from_fn(|x| {
        let both =
            [outer.grid.sampler(x, edge, [0, 0]), inner.grid.arrays[x].sampler(before.clone())];
        proportional(both, &ratio, outer.grid.arrays[x].indices(edge))
    })
}
