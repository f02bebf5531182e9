//! The rows that every family on these patches has: field equations, joints, walls and the outer edge.

use blackstring_precision::{Real, Scalar};

use super::mesh::PlaneMesh;
use super::wall::Wall;
use crate::error::Result;
use crate::numerics::collocation::{Block, Equation, Linear, List, Read, Sampler, inputs};
use crate::numerics::domain::{
    Beyond, Edge, Frame, ORDERS, OpenJoint, Patch, Point, Shape, combine, edge_rows,
};
use crate::numerics::spectral::{Span, Stencil};
use crate::physics::einstein::{Damping, Jet, damped_equations, field_equations};
use crate::physics::exterior::Fluxes;
use crate::run::{CancelToken, Spread};

/// With this few points in the angle, its whole derivative costs the preconditioner hardly any fill.
pub(crate) const THIN: usize = 8;
/// The d from which on the shells need [`Damping::Cone`], and the far patches [`Damping::Far`].
const LEAST_DAMPED_SPHERE: i32 = 8;

inputs! {
    /// A node, and the weights that turn a patch's own derivatives into those of a Cartesian frame.
    /// A [`Damping`] needs u₁₁ - u₂₂ too, and in a ring turns the first direction to the polar angle's.
    struct Geometry<X> {
        ln_scale: X,
        wall_slope: [X; 2],
        gradient: [[X; 2]; 2],
        laplacian: [X; 5],
        plus: Option<[X; 5]>,
    }
}

inputs! {
    /// A field and its first four [`ORDERS`].
    pub(crate) struct Unmixed<X> { value: X, derivatives: [X; 4] }
}

inputs! {
    /// Only a patch whose coordinate lines are askew needs the mixed derivatives.
    struct Samples<X> { fields: [Unmixed<X>; 3], mixed: Option<[X; 3]> }
}

impl<T: Real> Unmixed<Sampler<T>> {
    /// For each field, at the inner nodes. The preconditioner gets the whole derivative `across_axis`,
    /// where a three-point difference is too poor.
    pub fn of(patch: &Patch<T>, across_axis: Option<usize>) -> [Self; 3] {
        let samplers = |orders| patch.samplers(across_axis, [Span::Interior; 2], orders);
        let (values, [unmixed @ .., _]) = (samplers([0, 0]), ORDERS);
        let derivatives = unmixed.map(samplers);
        [0, 1, 2].map(|field| Self {
            value: values[field].clone(),
            derivatives: derivatives.each_ref().map(|all| all[field].clone()),
        })
    }
}

struct Bulk {
    d: i32,
    damping: Option<Damping>,
    wall: Wall,
}

impl Equation for Bulk {
    fn residuals<S: Scalar>(&self, data: &[S], samples: &[S], out: &mut Vec<S>) {
        let (at, Samples { fields, mixed }) = (Geometry::read(data), Samples::read(samples));
        let second = |weights: &[&S; 5], field: usize| {
            let unmixed: S = combine(weights, &fields[field].derivatives);
            match mixed {
                Some(mixed) => unmixed + weights[4].times(mixed[field]),
                None => unmixed,
            }
        };
        let jet = |field: usize| {
            let Unmixed { value, derivatives } = &fields[field];
            let slope = at.gradient.map(|weights| combine(&weights, derivatives));
            Jet { value: (*value).clone(), slope, laplacian: second(&at.laplacian, field) }
        };
        let site = self.wall.site(at.ln_scale.clone(), at.wall_slope.map(S::clone));
        let jets = [jet(0), jet(1), jet(2)];
        out.extend(match self.damping.zip(at.plus.as_ref()) {
            Some((damping, plus)) => {
                damped_equations(self.d, damping, &site, &jets, [second(plus, 0), second(plus, 2)])
            }
            None => field_equations(self.d, &site, &jets),
        });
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
    wall: Wall,
}

impl Equation for Flatness {
    fn residuals<S: Scalar>(&self, data: &[S], samples: &[S], out: &mut Vec<S>) {
        let (OuterEdge { ln_x, rate }, Means { fields, slopes }) =
            (Read::read(data), Read::read(samples));
        let (fields, slopes): ([&S; 3], [&S; 2]) = (fields, slopes);
        let [a, b, c] = self.wall.for_exterior(fields.map(S::clone), ln_x);
        let [a_slope, b_slope] = slopes.map(|slope| slope.times(rate));
        let a_slope = a_slope.add_int(-i32::from(self.wall == Wall::Axis));
        let fluxes = Fluxes::new(self.d, &a, &c, [a_slope, b_slope]);
        out.extend(fluxes.flatness(self.d, ln_x, [&a, &b, &c]));
    }
}

fn geometry<T: Real>(frame: &Frame<T>, wall: Wall, damping: Option<Damping>) -> Geometry<T> {
    let (Point { x, y, .. }, ln_scale) = (&frame.point, wall.ln_scale(&frame.point));
    let (gradient, laplacian) = ([0, 1].map(|direction| frame.first(direction)), frame.laplacian());
    if matches!(damping, None | Some(Damping::Far)) {
        let wall_slope = [x.recip(), x.constant(0)];
        let plus = damping.map(|_| {
            let [xx, yy] = [0, 1].map(|direction| frame.second(direction, direction));
            std::array::from_fn(|i| xx[i].clone() - &yy[i])
        });
        return Geometry { ln_scale, wall_slope, gradient, laplacian, plus };
    }
    // In these patches x² + y² = 1, and the frame is turned to (y, -x) and (x, y).
    let along = |direction: [T; 2]| [0, 1].map(|axis| combine(frame.gradient(axis), &direction));
    let [xx, xy, yy] = [(0, 0), (0, 1), (1, 1)].map(|(p, q)| frame.second(p, q));
    let (cosine, sine) = (y.square() - x.square(), x.times(y).mul_int(2));
    let plus = |i: usize| (xx[i].clone() - &yy[i]) * &cosine - xy[i].times(&sine).mul_int(2);
    Geometry {
        ln_scale,
        wall_slope: [y.clone() / x, x.constant(1)],
        gradient: [[y.clone(), -x.clone()], [x.clone(), y.clone()]].map(along),
        laplacian,
        plus: Some(std::array::from_fn(plus)),
    }
}

fn bulk<T: Real>(mesh: &PlaneMesh<T>, patch: &Patch<T>, cancel: &CancelToken) -> Result<Block<T>> {
    let (&PlaneMesh { d, wall, .. }, inside) = (mesh, [Span::Interior; 2]);
    let touches_axis =
        wall == Wall::Axis && patch.shape.along_wall(&mesh.length.constant(1)).is_some();
    let damping = match patch.shape {
        _ if touches_axis => Some(Damping::Axis),
        Shape::Shell { .. } if d >= LEAST_DAMPED_SPHERE => Some(Damping::Cone),
        Shape::Far { .. } if d >= LEAST_DAMPED_SPHERE => Some(Damping::Far),
        _ => None,
    };
    let across_axis = (matches!(damping, Some(Damping::Axis | Damping::Cone))
        || patch.bases[1].nodes.len() <= THIN)
        .then_some(1);
    let mixed = (!patch.shape.is_orthogonal())
        .then(|| patch.samplers(across_axis, inside, ORDERS[4]))
        .and_then(|all| all.try_into().ok());
    let data = patch.visit_frames(inside, cancel, |_, frame, data: &mut Vec<T>| {
        geometry(frame, wall, damping).append_to(data);
    })?;
    let rows = patch.arrays.iter().map(|array| array.indices(inside)).collect();
    let samples = Samples { fields: Unmixed::of(patch, across_axis), mixed };
    Ok(Block::new(Bulk { d, damping, wall }, samples.list(), data, rows))
}

/// Nothing depends on y at the edge, and the means join an exterior that is flat at infinity.
fn outer_edge<T: Real>(flatness: Flatness, edge: &Edge<'_, T>) -> Vec<Block<T>> {
    let (patch, rows) = (edge.patch, edge.rows());
    let int = |n| patch.bases[0].nodes[0].constant(n);
    let across = |order| patch.bases[0].at_nodes(Span::Last, order);
    let mean =
        |field: usize, order| patch.arrays[field].sampler([across(order), patch.bases[1].mean()]);
    let means =
        Means { fields: [0, 1, 2].map(|field| mean(field, 0)), slopes: [mean(0, 1), mean(1, 1)] };
    let [middle, ln_x] = [0, 1].map(int).map(|xi| patch.shape.point([&xi, &xi]).ln_scale);
    let data = OuterEdge { rate: (ln_x.clone() - middle).recip(), ln_x }.list();
    let first_rows = vec![vec![rows[0][0]], vec![rows[1][0]]];
    let mut blocks = vec![Block::new(flatness, means.list(), data, first_rows)];
    let count = patch.bases[1].nodes.len();
    for (array, rows) in patch.arrays.iter().zip(rows).filter(|_| count > 1) {
        let samplers =
            [1..count, 0..count - 1].map(|nodes| array.sampler([across(0), Stencil::pick(nodes)]));
        let data = (1..count).flat_map(|_| [1, -1].map(int)).collect();
        blocks.push(Block::new(Linear, samplers.into(), data, vec![rows[1..].to_vec()]));
    }
    blocks
}

/// What the patches give by themselves.
pub(crate) struct Rows<T> {
    pub blocks: Vec<Block<T>>,
    /// A row that is left for the family: that of the mean of c at the outer edge. A shift of x
    /// changes that mean, and the wall at x = 0 has fixed the shift already.
    pub free: usize,
    /// The custom patch's side of each of its joints, for the family to fill.
    pub open: Vec<OpenJoint<T>>,
}

pub(crate) fn rows<T: Real>(mesh: &PlaneMesh<T>, cancel: &CancelToken) -> Result<Rows<T>> {
    let PlaneMesh { d, wall, patches, borders, custom, .. } = mesh;
    let own = (0..patches.len()).filter(|&index| Some(index) != *custom);
    let mut blocks: Vec<_> =
        own.spread(|index| bulk(mesh, &patches[index], cancel)).collect::<Result<_>>()?;
    let exterior = |edge: &Edge<'_, T>| outer_edge(Flatness { d: *d, wall: *wall }, edge);
    let (edges, open) = edge_rows((patches, borders), *custom, exterior, cancel)?;
    blocks.extend(edges);
    let outside = borders.iter().filter(|border| border.beyond == Beyond::Exterior);
    let free = outside.map(|border| Edge::new(patches, border.side).rows()[2][0]).next_back();
    Ok(Rows { blocks, free: free.unwrap_or(0), open })
}
