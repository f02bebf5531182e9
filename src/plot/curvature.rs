//! The curvature along the horizon, against the double cone's.

use blackstring_precision::Scalar;

use super::figure::{Colour, Dataset, Figure, Panel, Style, Value, derived};
use super::horizon::{HorizonProfile, least_distance, widened};
use crate::accuracy::Estimate;
use crate::error::Result;
use crate::physics::double_cone;
use crate::run::{Control, Options};
use crate::solution::{Finished, Request, Solvable, kretschmann_at};

/// The most points of one horizon.
const MOST_POINTS: usize = 120;
const LEAST_DIGITS: u32 = 6;
/// The largest error that a point may have, as a share of itself or of the cone's value.
const MOST_ERROR: f64 = 0.05;

/// Second derivatives cost digits, so a solution that has few is solved again.
fn sharpened<F: Solvable>(solution: &Finished<F>, control: &Control) -> Result<Finished<F>> {
    let summary = &solution.summary;
    if summary.field_error.is_below(LEAST_DIGITS) {
        return Ok(solution.clone());
    }
    let options = Options { control: control.quiet(), ..Options::default().digits(LEAST_DIGITS) };
    Request::new(summary.dim, &summary.target, &options)?
        .prepare()?
        .solve(&summary.target, Some(solution))
}

pub(super) fn figure<F: Solvable>(
    solutions: &[Finished<F>],
    profiles: &[HorizonProfile],
    control: &Control,
) -> Result<Figure> {
    let cone = double_cone::kretschmann(solutions[0].summary.dim);
    let dataset = |(index, (solution, profile)): (usize, (&Finished<F>, &HorizonProfile))| {
        let stride = profile.places.len().div_ceil(MOST_POINTS);
        let chosen = || profile.places.iter().zip(&profile.points).skip(1).rev().step_by(stride);
        let places = widened(chosen().map(|(&y, _)| [0.0, y]));
        let found = kretschmann_at(&sharpened(solution, control)?, &places, &control.quiet())?;
        let points = chosen().zip(&found).map(|((_, [distance, radius]), curvature)| {
            let radius = Estimate::new(&radius.number, &radius.error);
            [
                distance.log10(),
                derived([curvature, &radius], |[curvature, radius]| curvature * radius.powi(4)),
            ]
        });
        let sharp = points.filter(|[_, value]| value.error < MOST_ERROR * cone.max(value.number));
        Ok(Dataset::new(&profile.name, Style::Line, Colour::Palette(index), sharp))
    };
    let mut datasets: Vec<Dataset> =
        solutions.iter().zip(profiles).enumerate().map(dataset).collect::<Result<_>>()?;
    let line = [least_distance(profiles).log10(), 0.5].map(|at| [at, cone].map(Value::place));
    datasets.push(Dataset::new("double cone", Style::Dashes, Colour::Black, line));
    Ok(Figure {
        name: "curvature",
        caption: "Kretschmann's scalar K on the horizon, times the fourth power of its areal radius R, against the proper distance s from the waist or the pole. \
                  The double cone has 4d²(d − 1)/(d + 1), with d = D − 3. A curve leaves out what its errors would blur.".into(),
        columns: 1,
        panels: vec![Panel::new("log₁₀(s / r₀)", "K R⁴", datasets).with_legend()],
    })
}
