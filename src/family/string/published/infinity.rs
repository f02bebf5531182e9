//! The conditions at infinity, on the outer edge of A₁.

use blackstring_precision::{Real, Scalar};

use super::mesh::{FarPatch, PublishedMesh};
use super::triple::{proportional, vanishing};
use crate::numerics::collocation::{Block, Equation, Linear, List, Read, inputs};
use crate::numerics::spectral::{Span, Stencil};

const EDGE: [Span; 2] = [Span::Last, Span::All];

inputs! {
    /// A∞, B∞, C₀₁ and C∞.
    struct Limits<X> { a: X, b: X, c_01: X, c: X }
}

/// C₀₁ + 2(2A∞ + 4B∞ + C∞²) = 0 in D = 6.
struct SecondOrder;

impl Equation for SecondOrder {
    fn residuals<S: Scalar>(&self, _: &[S], samples: &[S], out: &mut Vec<S>) {
        let Limits { a, b, c_01, c } = Limits::read(samples);
        let charges = (b.clone().mul_int(2) + a).mul_int(2);
        out.push((charges + c.square()).mul_int(2) + c_01);
    }
}

pub(super) fn rows<T: Real>(mesh: &PublishedMesh<T>, patch: &FarPatch<T>) -> Vec<Block<T>> {
    line_at_infinity(mesh, patch).into_iter().chain(wave_at_infinity(patch)).collect()
}

/// A₀ and B₀ have no slope. In D = 5, A∞ + 2B∞ = C∞. In D = 6, C₀₁ + C₀₁,ξ = 0 and [`SecondOrder`].
fn line_at_infinity<T: Real>(
    mesh: &PublishedMesh<T>,
    FarPatch { zone, line, .. }: &FarPatch<T>,
) -> Vec<Block<T>> {
    let (int, single) = (|n| mesh.length.constant(n), || Stencil::pick([0]));
    let [a, b, c] = mesh.at_infinity.clone();
    let [a_slope, b_slope, c_slope] = line.each([line.radial(Span::Last, 1), single()]);
    let [a_row, b_row, c_row] = line.arrays.map(|array| array.indices(EDGE));
    let mut blocks = vec![vanishing(a_slope, &int(1), a_row), vanishing(b_slope, &int(1), b_row)];
    let Some(c_infinity) = mesh.c_infinity else {
        blocks.push(Block::new(Linear, vec![a, b, c], [1, 2, -1].map(int).into(), vec![c_row]));
        return blocks;
    };
    let weights = vec![int(1), zone.line.rate()];
    blocks.push(Block::new(Linear, vec![c.clone(), c_slope], weights, vec![c_row]));
    let limits = Limits { a, b, c_01: c, c: c_infinity.sampler([single(), single()]) }.list();
    blocks.push(Block::new(SecondOrder, limits, Vec::new(), vec![c_infinity.range().collect()]));
    blocks
}

/// In D = 5 the X₁ vanish. In D = 6 they do not vary with u, and A₁,ξ = B₁,ξ = B₁ + kC₁ = 0.
fn wave_at_infinity<T: Real>(FarPatch { zone, wave, .. }: &FarPatch<T>) -> Vec<Block<T>> {
    let (one, count) = (zone.k.constant(1), wave.bases[1].nodes.len());
    if zone.m == 1 {
        let vanish = |(x, rows)| vanishing(wave.sampler(x, EDGE, [0, 0]), &one, rows);
        return wave.rows(EDGE).into_iter().enumerate().map(vanish).collect();
    }
    let at = |order, nodes| wave.each([wave.radial(Span::Last, order), Stencil::pick(nodes)]);
    let (centre, mut blocks) = (count / 2, Vec::new());
    let others = at(0, (0..count).filter(|&node| node != centre).collect());
    let (values, [a_slope, b_slope, _]) = (at(0, vec![centre]), at(1, vec![centre]));
    let [_, b, c] = values.clone();
    let mut rows = wave.rows(EDGE);
    let [a_row, b_row, c_row] = [0, 1, 2].map(|x| vec![rows[x].remove(centre)]);
    let at_centre = [
        vanishing(a_slope, &one, a_row),
        vanishing(b_slope, &one, b_row),
        Block::new(Linear, vec![b, c], vec![one.clone(), zone.k.clone()], vec![c_row]),
    ];
    for (x, (block, rows)) in at_centre.into_iter().zip(rows).enumerate() {
        blocks.extend([block, proportional([others[x].clone(), values[x].clone()], &one, rows)]);
    }
    blocks
}
