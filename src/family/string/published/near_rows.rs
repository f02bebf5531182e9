//! The rows of the layers and the trapezoid.
//!
//! At a joint the outer patch takes the values of the inner one, which takes the normal derivative
//! of the outer one.

use std::array::from_fn;

use blackstring_precision::{Real, Scalar};
use rayon::prelude::*;

use super::mesh::{EXPONENTS, NearPatch, PublishedMesh, potential};
use super::near::Frame;
use super::radius::Radius;
use crate::continuation::Parameter;
use crate::error::Result;
use crate::family::string::target::Gauge;
use crate::numerics::collocation::{Block, Equation, Linear, Probe};
use crate::numerics::domain::{ORDERS, combine};
use crate::numerics::spectral::{Span, Stencil};
use crate::physics::published::{Background, PAIRS, Terms, field_equations};
use crate::run::CancelToken;

/// The weights of r∂r, r∂z, r²∂r², r²∂r∂z and r²∂z² on a patch's own derivatives.
pub(super) struct Weights<T> {
    pub r: [T; 2],
    pub z: [T; 2],
    pub rr: [T; 5],
    pub rz: [T; 5],
    pub zz: [T; 5],
}

impl<T: Real> Weights<T> {
    pub fn new(frame: &Frame<T>, radius: &Radius<T>, length: &T) -> Self {
        let [of_v, bend] = radius.v_rates();
        let of_w = (radius.inverse() * length).recip().mul_int(-4);
        let second = |p, q, factor: T| frame.second(p, q).map(|weight| weight * &factor);
        let mut rr = second(0, 0, of_v.square());
        for (sum, weight) in rr.iter_mut().zip(frame.first(0)) {
            *sum += (bend.clone() - &of_v) * weight;
        }
        Self {
            r: frame.first(0).map(|weight| weight * &of_v),
            z: frame.first(1).map(|weight| weight * &of_w),
            rr,
            rz: second(0, 1, of_v * &of_w),
            zz: second(1, 1, of_w.square()),
        }
    }
}

/// The field equations for α, β and γ.
///
/// Data: f, q, the square of the magnification, then the weights of r∂r, r∂z and r²(f∂r² + ∂z²).
/// Samples: each unknown and its [`ORDERS`].
struct Bulk {
    m: i32,
}

impl Equation for Bulk {
    fn residuals<S: Scalar>(&self, data: &[S], samples: &[S], out: &mut Vec<S>) {
        let at = Background { f: data[0].clone(), q: data[1].clone() };
        let inverses: [S; 3] = from_fn(|field| samples[6 * field].recip());
        let jets: [[S; 3]; 3] = from_fn(|field| {
            let factor = inverses[field].clone().div_int(EXPONENTS[field]);
            [3..5, 5..7, 7..12]
                .map(|part| combine(&data[part], &samples[6 * field + 1..]) * &factor)
        });
        let product = |[x, y]: [usize; 2]| {
            jets[x][0].times(&jets[y][0]) * &at.f + jets[x][1].times(&jets[y][1])
        };
        let terms = Terms {
            slopes: from_fn(|x| jets[x][0].clone()),
            laplacians: from_fn(|x| product([x, x]).mul_int(-EXPONENTS[x]) + &jets[x][2]),
            products: PAIRS.map(product),
            excess: (inverses[1].times(&inverses[2]) * &data[2]).add_int(-1),
        };
        out.extend(field_equations(self.m, &at, terms));
    }
}

/// Ȧ = Ḃ along the horizon. Samples: α and β at a node, and at the one before it.
///
/// A polynomial has no slope at its nodes just if it has one value at them all.
struct ConstantTemperature;

impl Equation for ConstantTemperature {
    fn residuals<S: Scalar>(&self, _: &[S], samples: &[S], out: &mut Vec<S>) {
        out.push(samples[1].clone() / &samples[0] - samples[3].clone() / &samples[2]);
    }
}

/// B at the critical point, or ln(R_max/R_min), less its value.
///
/// Data: the value, then the shrink for each sample. Samples: β there, or γ at z = 0 and there.
struct BranchParameter;

impl Equation for BranchParameter {
    fn residuals<S: Scalar>(&self, data: &[S], samples: &[S], out: &mut Vec<S>) {
        let of = |field, index: usize| potential(field, samples[index].clone(), &data[index + 1]);
        let found = if samples.len() == 1 { of(1, 0) } else { of(2, 0) - of(2, 1) };
        out.push(found - &data[0]);
    }
}

/// Rows that make the first of two probes `factor` times the second.
pub(super) fn proportional<T: Real>(both: [Probe<T>; 2], factor: &T, rows: Vec<usize>) -> Block<T> {
    let data = rows.iter().flat_map(|_| [factor.constant(1), -factor.clone()]).collect();
    Block::new(Linear, both.into(), data, vec![rows])
}

pub(super) fn near_rows<T: Real>(
    mesh: &PublishedMesh<T>,
    cancel: &CancelToken,
) -> Result<Vec<Block<T>>> {
    let of_patch = |(index, patch): (usize, &NearPatch<T>)| {
        let mut blocks = vec![bulk(mesh, patch, cancel)?];
        blocks.extend(walls(patch, index + 1 < mesh.near.len()));
        let Some(inner) = index.checked_sub(1).map(|inner| &mesh.near[inner]) else {
            blocks.extend(critical_point(mesh));
            return Ok(blocks);
        };
        blocks.extend(value_joint(inner, patch));
        for span in [Span::First, Span::Interior, Span::Last] {
            blocks.extend(slope_joint(mesh, inner, patch, span));
        }
        Ok(blocks)
    };
    let each: Vec<Vec<_>> =
        mesh.near.par_iter().enumerate().map(of_patch).collect::<Result<_>>()?;
    Ok(each.into_iter().flatten().collect())
}

/// β at the critical point has no condition of regularity, and its row takes the parameter.
pub(super) fn parameter_row<T: Real>(
    mesh: &PublishedMesh<T>,
    parameter: &Parameter<Gauge, T>,
) -> (Block<T>, usize) {
    let [core, outer] = [&mesh.near[0], mesh.outer_layer()].map(|patch| patch.shrink.clone());
    let (probes, data) = match parameter.gauge {
        Gauge::Waist => (vec![mesh.waist(1)], vec![parameter.value.clone(), core]),
        Gauge::Ratio => {
            (vec![mesh.bulge(), mesh.waist(2)], vec![parameter.value.clone(), outer, core])
        }
    };
    let row = mesh.near[0].grid.arrays[1].indices([Span::First, Span::Last])[0];
    (Block::new(BranchParameter, probes, data, vec![vec![row]]), row)
}

fn bulk<T: Real>(
    mesh: &PublishedMesh<T>,
    patch: &NearPatch<T>,
    cancel: &CancelToken,
) -> Result<Block<T>> {
    let (inside, magnification) = ([Span::Interior; 2], patch.shrink.powi(-2));
    let orders = [[0, 0]].into_iter().chain(ORDERS);
    let readings: Vec<_> = orders.map(|orders| patch.grid.stencils(inside, orders)).collect();
    let data =
        patch.frames(inside).take_any_while(|_| !cancel.is_cancelled()).flat_map_iter(|frame| {
            let radius = Radius::at_v(mesh.m, frame.point[0].clone());
            let Background { f, q } = radius.background();
            let Weights { r, z, rr, zz, .. } = Weights::new(&frame, &radius, &mesh.length);
            let laplacian: [T; 5] = from_fn(|i| f.times(&rr[i]) + &zz[i]);
            [f, q, magnification.clone()].into_iter().chain(r).chain(z).chain(laplacian)
        });
    let probes = patch.grid.probes(&readings);
    let block = Block::new(Bulk { m: mesh.m }, probes, data.collect(), patch.grid.rows(inside));
    cancel.check().map(|()| block)
}

/// Ẋ = 0 at z = L/2 and z = 0. On the horizon α and γ are even in ξ, and β follows α.
fn walls<T: Real>(patch: &NearPatch<T>, on_horizon: bool) -> Vec<Block<T>> {
    let (grid, mut blocks) = (&patch.grid, Vec::new());
    // The outer corners of a layer belong to its joint: see `slope_joint`.
    for &along in &[Span::Interior, Span::Last][..if on_horizon { 1 } else { 2 }] {
        for (side, is_horizon) in [(Span::First, false), (Span::Last, on_horizon)] {
            let (spans, direction) = ([along, side], usize::from(!is_horizon));
            let data: Vec<T> =
                patch.frames(spans).flat_map_iter(|frame| frame.first(direction)).collect();
            for field in (0..3).filter(|&field| !is_horizon || field != 1) {
                let probes = [[1, 0], [0, 1]].map(|orders| grid.probe(field, spans, orders));
                let rows = vec![grid.arrays[field].indices(spans)];
                blocks.push(Block::new(Linear, probes.into(), data.clone(), rows));
            }
        }
    }
    if on_horizon {
        let (count, horizon) = (grid.bases[0].nodes.len(), grid.bases[1].at_nodes(Span::Last, 0));
        let probes = [1..count, 0..count - 1].into_iter().flat_map(|nodes| {
            let stencils = [Stencil::pick(nodes), horizon.clone()];
            [0, 1].map(|field| grid.arrays[field].probe(stencils.clone()))
        });
        let rows = grid.arrays[1].indices([Span::All, Span::Last]).split_off(1);
        blocks.push(Block::new(ConstantTemperature, probes.collect(), Vec::new(), vec![rows]));
    }
    blocks
}

/// The edge σ = 1 is one point, so nothing varies along it, and α and γ are level there.
fn critical_point<T: Real>(mesh: &PublishedMesh<T>) -> Vec<Block<T>> {
    let (grid, one) = (&mesh.near[0].grid, mesh.length.constant(1));
    let (count, mut blocks) = (grid.bases[1].nodes.len(), Vec::new());
    for (field, mut rows) in grid.rows([Span::First, Span::All]).into_iter().enumerate() {
        let on_horizon = rows.split_off(count - 1);
        let neighbours = [0..count - 1, 1..count]
            .map(|nodes| grid.arrays[field].probe([Stencil::pick([0]), Stencil::pick(nodes)]));
        blocks.push(proportional(neighbours, &one, rows));
        if field != 1 {
            let slope = grid.probe(field, [Span::First, Span::Last], [1, 0]);
            blocks.push(Block::new(Linear, vec![slope], vec![one.clone()], vec![on_horizon]));
        }
    }
    blocks
}

/// The rows of the nodes `span` on the outer edge of a layer.
///
/// Its corners there are acute, so a derivative across either side would hardly depend on the
/// corner's own value. They take the derivative along the wall instead.
fn slope_joint<T: Real>(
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
    let weights = inner.frames(edge).flat_map_iter(|own| {
        let direction = match span {
            Span::Interior => [own.first(0)[0].clone(), own.first(1)[0].times(&aspect)],
            _ => own.point.clone(),
        };
        let weight = |frame: &Frame<T>, axis: usize| {
            combine(&direction, &[0, 1].map(|part| frame.first(part)[axis].clone()))
        };
        let other = Frame::new(&outer.shape, own.point.clone());
        let own = [0, 1].map(|axis| weight(&own, axis) * &ratio);
        own.into_iter().chain([0, 1].map(|axis| -weight(&other, axis)))
    });
    let data: Vec<T> = weights.collect();
    let of_field = |field: usize| {
        let own = [[1, 0], [0, 1]].map(|orders| inner.grid.probe(field, edge, orders));
        let other = beyond.clone().map(|both| outer.grid.arrays[field].probe(both));
        let rows = vec![inner.grid.arrays[field].indices(edge)];
        Block::new(Linear, own.into_iter().chain(other).collect(), data.clone(), rows)
    };
    // On the horizon β has the condition of constant temperature.
    (0..3).filter(|&field| span != Span::Last || field != 1).map(of_field).collect()
}

/// Both patches have the same second coordinate along their common edge, but not the same nodes.
fn value_joint<T: Real>(inner: &NearPatch<T>, outer: &NearPatch<T>) -> [Block<T>; 3] {
    let (edge, [along, across]) = ([Span::First, Span::All], &inner.grid.bases);
    let before = [along.at_nodes(Span::Last, 0), across.at(outer.grid.nodes(1, Span::All), 0)];
    let ratio = inner.shrink.clone() / &outer.shrink;
    from_fn(|x| {
        let both = [outer.grid.probe(x, edge, [0, 0]), inner.grid.arrays[x].probe(before.clone())];
        proportional(both, &ratio, outer.grid.arrays[x].indices(edge))
    })
}
