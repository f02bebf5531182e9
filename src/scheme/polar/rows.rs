//! The rows of the system: field equations, joints, walls, the outer edge and the parameter.

use blackstring_precision::{Real, Scalar};
use rayon::prelude::*;

use super::measure::PolarMesh;
use crate::collocation::{Block, Equation, Linear, System};
use crate::domain::{Edge, ORDERS, Patch, combine, joint, wall};
use crate::physics::einstein::{Jet, Site, field_equations};
use crate::physics::exterior::Fluxes;
use crate::scheme::Parameter;
use crate::spectral::{Span, Stencil};

/// Data: the scale, 1/x, then the weights of ∂x, ∂y and ∇². Samples: each field and its derivatives.
struct Bulk {
    d: i32,
}

impl Equation for Bulk {
    fn residuals<S: Scalar>(&self, data: &[S], samples: &[S], out: &mut Vec<S>) {
        let width = samples.len() / 3;
        let jet = |field: usize| {
            let u = &samples[field * width..][..width];
            let [x, y, laplacian] = [2..4, 4..6, 6..11].map(|part| combine(&data[part], &u[1..]));
            Jet { value: u[0].clone(), x, y, laplacian }
        };
        let site = Site { ln_scale: data[0].clone(), inverse_x: data[1].clone() };
        out.extend(field_equations(self.d, &site, &[jet(0), jet(1), jet(2)]));
    }
}

/// Data: ln x and dξ/d ln x. Samples: the means over y of a, b, c, a_ξ and b_ξ.
struct Flatness {
    d: i32,
}

impl Equation for Flatness {
    fn residuals<S: Scalar>(&self, data: &[S], samples: &[S], out: &mut Vec<S>) {
        let [a, b, c] = [0, 1, 2].map(|field| &samples[field]);
        let fluxes = Fluxes::new(self.d, a, c, [3, 4].map(|slope| samples[slope].times(&data[1])));
        out.extend(fluxes.flatness(self.d, &data[0], [a, b, c]));
    }
}

fn bulk<T: Real>(d: i32, patch: &Patch<T>) -> Block<T> {
    let inside = [Span::Interior; 2];
    let orders = &ORDERS[..if patch.shape.is_orthogonal() { 4 } else { 5 }];
    let probes = (0..3).flat_map(|field| {
        [[0, 0]].iter().chain(orders).map(move |&orders| patch.probe(field, inside, orders))
    });
    let data = patch.frames(inside).flat_map(|frame| {
        let site = [frame.point.ln_scale.clone(), frame.point.x.recip()];
        site.into_iter().chain(frame.first(0)).chain(frame.first(1)).chain(frame.laplacian())
    });
    let rows = patch.arrays.iter().map(|array| array.indices(inside)).collect();
    Block::new(Bulk { d }, probes.collect(), data.collect(), rows)
}

impl<T: Real> PolarMesh<T> {
    pub(super) fn rows(&self, parameter: &Parameter<T>) -> (System<T>, usize) {
        let of_patch = |index: usize| {
            let mut blocks = vec![bulk(self.d, &self.patches[index])];
            blocks.extend(self.edge_rows(index));
            blocks
        };
        let mut blocks: Vec<_> =
            (0..self.patches.len()).into_par_iter().flat_map_iter(of_patch).collect();
        // The mean of c at the edge needs no row, since it only follows where x = 0 lies.
        let last = &self.patches[self.patches.len() - 1];
        let row = last.arrays[2].indices([Span::Last, Span::First])[0];
        let int = |n| self.length.constant(n);
        let (probes, data) = match parameter {
            Parameter::Waist(b0) => (vec![self.waist(1)], vec![int(1), -b0.clone()]),
            Parameter::Ratio(ratio) => {
                (vec![self.bulge(), self.waist(2)], vec![int(1), int(-1), -ratio.clone()])
            }
        };
        blocks.push(Block::new(Linear, probes, data, vec![vec![row]]));
        (System::new(blocks), row)
    }

    fn edge_rows(&self, index: usize) -> Vec<Block<T>> {
        let edge = |index: usize, axis, end| Edge { patch: &self.patches[index], axis, end };
        let (inner, outer) =
            (|index| edge(index, 0, Span::First), |index| edge(index, 0, Span::Last));
        let whole = |own: Edge<'_, T>, other| joint(&own, own.nodes(Span::All), &other);
        let (waist_quad, horizon_quad, first_far) = (self.quads, self.quads + 1, self.quads + 2);

        let mut blocks = match index {
            0 => Vec::new(),
            _ if index == horizon_quad => whole(inner(index), outer(waist_quad - 1)),
            _ if index == first_far => whole(inner(index), outer(waist_quad)),
            _ => whole(inner(index), outer(index - 1)),
        };
        blocks.extend(match index {
            _ if index + 1 == waist_quad => {
                let (own, count) = (outer(index), outer(index).nodes(Span::All).end);
                let mut halves = joint(&own, 0..count.div_ceil(2), &inner(waist_quad));
                if count > 1 {
                    halves.extend(joint(&own, count.div_ceil(2)..count, &inner(horizon_quad)));
                }
                halves
            }
            _ if index == waist_quad => whole(outer(index), inner(first_far)),
            _ if index == horizon_quad => wall(&outer(index), outer(index).nodes(Span::All)),
            _ if index + 1 == self.patches.len() => self.outer_edge(&self.patches[index]),
            _ => whole(outer(index), inner(index + 1)),
        });
        let sides = [
            (waist_quad, Span::First, Span::Last, horizon_quad),
            (horizon_quad, Span::Last, Span::First, waist_quad),
        ];
        if let Some(&(_, on_wall, on_diagonal, twin)) = sides.iter().find(|side| side.0 == index) {
            // The corners belong to the inner and outer edges.
            let nodes = || edge(index, 1, on_wall).nodes(Span::Interior);
            blocks.extend(wall(&edge(index, 1, on_wall), nodes()));
            blocks.extend(joint(&edge(index, 1, on_diagonal), nodes(), &edge(twin, 1, on_wall)));
        }
        blocks
    }

    /// Nothing depends on y at the edge, and the means join an exterior that is flat at infinity.
    fn outer_edge(&self, patch: &Patch<T>) -> Vec<Block<T>> {
        let across = |order| patch.bases[0].at_nodes(Span::Last, order);
        let rows = |field: usize| patch.arrays[field].indices([Span::Last, Span::All]);
        let mean = |(field, order): (usize, usize)| {
            patch.arrays[field].probe([across(order), patch.bases[1].mean()])
        };
        let [middle, ln_x] = [0, 1]
            .map(|n| self.length.constant(n))
            .map(|xi| patch.shape.point([&xi, &xi]).ln_scale);
        let rate = (ln_x.clone() - middle).recip();
        let mut blocks = vec![Block::new(
            Flatness { d: self.d },
            [(0, 0), (1, 0), (2, 0), (0, 1), (1, 1)].map(mean).into(),
            vec![ln_x, rate],
            vec![vec![rows(0)[0]], vec![rows(1)[0]]],
        )];
        let count = patch.bases[1].nodes.len();
        for (field, array) in patch.arrays.iter().enumerate().filter(|_| count > 1) {
            let probes = [1..count, 0..count - 1]
                .map(|nodes| array.probe([across(0), Stencil::pick(nodes)]));
            let data = (1..count).flat_map(|_| [1, -1].map(|n| self.length.constant(n))).collect();
            blocks.push(Block::new(Linear, probes.into(), data, vec![rows(field)[1..].to_vec()]));
        }
        blocks
    }
}
