//! Figures in units of the circle.

use super::axis::superscript;
use super::figure::{Figure, Panel};
use crate::solution::Circle;

/// How a label writes each unit, and the quantity that has it.
const UNITS: [(&str, &str); 5] = [
    (" / M₀", "mass"),
    (" / n₀", "tension"),
    (" / T₀", "temperature"),
    (" / S₀", "entropy"),
    (" / r₀", "r_max"),
];

/// The new label of an axis whose label ends in a unit, the factor of its values, and their shift.
fn axis(label: &str, circle: &Circle) -> Option<(String, f64, f64)> {
    let (unit, quantity) = UNITS.into_iter().find(|(unit, _)| label.contains(unit))?;
    let ((symbol, rest), factor) = (label.split_once(unit)?, circle.factor(quantity).to_f64());
    let heading = circle.heading(quantity);
    let power = superscript(heading.split_once('^').map_or("", |(_, power)| power));
    let label = match quantity {
        "tension" => format!("{symbol}{rest}"),
        "temperature" => format!("{symbol} L{rest}"),
        "r_max" => format!("{symbol} / L{rest}"),
        _ => format!("G {symbol} / L{power}{rest}"),
    };
    match rest {
        // A departure from 1 is relative, and so has no unit.
        " − 1" => None,
        ")" if symbol.starts_with("ln(") => Some((label, 1.0, factor.ln())),
        ")" => Some((label, 1.0, factor.log10())),
        _ => Some((label, factor, 0.0)),
    }
}

fn convert(panel: &mut Panel, circle: &Circle) {
    for side in 0..2 {
        let Some((label, factor, shift)) = axis(&panel.labels[side], circle) else { continue };
        panel.labels[side] = label;
        let points = panel.datasets.iter_mut().flat_map(|dataset| &mut dataset.points);
        let cells = panel.cells.iter_mut().map(|cell| &mut cell[side]);
        for value in points.map(|point| &mut point[side]).chain(cells) {
            let rounding = 4.0 * f64::EPSILON * ((factor * value.number).abs() + shift.abs());
            value.number = factor * value.number + shift;
            value.error = factor * value.error + rounding;
        }
    }
    panel.insets.iter_mut().for_each(|inset| convert(inset, circle));
}

/// Converts every axis that is a ratio or a length.
pub(super) fn in_circle_units(figure: &mut Figure, circle: &Circle) {
    let labels = |figure: &Figure| {
        figure.panels.iter().map(|panel| panel.labels.clone()).collect::<Vec<_>>()
    };
    let before = labels(figure);
    figure.panels.iter_mut().for_each(|panel| convert(panel, circle));
    if labels(figure) != before {
        figure.caption += " The axes are converted from ratios to units of the circle.";
    }
}
