//! How the errors fall along a sequence of finer and finer grids.

use serde::Serialize;

/// The finest so many rows give the rate, since the coarse ones may not yet follow the law.
const FITTED_ROWS: usize = 4;

/// The law that the errors of one column follow, in one sequence of resolutions.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Convergence {
    /// The heading of the column.
    pub column: String,
    /// The lines of the sequence, from the coarsest to the finest.
    pub lines: Vec<usize>,
    /// The law that fits better. It describes those rows, and has no bound.
    #[serde(flatten)]
    pub law: Law,
}

/// How an error falls with the number N of points, or with one over the step.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Law {
    /// Like N to the minus this power.
    Order(f64),
    /// By this many digits for each further point.
    DigitsPerPoint(f64),
}

/// The slope of the line of least squares, and the sum of the squares that it leaves.
fn line(points: &[[f64; 2]], abscissa: fn(f64) -> f64) -> [f64; 2] {
    let points: Vec<[f64; 2]> = points.iter().map(|&[x, y]| [abscissa(x), y]).collect();
    let mean = [0, 1]
        .map(|axis| points.iter().map(|point| point[axis]).sum::<f64>() / points.len() as f64);
    let moment = |one: usize, other: usize| -> f64 {
        points.iter().map(|point| (point[one] - mean[one]) * (point[other] - mean[other])).sum()
    };
    let slope = moment(0, 1) / moment(0, 0);
    [slope, moment(1, 1) - slope * moment(0, 1)]
}

/// The law of some `errors`, each as N and log₁₀ of its size, by rising N. It takes two.
pub(super) fn law(errors: &[[f64; 2]]) -> Option<Law> {
    // Past the least error, rounding has taken over.
    let least =
        (0..errors.len()).min_by(|&one, &other| errors[one][1].total_cmp(&errors[other][1]))?;
    let falling = if least > 0 { &errors[..=least] } else { errors };
    let finest = &falling[falling.len().saturating_sub(FITTED_ROWS)..];
    let [[_, of_power], [_, of_exponential]] = [f64::log10, |x| x].map(|axis| line(falling, axis));
    let rate = |abscissa, unit: f64| {
        Some((-line(finest, abscissa)[0] * unit).round() / unit + 0.0)
            .filter(|rate| rate.is_finite())
    };
    match falling.len() > 2 && least > 0 && of_exponential < of_power {
        true => rate(|x| x, 1e4).map(Law::DigitsPerPoint),
        false => rate(f64::log10, 1e2).map(Law::Order),
    }
}
