//! Where the edges lie, and how many points each patch gets.
//!
//! The paper gives no edges. Those of the layers follow the size of the waist, and those of the far
//! patches the digits. The constants for edges and points are the ones that measured cheapest.
//! A grid that falls short shows in the comparison, and is followed by a finer one.

use std::f64::consts::{LN_2, LN_10};

use blackstring_precision::{Matrix, Real};

use self::points_a_digit::{ACROSS, ALONG, ETA, MOST, SINH, SINH_A_KAPPA, XI};
use super::layout::{CORE, Far, Layer, Parts, Published};
use super::split::Zone;
use crate::accuracy::Level;
use crate::continuation::{Fields, Layout, Refinement, Resolution};
use crate::error::{Error, Result};
use crate::numerics::spectral::{Decay, sum_at};
use crate::physics::double_cone::sigma;
use crate::physics::uniform::{bifurcation_loss, rough_wavenumber};
use crate::run::{LinearPrecision, footprint};

/// What an unknown takes in f64, and the numbers of the working type that it takes with the Jacobian
/// in f64 and in that type. Fitted to the peaks of runs at 8 to 16 digits.
const BYTES_AN_UNKNOWN: f64 = 4500.0;
const NUMBERS_AN_UNKNOWN: [f64; 2] = [25.0, 50.0];
/// Refinement ends with about the layout that is expected for this many times the digits.
const FORECAST_FACTOR: f64 = 1.09;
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
/// The digits by which a grid for comparison gains on the last one at the least, and the share of
/// its points, as one in so many, that it adds at the least.
const LEAST_GAIN: (f64, usize) = (0.9, 16);
/// The fewest points that refinement leaves in any direction but u.
const LEAST_POINTS: usize = 8;
/// The range of log₁₀ α, β and γ, as stored, that an error is compared with.
const LOG_SIZES: [f64; 2] = [-20.0, 0.3];
/// The digits by which the unknowns, where the sinh map's errors arise, exceed those at the waist.
const CORE_RELIEF: f64 = 1.5;
/// The digits that the line needs beyond the rest in D = 5 and 6. The charges are read off it, and
/// in D = 5 as the coefficient of a logarithm.
const LINE_MARGIN: [f64; 2] = [1.5, 0.5];
/// Refinement adds the far patches for this many digits more than it aims at.
const EDGE_MARGIN: f64 = 2.0;

/// ln of the triangle's size over the waist's at b₀ = 0. The double cone gives its growth.
const DEPTH_AT_START: f64 = 0.5;
/// ξ_H and ξ_I in D = 5 and 6. A flat triangle skews its grid, and a tall one nears the singular
/// point ξ = 0.
const XI_H: [f64; 2] = [44.0 / 64.0, 47.0 / 64.0];
const XI_I: [f64; 2] = [16.0 / 64.0, 24.0 / 64.0];
/// Each ξ_i over the next, in D = 5 and 6.
const FAR_RATIO: [f64; 2] = [3.0, 2.0];

/// The digits that [`most_digits`] keeps in hand: the finer of two resolutions aims well above the
/// goal, and may have to be raised once more.
const DIGITS_IN_HAND: u32 = 9;
/// It counts the unknowns at this b₀ or more, since the loss at the bifurcation has no bound.
const LEAST_COUNTED_B0: f64 = 0.1;

/// The digits by which an error grows in the quantities, and the κ that costs one more: the
/// unknowns are small at the critical point, the more so the larger κ is.
const AMPLIFICATION: [f64; 2] = [0.8, 8.0];
/// The ends of a direction magnify rounding by this power of its points.
const ROUNDING_POWER: f64 = 3.0;

/// The points that a digit takes, and those that come on top, where no coefficients are known yet.
mod points_a_digit {
    /// Along σ or ζ, and along φ or z.
    pub const ALONG: [f64; 2] = [2.0, 3.0];
    pub const ACROSS: [f64; 2] = [2.6, 3.0];
    /// Along the sinh map at κ = 0, and what each unit of κ adds to both.
    pub const SINH: [f64; 2] = [1.6, 3.0];
    pub const SINH_A_KAPPA: [f64; 2] = [0.3, 1.0];
    /// Along ξ in a far patch, and along η in D = 5.
    pub const XI: [f64; 2] = [1.5, 5.0];
    pub const ETA: [f64; 2] = [2.0, 8.0];
    /// Roughly, in whichever direction has the most.
    pub const MOST: [f64; 2] = [3.0, 4.0];
}

/// The entry for D = 5, or that for D = 6.
fn in_dimension<U>(dim: u32, [five, six]: [U; 2]) -> U {
    if dim == 5 { five } else { six }
}

/// ln of the triangle's size over the waist's.
pub(super) fn depth(dim: u32, b0: f64) -> f64 {
    DEPTH_AT_START + b0 / sigma(dim)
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
    SINH[0] + SINH_A_KAPPA[0] * kappa
}

/// The digits by which each harmonic in z is smaller than the one before, at ξ.
fn wave_digits(dim: u32, xi: f64) -> f64 {
    let k = rough_wavenumber(dim);
    k / (xi * (2.0 - xi)).powi(dim as i32 - 4) / LN_10
}

/// The ξ_i, from ξ_I down. Series that reach infinity converge only subgeometrically, so A₁ starts
/// where e⁻ᵏʳ has already given half of the digits.
fn far_edges(dim: u32, digits: f64) -> Vec<f64> {
    let next = |xi: f64| (4096.0 * xi / in_dimension(dim, FAR_RATIO)).round() / 4096.0;
    let first = in_dimension(dim, XI_I);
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
    let [along, across, radial, eta] =
        [ALONG, ACROSS, XI, ETA].map(|[cost, more]| count(cost * digits + more));
    let mut layers: Vec<_> =
        halvings.into_iter().map(|halvings| Layer { halvings, points: [along, across] }).collect();
    layers[CORE].points[0] = count(core_cost(kappa) * digits + SINH_A_KAPPA[1] * kappa + SINH[1]);
    let line_points = in_dimension(dim, [eta, radial]);
    let far = |xi| Far { xi, points: [radial, harmonics(dim, xi, digits)], line_points };
    let far = far_edges(dim, digits).into_iter().map(far).collect();
    Published { dim, xi_h: in_dimension(dim, XI_H), kappa, layers, trapezoid: [along, across], far }
}

pub(super) fn most_digits(dim: u32, b0: f64) -> u32 {
    let fits = |digits: &u32| {
        expected(dim, b0.max(LEAST_COUNTED_B0), f64::from(digits + DIGITS_IN_HAND)).unknowns()
            <= MOST_UNKNOWNS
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
        expected(dim, b0, FORECAST_FACTOR * digits)
    }

    fn memory(&self, level: &Level) -> u64 {
        let numbers = NUMBERS_AN_UNKNOWN[usize::from(level.linear == LinearPrecision::Working)];
        let each = BYTES_AN_UNKNOWN + numbers * level.precision.bytes();
        footprint(self.unknowns() as f64 * each)
    }

    fn amplification(dim: u32, b0: f64, _: f64) -> f64 {
        bifurcation_loss(b0) + AMPLIFICATION[0] + layers(dim, b0).0 / AMPLIFICATION[1]
    }

    fn rounding_loss(_: u32, _: f64, digits: f64) -> f64 {
        ROUNDING_POWER * (MOST[0] * digits + MOST[1]).log10()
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
        let added = count(LEAST_GAIN.0 / steepest).max(had / LEAST_GAIN.1);
        let least = if strictly_finer { had + added } else { LEAST_POINTS };
        Decay::of(series, axis).points_for(wanted, trusted, steepest).max(least)
    };

    let Parts { near, far, .. } = fields.layout.parts(&fields.series);
    for (patch, series) in near.iter().enumerate() {
        // Errors along the first axis reach the inner edge, where α, β and γ are least.
        let [inner, outer] = [-1, 1].map(|end| {
            let values = sum_at(series, &[int(end), int(-1)]);
            values.iter().map(T::log10_abs).fold(LOG_SIZES[1], f64::min).max(LOG_SIZES[0])
        });
        let along = match patch {
            // Those of the sinh map arise, and mostly stay, where the unknowns are larger.
            CORE => {
                points(series, 0, (inner + CORE_RELIEF).min(outer), core_cost(layout.kappa).recip())
            }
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
        let line = points(line, 0, -in_dimension(dim, LINE_MARGIN), far_decay);
        let [radial, line_points] = if dim == 5 { [wave, line] } else { [wave.max(line); 2] };
        // The joint with B puts its own errors into the harmonics, so their decay is taken as known.
        let least = plan.points[1] + if strictly_finer { 2 } else { 0 };
        let across = harmonics(dim, plan.xi, digits + margin).max(least);
        *plan = Far { xi: plan.xi, points: [radial, across], line_points };
    }
    // Two solutions that are compared share their patches, so that each of them gets finer.
    if !strictly_finer {
        let last = layout.far[layout.far.len() - 1];
        let added = far_edges(dim, digits + EDGE_MARGIN).into_iter().filter(|&xi| xi < last.xi);
        let far =
            |xi| Far { xi, points: [last.points[0], harmonics(dim, xi, digits + margin)], ..last };
        layout.far.extend(added.map(far));
    }
    layout
}
