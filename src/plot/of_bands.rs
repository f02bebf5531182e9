//! The modes of one solution against their Bloch phase.

use std::f64::consts::TAU;

use blackstring_precision::Real;

use super::figure::{Colour, Dataset, Figure, Panel, Style, Value};
use super::of_growth::rates;
use super::of_spectra::NAMES;
use crate::analysis::Spectrum;
use crate::continuation::DEFAULT_FAMILY;
use crate::error::Result;
use crate::physics::small_hole::chain_rate;
use crate::run::Control;

const STEPS: u32 = 50;

/// The rates and the k² that are known in closed form, each with its name: those of the uniform
/// string for a string, and Newton's attraction for a hole. The circle has this `length`.
fn known(spectrum: &Spectrum, length: f64, control: &Control) -> Result<[Vec<Dataset>; 2]> {
    let dataset = |name, points: Vec<[Value; 2]>| {
        vec![Dataset::new(name, Style::Dashes, Colour::Black, points)]
    };
    let dim = spectrum.heading.dim;
    if spectrum.heading.family != DEFAULT_FAMILY {
        let mass = spectrum.quantities.get("mass").map_or(f64::NAN, |mass| mass.to_f64());
        let at = |step: u32| f64::from(step) / f64::from(2 * STEPS);
        let newton = (0..=STEPS)
            .map(at)
            .map(|bloch| [bloch, chain_rate(dim, (mass, length), TAU * bloch)].map(Value::place));
        return Ok([Vec::new(), dataset("point masses", newton.collect())]);
    }
    let (curve, k_gl) = (rates(&dim.into(), control)?.1, TAU / length);
    // A ripple of k and one of k_GL - k have the same phase.
    let folded =
        |k: &Value| Value { number: (k.number / k_gl).min(1.0 - k.number / k_gl), error: 1e-6 };
    let negative = curve.iter().map(|[k, _]| {
        [folded(k), Value { number: k_gl * k_gl - k.number * k.number, error: 1e-5 }]
    });
    let growing = curve.iter().map(|[k, rate]| [folded(k), *rate]);
    Ok([
        dataset("uniform string", negative.collect()),
        dataset("uniform string", growing.collect()),
    ])
}

/// There is none unless it has a band of a phase above 0.
pub(super) fn bands(spectrum: &Spectrum, length: f64, control: &Control) -> Result<Option<Figure>> {
    let mut all: Vec<_> = spectrum.bands.iter().filter(|band| !band.has_phase(&0.into())).collect();
    all.sort_by_key(|band| band.bloch.to_rational());
    if all.is_empty() {
        return Ok(None);
    }
    let panel = |(kind, mut known): (usize, Vec<Dataset>)| {
        let band = |number: usize| {
            let points = all.iter().filter_map(|band| {
                Some([
                    Value::place(f64::from_decimal((), &band.bloch)),
                    band.kinds()[kind].0.get(number)?.into(),
                ])
            });
            Dataset::new(
                format!("band {}", number + 1),
                Style::LineAndDots,
                Colour::Palette(number),
                points,
            )
        };
        let mut datasets: Vec<_> = (0..).map(band).take_while(|of| !of.points.is_empty()).collect();
        let even = spectrum.kinds()[kind].0.iter().map(|value| [Value::place(0.0), value.into()]);
        datasets.push(Dataset::new("even modes", Style::Rings, Colour::Black, even));
        // Near the merger point the k² span many decades.
        let is_wide = kind == 0
            && datasets
                .iter()
                .flat_map(|of| &of.points)
                .any(|[_, value]| value.number > 30.0 * (TAU / length).powi(2));
        if is_wide {
            datasets
                .iter_mut()
                .flat_map(|of| &mut of.points)
                .for_each(|[_, value]| *value = value.log10());
        } else {
            datasets.append(&mut known);
        }
        Panel::new(
            "q L / 2π",
            if is_wide { "log₁₀(k² r₀²)" } else { ["k² r₀²", "Ω r₀"][kind] },
            datasets,
        )
        .with_legend()
    };
    Ok(Some(Figure {
        name: NAMES[3],
        caption: "The negative modes and the growth rates of perturbations that gain the phase qL from one period to the next. At 0.5 they fit on a circle of twice the length.".into(),
        columns: 2,
        panels: known(spectrum, length, control)?.into_iter().enumerate().map(panel).collect(),
    }))
}
