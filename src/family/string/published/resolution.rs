//! Where the edges lie, and how many points each patch gets.
//!
//! The paper gives no edges. Those of the layers follow the size of the waist, and those of the far
//! patches the digits. The constants for edges and points are the ones that measured cheapest.
//! A grid that falls short shows in the comparison, and is followed by a finer one.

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
use crate::run::{LinearPrecision, footprint};

/// The memory of an unknown: bytes in f64, and numbers of the working type, which are more if the
/// Jacobian is in that type too. Fitted to the peaks of runs at 8 to 16 digits.
const BYTES_PER_UNKNOWN: f64 = 4500.0;
const NUMBERS_WITH_F64_JACOBIAN: f64 = 25.0;
const NUMBERS_WITH_WORKING_JACOBIAN: f64 = 50.0;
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
/// The digits by which each Chebyshev coefficient of high degree is below the one before: across
/// the near patches, along them, and in the far patches.
const DECAY_ACROSS: f64 = 0.4;
const DECAY_ALONG: f64 = 0.53;
const DECAY_FAR: f64 = 0.6;
/// A grid for comparison has at least this many digits more than the last one.
const LEAST_GAIN: f64 = 0.9;
/// It also adds at least one point for every so many that the last one had.
const POINTS_PER_ADDED_POINT: usize = 16;
/// The fewest points that refinement leaves in any direction but u.
const LEAST_POINTS: usize = 8;
/// The range of log₁₀ α, β and γ, as stored, that an error is compared with.
const LEAST_LOG_SIZE: f64 = -20.0;
const MOST_LOG_SIZE: f64 = 0.3;
/// The digits by which the unknowns, where the sinh map's errors arise, exceed those at the waist.
const CORE_RELIEF: f64 = 1.5;
/// Refinement adds the far patches for this many digits more than it aims at.
const EDGE_MARGIN: f64 = 2.0;

/// ln of the triangle's size over the waist's at b₀ = 0. The double cone gives its growth.
const DEPTH_AT_START: f64 = 0.5;

/// [`most_digits`] leaves room for this many digits more: the finer of two resolutions aims well
/// above the goal, and may have to be raised once more.
const RESERVE_DIGITS: u32 = 9;
/// It counts the unknowns at this b₀ or more, since the loss at the bifurcation has no bound.
const LEAST_COUNTED_B0: f64 = 0.1;

/// The digits by which an error in the fields grows in the quantities, at κ = 0.
const AMPLIFICATION: f64 = 0.8;
/// The κ that costs one digit more: the larger κ is, the smaller the unknowns at the critical point.
const KAPPA_PER_DIGIT: f64 = 8.0;
/// The ends of a direction magnify rounding by this power of its points.
const ROUNDING_POWER: f64 = 3.0;

/// The points along one direction, where no coefficients are known yet.
struct PointCount {
    per_digit: f64,
    extra: f64,
}

impl PointCount {
    fn at(&self, digits: f64) -> f64 {
        self.per_digit * digits + self.extra
    }
}

/// Along σ or ζ, and along φ or z.
const ALONG: PointCount = PointCount { per_digit: 2.0, extra: 3.0 };
const ACROSS: PointCount = PointCount { per_digit: 2.6, extra: 3.0 };
/// Along the sinh map at κ = 0, and what each unit of κ adds to that.
const SINH: PointCount = PointCount { per_digit: 1.6, extra: 3.0 };
const SINH_PER_KAPPA: PointCount = PointCount { per_digit: 0.3, extra: 1.0 };
/// Along ξ in a far patch, and along η in D = 5.
const XI: PointCount = PointCount { per_digit: 1.5, extra: 5.0 };
const ETA: PointCount = PointCount { per_digit: 2.0, extra: 8.0 };
/// Roughly, in whichever direction has the most.
const MOST: PointCount = PointCount { per_digit: 3.0, extra: 4.0 };

/// The choices that differ between D = 5 and D = 6.
struct Tuning {
    /// The paper's ξ_H and ξ_I. A flat triangle skews its grid, and a tall one nears the singular
    /// point ξ = 0.
    xi_h: f64,
    xi_i: f64,
    /// Each ξ_i over the next.
    far_ratio: f64,
    /// The digits that the line needs beyond the rest. The charges are read off it, and in D = 5 as
    /// the coefficient of a logarithm.
    line_margin: f64,
}

fn tuning(dim: u32) -> Tuning {
    match dim {
        5 => Tuning { xi_h: 44.0 / 64.0, xi_i: 16.0 / 64.0, far_ratio: 3.0, line_margin: 1.5 },
        _ => Tuning { xi_h: 47.0 / 64.0, xi_i: 24.0 / 64.0, far_ratio: 2.0, line_margin: 0.5 },
    }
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
fn sinh_points_per_digit(kappa: f64) -> f64 {
    SINH.per_digit + SINH_PER_KAPPA.per_digit * kappa
}

/// The digits by which each harmonic in z is smaller than the one before, at ξ.
fn wave_digits(dim: u32, xi: f64) -> f64 {
    let k = rough_wavenumber(dim);
    k / (xi * (2.0 - xi)).powi(dim as i32 - 4) / LN_10
}

/// The ξ_i, from ξ_I down. Series that reach infinity converge only subgeometrically, so A₁ starts
/// where e⁻ᵏʳ has already given half of the digits.
fn far_edges(dim: u32, digits: f64) -> Vec<f64> {
    let next = |xi: f64| (4096.0 * xi / tuning(dim).far_ratio).round() / 4096.0;
    let first = tuning(dim).xi_i;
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
    let [along, across, radial, eta] = [ALONG, ACROSS, XI, ETA].map(|of| count(of.at(digits)));
    let mut layers: Vec<_> =
        halvings.into_iter().map(|halvings| Layer { halvings, points: [along, across] }).collect();
    layers[CORE].points[0] =
        count(sinh_points_per_digit(kappa) * digits + SINH_PER_KAPPA.extra * kappa + SINH.extra);
    let line_points = if dim == 5 { eta } else { radial };
    let far = |xi| Far { xi, points: [radial, harmonics(dim, xi, digits)], line_points };
    let far = far_edges(dim, digits).into_iter().map(far).collect();
    Published { dim, xi_h: tuning(dim).xi_h, kappa, layers, trapezoid: [along, across], far }
}

/// The most digits whose layout stays within [`MOST_UNKNOWNS`].
pub(super) fn most_digits(dim: u32, b0: f64) -> u32 {
    let fits = |digits: &u32| {
        expected(dim, b0.max(LEAST_COUNTED_B0), f64::from(digits + RESERVE_DIGITS)).unknowns()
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
        let numbers = match level.linear {
            LinearPrecision::F64 => NUMBERS_WITH_F64_JACOBIAN,
            LinearPrecision::Working => NUMBERS_WITH_WORKING_JACOBIAN,
        };
        let each = BYTES_PER_UNKNOWN + numbers * level.precision.bytes();
        footprint(self.unknowns() as f64 * each)
    }

    fn amplification(dim: u32, b0: f64) -> f64 {
        bifurcation_loss(b0) + AMPLIFICATION + layers(dim, b0).0 / KAPPA_PER_DIGIT
    }

    fn rounding_loss(_: u32, _: f64, digits: f64) -> f64 {
        ROUNDING_POWER * MOST.at(digits).log10()
    }
}

/// The layout that the decay of the coefficients of `fields` calls for.
fn refined<T: Real>(fields: &Fields<T, Published>, refinement: &Refinement) -> Published {
    let Refinement { position: b0, digits, known_digits, strictly_finer, .. } = *refinement;
    let (mut layout, int) = (fields.layout.clone(), |n| fields.length.constant(n));
    let (dim, margin) = (layout.dim, TAIL_MARGIN + bifurcation_loss(b0));
    // `size` is log₁₀ of what an error in the series is to be compared with.
    let points = |series: &[Matrix<T>], axis: usize, size: f64, steepest: f64| {
        let had = series[0].view().shape()[axis];
        let [wanted, trusted] = [digits, known_digits].map(|digits| digits + margin - size);
        let added = count(LEAST_GAIN / steepest).max(had / POINTS_PER_ADDED_POINT);
        let least = if strictly_finer { had + added } else { LEAST_POINTS };
        Decay::of(series, axis).points_for(wanted, trusted, steepest).max(least)
    };

    let Parts { near, far, .. } = fields.layout.parts(&fields.series);
    for (patch, series) in near.iter().enumerate() {
        // Errors along the first axis reach the inner edge, where α, β and γ are least.
        let [inner, outer] = [-1, 1].map(|end| {
            let values = sum_at(series, &[int(end), int(-1)]);
            values.iter().map(T::log10_abs).fold(MOST_LOG_SIZE, f64::min).max(LEAST_LOG_SIZE)
        });
        let (size, decay) = match patch {
            // Those of the sinh map arise, and mostly stay, where the unknowns are larger.
            CORE => ((inner + CORE_RELIEF).min(outer), sinh_points_per_digit(layout.kappa).recip()),
            _ => (inner, DECAY_ALONG),
        };
        let along = points(series, 0, size, decay);
        let own = layout.layers.get_mut(patch).map(|layer| &mut layer.points);
        *own.unwrap_or(&mut layout.trapezoid) = [along, points(series, 1, outer, DECAY_ACROSS)];
    }

    let zones = Zone::all(&fields.layout, &fields.length);
    for ((plan, [line, wave]), zone) in layout.far.iter_mut().zip(far).zip(zones) {
        // A wave is small by its envelope, but it drives the line through Ẍ/q.
        let weight = zone.envelope(&zone.on_wave(&int(-1)), zone.m + 1).log10_abs();
        let wave = points(wave, 0, (-weight).min(digits / 2.0), DECAY_FAR);
        let line = points(line, 0, -tuning(dim).line_margin, DECAY_FAR);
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
