//! How many points each patch gets, and how far out the patches go.

use std::f64::consts::{LN_10, TAU};

use blackstring_precision::Real;

use super::layout::{Plan, Polar, Region};
use crate::physics::double_cone::inward_growth;
use crate::physics::uniform::{bifurcation_loss, rough_wavenumber};
use crate::scheme::{Fields, Refinement};
use crate::spectral::{Decay, Nodes};

/// The digits by which the last coefficient must be smaller than the error: joints differentiate it.
const TAIL_MARGIN: f64 = 2.0;

/// The digits by which errors grow anywhere: inwards along the cone, and near the bifurcation.
fn growth(dim: u32, b0: f64) -> f64 {
    inward_growth(dim, b0) + bifurcation_loss(b0)
}

/// The digits by which a source in the equation for b grows in the tension: that equation has a
/// factor of d², and the tension is a small difference at large D.
fn tension_loss(dim: u32) -> f64 {
    0.4 + 3.5 * (f64::from(dim - 3) / 2.0).log10()
}

/// The x where y-dependent modes, which enter the fluxes like x^d e^{-2kx}, are negligible.
fn reading_place(dim: u32, k: f64, digits: f64) -> f64 {
    let digits = digits + 1.5 + tension_loss(dim);
    let improve = |x: f64, _| 1.0 + (digits * LN_10 + f64::from(dim - 3) * x.ln()) / (2.0 * k);
    (0..8).fold(1.0, improve)
}

/// The fluxes are read from terms that fall like x^{4-D}, across a stretch that starts at `x`.
fn far_loss(dim: u32, x: f64) -> f64 {
    f64::from(dim - 4) * (1.25 * x).log10().max(0.0) + tension_loss(dim)
}

pub(super) fn amplification(dim: u32, b0: f64, digits: f64) -> f64 {
    let k = rough_wavenumber(dim);
    growth(dim, b0).max(far_loss(dim, reading_place(dim, k, digits)))
}

/// The far patches and the stretch for the reading. Cutting at x costs e^{-kx} in the fields.
fn outskirts(dim: u32, length: f64, digits: f64, edge_digits: f64) -> (Vec<Region>, [f64; 2]) {
    let k = TAU / length;
    let reading = (16.0 * reading_place(dim, k, digits) / length).ceil().max(8.0) / 16.0;
    let edge = (1.0 + edge_digits * LN_10 / k) / length;
    (Region::far(edge.max(1.25 * reading)), [reading, 1.5 * reading])
}

/// Points that give about `digits`, where there are no coefficients to go by yet.
fn expected_points(region: Region, dim: u32, digits: f64) -> [usize; 2] {
    // The horizon bends more sharply as D grows.
    let p = digits * (1.0 + f64::from(dim - 5) / 16.0);
    let angular = |edge: f64| (0.9 * p + 2.0).min(0.65 * p / (0.26 - edge / LN_10) + 1.5);
    let counts = match region {
        Region::Core { to } => [1.1 * p + 3.0, angular(to)],
        Region::Shell { to, .. } => [1.5 * p + 3.0, angular(to)],
        Region::WaistQuad | Region::HorizonQuad => [1.65 * p + 3.0; 2],
        Region::Far { from, .. } => [1.4 * p + 3.0, 0.44 * p / from + 1.5],
    };
    [(counts[0].ceil() as usize).max(least_radial(region, digits)), counts[1].ceil() as usize]
}

/// What a patch needs although its first coefficients do not show it.
fn least_radial(region: Region, digits: f64) -> usize {
    match region {
        // Even a bare cone must resolve the modes that cross it, or errors grow from shell to shell.
        Region::Shell { from, to } => 5 + (1.2 * (to - from)) as usize,
        // A faint e^{-kx} lies under the smooth part, and its coefficients fall more slowly.
        Region::Far { .. } => 3 + (1.15 * digits) as usize,
        _ => 6,
    }
}

/// The most digits a mode to expect of coefficients that are still hidden in noise.
fn steepest_radial(region: Region) -> f64 {
    match region {
        Region::Shell { from, to } => 1.4 / (1.0 + (to - from) / 5.0),
        _ => 1.2,
    }
}

/// A layout for a solution that is yet to be found.
pub(super) fn expected(dim: u32, length: f64, b0: f64, digits: f64) -> Polar {
    let (far, reading) = outskirts(dim, length, digits, digits);
    let digits = digits + growth(dim, b0);
    let plan = |region| Plan { region, points: expected_points(region, dim, digits) };
    Polar { patches: Region::inner(dim, b0).into_iter().chain(far).map(plan).collect(), reading }
}

pub(super) fn refined<T: Real>(fields: &Fields<T, Polar>, refinement: &Refinement) -> Polar {
    let Refinement { b0, digits, final_digits, known_digits, strictly_finer } = *refinement;
    let (dim, length, old) = (fields.dim, fields.length.to_f64(), &fields.layout.patches);
    let growth = growth(dim, b0) + 0.7 * (tension_loss(dim) - tension_loss(5));
    // All stages share their patches, so each hands the next its tangent too.
    let (far, reading) = outskirts(dim, length, digits, final_digits);
    let extra = |region| match region {
        Region::Far { to, .. } => growth.max(far_loss(dim, to.min(reading[0]) * length)),
        // Their coefficients fall the slowest, so more of them lie behind the last.
        Region::WaistQuad | Region::HorizonQuad => growth + 0.8,
        _ => growth,
    };
    let refine = |(plan, series): (&Plan, _)| {
        let wanted = digits + TAIL_MARGIN + extra(plan.region);
        let trusted = known_digits + 0.7;
        let points = [0, 1].map(|axis| {
            let is_cosine = plan.axes()[axis].nodes == Nodes::Gauss;
            let (steepest, least) = if is_cosine {
                (trusted, 2)
            } else {
                (steepest_radial(plan.region), least_radial(plan.region, wanted))
            };
            let least = least.max(if strictly_finer { plan.points[axis] + 1 } else { 0 });
            Decay::of(series, axis).points_for(wanted, trusted, steepest).max(least)
        });
        Plan { points, ..*plan }
    };
    let mut patches: Vec<Plan> = old.iter().zip(fields.series.chunks(3)).map(refine).collect();
    for &region in far.iter().skip(old.len() - fields.layout.quads() - 2) {
        let radial = patches[patches.len() - 1].points[0];
        patches.push(Plan { region, points: [radial, expected_points(region, 5, digits)[1]] });
    }
    Polar { patches, reading }
}
