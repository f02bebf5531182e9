//! Where the edges lie, and how many points each patch gets.
//!
//! The paper gives no edges. Those of the layers follow the size of the waist, and those of the far
//! patches the digits. The constants are the ones that measured cheapest.

use std::f64::consts::{LN_2, LN_10};

use blackstring_precision::{Matrix, Real};

use super::layout::{CORE, Far, Layer, Parts, Published};
use super::split::Zone;
use crate::accuracy::Level;
use crate::continuation::{Fields, Layout, Refinement, Resolution};
use crate::error::{Error, Result};
use crate::numerics::spectral::{Decay, sum_at};
use crate::physics::double_cone::sigma;
use crate::physics::uniform::{bifurcation_loss, rough_wavenumber};
use crate::run::{LinearPrecision, PROGRAM_BYTES};

/// Just past β_c = 1e-10. The layers grow in number with the depth, and each needs a full grid.
const DEEPEST_B0: f64 = 11.52;
/// What the sparse LU can factor in under 4 GB.
const MOST_UNKNOWNS: usize = 300_000;

/// The sinh map is cheaper than more layers, but the unknowns span about e^κ on its one grid.
const MOST_KAPPA: f64 = 8.0;
/// From this κ on, a single layer costs more than two.
const MOST_KAPPA_ALONE: f64 = 4.0;
/// The digits by which the last coefficient must be smaller than the error: joints differentiate it.
const TAIL_MARGIN: f64 = 1.8;
/// The digits a mode that the coefficients settle to: across the near patches, along them, and far out.
const FINAL_DECAY: [f64; 3] = [0.4, 0.53, 0.6];

/// ξ_H and ξ_I. A flat triangle skews its grid, and a tall one nears the singular point ξ = 0.
fn outline(dim: u32) -> [f64; 2] {
    if dim == 5 { [44.0, 16.0] } else { [47.0, 24.0] }.map(|edge| edge / 64.0)
}

/// ln of the triangle's size over the waist's.
pub(super) fn depth(dim: u32, b0: f64) -> f64 {
    0.5 + b0 / sigma(dim)
}

/// κ and the halvings of each layer, from the waist outwards. Each layer is a quarter of the next,
/// and the sinh map turns from linear to exponential at the size of the waist.
fn layers(dim: u32, b0: f64) -> (f64, Vec<u8>) {
    let depth = depth(dim, b0.clamp(0.0, 2.0 * DEEPEST_B0));
    let kappa = |halvings: u8| (depth - LN_2 * f64::from(halvings)).exp().asinh();
    let mut halvings = vec![0];
    while kappa(halvings[0]) > if halvings.len() == 1 { MOST_KAPPA_ALONE } else { MOST_KAPPA } {
        halvings.insert(0, halvings[0] + 2);
    }
    ((16.0 * kappa(halvings[0])).round() / 16.0, halvings)
}

/// The points that a digit takes along the sinh map.
fn core_cost(kappa: f64) -> f64 {
    1.6 + 0.3 * kappa
}

/// The digits by which each harmonic in z is smaller than the one before, at ξ.
fn wave_digits(dim: u32, xi: f64) -> f64 {
    let k = rough_wavenumber(dim);
    k / (xi * (2.0 - xi)).powi(dim as i32 - 4) / LN_10
}

/// The ξ_i, from ξ_I down. Series that reach infinity converge only subgeometrically, so A₁ starts
/// where e⁻ᵏʳ has already given half of the digits.
fn far_edges(dim: u32, digits: f64) -> Vec<f64> {
    let next = |xi: f64| (4096.0 * xi / if dim == 5 { 3.0 } else { 2.0 }).round() / 4096.0;
    let first = outline(dim)[1];
    let further = |&xi: &f64| (wave_digits(dim, xi) < digits / 2.0).then(|| next(xi));
    [first].into_iter().chain(std::iter::successors(Some(next(first)), further)).collect()
}

fn count(points: f64) -> usize {
    points.ceil() as usize
}

/// The points along u.
fn harmonics(dim: u32, xi: f64, digits: f64) -> usize {
    count(digits / wave_digits(dim, xi) + 1.0).max(3) | 1
}

/// A layout for a solution that is yet to be found.
pub(super) fn expected(dim: u32, b0: f64, digits: f64) -> Published {
    let (kappa, halvings) = layers(dim, b0);
    let digits = digits + bifurcation_loss(b0);
    let [along, across] = [2.0, 2.6].map(|cost| count(cost * digits + 3.0));
    let mut layers: Vec<_> =
        halvings.into_iter().map(|halvings| Layer { halvings, points: [along, across] }).collect();
    layers[CORE].points[0] = count(core_cost(kappa) * digits + kappa + 3.0);
    let radial = count(1.5 * digits + 5.0);
    let line_points = if dim == 5 { count(2.0 * digits + 8.0) } else { radial };
    let far = |xi| Far { xi, points: [radial, harmonics(dim, xi, digits)], line_points };
    let far = far_edges(dim, digits).into_iter().map(far).collect();
    Published { dim, xi_h: outline(dim)[0], kappa, layers, trapezoid: [along, across], far }
}

pub(super) fn most_digits(dim: u32, b0: f64) -> u32 {
    // The finer of two resolutions aims well above the goal, and may have to be raised once more.
    let fits = |digits: &u32| {
        expected(dim, b0.max(0.1), f64::from(digits + 9)).unknowns() <= MOST_UNKNOWNS
    };
    (1..).take_while(fits).last().unwrap_or(0)
}

impl Resolution for Published {
    fn refined<T: Real>(fields: &Fields<T, Self>, refinement: &Refinement) -> Result<Self> {
        let layout = refined(fields, refinement);
        match layout.unknowns() {
            ..=MOST_UNKNOWNS => Ok(layout),
            count => Err(Error::SchemeFailed(format!("these digits would take {count} unknowns"))),
        }
    }

    fn forecast(dim: u32, b0: f64, digits: f64) -> Self {
        expected(dim, b0, digits)
    }

    fn memory(&self, level: &Level) -> u64 {
        let numbers = if level.linear == LinearPrecision::Working { 70.0 } else { 40.0 };
        PROGRAM_BYTES
            + (self.unknowns() as f64 * (4000.0 + numbers * level.precision.bytes())) as u64
    }

    fn amplification(dim: u32, b0: f64, _: f64) -> f64 {
        // The unknowns are small at the critical point, the more so the larger κ is.
        bifurcation_loss(b0) + 0.8 + layers(dim, b0).0 / 8.0
    }

    fn rounding_loss(_: u32, _: f64, digits: f64) -> f64 {
        // A direction has about three points a digit, and its ends magnify rounding.
        3.0 * (3.0 * digits + 4.0).log10()
    }
}

fn refined<T: Real>(fields: &Fields<T, Published>, refinement: &Refinement) -> Published {
    let Refinement { position: b0, digits, known_digits, strictly_finer, .. } = *refinement;
    let (mut layout, int) = (fields.layout.clone(), |n| fields.length.constant(n));
    let (dim, margin) = (layout.dim, TAIL_MARGIN + bifurcation_loss(b0));
    let [across_decay, along_decay, far_decay] = FINAL_DECAY;
    // `size` is log₁₀ of what an error in the series is to be compared with.
    let points = |series: &[Matrix<T>], axis: usize, size: f64, steepest: f64| {
        let had = series[0].view().shape()[axis];
        let [wanted, trusted] = [digits, known_digits].map(|digits| digits + margin - size);
        let least = if strictly_finer { had + count(0.9 / steepest).max(had / 16) } else { 8 };
        Decay::of(series, axis).points_for(wanted, trusted, steepest).max(least)
    };

    let Parts { near, far, .. } = fields.layout.parts(&fields.series);
    for (patch, series) in near.iter().enumerate() {
        // Errors along the first axis reach the inner edge, where α, β and γ are least.
        let [inner, outer] = [-1, 1].map(|end| {
            let values = sum_at(series, &[int(end), int(-1)]);
            values.iter().map(T::log10_abs).fold(0.3, f64::min).max(-20.0)
        });
        let along = match patch {
            // Those of the sinh map arise, and mostly stay, where the unknowns are larger.
            CORE => points(series, 0, (inner + 1.5).min(outer), core_cost(layout.kappa).recip()),
            _ => points(series, 0, inner, along_decay),
        };
        let own = layout.layers.get_mut(patch).map(|layer| &mut layer.points);
        *own.unwrap_or(&mut layout.trapezoid) = [along, points(series, 1, outer, across_decay)];
    }

    let zones = Zone::all(&fields.layout, &fields.length);
    for ((plan, [line, wave]), zone) in layout.far.iter_mut().zip(far).zip(zones) {
        // A wave is small by its envelope, but it drives the line through Ẍ/q.
        let weight = zone.envelope(&zone.on_wave(&int(-1)), zone.m + 1).log10_abs();
        let wave = points(wave, 0, (-weight).min(digits / 2.0), far_decay);
        // The charges are read off the line, and in D = 5 as the coefficient of a logarithm.
        let line = points(line, 0, if dim == 5 { -1.5 } else { -0.5 }, far_decay);
        let [radial, line_points] = if dim == 5 { [wave, line] } else { [wave.max(line); 2] };
        // The joint with B puts its own errors into the harmonics, so their decay is taken as known.
        let least = plan.points[1] + if strictly_finer { 2 } else { 0 };
        let across = harmonics(dim, plan.xi, digits + margin).max(least);
        *plan = Far { xi: plan.xi, points: [radial, across], line_points };
    }
    // Two solutions that are compared share their patches, so that each of them gets finer.
    if !strictly_finer {
        let last = layout.far[layout.far.len() - 1];
        let added = far_edges(dim, digits + 2.0).into_iter().filter(|&xi| xi < last.xi);
        let far =
            |xi| Far { xi, points: [last.points[0], harmonics(dim, xi, digits + margin)], ..last };
        layout.far.extend(added.map(far));
    }
    layout
}
