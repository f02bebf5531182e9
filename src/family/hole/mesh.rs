//! A hole's closing rows, and its quantities.

use blackstring_precision::{Dual, Real, Scalar};

use super::chart::Chart;
use super::collar::Collar;
use super::family::Holes;
use super::layout::HoleLayout;
use super::mirror::Mirror;
use super::quantities::HoleQuantities;
use super::target::ParameterKind;
use crate::continuation::{Equations, Fields, Mesh, NodeValue, Parameter};
use crate::error::Result;
use crate::family::plane::{PlaneMesh, Rows, points_for, rows};
use crate::numerics::collocation::{Block, Equation, Linear, List, Read, Sampler, System, inputs};
use crate::numerics::domain::Patch;
use crate::numerics::solver::largest;
use crate::numerics::spectral::{Axis, Bases, Stencil};
use crate::physics::thermodynamics::{mass_and_tension, temperature};
use crate::run::{CancelToken, Krylov};

inputs! {
    struct Quadrature<X> { weight: X, ln_rate: X }
}

inputs! {
    /// The collar's part of the wall grows with its `width`.
    struct Line<X> { b: X, width: Option<X> }
}

/// One term of a proper length.
struct Length;

impl Equation for Length {
    fn residuals<S: Scalar>(&self, data: &[S], samples: &[S], out: &mut Vec<S>) {
        let (Quadrature { weight, ln_rate }, Line { b, width }): (Quadrature<&S>, Line<&S>) =
            (Read::read(data), Read::read(samples));
        out.push(width.into_iter().fold((b.clone() + ln_rate).exp() * weight, S::mul));
    }
}

/// The arc, or the collar's part of the wall, at the points of a quadrature.
struct CollarEdge<T> {
    samplers: [Sampler<T>; 3],
    /// Those of ∫ dθ, or of ∫ dσ.
    weights: Vec<T>,
    /// sin θ, or σ.
    factors: Vec<T>,
}

impl<T: Real> CollarEdge<T> {
    fn new(collar: &Patch<T>, is_arc: bool, bases: &Bases<T>) -> Self {
        let [radial, angular] = &collar.bases;
        // cos 2nθ has n/2 waves on the arc, and the integrands are exponentials of them.
        let points = points_for(collar).max(if is_arc { 3 * angular.nodes.len() + 16 } else { 0 });
        let (rule, int) = (bases.get(Axis::gauss(points)), |n| T::int(bases.context, n));
        let half = if is_arc { T::pi(bases.context).div_int(4) } else { int(1).div_int(2) };
        let factor = |node: &T| {
            let place = node.clone().add_int(1) * &half;
            if is_arc { place.sin_cos().0 } else { place }
        };
        let factors: Vec<T> = rule.nodes.iter().map(factor).collect();
        let xi = |sign: i32| -> Vec<T> {
            factors
                .iter()
                .map(|factor| factor.square().mul_int(2).add_int(-1).mul_int(sign))
                .collect()
        };
        let stencils = match is_arc {
            true => [radial.at(&[int(-1)], 0), angular.at(&xi(-1), 0)],
            false => [radial.at(&xi(1), 0), angular.at(&[int(1)], 0)],
        };
        Self {
            samplers: [0, 1, 2].map(|field| collar.arrays[field].sampler(stencils.clone())),
            weights: rule.quadrature().into_iter().map(|weight| weight * &half).collect(),
            factors,
        }
    }

    /// ∫ eᵇ and ∫ e^{b+dc} fᵈ, where f is the factor.
    fn integrals(&self, d: i32, u: &[T], v: &[T]) -> [Dual<T, 1>; 2] {
        let [mut length, mut area] = [0; 2].map(|zero| Dual::fixed(u[0].constant(zero)));
        let [b, c] = [1, 2].map(|field| self.samplers[field].read_along(u, v));
        for ((b, c), (weight, factor)) in
            b.into_iter().zip(c).zip(self.weights.iter().zip(&self.factors))
        {
            area += (c.mul_int(d) + &b).exp() * Dual::fixed(factor.powi(d) * weight);
            length += b.exp() * Dual::fixed(weight.clone());
        }
        [length, area]
    }
}

struct HoleMesh<T> {
    plane: PlaneMesh<T>,
    chart: Chart,
    /// ln w at the collar's outer edge.
    outer: T,
    /// s₁, and its row.
    width: (Sampler<T>, usize),
    arc: CollarEdge<T>,
    wall: CollarEdge<T>,
    /// In the ball chart.
    mirror: Option<Mirror<T>>,
    /// The collar's fields where the horizon meets the axis, and at the horizon's other end in it.
    ends: [[Sampler<T>; 3]; 2],
}

impl Equations for HoleLayout {
    fn mesh<T: Real>(fields: &Fields<T, Self>, bases: &Bases<T>) -> impl Mesh<Holes, T> {
        let (plane, chart, arrays) =
            (PlaneMesh::new(fields, bases), fields.layout.chart, fields.arrays());
        let (collar, width) = (plane.innermost(), arrays[arrays.len() - 1]);
        let corner = |place: [i32; 2]| {
            let stencils =
                [0, 1].map(|axis| collar.bases[axis].at(&[fields.length.constant(place[axis])], 0));
            [0, 1, 2].map(|field| collar.arrays[field].sampler(stencils.clone()))
        };
        HoleMesh {
            chart,
            outer: fields.layout.outer(&fields.length),
            width: (width.sampler([Stencil::pick([0]), Stencil::pick([0])]), width.index(0, 0)),
            arc: CollarEdge::new(collar, true, bases),
            wall: CollarEdge::new(collar, false, bases),
            mirror: (chart == Chart::Ball).then(|| Mirror::new(&plane, bases)),
            ends: [[-1, 1], if chart == Chart::Ball { [-1, -1] } else { [1, 1] }].map(corner),
            plane,
        }
    }
}

impl<T: Real> HoleMesh<T> {
    fn collar(&self) -> Collar<'_, T> {
        let Self { plane, chart, outer, width: (width, _), .. } = self;
        Collar { d: plane.d, chart: *chart, patch: plane.innermost(), outer, width }
    }

    /// Terms that sum up in the row of the target.
    fn terms(
        &self,
        equation: impl Equation,
        samplers: Vec<Sampler<T>>,
        data: Vec<Vec<T>>,
    ) -> Block<T> {
        let rows = vec![vec![self.width.1; data.len()]];
        Block::new(equation, samplers, data.concat(), rows)
    }

    fn constant(&self, value: T) -> Block<T> {
        self.terms(Linear, vec![self.width.0.clone()], vec![vec![value.constant(0), value]])
    }

    /// `sign` · e^`ln_factor` times `horizon_length`, or `axis_length`.
    fn length(&self, of_horizon: bool, sign: i32, ln_factor: &T) -> Vec<Block<T>> {
        let unit = self.plane.length.recip().mul_int(2 * sign);
        let node =
            |weight: &T, ln_rate: T| Quadrature { weight: weight.times(&unit), ln_rate }.list();
        let of_edge = |edge: &CollarEdge<T>, width: Option<Sampler<T>>| {
            let data = edge.weights.iter().map(|weight| node(weight, ln_factor.clone()));
            self.terms(Length, Line { b: edge.samplers[1].clone(), width }.list(), data.collect())
        };
        if of_horizon == (self.chart == Chart::Ball) {
            return vec![of_edge(&self.arc, None)];
        }
        let pieces = self.plane.along_wall.iter().map(|piece| {
            let data =
                piece.measure.iter().map(|(weight, rate)| node(weight, rate.clone() + ln_factor));
            self.terms(Length, vec![piece.samplers[1].clone()], data.collect())
        });
        pieces.chain([of_edge(&self.wall, Some(self.width.0.clone()))]).collect()
    }

    /// Each row is of order 1, however small the hole or its axis.
    fn target(&self, Parameter { kind, value }: &Parameter<ParameterKind, T>) -> Vec<Block<T>> {
        let (zero, mut blocks) = (value.constant(0), Vec::new());
        match kind {
            ParameterKind::Position => {
                blocks.extend(self.length(true, 1, &(-value.clone()).larger(zero.clone())));
                blocks.extend(self.length(false, -1, &value.clone().larger(zero)));
            }
            ParameterKind::Axis => {
                blocks.extend(self.length(false, -1, value));
                blocks.push(self.constant(value.constant(1)));
            }
            ParameterKind::Mass => blocks.extend(self.plane.charges.mass_row(
                &value.exp(),
                self.width.1,
                &self.width.0,
            )),
        }
        blocks
    }
}

impl<T: Real> Mesh<Holes, T> for HoleMesh<T> {
    fn system(
        &self,
        parameter: &Parameter<ParameterKind, T>,
        cancel: &CancelToken,
    ) -> Result<(System<T>, usize)> {
        let (Rows { mut blocks, free, open: joints }, collar) =
            (rows(&self.plane, cancel)?, self.collar());
        blocks.push(collar.bulk());
        blocks.extend(
            joints.into_iter().flat_map(|(joint_side, rows)| collar.joint(joint_side, rows)),
        );
        // The free row makes the surface gravity equal at both ends of the horizon in the collar.
        let samplers = self.ends.iter().flat_map(|[a, b, _]| [a.clone(), b.clone()]).collect();
        let weights = [1, -1, -1, 1].map(|weight| self.outer.constant(weight));
        blocks.push(Block::new(Linear, samplers, weights.into(), vec![vec![free]]));
        blocks.extend(self.target(parameter));
        // BiCGSTAB takes longer on a hole than GMRES does; see docs/performance.md.
        Ok((System::new(blocks).solved_by(Krylov::Gmres), self.width.1))
    }

    fn quantities(&self, u: &[T], v: &[T]) -> HoleQuantities<Dual<T, 1>> {
        let (d, read) = (self.plane.d, |sampler: &Sampler<T>| sampler.read_along(u, v));
        let one = |sampler: &Sampler<T>| read(sampler).remove(0);
        let (width, unit) = (one(&self.width.0), Dual::fixed(self.plane.length.recip().mul_int(2)));
        let arc = self.arc.integrals(d, u, v).map(|integral| integral * &unit);
        let ([length, area], [near_length, near_area]) =
            (self.plane.wall_integrals(u, v), self.wall.integrals(d, u, v));
        let wall =
            [near_length * &width * &unit + length, near_area * width.powi(d + 1) * unit + area];
        let [[horizon_length, entropy], [axis_length, _]] = self.chart.horizon_and_axis(arc, wall);
        let fluxes = self.plane.charges.fluxes(read, Dual::fixed);
        let [mass, tension] = mass_and_tension(d, &fluxes);
        let tension = self.mirror.as_ref().map_or(tension, |of| of.pull(d, &fluxes, u, v) / &mass);
        let equator = if self.chart == Chart::Ball {
            one(&self.ends[1][2])
        } else {
            one(&self.plane.corner(2))
        };
        let temperature = temperature(d, &(one(&self.ends[0][0]) - one(&self.ends[0][1])));
        HoleQuantities {
            axis_length,
            mass,
            tension,
            temperature,
            entropy,
            r_max: equator.exp(),
            horizon_length,
        }
    }

    fn zeroth_law(&self, u: &[T]) -> T {
        let gravity =
            |[a, b, _]: &[Sampler<T>; 3]| a.read(u).into_iter().zip(b.read(u)).map(|(a, b)| a - b);
        let all: Vec<T> = match self.chart {
            Chart::Ball => gravity(&self.arc.samplers).collect(),
            Chart::Neck => gravity(&self.wall.samplers).chain(self.plane.wall_gravity(u)).collect(),
        };
        let at_pole: Vec<T> = gravity(&self.ends[0]).collect();
        largest(u[0].context(), all.into_iter().map(|found| found - &at_pole[0]))
    }

    fn constraint(&self, u: &[T], cancel: &CancelToken) -> Result<Vec<NodeValue<T>>> {
        let (collar, others) =
            crate::run::both(|| self.collar().constraint(u), || self.plane.constraint(u, cancel));
        Ok(collar.into_iter().chain(others?).collect())
    }
}
