//! The patch about the arc: 0 ≤ s ≤ s₁, where s = ln(w/w₀) and θ is the angle from the wall.
//!
//! Its outer radius is held, so w₀ enters only through the width s₁, which is an unknown. Its fields
//! are the wall's less ln sin θ, b + ln w, and the arc's less ln s. They are even in s and in θ, and
//! it has no node on the arc or the wall, so it needs no rows there.

use blackstring_precision::{Real, Scalar};

use super::chart::Chart;
use crate::continuation::NodeValue;
use crate::family::plane::Unmixed;
use crate::numerics::collocation::{Block, Equation, List, Read, Sampler, inputs};
use crate::numerics::domain::{JointSide, ORDERS, Patch};
use crate::numerics::solver::largest;
use crate::numerics::spectral::Span;
use crate::physics::einstein::{
    Damping, Factor, Jet, Site, Traceless, damped_equations, violations,
};

/// The fields beyond the joint less the collar's, where ln w is `outer`.
pub(super) fn offsets<S: Scalar>(chart: Chart, outer: &S, width: &S) -> [S; 3] {
    [0, 1, 2].map(|field| if field == chart.arc_field() { width.ln() } else { -outer.clone() })
}

inputs! {
    /// With σ = s/s₁, ξ₁ = 2σ² - 1 and ξ₂ = cos 2θ. `vanishing` is ln sin θ or ln σ: that of e^γ.
    struct Node<X> { sigma: X, cosine: X, sine: X, cotangent: X, vanishing: X }
}

inputs! {
    struct Samples<X> { fields: [Unmixed<X>; 3], width: X }
}

/// The fields at a node, in the frame (s, θ).
struct CollarNode<S> {
    site: Site<S>,
    jets: [Jet<S>; 3],
    /// u_ss - u_θθ.
    pluses: [S; 3],
    /// u_sθ over the mixed derivative in ξ.
    cross_rate: S,
}

impl<S: Scalar> CollarNode<S> {
    fn new(chart: Chart, data: &[S], samples: &[S]) -> Self {
        let (node, Samples { fields, width }): (Node<&S>, Samples<&S>) =
            (Read::read(data), Read::read(samples));
        let (inverse, zero) = (width.recip(), || width.constant(0));
        let rates = [node.sigma.times(&inverse).mul_int(4), node.sine.clone().mul_int(-2)];
        let (squares, hessians) = (
            rates.each_ref().map(S::square),
            [inverse.square().mul_int(4), node.cosine.clone().mul_int(-4)],
        );
        let [(a, a_plus), (b, b_plus), (c, c_plus)] =
            fields.map(|Unmixed { value, derivatives }| {
                let [radial, angular] = [0, 1].map(|i| {
                    squares[i].times(derivatives[2 + i]) + hessians[i].times(derivatives[i])
                });
                let slope = [0, 1].map(|i| rates[i].times(derivatives[i]));
                (
                    Jet { value: value.clone(), slope, laplacian: radial.clone() + &angular },
                    radial - angular,
                )
            });
        let arc = Factor { slope: [inverse / node.sigma, zero()], hessian: [0; 2] };
        let wall = Factor { slope: [zero(), node.cotangent.clone()], hessian: [0, -1] };
        let [lapse, radius] = chart.horizon_and_axis(Some(arc), Some(wall));
        let ln_scale = match chart {
            Chart::Ball => -node.vanishing.clone(),
            Chart::Neck => -width.ln() - node.vanishing,
        };
        let cross_rate = rates[0].times(&rates[1]);
        Self {
            site: Site { ln_scale, lapse, radius },
            jets: [a, b, c],
            pluses: [a_plus, b_plus, c_plus],
            cross_rate,
        }
    }

    /// The same in the frame (θ, s).
    fn swapped(mut self) -> Self {
        self.jets.iter_mut().for_each(|jet| jet.slope.reverse());
        for factor in [&mut self.site.lapse, &mut self.site.radius].into_iter().flatten() {
            factor.slope.reverse();
            factor.hessian.reverse();
        }
        Self { pluses: self.pluses.map(S::neg), ..self }
    }
}

struct CollarBulk {
    d: i32,
    chart: Chart,
}

impl Equation for CollarBulk {
    fn residuals<S: Scalar>(&self, data: &[S], samples: &[S], out: &mut Vec<S>) {
        let local = CollarNode::new(self.chart, data, samples);
        let CollarNode { site, jets, pluses: [a, _, c], .. } =
            if self.chart == Chart::Ball { local.swapped() } else { local };
        out.extend(damped_equations(self.d, Damping::Axis, &site, &jets, [a, c]));
    }
}

inputs! {
    /// The weights of a [`JointSide`] for a width of 1, and ln w.
    struct JointWeights<X> { value: X, slope: X, outer: X }
}

inputs! {
    struct JointSamples<X> { value: X, slope: X, width: X }
}

/// The collar's side of a joint, for one field.
struct CollarJoint {
    chart: Chart,
    field: usize,
}

impl Equation for CollarJoint {
    fn residuals<S: Scalar>(&self, data: &[S], samples: &[S], out: &mut Vec<S>) {
        let (weights, JointSamples { value, slope, width }): (JointWeights<&S>, JointSamples<&S>) =
            (Read::read(data), Read::read(samples));
        let offset = offsets(self.chart, weights.outer, width)[self.field].clone();
        // ∂/∂s is 4/s₁ times ∂/∂ξ₁ here.
        let offset_slope =
            if self.field == self.chart.arc_field() { width.recip() } else { width.constant(-1) };
        let slope = slope.clone() / width + offset_slope.div_int(4);
        out.push((offset + value) * weights.value + slope * weights.slope);
    }
}

pub(super) struct Collar<'a, T> {
    pub d: i32,
    pub chart: Chart,
    pub patch: &'a Patch<T>,
    /// ln w at its outer edge.
    pub outer: &'a T,
    pub width: &'a Sampler<T>,
}

impl<T: Real> Collar<'_, T> {
    /// ξ₁ and ξ₂ of each inner node.
    fn places(&self) -> impl Iterator<Item = [&T; 2]> {
        let [radial, angular] = &self.patch.bases;
        let inner = &radial.nodes[radial.axis.range(Span::Interior)];
        inner.iter().flat_map(|first| angular.nodes.iter().map(move |second| [first, second]))
    }

    fn node(&self, [first, cosine]: [&T; 2]) -> Node<T> {
        let root = |xi: T| xi.add_int(1).div_int(2).sqrt();
        let (sigma, sin, cos) = (root(first.clone()), root(-cosine.clone()), root(cosine.clone()));
        let vanishing = if self.chart == Chart::Ball { sin.ln() } else { sigma.ln() };
        Node {
            sigma,
            cosine: cosine.clone(),
            sine: sin.times(&cos).mul_int(2),
            cotangent: cos / sin,
            vanishing,
        }
    }

    fn samples(&self) -> Vec<Sampler<T>> {
        let across_axis = usize::from(self.chart == Chart::Ball);
        Samples { fields: Unmixed::of(self.patch, Some(across_axis)), width: self.width.clone() }
            .list()
    }

    pub fn bulk(&self) -> Block<T> {
        let data = self.places().flat_map(|place| self.node(place).list()).collect();
        let rows = self.patch.arrays.iter().map(|array| array.indices([Span::Interior; 2]));
        Block::new(
            CollarBulk { d: self.d, chart: self.chart },
            self.samples(),
            data,
            rows.collect(),
        )
    }

    /// Its part of the `rows` of a joint.
    pub fn joint(&self, joint_side: JointSide<T>, rows: Vec<Vec<usize>>) -> Vec<Block<T>> {
        let of_node = |weights: Vec<T>| weights.into_iter().chain([self.outer.clone()]);
        // All three fields are even, and so have the same weights.
        let data: Vec<T> =
            joint_side.weights.into_iter().take(1).flatten().flat_map(of_node).collect();
        let block = |(field, (mut samplers, rows)): (usize, (Vec<_>, _))| {
            samplers.push(self.width.clone());
            Block::new(CollarJoint { chart: self.chart, field }, samplers, data.clone(), vec![rows])
        };
        joint_side.samplers.into_iter().zip(rows).enumerate().map(block).collect()
    }

    /// The larger constraint at each inner node, over max(1, x²).
    pub fn constraint(&self, u: &[T]) -> Vec<NodeValue<T>> {
        let readings: Vec<Vec<T>> = self.samples().iter().map(|sampler| sampler.read(u)).collect();
        let mixed =
            [0, 2].map(|field| self.patch.sampler(field, [Span::Interior; 2], ORDERS[4]).read(u));
        let (outer, width) = (self.outer.to_f64(), self.width.read(u)[0].to_f64());
        let at_node = |(index, place): (usize, [&T; 2])| {
            let samples: Vec<T> =
                readings.iter().map(|all| all[index.min(all.len() - 1)].clone()).collect();
            let node = self.node(place);
            let (w, cosine) =
                ((outer + width * (node.sigma.to_f64() - 1.0)).exp(), node.cosine.to_f64());
            let place = [-cosine, cosine].map(|xi| w * ((1.0 + xi) / 2.0).sqrt());
            let CollarNode { site, jets, pluses: [a, _, c], cross_rate } =
                CollarNode::new(self.chart, &node.list(), &samples);
            let [a, c] = [(0, a), (1, c)]
                .map(|(i, plus)| Traceless { cross: cross_rate.times(&mixed[i][index]), plus });
            let (context, weight) = (u[0].context(), place[0].powi(-2).min(1.0));
            let value = largest(context, violations(self.d, &site, &jets, [&a, &c]));
            NodeValue { patch: 0, place, value: value * T::from_real(context, &weight) }
        };
        self.places().enumerate().map(at_node).collect()
    }
}
