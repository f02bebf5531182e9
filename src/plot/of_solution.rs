//! The figures of one solution.

use std::collections::BTreeMap;

use blackstring_precision::{Bits, Mp, Real};

use super::figure::{Colour, Dataset, Figure, Panel, Style, Value, cell_centres};
use crate::continuation::NodeValue;
use crate::error::Result;
use crate::family::hole::Holes;
use crate::family::string::Strings;
use crate::numerics::spectral::Decay;
use crate::run::{Control, Spread};
use crate::solution::{Coarser, Diagnostics, Finished, Solvable, fields_at, metric_error};

pub(super) const NAMES: [&str; 5] =
    ["patches", "fields", "coefficients", "convergence", "constraint"];
const FIELDS: [&str; 3] = ["A", "B", "C"];

/// A part of the quarter plane, in the coordinates that suit it. It takes x/L and y/L.
struct Region {
    labels: [&'static str; 2],
    place: fn([f64; 2]) -> Option<[f64; 2]>,
}

const REGIONS: [Region; 3] = [
    Region {
        labels: ["log₁₀(w / L)", "angle from x = 0 (degrees)"],
        place: |[x, y]| {
            (x.hypot(y) < 0.2501).then(|| [x.hypot(y).log10(), x.atan2(y).to_degrees()])
        },
    },
    Region { labels: ["x / L", "y / L"], place: |[x, y]| (x < 0.7).then_some([x, y]) },
    Region {
        labels: ["log₁₀(x / L)", "y / L"],
        place: |[x, y]| (0.5..100.0).contains(&x).then(|| [x.log10(), y]),
    },
];
const REGIONS_CAPTION: &str = "From left to right: about the origin, beside the wall x = 0, and far out. Here w² = x² + y², in the coordinates of the grid: for a string x = ∫dr/√f and y = L/2 − z.";

impl Region {
    fn nodes<'a>(&self, of: &'a Diagnostics) -> Vec<([f64; 2], &'a NodeValue<f64>)> {
        let placed = |node: &'a NodeValue<f64>| Some(((self.place)(node.place)?, node));
        let nodes = of.nodes.iter().filter_map(placed);
        nodes.filter(|(place, _)| place.iter().all(|part| part.is_finite())).collect()
    }
}

/// The figures of the grid and its convergence, with that of the `metric` in second place.
pub(super) fn all<F: Solvable>(
    solution: &Finished<F>,
    metric: Figure,
    control: &Control,
) -> Result<Vec<Figure>> {
    let found = solution.fields.diagnostics(&solution.summary, control)?;
    Ok(vec![patches(&found), metric, coefficients(&found), convergence(&found), constraint(&found)])
}

fn patches(found: &Diagnostics) -> Figure {
    let panel = |region: &Region| {
        let mut patches = BTreeMap::<usize, Vec<_>>::new();
        for (place, node) in region.nodes(found) {
            patches.entry(node.patch).or_default().push(place.map(Value::place));
        }
        let dataset = |(patch, nodes)| {
            Dataset::new(format!("patch {patch}"), Style::SmallDots, Colour::Palette(patch), nodes)
        };
        Panel::new(region.labels[0], region.labels[1], patches.into_iter().map(dataset).collect())
    };
    Figure {
        name: "patches",
        caption: format!(
            "The nodes off the horizon; the colour changes from patch to patch. {REGIONS_CAPTION}"
        ),
        columns: REGIONS.len(),
        panels: REGIONS.iter().map(panel).collect(),
    }
}

/// A, B and C at each place, given as ln r or x, and y/L.
fn fields<F: Solvable>(
    solution: &Finished<F>,
    places: impl IntoIterator<Item = [f64; 2]>,
) -> Vec<[Value; 3]> {
    // The second term covers the rounding of the place.
    let error = metric_error::<F>(&solution.summary).to_f64() + 1e-12;
    let widened = |place: [f64; 2]| place.map(|part| Mp::from_real(Bits::new(53), &part));
    let rounded =
        |fields: &[Mp; 3]| fields.each_ref().map(|field| Value { number: field.to_f64(), error });
    fields_at(solution, &places.into_iter().map(widened).collect::<Vec<_>>())
        .iter()
        .map(rounded)
        .collect()
}

/// Places on a string's horizon, as y/L: in geometric steps near the waist, and then evenly up to 1/2.
fn sample_places(solution: &Finished<Strings>) -> Vec<f64> {
    let first = Strings::ln_smallest(&solution.summary).floor().exp() / 2.0;
    let inner = std::iter::successors(Some(first), |y| Some(1.4 * y));
    inner.take_while(|&y| y < 0.03).chain((3..=40).map(|step| f64::from(step) / 80.0)).collect()
}

/// A colour map of each of A, B and C, from their `values` at the `centres` of the cells.
fn field_maps([x, y]: [&str; 2], centres: &[[f64; 2]], values: &[[Value; 3]]) -> Vec<Panel> {
    let map = |field: usize| {
        let cell = |(&[x, y], values): (&[f64; 2], &[Value; 3])| {
            [Value::place(x), Value::place(y), values[field]]
        };
        let cells = centres.iter().zip(values).map(cell).collect();
        Panel::new(x, y, Vec::new()).with_scale(FIELDS[field], cells)
    };
    (0..3).map(map).collect()
}

pub(super) fn hole_metric(hole: &Finished<Holes>) -> Figure {
    let (centres, length) = (cell_centres([[0.0, 0.5], [0.0, 0.5]]), hole.fields.length().to_f64());
    let values = fields(hole, centres.iter().map(|[y, x]| [x * length, 0.5 - y]));
    Figure {
        name: "fields",
        caption: "A, B and C of −A dt² + (dx² + dy²)/B + (1 + x²) C dΩ². The lower edge of each map is the horizon on the left, where A vanishes, and the axis on the right, where C does.".into(),
        columns: 3,
        panels: field_maps(["y / L", "x / L"], &centres, &values),
    }
}

pub(super) fn string_metric(solution: &Finished<Strings>) -> Figure {
    let centres = cell_centres([[0.0, 0.5], [0.0, 1.0]]);
    let values = fields(solution, centres.iter().map(|[z, inverse_r]| [-inverse_r.ln(), 0.5 - z]));
    let maps = field_maps(["z / L", "r₀ / r"], &centres, &values);
    let sample_places = sample_places(solution);
    let on_horizon = fields(solution, sample_places.iter().map(|&y| [0.0, y]));
    let dataset = |field: usize| {
        let point = |(y, values): (&f64, &[Value; 3])| [Value::place(y.log10()), values[field]];
        let points = sample_places.iter().zip(&on_horizon).map(point);
        // B is dashed, since by the zeroth law it differs from A by a constant, which may be small.
        let style = if field == 1 { Style::Dashes } else { Style::Line };
        Dataset::new(FIELDS[field], style, Colour::Palette(field), points)
    };
    let horizon =
        Panel::new("log₁₀(1/2 − z / L)", "field on the horizon", (0..3).map(dataset).collect());
    Figure {
        name: "fields",
        caption: "The metric functions A, B and C. The horizon is the upper edge of each map, and the waist its right end. The last panel follows the horizon into the waist.".into(),
        columns: 2,
        panels: maps.into_iter().chain([horizon.with_legend()]).collect(),
    }
}

fn coefficients(found: &Diagnostics) -> Figure {
    let panel = |(axis, label): (usize, &str)| {
        let dataset = |(patch, decays): (usize, &[Decay; 2])| {
            let points = (0..).zip(&decays[axis].digits).map(|(degree, digits)| {
                [Value::place(f64::from(degree)), Value::logarithm(-digits)]
            });
            Dataset::new(format!("patch {patch}"), Style::Line, Colour::Scale(patch as f64), points)
        };
        let datasets = found.decays.iter().enumerate().map(dataset).collect();
        let panel = Panel::new(label, "log₁₀ |coefficient|", datasets);
        panel.with_scale("patch (0 is the innermost)", Vec::new())
    };
    Figure {
        name: "coefficients",
        caption: "The largest Chebyshev coefficient of each degree or above, on each patch.".into(),
        columns: 2,
        panels: ["radial degree", "angular degree"].into_iter().enumerate().map(panel).collect(),
    }
}

fn convergence(found: &Diagnostics) -> Figure {
    let dataset = |name: &str, colour: Colour, of: fn(&Coarser) -> f64| {
        let point = |stage: &Coarser| [Value::place(stage.points), Value::logarithm(of(stage))];
        Dataset::new(name, Style::LineAndDots, colour, found.stages.iter().map(point))
    };
    let both = vec![
        dataset("residue", Colour::Palette(0), |stage| stage.log10_residue),
        dataset("Smarr's relation", Colour::Palette(1), |stage| stage.log10_smarr),
    ];
    Figure {
        name: "convergence",
        caption: "The same point solved on coarser grids: the largest change of a field from the saved solution, and the deviation from Smarr's relation.".into(),
        columns: 1,
        panels: vec![Panel::new("mean number of points in a direction", "log₁₀ of the deviation", both).with_legend()],
    }
}

fn constraint(found: &Diagnostics) -> Figure {
    let panel = |region: &Region| {
        let mut nodes = region.nodes(found);
        nodes.retain(|(_, node)| node.value.is_finite());
        let ranges = [0, 1].map(|axis| {
            let all = || nodes.iter().map(|(place, _)| place[axis]);
            [all().fold(f64::INFINITY, f64::min), all().fold(f64::NEG_INFINITY, f64::max)]
        });
        let cell = |centre: [f64; 2]| {
            let square = |place: &[f64; 2], axis: usize| {
                ((place[axis] - centre[axis]) / (ranges[axis][1] - ranges[axis][0])).powi(2)
            };
            let all = nodes.iter().map(|(place, node)| (square(place, 0) + square(place, 1), node));
            let (_, nearest) = all.min_by(|one, other| one.0.total_cmp(&other.0))?;
            let [x, y] = centre.map(Value::place);
            Some([x, y, Value::logarithm(nearest.value)])
        };
        let cells = cell_centres(ranges).into_iter().spread(cell).flatten().collect();
        Panel::new(region.labels[0], region.labels[1], Vec::new())
            .with_scale("log₁₀ |constraint|", cells)
    };
    Figure {
        name: "constraint",
        caption: format!(
            "The larger of the two constraints, at the node nearest to each cell. {REGIONS_CAPTION}"
        ),
        columns: REGIONS.len(),
        panels: REGIONS.iter().map(panel).collect(),
    }
}
