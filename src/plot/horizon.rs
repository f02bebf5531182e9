//! The shape of the horizon at several points of a branch.

use blackstring_precision::{Bits, Mp, Real};

use super::figure::{Colour, Dataset, Figure, Panel, Style, Value};
use crate::continuation::Record;
use crate::family::string::Strings;
use crate::numerics::spectral::{Axis, Bases};
use crate::physics::double_cone::horizon_slope;
use crate::solution::{Finished, Solvable, fields_at, metric_error};

/// The proper distance from the waist, and the areal radius.
pub(super) type ProfilePoint = [Value; 2];

/// The horizon of one solution, from its waist or its pole out to its widest circle.
pub(super) struct HorizonProfile {
    pub name: String,
    pub points: Vec<ProfilePoint>,
    /// The y/L of each point, from the waist or from the middle of the axis.
    pub places: Vec<f64>,
}

/// The datasets of all profiles. `lines` turns the points of one profile into the lines to draw.
pub(super) fn datasets(
    all: &[HorizonProfile],
    lines: fn(&[ProfilePoint]) -> Vec<Vec<ProfilePoint>>,
) -> Vec<Dataset> {
    let of_profile =
        |(index, HorizonProfile { name, points, .. }): (usize, &HorizonProfile)| -> Vec<Dataset> {
            let dataset = |line| Dataset::new(name, Style::Line, Colour::Palette(index), line);
            lines(points).into_iter().map(dataset).collect()
        };
    all.iter().enumerate().flat_map(of_profile).collect()
}

/// The least distance past the waist or the pole that the profiles show, and at most 0.1.
pub(super) fn least_distance(all: &[HorizonProfile]) -> f64 {
    all.iter().map(|profile| profile.points[1][0].number).fold(0.1, f64::min)
}

/// Places as big numbers, with the same bits.
pub(super) fn widened(places: impl IntoIterator<Item = [f64; 2]>) -> Vec<[Mp; 2]> {
    places.into_iter().map(|place| place.map(|part| Mp::from_real(Bits::new(53), &part))).collect()
}

/// The [`datasets`], and the double cone out to the distance `end`.
pub(super) fn with_cone(
    dim: u32,
    all: &[HorizonProfile],
    end: f64,
    lines: fn(&[ProfilePoint]) -> Vec<Vec<ProfilePoint>>,
) -> Vec<Dataset> {
    let cone = [least_distance(all), end]
        .map(|distance| [distance, horizon_slope(dim) * distance].map(Value::place));
    let cone = lines(&cone)
        .into_iter()
        .map(|line| Dataset::new("double cone", Style::Dashes, Colour::Black, line));
    datasets(all, lines).into_iter().chain(cone).collect()
}

/// The indices of up to six points: three before the waist gets thin, and three evenly in ln λ.
pub(super) fn chosen(points: &[Record<Strings>]) -> Vec<usize> {
    let ln_lambda = |index: usize| points[index].quantities.lambda.to_f64().max(1e-300).ln();
    let deepest = ln_lambda(points.len() - 1);
    let wanted =
        [-2.3, -0.7, 0.7, 0.7 + (deepest - 0.7) / 3.0, 0.7 + (deepest - 0.7) / 1.5, deepest];
    nearest(points.len(), ln_lambda, wanted)
}

/// The indices below `count` whose `measure` is nearest to one of the `wanted`, rising.
pub(super) fn nearest(
    count: usize,
    measure: impl Fn(usize) -> f64,
    wanted: [f64; 6],
) -> Vec<usize> {
    let nearest = |wanted: f64| {
        let distance = |index: &usize| (measure(*index) - wanted).abs();
        (0..count).min_by(|one, other| distance(one).total_cmp(&distance(other)))
    };
    let mut indices: Vec<usize> = wanted.into_iter().filter_map(nearest).collect();
    indices.sort_unstable();
    indices.dedup();
    indices
}

/// Where the horizon is sampled, as y/L: in geometric steps near the waist, and then evenly up to
/// 1/2.
pub(super) fn sample_places(solution: &Finished<Strings>) -> Vec<f64> {
    let first = Strings::ln_smallest(&solution.summary).floor().exp() / 2.0;
    let inner = std::iter::successors(Some(first), |y| Some(1.4 * y));
    inner.take_while(|&y| y < 0.03).chain((3..=40).map(|step| f64::from(step) / 80.0)).collect()
}

/// A, B and C at each place, given as ln r or x, and y/L.
pub(super) fn fields<F: Solvable>(
    solution: &Finished<F>,
    places: impl IntoIterator<Item = [f64; 2]>,
) -> Vec<[Value; 3]> {
    // The second term covers the rounding of the place.
    let error = metric_error::<F>(&solution.summary).to_f64() + 1e-12;
    let rounded =
        |fields: &[Mp; 3]| fields.each_ref().map(|field| Value { number: field.to_f64(), error });
    fields_at(solution, &widened(places)).iter().map(rounded).collect()
}

/// The proper distance ∫ eᴮ dy from the waist and the areal radius e^C, at each sample place.
pub(super) fn profile(solution: &Finished<Strings>) -> HorizonProfile {
    // Every other node of the finer rule is one of the coarser, whose change bounds the error.
    let [fine, coarse] = [9, 5].map(|points| Bases::<f64>::new(()).get(Axis::lobatto(points)));
    let edges: Vec<f64> = [0.0].into_iter().chain(sample_places(solution)).collect();
    let places = edges.windows(2).flat_map(|ends| {
        fine.nodes.iter().map(|xi| [0.0, ends[0] + (ends[1] - ends[0]) * (xi + 1.0) / 2.0])
    });
    let samples = fields(solution, places);
    let exponential =
        |of: Value| Value { number: of.number.exp(), error: of.number.exp() * of.error.exp_m1() };

    let mut distance = Value::place(0.0);
    let mut profile = vec![[distance, exponential(samples[0][2])]];
    for (ends, samples) in edges.windows(2).zip(samples.chunks(fine.nodes.len())) {
        let [step, rough] = [(&fine, 1), (&coarse, 2)].map(|(rule, stride)| {
            let terms = rule.quadrature().into_iter().zip(samples.iter().step_by(stride));
            terms.map(|(weight, at)| weight * at[1].number.exp()).sum::<f64>()
                * (ends[1] - ends[0])
                * solution.fields.length().to_f64()
                / 2.0
        });
        distance.number += step;
        distance.error += (step - rough).abs() + 2.0 * step * samples[0][1].error;
        profile.push([distance, exponential(samples[samples.len() - 1][2])]);
    }
    let lambda = solution.summary.quantities.lambda.to_f64();
    let name = match (0.05..100.0).contains(&lambda) || lambda == 0.0 {
        true => format!("λ ≈ {lambda:.1}"),
        false => format!("λ ≈ {lambda:.0e}"),
    };
    HorizonProfile { name, points: profile, places: edges }
}

/// The point with the sign of one coordinate changed.
pub(super) fn mirrored(mut point: ProfilePoint, axis: usize) -> ProfilePoint {
    point[axis].number *= -1.0;
    point
}

pub(super) fn logarithmic(profile: &[ProfilePoint]) -> Vec<Vec<ProfilePoint>> {
    vec![profile.iter().map(|point| point.map(Value::log10)).collect()]
}

pub(super) fn figure(first: &Finished<Strings>, profiles: &[HorizonProfile]) -> Figure {
    let end = first.fields.length().to_f64() / 4.0;
    let datasets = |lines| with_cone(first.summary.dim, profiles, end, lines);
    let both_sides = |half: &[ProfilePoint]| {
        let left = half.iter().rev().map(|&point| mirrored(point, 0));
        vec![left.chain(half.iter().copied()).collect()]
    };
    Figure {
        name: "horizon",
        caption: "The areal radius R of the horizon against the proper distance ℓ from the waist. As λ grows, it follows the double cone over ever more scales.".into(),
        columns: 2,
        panels: vec![
            Panel::new("ℓ / r₀", "R / r₀", datasets(both_sides)).with_legend(),
            Panel::new("log₁₀(ℓ / r₀)", "log₁₀(R / r₀)", datasets(logarithmic)).with_legend(),
        ],
    }
}
