//! The shape and the curvature of the horizon, at several points of a branch.

use blackstring_precision::{Bits, Mp, Real, Scalar};

use super::drawn::Drawn;
use super::figure::{Colour, Dataset, Figure, Panel, Style, Value, derived};
use crate::error::Result;
use crate::family::hole::Holes;
use crate::family::string::{Strings, Target};
use crate::physics::double_cone::{self, horizon_slope};
use crate::run::{Control, Options};
use crate::solution::{Finished, HorizonPoint, Request, horizon_at};

/// The digits that every number has, and the most of the fields that are used.
const DIGITS: (u32, f64) = (2, 10.0);
/// The even steps along a horizon. The first two give way to geometric ones.
const EVEN_STEPS: u32 = 64;
const MOST_GEOMETRIC_STEPS: f64 = 90.0;
const STEPS_AN_E_FOLD: f64 = 4.0;
/// These go this far below the pinch, in the logarithm.
const E_FOLDS_PAST_PINCH: f64 = 2.0;
/// The strings that are drawn beside the holes, and their digits.
const LAMBDAS: [&str; 4] = ["0.1", "0.5", "2", "20"];
const STRING_DIGITS: u32 = 8;

/// One horizon, from its waist or its pole out to its widest circle.
pub(super) struct Profile {
    name: String,
    /// Each with its proper distance from the waist or the pole.
    pub points: Vec<(Value, HorizonPoint)>,
}

/// The shares of the way at which a horizon with this `pinch` is drawn, rising.
fn shares(pinch: f64) -> Vec<f64> {
    let (e_folds, last) = ((-pinch.ln()).round() + E_FOLDS_PAST_PINCH, 2.0 / f64::from(EVEN_STEPS));
    let steps = (STEPS_AN_E_FOLD * e_folds).min(MOST_GEOMETRIC_STEPS) as u32;
    let near =
        (1..=steps).rev().map(|step| last * (-e_folds * f64::from(step) / f64::from(steps)).exp());
    let far = (2..=EVEN_STEPS).map(|step| f64::from(step) / f64::from(EVEN_STEPS));
    [0.0].into_iter().chain(near).chain(far).collect()
}

pub(super) fn profile<F: Drawn>(solution: &Finished<F>, control: &Control) -> Result<Profile> {
    let quantities = &solution.summary.quantities;
    let shares = shares(quantities[F::PINCH].to_f64());
    let wide: Vec<Mp> = shares.iter().map(|share| Mp::from_real(Bits::new(53), share)).collect();
    let points = horizon_at(solution, &wide, DIGITS, &control.quiet())?.points;
    let Value { number, error } = (&points[0].distance).into();
    let distances =
        shares.iter().map(|share| Value { number: share * number, error: share * error });
    Ok(Profile { name: F::legend(quantities), points: distances.zip(points).collect() })
}

fn profiles<F: Drawn>(solutions: &[Finished<F>], control: &Control) -> Result<Vec<Profile>> {
    solutions.iter().map(|solution| profile(solution, control)).collect()
}

type Line = Vec<[Value; 2]>;

/// A panel of all profiles. `place` gives the coordinates of a point, and `lines` what is drawn of them.
fn panel(
    [x, y]: [&str; 2],
    all: &[Profile],
    place: fn(&(Value, HorizonPoint)) -> [Value; 2],
    lines: fn(Line) -> Vec<Line>,
) -> Panel {
    let of_profile = |(index, profile): (usize, &Profile)| -> Vec<Dataset> {
        let dataset = |line| Dataset::new(&profile.name, Style::Line, Colour::Palette(index), line);
        lines(profile.points.iter().map(place).collect()).into_iter().map(dataset).collect()
    };
    Panel::new(x, y, all.iter().enumerate().flat_map(of_profile).collect()).with_legend()
}

/// Adds the double cone's `height` at each distance, over the distances that the profiles span.
fn with_cone(
    mut panel: Panel,
    all: &[Profile],
    height: impl Fn(f64) -> f64,
    lines: fn(Line) -> Vec<Line>,
) -> Panel {
    let distances = || all.iter().flat_map(|profile| &profile.points[1..]).map(|(at, _)| at.number);
    let ends = [distances().fold(f64::INFINITY, f64::min), distances().fold(0.0, f64::max) / 2.0];
    let cone = lines(ends.map(|at| [at, height(at)].map(Value::place)).into());
    let dataset = |line| Dataset::new("double cone", Style::Dashes, Colour::Black, line);
    panel.datasets.extend(cone.into_iter().map(dataset));
    panel
}

pub(super) fn mirrored(mut point: [Value; 2], axis: usize) -> [Value; 2] {
    point[axis].number *= -1.0;
    point
}

/// A line that starts at x = 0, and its mirror image.
pub(super) fn both_sides(half: Line) -> Vec<Line> {
    vec![half.iter().rev().map(|&point| mirrored(point, 0)).chain(half.clone()).collect()]
}

fn logarithmic(line: Line) -> Vec<Line> {
    vec![line.into_iter().map(|point| point.map(Value::log10)).collect()]
}

/// R against the distance from the waist or the pole.
fn radii(labels: [&str; 2], dim: u32, all: &[Profile], lines: fn(Line) -> Vec<Line>) -> Panel {
    let own = panel(labels, all, |(distance, point)| [*distance, (&point.radius).into()], lines);
    with_cone(own, all, |distance| horizon_slope(dim) * distance, lines)
}

/// The upper and the lower outline of each surface of revolution, centred on its widest circle.
fn embedding(all: &[Profile]) -> Panel {
    let outlines = |half: Line| {
        let upper = both_sides(half.into_iter().rev().collect()).concat();
        vec![upper.iter().map(|&point| mirrored(point, 1)).collect(), upper]
    };
    let place =
        |(_, point): &(Value, HorizonPoint)| [&point.embedding, &point.radius].map(Value::from);
    panel(["X / r₀", "± R / r₀"], all, place, outlines)
}

fn curvature(dim: u32, all: &[Profile]) -> Figure {
    let place = |(distance, point): &(Value, HorizonPoint)| {
        [
            *distance,
            derived([&point.kretschmann, &point.radius], |[scalar, radius]| {
                scalar * radius.powi(4)
            }),
        ]
    };
    let lines =
        |line: Line| vec![line.into_iter().map(|[at, value]| [at.log10(), value]).collect()];
    let own = panel(["log₁₀(s / r₀)", "K R⁴"], all, place, lines);
    Figure {
        name: "curvature",
        caption: "Kretschmann's scalar K on the horizon, times the fourth power of its areal radius R, against the proper distance s from the waist or the pole. \
                  The double cone has 4d²(d − 1)/(d + 1), with d = D − 3.".into(),
        columns: 1,
        panels: vec![with_cone(own, all, |_| double_cone::kretschmann(dim), lines)],
    }
}

const LOGARITHMS: [&str; 2] = ["log₁₀(s / r₀)", "log₁₀(R / r₀)"];

pub(super) fn of_strings(strings: &[Finished<Strings>], control: &Control) -> Result<Vec<Figure>> {
    let (dim, all) = (strings[0].summary.dim, profiles(strings, control)?);
    let horizon = Figure {
        name: "horizon",
        caption: "The areal radius R of the horizon against the proper distance s from the waist. As λ grows, it follows the double cone over ever more scales.".into(),
        columns: 2,
        panels: vec![radii(["s / r₀", "R / r₀"], dim, &all, both_sides), radii(LOGARITHMS, dim, &all, logarithmic)],
    };
    let embedding = Figure {
        name: "embedding",
        caption: "One period of the horizon, from waist to waist, as a surface of revolution about the X axis of flat space. It has the horizon's own distances.".into(),
        columns: 1,
        panels: vec![embedding(&all)],
    };
    Ok(vec![horizon, embedding, curvature(dim, &all)])
}

pub(super) fn of_holes(holes: &[Finished<Holes>], control: &Control) -> Result<Vec<Figure>> {
    let (dim, holes) = (holes[0].summary.dim, profiles(holes, control)?);
    let options = Options { control: control.quiet(), ..Options::default().digits(STRING_DIGITS) };
    let string = |lambda: &&str| {
        let target = Target::lambda(lambda)?;
        profile(&Request::<Strings>::new(dim, &target, &options)?.solve(&target)?, control)
    };
    let strings: Vec<_> = LAMBDAS.iter().map(string).collect::<Result<_>>()?;
    let horizon = Figure {
        name: "horizon",
        caption: "The horizon as a surface of revolution in flat space: of holes, whose exposed axis has the length ℓ, and of strings over one period. \
                  Both end in the same cone. On the right, the areal radius R of the holes against the proper distance s from the pole.".into(),
        columns: 3,
        panels: vec![embedding(&holes), embedding(&strings), radii(LOGARITHMS, dim, &holes, logarithmic)],
    };
    Ok(vec![horizon, curvature(dim, &holes)])
}
