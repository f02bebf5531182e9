//! The lines along which a solution is integrated.

use blackstring_precision::Real;

use crate::numerics::collocation::Sampler;
use crate::numerics::domain::Patch;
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
