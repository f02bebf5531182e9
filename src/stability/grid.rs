//! The patches of the modes, and their points. All modes of one kind share them.

use std::f64::consts::{LN_10, TAU};

use blackstring_precision::{Matrix, Real};

use super::background::Perturbed;
use super::kind::ModeKind;
use super::sector::Sector;
use crate::accuracy::Level;
use crate::family::plane::{Background, PatchSpec, Plane, Region, ResolutionModel, grid_bytes};
use crate::numerics::spectral::{Decay, Nodes};
use crate::physics::double_cone::SOFT_WAIST;
use crate::run::footprint;

/// The widest shell, in ln w. A mode of the tower falls like exp(-kR), which takes thin ones.
const SHELL_WIDTH: f64 = 2.0;
/// The errors of a slow rate grow like the square of the depth in ln w, from this one on.
const SHORT_CONE: f64 = 10.0;
/// Mixing grows like this times λ, until it is 1.
const FULL_MIXING: f64 = 3.0;
/// From this dimension on, and beside the uniform string, a mode lies in a thin layer on the horizon.
/// The two widest patches on it then need more points in the angle.
const STEEP_FROM: u32 = 9;
/// A quad has at least this many radial points for each in the angle. Its outer corner is acute, so
/// the derivative across an edge has a part along it. With fewer radial points that part takes over,
/// and the rows of the edge become nearly singular.
const LEAST_ASPECT: f64 = 0.7;
/// x/L within which the gauge condition is checked, and so the outer edge must not show.
pub(super) const CHECKED_REACH: f64 = 0.5;
/// The digits by which the last coefficient must be smaller than the error, beside log₁₀ d.
const TAIL_MARGIN: f64 = 0.7;
/// Coefficients that are hidden in noise are taken to fall by at most this many digits a degree.
const STEEPEST: f64 = 1.0;

/// What the patches depend on.
#[derive(Clone, Copy)]
pub(super) struct Domain {
    pub dim: u32,
    pub length: f64,
    /// The surface gravity.
    pub kappa: f64,
    /// The background's patch about the origin.
    pub innermost: Region,
    lambda: Option<f64>,
    /// The sets of unknowns, and the wavenumber of a Bloch wave.
    halves: usize,
    pub has_odd_half: bool,
    pub q: f64,
}

impl Domain {
    pub fn of<L: Background>(background: &Perturbed<L>) -> Self {
        let Perturbed { fields, sector, .. } = background;
        Self {
            dim: fields.dim,
            length: fields.length.to_f64(),
            kappa: background.kappa().to_f64(),
            innermost: fields.layout.plane().patches[0].region,
            lambda: background.lambda,
            halves: sector.halves().len(),
            has_odd_half: *sector != Sector::Even,
            q: sector.wavenumber(&fields.length.to_f64()),
        }
    }

    /// The unknowns at a node.
    pub fn components(&self, kind: ModeKind) -> usize {
        kind.components() * self.halves
    }

    /// The rate at which a mode of this `eigenvalue` falls off in x.
    pub fn decay(&self, kind: ModeKind, eigenvalue: f64) -> f64 {
        kind.rate(eigenvalue, self.kappa).hypot(self.q)
    }

    /// The width of all shells in ln w.
    fn depth(&self) -> f64 {
        match self.innermost {
            Region::Core { to } | Region::Collar { to } => -to,
            _ => 0.0,
        }
    }

    /// The factor by which a long cone magnifies the errors of a slow rate.
    pub fn elongation(&self) -> f64 {
        (self.depth() / SHORT_CONE).max(1.0).powi(2)
    }

    /// How strongly a slow mode mixes with a change of the time coordinate. On the uniform string
    /// the two have different wavenumbers, and do not mix.
    pub fn mixing(&self) -> f64 {
        self.lambda.map_or(1.0, |lambda| (FULL_MIXING * lambda).min(1.0))
    }

    /// R_max/R_min of a string in D = 11, and otherwise 1. There alone the waist lacks the cone's
    /// slow term, so rescaling it costs nothing and is nearly a mode. Its k² is the small difference
    /// of terms of size 1/R_min².
    pub fn softness(&self) -> f64 {
        self.lambda.filter(|_| self.dim == SOFT_WAIST).map_or(1.0, |lambda| 1.0 + 2.0 * lambda)
    }

    /// For a mode that falls like e^{-`decay` x}. An edge at x moves it by the square of that.
    fn regions(&self, decay: f64, digits: f64) -> Vec<Region> {
        let depth = self.depth();
        let count = (depth / SHELL_WIDTH).ceil();
        let edge = |left: usize| 0.0 - depth * (left as f64 / count);
        let shells = (0..count as usize)
            .rev()
            .map(|left| Region::Shell { from: edge(left + 1), to: edge(left) });
        let quads = [false, true].map(|at_wall| Region::EvenQuad { at_wall });
        let reach = CHECKED_REACH + (1.0 + digits * LN_10 / (2.0 * decay)) / self.length;
        [self.innermost]
            .into_iter()
            .chain(shells)
            .chain(quads)
            .chain(Region::far(0.5, reach))
            .collect()
    }

    /// Before any mode is known.
    pub fn expected(&self, kind: ModeKind, decay: f64, digits: f64) -> Plane {
        // A mode depends on the angle even where the background is the bare cone. The odd part of a
        // growing mode does so the most.
        let of_odd = if kind == ModeKind::Growing && self.has_odd_half { digits } else { 0.0 };
        let angles = 2 + (digits / 2.0).min(4.0) as usize + of_odd as usize;
        let spec = |region| {
            let is_far = matches!(region, Region::Far { .. });
            PatchSpec { region, points: [0, if is_far { 0 } else { angles }] }
        };
        let patches = self.regions(decay, digits).into_iter().map(spec).collect();
        let mut plane = Plane { patches, reading: [0.0; 2] };
        ResolutionModel { dim: self.dim, length: self.length, growth: 0.0, pinched: 0.0 }
            .raise(&mut plane, digits);
        if self.mixing() < 1.0 || self.dim >= STEEP_FROM {
            for PatchSpec { region, points } in &mut plane.patches {
                let is_widest = matches!(
                    region,
                    Region::EvenQuad { at_wall: true }
                        | Region::Shell { to: 0.0, .. }
                        | Region::Collar { to: 0.0 }
                );
                points[1] += if is_widest { 2 * points[1] / 3 } else { 0 };
            }
        }
        balanced(plane, digits)
    }

    /// What the decay of the `series` of each patch calls for. They are good to `known` digits.
    pub fn refined(
        &self,
        (old, series): (&Plane, &[Vec<Matrix<f64>>]),
        (kind, decay): (ModeKind, f64),
        [known, digits]: [f64; 2],
        is_strictly_finer: bool,
    ) -> Plane {
        let (mut plane, wanted) = (
            self.expected(kind, decay, digits),
            digits + TAIL_MARGIN + f64::from(self.dim - 3).log10(),
        );
        for ((spec, old), series) in plane.patches.iter_mut().zip(&old.patches).zip(series) {
            spec.points = [0, 1].map(|axis| {
                let is_angle = old.axes()[axis].nodes == Nodes::Gauss;
                let (steepest, least) = if is_angle { (known, 2) } else { (STEEPEST, 6) };
                let found = Decay::of(series, axis).points_for(wanted, known, steepest);
                found.max(least).max(old.points[axis] + usize::from(is_strictly_finer))
            });
        }
        balanced(plane, digits)
    }
}

/// Mends the counts that would make the rows ill-conditioned.
fn balanced(mut plane: Plane, digits: f64) -> Plane {
    for PatchSpec { region, points: [radial, angular] } in &mut plane.patches {
        match *region {
            Region::EvenQuad { .. } => {
                *radial = (*radial).max((LEAST_ASPECT * *angular as f64).ceil() as usize);
            }
            // Here nothing depends on y to twice the digits, and the rounding of a derivative in y
            // would swamp the terms that a slow mode has.
            Region::Far { from, .. } if TAU * from > 2.0 * digits * LN_10 => *angular = 1,
            _ => {}
        }
    }
    plane
}

/// The bytes that refining `count` modes on `plane` takes, with `size` unknowns at each node.
pub(super) fn memory(plane: &Plane, size: usize, count: usize, level: &Level) -> u64 {
    let nodes = plane.patches.iter().map(|of| of.points[0] * of.points[1]);
    // The operator's matrices, with their copies in narrower types; and three sets of series.
    let matrices = (4 * size * size) as f64 * (level.precision.bytes() + 24.0);
    let each = matrices + (3 * 64 * size * count) as f64;
    footprint(grid_bytes(plane, size, level, |_| false) + each * nodes.sum::<usize>() as f64)
}
