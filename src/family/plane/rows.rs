//! The rows that every family on these patches has: field equations, joints, walls and the outer edge.

use blackstring_precision::{Real, Scalar};
use rayon::prelude::*;

use super::mesh::PlaneMesh;
use crate::error::Result;
use crate::numerics::collocation::{Block, Equation, Linear, List, Read, inputs};
use crate::numerics::domain::{Beyond, Border, Edge, Frame, ORDERS, Patch, combine};
use crate::numerics::spectral::{Span, Stencil};
use crate::physics::einstein::{Jet, Site, field_equations};
use crate::physics::exterior::Fluxes;
use crate::run::CancelToken;

inputs! {
    /// A node, and the weights that turn a patch's own derivatives into those in x and y.
    struct Geometry<X> { ln_scale: X, inverse_x: X, gradient: [[X; 2]; 2], laplacian: [X; 5] }
}

inputs! {
    /// A field and its first four [`ORDERS`].
    struct Unmixed<X> { value: X, derivatives: [X; 4] }
}

inputs! {
    /// Only a patch whose coordinate lines are askew needs the mixed derivatives.
    struct Samples<X> { fields: [Unmixed<X>; 3], mixed: Option<[X; 3]> }
}

struct Bulk {
    d: i32,
}

impl Equation for Bulk {
    fn residuals<S: Scalar>(&self, data: &[S], samples: &[S], out: &mut Vec<S>) {
        let (at, Samples { fields, mixed }) = (Geometry::read(data), Samples::read(samples));
        let jet = |field: usize| {
            let Unmixed { value, derivatives } = &fields[field];
            let mut laplacian: S = combine(&at.laplacian, derivatives);
            if let Some(mixed) = mixed {
                laplacian += at.laplacian[4].times(mixed[field]);
            }
            let slope = at.gradient.map(|weights| combine(&weights, derivatives));
            Jet { value: (*value).clone(), slope, laplacian }
        };
        let site = Site::off_horizon(at.ln_scale.clone(), at.inverse_x.clone());
        out.extend(field_equations(self.d, &site, &[jet(0), jet(1), jet(2)]));
    }
}

inputs! {
    /// `rate` is dξ/d ln x.
    struct OuterEdge<X> { ln_x: X, rate: X }
}

inputs! {
    /// The means over y of a, b and c, and of a_ξ and b_ξ.
    struct Means<X> { fields: [X; 3], slopes: [X; 2] }
}

struct Flatness {
    d: i32,
}

impl Equation for Flatness {
    fn residuals<S: Scalar>(&self, data: &[S], samples: &[S], out: &mut Vec<S>) {
        let (OuterEdge { ln_x, rate }, Means { fields, slopes }) =
            (Read::read(data), Read::read(samples));
        let ([a, _, c], slopes): ([&S; 3], [&S; 2]) = (fields, slopes);
        let fluxes = Fluxes::new(self.d, a, c, slopes.map(|slope| slope.times(rate)));
        out.extend(fluxes.flatness(self.d, ln_x, fields));
    }
}

fn bulk<T: Real>(d: i32, patch: &Patch<T>, cancel: &CancelToken) -> Result<Block<T>> {
    let (inside, [unmixed @ .., mixed]) = ([Span::Interior; 2], ORDERS);
    let fields = [0, 1, 2].map(|field| Unmixed {
        value: patch.probe(field, inside, [0, 0]),
        derivatives: unmixed.map(|orders| patch.probe(field, inside, orders)),
    });
    let mixed = (!patch.shape.is_orthogonal())
        .then(|| [0, 1, 2].map(|field| patch.probe(field, inside, mixed)));
    let geometry = |frame: &Frame<T>| Geometry {
        ln_scale: frame.point.ln_scale.clone(),
        inverse_x: frame.point.x.recip(),
        gradient: [0, 1].map(|direction| frame.first(direction)),
        laplacian: frame.laplacian(),
    };
    let mut data = Vec::new();
    patch
        .frames(inside, cancel)?
        .into_iter()
        .for_each(|frame| geometry(frame).append_to(&mut data));
    let rows = patch.arrays.iter().map(|array| array.indices(inside)).collect();
    Ok(Block::new(Bulk { d }, Samples { fields, mixed }.list(), data, rows))
}

/// Nothing depends on y at the edge, and the means join an exterior that is flat at infinity.
fn outer_edge<T: Real>(d: i32, edge: &Edge<'_, T>) -> Vec<Block<T>> {
    let (patch, rows) = (edge.patch, edge.rows());
    let int = |n| patch.bases[0].nodes[0].constant(n);
    let across = |order| patch.bases[0].at_nodes(Span::Last, order);
    let mean =
        |field: usize, order| patch.arrays[field].probe([across(order), patch.bases[1].mean()]);
    let means =
        Means { fields: [0, 1, 2].map(|field| mean(field, 0)), slopes: [mean(0, 1), mean(1, 1)] };
    let [middle, ln_x] = [0, 1].map(int).map(|xi| patch.shape.point([&xi, &xi]).ln_scale);
    let data = OuterEdge { rate: (ln_x.clone() - middle).recip(), ln_x }.list();
    let first_rows = vec![vec![rows[0][0]], vec![rows[1][0]]];
    let mut blocks = vec![Block::new(Flatness { d }, means.list(), data, first_rows)];
    let count = patch.bases[1].nodes.len();
    for (array, rows) in patch.arrays.iter().zip(rows).filter(|_| count > 1) {
        let probes =
            [1..count, 0..count - 1].map(|nodes| array.probe([across(0), Stencil::pick(nodes)]));
        let data = (1..count).flat_map(|_| [1, -1].map(int)).collect();
        blocks.push(Block::new(Linear, probes.into(), data, vec![rows[1..].to_vec()]));
    }
    blocks
}

/// All blocks, and the one row that they leave free: the mean of c at the outer edge needs none,
/// since it only follows where x = 0 lies.
pub(crate) fn rows<T: Real>(
    mesh: &PlaneMesh<T>,
    cancel: &CancelToken,
) -> Result<(Vec<Block<T>>, usize)> {
    let PlaneMesh { d, patches, borders, .. } = mesh;
    let of_border = |Border { side, beyond }: &Border| {
        cancel.check()?;
        let edge = Edge::new(patches, *side);
        Ok(match beyond {
            Beyond::Wall => edge.wall(),
            Beyond::Exterior => outer_edge(*d, &edge),
            Beyond::Joint(others) => edge
                .joints(patches, others)
                .into_iter()
                .flat_map(|(_, joint)| joint.blocks())
                .collect(),
        })
    };
    let mut blocks: Vec<_> =
        patches.par_iter().map(|patch| bulk(*d, patch, cancel)).collect::<Result<_>>()?;
    blocks.extend(
        borders.par_iter().map(of_border).collect::<Result<Vec<Vec<_>>>>()?.into_iter().flatten(),
    );
    let outside = borders.iter().filter(|border| border.beyond == Beyond::Exterior);
    let free = outside.map(|border| Edge::new(patches, border.side).rows()[2][0]).next_back();
    Ok((blocks, free.unwrap_or(0)))
}
