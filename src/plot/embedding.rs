//! Horizons as surfaces in flat space: of strings, and of holes from round to conical.

use blackstring_precision::{Mp, Real};

use super::figure::{Figure, Panel, Value};
use super::horizon::{self, HorizonProfile, ProfilePoint, mirrored, widened};
use crate::continuation::{Family, Record};
use crate::error::Result;
use crate::family::hole::Holes;
use crate::family::string::{Strings, Target};
use crate::numerics::spectral::{Axis, Bases};
use crate::run::{Control, Options, Precision};
use crate::solution::{Finished, Request, Solvable, metric_error};

/// The strings that are drawn beside the holes, and their digits.
const LAMBDAS: [&str; 4] = ["0.1", "0.5", "2", "20"];
const STRING_DIGITS: u32 = 6;
/// A hole's horizon is integrated in this many pieces, and some more for each unit of ln y.
const LEAST_PIECES: f64 = 48.0;
const PIECES_PER_E_FOLD: f64 = 6.0;

/// The indices of up to six points, from a small hole to the last.
pub(super) fn chosen(points: &[Record<Holes>]) -> Vec<usize> {
    let position = |index: usize| Holes::position(&points[index].quantities);
    let wanted = [-0.8, -0.2, 0.3, 1.0, 2.5, position(points.len() - 1)];
    horizon::nearest(points.len(), position, wanted)
}

/// The proper distance from the pole and the areal radius, out to the equator.
pub(super) fn profile(hole: &Finished<Holes>) -> HorizonProfile {
    let mut places = Vec::new();
    let (summary, mut profile) = (&hole.summary, vec![[Value::place(0.0); 2]]);
    let (error, length) =
        (metric_error::<Holes>(summary).to_f64() + 1e-12, hole.fields.length().to_f64());
    hole.fields.with_sampler(Precision::Mpfr(128), &mut |sample| {
        let at = |places: &[f64]| -> Vec<[f64; 3]> {
            let places = widened(places.iter().map(|&y| [0.0, y]));
            sample(&places).iter().map(|all| all.each_ref().map(Mp::to_f64)).collect()
        };
        // The pole is found by bisection: A vanishes on the horizon, and C on the axis.
        let halve = |[low, high]: [f64; 2], _| {
            let middle = (low * high).sqrt();
            let is_on_axis = matches!(at(&[middle])[..], [[a, _, c]] if a > c);
            if is_on_axis { [middle, high] } else { [low, middle] }
        };
        let [_, pole] = (0..64).fold([Holes::ln_smallest(summary).exp() / 100.0, 0.5], halve);
        places.push(pole);
        // The substitution y = pole · cosh u removes the square-root singularity of 1/√B.
        let end = (0.5 / pole).acosh();
        let pieces = (LEAST_PIECES + PIECES_PER_E_FOLD * end) as u32 / 2 * 2;
        let width = end / f64::from(pieces);
        let rules = [7, 4].map(|points| Bases::<f64>::new(()).get(Axis::gauss(points)));
        // The error in the position of the pole matters most close to the pole.
        let relative = |u: f64| error * (1.0 + (end.min(1.0) / u).powi(2));
        let mut distance = Value::place(0.0);
        for from in (0..pieces).map(|piece| f64::from(piece) * width) {
            let [step, rough] = rules.each_ref().map(|rule| {
                let nodes: Vec<f64> =
                    rule.nodes.iter().map(|xi| from + width * (xi + 1.0) / 2.0).collect();
                let values = at(&nodes.iter().map(|u| pole * u.cosh()).collect::<Vec<_>>());
                let terms = nodes.iter().zip(values).zip(rule.quadrature());
                let sum: f64 =
                    terms.map(|((u, [_, b, _]), weight)| weight * u.sinh() / b.sqrt()).sum();
                sum * pole * length * width / 2.0
            });
            distance.number += step;
            distance.error += (step - rough).abs() + step * relative(from + width / 8.0);
            let place = (pole * (from + width).cosh()).min(0.5);
            let radius = at(&[place])[0][2].sqrt();
            places.push(place);
            profile
                .push([distance, Value { number: radius, error: radius * relative(from + width) }]);
        }
    });
    let axis = summary.quantities.axis_length.to_f64();
    let name =
        if axis > 0.05 { format!("ℓ/L ≈ {axis:.2}") } else { format!("ℓ/L ≈ {axis:.0e}") };
    HorizonProfile { name, points: profile, places }
}

/// The surface of revolution in flat space that has a `profile`, centred on its widest circle: its
/// upper and its lower outline.
fn embedded(profile: &[ProfilePoint]) -> Vec<Vec<ProfilePoint>> {
    let chord = |[from, to]: [&ProfilePoint; 2]| {
        let [along, out] = [0, 1].map(|part| (to[part].number - from[part].number).abs());
        let error = (to[0].error - from[0].error).abs() + from[1].error + to[1].error;
        let square = (along * along - out * out).max(0.0);
        [square.sqrt(), (square + 2.0 * (along + out + error) * error).sqrt() - square.sqrt()]
    };
    let inwards: Vec<&ProfilePoint> = profile.iter().rev().collect();
    let (mut height, mut half) = (Value::place(0.0), vec![[Value::place(0.0), inwards[0][1]]]);
    for at in 1..inwards.len() {
        // Comparing two short chords with one long one estimates the error of replacing arcs by
        // chords.
        let three = &inwards[(at - 1).min(inwards.len() - 3)..];
        let [first, second, both] =
            [[0, 1], [1, 2], [0, 2]].map(|ends| chord(ends.map(|end| three[end]))[0]);
        let [step, error] = chord([inwards[at - 1], inwards[at]]);
        height = Value {
            number: height.number + step,
            error: height.error + 2.0 * error + (first + second - both).abs(),
        };
        half.push([height, inwards[at][1]]);
    }
    let upper: Vec<ProfilePoint> =
        half.iter().rev().map(|&point| mirrored(point, 0)).chain(half.iter().copied()).collect();
    vec![upper.iter().map(|&point| mirrored(point, 1)).collect(), upper]
}

fn embedding(all: &[HorizonProfile]) -> Panel {
    Panel::new("X / r₀", "± R / r₀", horizon::datasets(all, embedded)).with_legend()
}

pub(super) fn of_strings(strings: &[HorizonProfile]) -> Figure {
    Figure {
        name: "embedding",
        caption: "One period of the horizon, from waist to waist, as a surface of revolution about the X axis of flat space. It has the horizon's own distances.".into(),
        columns: 1,
        panels: vec![embedding(strings)],
    }
}

pub(super) fn of_holes(dim: u32, holes: &[HorizonProfile], control: &Control) -> Result<Figure> {
    let options = Options { control: control.quiet(), ..Options::default().digits(STRING_DIGITS) };
    let string = |lambda: &&str| {
        let target = Target::lambda(lambda)?;
        Ok(horizon::profile(&Request::<Strings>::new(dim, &target, &options)?.solve(&target)?))
    };
    let strings: Vec<_> = LAMBDAS.iter().map(string).collect::<Result<_>>()?;
    let near_pole = horizon::with_cone(dim, holes, 1.0, horizon::logarithmic);
    Ok(Figure {
        name: "horizon",
        caption: "The horizon as a surface of revolution in flat space: of holes, whose exposed axis has the length ℓ, and of strings over one period. \
                  Both end in the same cone. On the right, the areal radius R of the holes against the proper distance s from the pole.".into(),
        columns: 3,
        panels: vec![embedding(holes), embedding(&strings), Panel::new("log₁₀(s / r₀)", "log₁₀(R / r₀)", near_pole).with_legend()],
    })
}
