//! The lines along which a solution is integrated.

use blackstring_precision::Real;

use crate::collocation::Probe;
use crate::domain::{Patch, Point};
use crate::spectral::{Axis, Bases};

/// The integrands are exponentials of the fields, and need more points than they do.
fn points_for<T>(patch: &Patch<T>) -> usize {
    (patch.bases[0].nodes.len() * 3 / 2 + 8).next_multiple_of(8)
}

/// One patch's part of the horizon.
pub(super) struct HorizonPiece<T> {
    pub probes: Vec<Probe<T>>,
    /// The weight of each point, and its ln(dy/ds).
    pub measure: Vec<(T, T)>,
}

impl<T: Real> HorizonPiece<T> {
    pub fn new(patch: &Patch<T>, bases: &Bases<T>) -> Option<Self> {
        patch.shape.along_horizon(&patch.bases[0].nodes[0])?;
        let rule = bases.get(Axis::gauss(points_for(patch)));
        let (places, rates): (Vec<T>, Vec<T>) =
            rule.nodes.iter().filter_map(|s| patch.shape.along_horizon(s)).unzip();
        let stencils =
            [patch.bases[0].at(&places, 0), patch.bases[1].at(&[rates[0].constant(1)], 0)];
        let probes = patch.arrays.iter().map(|array| array.probe(stencils.clone())).collect();
        Some(Self { probes, measure: rule.quadrature().into_iter().zip(rates).collect() })
    }
}

/// One far patch's part of a stretch of x. Its probes read means over y, from end to end.
pub(super) struct FarPiece<T> {
    pub probes: Vec<Probe<T>>,
    /// The weights of ∫ d ln x, and their sum.
    pub weights: Vec<T>,
    pub width: T,
}

impl<T: Real> FarPiece<T> {
    pub fn new(patch: &Patch<T>, ends: [f64; 2], length: &T, bases: &Bases<T>) -> Self {
        let [start, end] = ends.map(|end| (T::from_real(bases.context, &end) * length).ln());
        let (rule, half_width) =
            (bases.get(Axis::lobatto(points_for(patch))), (end - &start).div_int(2));
        let place = |s: &T| {
            let ln_scale = s.clone().add_int(1) * &half_width + &start;
            let [place, _] =
                patch.shape.coordinates(&Point { ln_scale, x: s.constant(1), y: s.constant(0) });
            place
        };
        let places: Vec<T> = rule.nodes.iter().map(place).collect();
        let stencils = [patch.bases[0].at(&places, 0), patch.bases[1].mean()];
        Self {
            probes: patch.arrays.iter().map(|array| array.probe(stencils.clone())).collect(),
            weights: rule.quadrature().into_iter().map(|weight| weight * &half_width).collect(),
            width: half_width.mul_int(2),
        }
    }
}
