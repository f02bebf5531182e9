//! A hole's tension as the pull between it and its image, across the mirror plane y = L/2.
//!
//! That plane has no scalar curvature. With R = e^γ, and primes for its proper distance in x,
//!
//! ```text
//! [2/(d-1)] [(P + dQ) R' e^{-α-b} + PQ e^{-2α-2b}/R^{d-1}] at the edge = ∫ 2Rᵈ α' (R'α' - R'') dℓ,
//! ```
//!
//! and nM = 2(P + dQ)/(d-1). For a small hole that is a difference of two charges of the order of M.
//! The integral is quadratic in the fields, and so loses half as many digits.

use blackstring_precision::{Dual, Real, Scalar};

use crate::family::plane::{PlaneMesh, points_for};
use crate::numerics::collocation::Sampler;
use crate::numerics::domain::{Patch, Shape};
use crate::numerics::spectral::{Axis, Bases};
use crate::physics::exterior::Fluxes;

/// One patch's part of the plane, in the ball chart. Its last point is its outer end.
struct Piece<T> {
    /// α, b and c = γ - ln x, and their derivatives in the patch's coordinate ξ along the plane.
    samplers: [[Sampler<T>; 2]; 3],
    c_second: Sampler<T>,
    /// At each point: ln x, the first two derivatives of ξ in it, and the weight of ∫ d ln x.
    points: Vec<[T; 4]>,
}

impl<T: Real> Piece<T> {
    fn new(patch: &Patch<T>, length: &T, bases: &Bases<T>) -> Option<Self> {
        let axis = match patch.shape {
            Shape::Far { .. } => 0,
            Shape::Quad { at_horizon: true, .. } => 1,
            _ => return None,
        };
        // The quad's angle is the square root of its coordinate, and so takes twice the points.
        let rule = bases.get(Axis::gauss(points_for(patch) * (1 + axis)));
        let int = |n| length.constant(n);
        let nodes = rule.nodes.iter().cloned().zip(rule.quadrature()).chain([(int(1), int(0))]);
        let point = |(node, weight): (T, T)| match &patch.shape {
            Shape::Far { inner, outer, .. } => {
                let half = (outer.clone() - inner).div_int(2);
                let ln_x = node.clone().add_int(1) * &half + inner;
                (node, [ln_x, half.recip(), int(0), weight * half])
            }
            // x = (L/2) tan φ, where φ = πσ/4 and ξ = 2σ² - 1.
            _ => {
                let (sigma, eighth) = (node.add_int(1).div_int(2), T::pi(bases.context).div_int(4));
                let (sin, cos) = sigma.times(&eighth).sin_cos();
                let rate = sin.times(&cos) / &eighth;
                let inner_slope = (cos.square() - sin.square()) * &sigma + &rate;
                let [first, second] =
                    [sigma.clone(), inner_slope].map(|of| (of * &rate).mul_int(4));
                let ln_x = (sin / cos * length).div_int(2).ln();
                (
                    sigma.square().mul_int(2).add_int(-1),
                    [ln_x, first, second, weight.div_int(2) / rate],
                )
            }
        };
        let (places, points): (Vec<T>, _) = nodes.map(point).unzip();
        let [plain, first, second] = [0, 1, 2].map(|order| {
            let (along, across) =
                (patch.bases[axis].at(&places, order), patch.bases[1 - axis].at(&[int(1)], 0));
            if axis == 0 { [along, across] } else { [across, along] }
        });
        let samplers = [0, 1, 2]
            .map(|field| [&plain, &first].map(|of| patch.arrays[field].sampler(of.clone())));
        Some(Self { samplers, c_second: patch.arrays[2].sampler(second), points })
    }
}

pub(super) struct Mirror<T>(Vec<Piece<T>>);

impl<T: Real> Mirror<T> {
    pub fn new(plane: &PlaneMesh<T>, bases: &Bases<T>) -> Self {
        Self(
            plane
                .patches
                .iter()
                .filter_map(|patch| Piece::new(patch, &plane.length, bases))
                .collect(),
        )
    }

    /// nM, with its derivative along `v`.
    pub fn pull(
        &self,
        d: i32,
        Fluxes { p, q }: &Fluxes<Dual<T, 1>>,
        u: &[T],
        v: &[T],
    ) -> Dual<T, 1> {
        let (mut integral, mut edge) = (p.constant(0), [p.constant(0), p.constant(1)]);
        for Piece { samplers, c_second, points } in &self.0 {
            let [a, b, c] =
                samplers.each_ref().map(|both| both.each_ref().map(|of| of.read_along(u, v)));
            for (at, (point, second)) in points.iter().zip(c_second.read_along(u, v)).enumerate() {
                let [ln_x, rate, rate_slope, weight] = point.clone().map(Dual::fixed);
                let [a_slope, b_slope, c_slope] = [&a, &b, &c].map(|of| of[1][at].times(&rate));
                let c_second = second * rate.square() + rate_slope * &c[1][at];
                let [a, b, c] = [&a, &b, &c].map(|of| &of[0][at]);
                // R^{d-1}, and R'.
                let (power, scale) = ((ln_x + c).mul_int(d - 1).exp(), (c.clone() - b).exp());
                let growth = c_slope.clone().add_int(1);
                let bracket = (a_slope.clone() - c_slope + b_slope) * &growth - c_second;
                integral += power.times(&scale.square()) * a_slope * bracket * weight;
                let redshift = (-a.clone() - b).exp();
                edge = [redshift.square() / power, growth * scale * redshift];
            }
        }
        let [cross, factor] = edge;
        (integral - (cross * p * q).div_int(d - 1)).mul_int(2) / factor
    }
}
