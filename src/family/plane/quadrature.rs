//! The lines along which a solution is integrated.

use blackstring_precision::Real;

use super::layout::OnPlane;
use super::wall::Wall;
use crate::continuation::Fields;
use crate::numerics::collocation::Sampler;
use crate::numerics::domain::{Patch, Point};
use crate::numerics::spectral::{Axis, Bases};

/// The integrands are exponentials of the fields, and need more points than they do.
pub(crate) fn points_for<T>(patch: &Patch<T>) -> usize {
    (patch.bases[0].nodes.len() * 3 / 2 + 8).next_multiple_of(8)
}

/// One patch's part of the wall x = 0.
pub(crate) struct WallPiece<T> {
    /// a, b and c at the points of a quadrature.
    pub samplers: [Sampler<T>; 3],
    /// The weight of each point, and its ln(dy/ds).
    pub measure: Vec<(T, T)>,
}

impl<T: Real> WallPiece<T> {
    pub fn new(patch: &Patch<T>, bases: &Bases<T>) -> Option<Self> {
        patch.shape.along_wall(&patch.bases[0].nodes[0])?;
        let rule = bases.get(Axis::gauss(points_for(patch)));
        let (places, rates): (Vec<T>, Vec<T>) =
            rule.nodes.iter().filter_map(|s| patch.shape.along_wall(s)).unzip();
        let stencils = [
            patch.bases[0].at(&places, 0),
            patch.bases[1].at(&[rates[0].constant(patch.shape.wall_side())], 0),
        ];
        let samplers = [0, 1, 2].map(|field| patch.arrays[field].sampler(stencils.clone()));
        Some(Self { samplers, measure: rule.quadrature().into_iter().zip(rates).collect() })
    }
}

/// One far patch's part of a stretch of x. Its samplers read means over y, from end to end.
pub(crate) struct FarPiece<T> {
    pub samplers: [Sampler<T>; 3],
    /// The weights of e^{-a-dc} in ∫ e^{-α-dγ} dx.
    pub weights: Vec<T>,
    /// Δα - Δa.
    pub width: T,
}

impl<T: Real> FarPiece<T> {
    pub fn new<L: OnPlane>(
        patch: &Patch<T>,
        ends: [f64; 2],
        fields: &Fields<T, L>,
        bases: &Bases<T>,
    ) -> Self {
        let (length, has_horizon) = (&fields.length, fields.layout.wall() == Wall::Horizon);
        let [start, end] = ends.map(|end| (T::from_real(bases.context, &end) * length).ln());
        let (rule, half_width) =
            (bases.get(Axis::lobatto(points_for(patch))), (end - &start).div_int(2));
        let ln_x = |s: &T| s.clone().add_int(1) * &half_width + &start;
        let weight = |(weight, s): (T, &T)| match has_horizon {
            true => weight * &half_width,
            false => weight * &half_width * ln_x(s).mul_int(1 - fields.d()).exp(),
        };
        let place = |s: &T| {
            let ln_scale = ln_x(s);
            let [place, _] =
                patch.shape.coordinates(&Point { ln_scale, x: s.constant(1), y: s.constant(0) });
            place
        };
        let places: Vec<T> = rule.nodes.iter().map(place).collect();
        let stencils = [patch.bases[0].at(&places, 0), patch.bases[1].mean()];
        Self {
            samplers: [0, 1, 2].map(|field| patch.arrays[field].sampler(stencils.clone())),
            weights: rule.quadrature().into_iter().zip(&rule.nodes).map(weight).collect(),
            width: half_width.clone().mul_int(if has_horizon { 2 } else { 0 }),
        }
    }
}
