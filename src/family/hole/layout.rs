//! The patches of a hole, their resolution, and the fields on them.

use std::f64::consts::TAU;

use blackstring_precision::Real;
use serde::{Deserialize, Serialize};

use super::chart::Chart;
use super::collar::offsets;
use super::family::Holes;
use crate::accuracy::Level;
use crate::continuation::{Fields, Grid, Layout, Reach, Refinement, Resolution};
use crate::error::Result;
use crate::family::plane::{self, METRIC, OnPlane, Plane, Region, ResolutionModel, Wall};
use crate::numerics::spectral::Axis;
use crate::physics::double_cone::sigma;
use crate::physics::small_hole::SmallHole;
use crate::physics::uniform::rough_wavenumber;
use crate::run::{Scheme, footprint};

/// A change of a hole's size hardly shows in the preconditioned residual, so Newton's method must go
/// these digits further than for a string. Rounding costs only the second figure more. Both are fitted
/// against finer runs.
const EXTRA_RESIDUAL: f64 = 2.3;
const EXTRA_ROUNDING: f64 = 1.3;
/// The share of a string's cancellation in the tension that a hole's own count of digits leaves out.
const PINCHED: f64 = 0.5;
/// The collar's width in ln w, and the most that it takes where it can then reach the quads.
const USUAL_WIDTH: f64 = 0.8;
const MOST_WIDTH: f64 = 1.2;
/// Schwarzschild's fields are singular at s = iπ/d, so from this d on a ball's collar narrows like 1/d.
const NARROWS_FROM: f64 = 4.5;
/// The last dimension in which a neck has no nodes on the horizon. Past it that magnifies errors too much.
const EVEN_HORIZON: u32 = 10;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct HoleLayout {
    pub(super) chart: Chart,
    #[serde(flatten)]
    plane: Plane,
}

/// s₁, which follows the series of the patches.
pub(super) fn width<T: Real>(fields: &Fields<T, HoleLayout>) -> &T {
    &fields.series[fields.series.len() - 1].view().entries()[0]
}

/// w₀/L of the ball chart where a walk changes charts. The neck chart resolves the far corner
/// worse as D grows.
pub(super) fn switch(dim: u32) -> f64 {
    match dim {
        5 => 0.13,
        6 => 0.16,
        _ => 0.2,
    }
}

/// About the chart of a hole, and its ln(L/4w₀).
pub(super) fn rough_depth(dim: u32, position: f64) -> (Chart, f64) {
    let arc = SmallHole::at(dim, position).arc();
    match position < 0.0 || arc < switch(dim) {
        true => (Chart::Ball, -(4.0 * arc).ln()),
        false => (Chart::Neck, (position / (1.0 - sigma(dim))).max(1.0)),
    }
}

impl HoleLayout {
    /// A layout for a solution that is yet to be found, with ln(L/4w₀) = `depth`.
    pub(super) fn expected(
        chart: Chart,
        (dim, length): (u32, f64),
        depth: f64,
        digits: f64,
    ) -> Self {
        let narrowing = if chart == Chart::Ball { NARROWS_FROM / f64::from(dim - 3) } else { 1.0 };
        let [usual, most] = [USUAL_WIDTH, MOST_WIDTH].map(|width| narrowing.min(1.0) * width);
        let (to, shells) =
            if depth < most { (0.0, Vec::new()) } else { Region::shells(dim, depth - usual) };
        let at_wall = match chart == Chart::Neck && dim > EVEN_HORIZON {
            true => Region::HorizonQuad,
            false => Region::EvenQuad { at_wall: true },
        };
        let quads = [Region::EvenQuad { at_wall: false }, at_wall];
        let inner = [&[Region::Collar { to }], &shells[..], &quads].concat();
        Self {
            chart,
            plane: ResolutionModel { dim, length, growth: 0.0, pinched: PINCHED }
                .expected(inner, digits),
        }
    }

    /// ln w at the collar's outer edge.
    pub(super) fn outer<T: Real>(&self, length: &T) -> T {
        let to = match self.plane.regions().next() {
            Some(Region::Collar { to }) => to,
            _ => 0.0,
        };
        length.clone().div_int(4).ln() + T::from_real(length.context(), &to)
    }

    pub(super) fn joint_offsets<T: Real>(fields: &Fields<T, Self>) -> [T; 3] {
        offsets(fields.layout.chart, &fields.layout.outer(&fields.length), width(fields))
    }
}

impl OnPlane for HoleLayout {
    fn plane(&self) -> &Plane {
        &self.plane
    }

    fn wall(&self) -> Wall {
        self.chart.wall()
    }

    /// The collar.
    const CUSTOM_PATCH: Option<usize> = Some(0);
}

impl Layout for HoleLayout {
    type Family = Holes;
    const SCHEME: Scheme = Scheme::Polar;

    fn grids(&self) -> Vec<Grid> {
        let width =
            Grid { patch: self.plane.patches.len(), field: "width", axes: [Axis::SINGLE; 2] };
        self.plane.grids().into_iter().chain([width]).collect()
    }

    fn validate(&self, _: u32) -> std::result::Result<(), &'static str> {
        match self.plane.regions().next() {
            Some(Region::Collar { .. }) => self.plane.validate(),
            _ => Err("its patches do not fit together"),
        }
    }
}

impl Resolution for HoleLayout {
    fn refined<T: Real>(fields: &Fields<T, Self>, refinement: &Refinement) -> Result<Self> {
        let model = ResolutionModel {
            dim: fields.dim,
            length: fields.length.to_f64(),
            growth: 0.0,
            pinched: PINCHED,
        };
        let Self { chart, plane } = &fields.layout;
        let mut plane = model.refined(plane, &fields.series, refinement);
        // What the circle does to a small hole is faint, and so hides in the noise of coarser grids.
        let faintness = SmallHole::at(fields.dim, refinement.position).faintness();
        if *chart == Chart::Ball && faintness > 1.0 {
            model.raise(&mut plane, refinement.digits - faintness);
        }
        Ok(Self { chart: *chart, plane })
    }

    fn forecast(dim: u32, position: f64, digits: f64) -> Self {
        let (chart, depth) = rough_depth(dim, position);
        let expected = Self::expected(chart, (dim, TAU / rough_wavenumber(dim)), depth, digits);
        Self { chart, plane: plane::forecast(expected.plane, dim) }
    }

    fn memory(&self, level: &Level) -> u64 {
        footprint(plane::grid_bytes(&self.plane, METRIC.len(), level, |region| match region {
            Region::Collar { .. } => true,
            Region::Shell { .. } | Region::EvenQuad { at_wall: true } => self.chart == Chart::Ball,
            _ => false,
        }))
    }

    fn amplification(dim: u32, _: f64) -> f64 {
        plane::charge_loss(dim, PINCHED) + EXTRA_RESIDUAL
    }

    fn rounding_loss(dim: u32, position: f64, digits: f64) -> f64 {
        plane::rounding_loss(rough_depth(dim, position).1, digits) + EXTRA_ROUNDING - EXTRA_RESIDUAL
    }
}

impl Reach for HoleLayout {}
