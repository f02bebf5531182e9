//! The coefficients of the onset against the dimension.

use std::path::{Path, PathBuf};

use blackstring_precision::Decimal;

use super::figure::{Colour, Dataset, Figure, Panel, Style, Value};
use super::folder::require_room;
use super::save::{COMPUTING, afford_drawing, save_all};
use crate::accuracy::{Estimate, Goal};
use crate::error::{Error, Result};
use crate::run::{Control, Options, Stage};
use crate::uniform::{
    CriticalDimensions, Onset, OnsetTerm, coefficients, critical_dimensions, require_order,
};

const NAMES: [&str; 2] = ["onset", "onset-orders"];
/// The digits of the coefficients, which are more than a figure resolves.
const DIGITS: u32 = 4;
/// The last dimension of the first figure, a little past both critical dimensions.
const NEAR: u32 = 16;

/// The orders that a legend has room for.
const MOST_IN_LEGEND: usize = 3;

type Getter = fn(&OnsetTerm) -> &Estimate;

const QUANTITIES: [(&str, Getter); 4] = [
    ("mass", |of| &of.mass),
    ("temperature", |of| &of.temperature),
    ("entropy", |of| &of.entropy),
    ("tension", |of| &of.tension),
];

/// Fails now, and not after other work, if [`plot_onset`] could not write into `out`.
pub(crate) fn require_room_for_onset(out: &Path) -> Result<()> {
    require_room(out, &NAMES, 0)
}

/// Draws the coefficients of [`onset`](crate::onset) up to `order` against D, with the two
/// critical dimensions marked, into the folder `out`.
///
/// Returns the files that it wrote, with `index.html` first. Of `options`, the listeners, the
/// cancel token and the memory count.
pub fn plot_onset(order: u32, out: &Path, options: &Options) -> Result<Vec<PathBuf>> {
    let control = options.control.for_call().part(0.0, COMPUTING);
    require_order(order)?;
    afford_drawing(&control)?;
    require_room_for_onset(out)?;
    let (zeros, _) = critical_dimensions(Goal::aiming_at(2 * DIGITS), &control.quiet())?;
    let share = 1.0 / f64::from(order);
    let near = sweep((20..=4 * NEAR).map(|quarters| 25 * quarters), 2, &control.part(0.0, share))?;
    let dims = (5..20).chain((20..40).step_by(2)).chain((40..=100).step_by(5));
    let all = sweep(dims.map(|dim| 100 * dim), order, &control.part(share, 1.0))?;
    let figures = [lowest_order(&near, &zeros), all_orders(&all, &zeros)];
    let title = "The onset of the non-uniform branch";
    save_all(out, (title, None), &figures, None, &options.control.part(COMPUTING, 1.0))
}

/// The onset in each dimension D, given as 100 D.
fn sweep(
    hundredths: impl Iterator<Item = u32>,
    order: u32,
    control: &Control,
) -> Result<Vec<Onset>> {
    let (dims, mut found): (Vec<u32>, _) = (hundredths.collect(), Vec::new());
    for dim in &dims {
        let done = found.len();
        control.part(done as f64 / dims.len() as f64, 1.0).begin(Stage::Points { done })?;
        let dim = format!("{dim}e-2")
            .parse::<Decimal>()
            .map_err(|cause| Error::BadInput(cause.to_string()))?;
        found.push(coefficients(&dim, order, Goal::aiming_at(DIGITS), &control.quiet())?.0);
    }
    Ok(found)
}

fn place(of: &Onset) -> Value {
    Value::place(of.dim.to_rational().to_f64())
}

/// The critical dimension at which a quantity's coefficient of ε² vanishes.
fn zero<'a>(name: &str, zeros: &'a CriticalDimensions) -> Option<&'a Estimate> {
    match name {
        "mass" | "entropy" => Some(&zeros.microcanonical),
        "temperature" => Some(&zeros.canonical),
        _ => None,
    }
}

fn lowest_order(points: &[Onset], zeros: &CriticalDimensions) -> Figure {
    let panel = |(name, get): (&str, Getter)| {
        let curve = points.iter().map(|of| [place(of), get(&of.terms[0]).into()]);
        let axis = [5, NEAR].map(|dim| [Value::place(dim.into()), Value::place(0.0)]);
        let mut datasets = vec![
            Dataset::new("coefficient of ε²", Style::Line, Colour::Palette(0), curve),
            Dataset::new("0", Style::Dashes, Colour::Black, axis),
        ];
        datasets.extend(zero(name, zeros).map(|at| {
            let label = format!("D = {:.4}", at.to_f64());
            Dataset::new(label, Style::Dots, Colour::Palette(1), [[at.into(), Value::place(0.0)]])
        }));
        Panel::new("D", format!("{name}_2"), datasets).with_legend()
    };
    Figure {
        name: NAMES[0],
        caption: format!(
            "The coefficients of ε² at fixed L, where ε = ln(Rₘₐₓ/Rₘᵢₙ)/2. The transition is of first \
             order below D = {} at fixed mass, and below D = {} at fixed temperature.",
            zeros.microcanonical, zeros.canonical
        ),
        columns: 2,
        panels: QUANTITIES.map(panel).into(),
    }
}

fn all_orders(points: &[Onset], zeros: &CriticalDimensions) -> Figure {
    let is_few = points[0].terms.len() <= MOST_IN_LEGEND;
    let panel = |(name, get): (&str, Getter)| {
        let size = |of: &Onset, index: usize| {
            let value = Value::from(get(&of.terms[index]));
            [place(of), Value { number: value.number.abs(), ..value }.log10()]
        };
        let dataset = |(index, term): (usize, &OnsetTerm)| {
            let curve = points.iter().map(|of| size(of, index));
            let colour =
                if is_few { Colour::Palette(index) } else { Colour::Scale(term.order.into()) };
            Dataset::new(format!("order {}", term.order), Style::Line, colour, curve)
        };
        let mut datasets: Vec<Dataset> = points[0].terms.iter().enumerate().map(dataset).collect();
        let sizes =
            || datasets.iter().flat_map(|dataset| &dataset.points).map(|point| point[1].number);
        let ends = [sizes().fold(f64::MAX, f64::min), sizes().fold(f64::MIN, f64::max)];
        datasets.extend(zero(name, zeros).map(|at| {
            let line = ends.map(|end| [at.into(), Value::place(end)]);
            Dataset::new("critical D", Style::Dashes, Colour::Black, line)
        }));
        let panel = Panel::new("D", format!("log₁₀ |coefficient of the {name}|"), datasets);
        if is_few { panel.with_legend() } else { panel.with_scale("order", Vec::new()) }
    };
    Figure {
        name: NAMES[1],
        caption: "The size of the coefficient of each order, up to D = 100. A dip lies beside a \
                  change of sign, and a dashed line marks a critical dimension."
            .into(),
        columns: 2,
        panels: QUANTITIES.map(panel).into(),
    }
}
