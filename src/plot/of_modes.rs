//! The shapes of a solution's modes, and the spectrum along a branch.

use std::f64::consts::{LOG10_E, PI};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use blackstring_precision::Scalar;

use super::drawn::{Drawn, symbols};
use super::figure::{CELLS, Colour, Dataset, Figure, Panel, Style, Value, cell_centres, derived};
use super::folder::{output, require_room};
use super::save::{afford_drawing, save_all};
use crate::accuracy::Estimate;
use crate::analysis::{Perturbable, Shapes, Spectrometer, Spectrum, spiral};
use crate::continuation::{Estimates, Record};
use crate::error::Result;
use crate::physics::double_cone::{band_edge, frequency};
use crate::physics::lichnerowicz::SPHERE;
use crate::run::{Control, Options};
use crate::solution::Finished;
use crate::stability::{COMPONENTS, ModeShape, SAMPLES};
use crate::store::{Folder, MODE_TABLE, spectra, write_spectra};

/// The figures of each kind of mode, and the table.
const NAMES: [&str; 3] = ["negative-modes", "growing-modes", "modes"];
/// The share of the progress that comes before the drawing.
const COMPUTING: f64 = 0.95;
const _: () = assert!(CELLS == SAMPLES);

fn prepared(out: &Path, spectra: usize, options: &Options) -> Result<Control> {
    let control = options.control.for_call();
    afford_drawing(&control)?;
    require_room(out, &NAMES, spectra).map(|()| control)
}

pub(crate) fn plot_shapes<F: Perturbable>(
    solution: &Finished<F>,
    out: &Path,
    options: &Options,
) -> Result<(Spectrum, Vec<PathBuf>)> {
    let (control, summary) = (prepared(out, 0, options)?, &solution.summary);
    let mut spectrometer =
        Spectrometer::<F>::new(std::slice::from_ref(summary), options, &control)?;
    let (spectrum, shapes) =
        spectrometer.spectrum(solution, true, &control.part(0.0, COMPUTING))?;
    let title = format!("The modes in D = {}, at {}", summary.dim, summary.target);
    let (figures, table) =
        (maps(&spectrum, &shapes), output(MODE_TABLE, |file| write_shapes(&shapes, file)));
    Ok((spectrum, save_all(out, &title, &figures, Some(table), &control.part(COMPUTING, 1.0))?))
}

fn maps(spectrum: &Spectrum, shapes: &Shapes) -> Vec<Figure> {
    let kinds = [("k² r₀²", &spectrum.negative_modes), ("Ω r₀", &spectrum.growth_rates)];
    let figure = |(kind, (symbol, values)): (usize, (&str, &Vec<Estimate>))| {
        let panel = |(value, shape): (&Estimate, &ModeShape)| {
            let centres = cell_centres([shape.range.map(|ln_w| ln_w * LOG10_E), [0.0, 90.0]]);
            let cells = centres.into_iter().zip(&shape.samples).map(|([across, up], sample)| {
                let of =
                    sample.as_ref().map(|of| [of.h[SPHERE], of.error].map(|part| part * of.weight));
                let [number, error] = of.unwrap_or([f64::NAN; 2]);
                [Value::place(across), Value::place(up), Value { number, error }]
            });
            let label = format!(
                "Q at {symbol} = {}",
                value.rounded(4).unwrap_or_else(|| value.to_string())
            );
            Panel::new("log₁₀ (w / r₀)", "angle from y = 0 in degrees", Vec::new())
                .with_scale(label, cells.collect())
        };
        Figure {
            name: NAMES[kind],
            caption: "Each mode's change of the sphere, Q = 2δR/R, about the waist or the centre of the hole. \
                      It is multiplied by the power of R by which modes grow inwards, and a growing mode is \
                      divided by the lapse to the power Ω/κ. modes.csv has all components."
                .into(),
            columns: values.len().min(2),
            panels: values.iter().zip(&shapes[kind]).map(panel).collect(),
        }
    };
    kinds
        .into_iter()
        .enumerate()
        .filter(|(_, (_, values))| !values.is_empty())
        .map(figure)
        .collect()
}

fn write_shapes(shapes: &Shapes, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "kind,number,x,y,lapse,radius,{},error", COMPONENTS.join(","))?;
    for (kind, shapes) in ["negative_mode", "growth_rate"].into_iter().zip(shapes) {
        for (number, shape) in (1..).zip(shapes) {
            for of in shape.samples.iter().flatten() {
                let ([x, y], [lapse, radius]) = (of.place, of.metric);
                // Twice the error leaves room for the rounding of any component at its place.
                let error = Estimate::new(&0.0, &(2.0 * of.error));
                let h =
                    of.h.map(|part| Estimate::new(&part, &of.error).value().to_string()).join(",");
                let (number, error): (u32, _) = (number, error.error());
                writeln!(
                    out,
                    "{kind},{number},{x:.14e},{y:.14e},{lapse:.7e},{radius:.7e},{h},{error}"
                )?;
            }
        }
    }
    Ok(())
}

pub(crate) fn plot_spectra<F: Perturbable + Drawn>(
    folder: &Folder<F>,
    out: &Path,
    options: &Options,
) -> Result<(Vec<Spectrum>, Vec<PathBuf>)> {
    let (control, points) = (prepared(out, folder.points.len(), options)?, &folder.points);
    let all = spectra(folder, Some(out), options, &control.part(0.0, COMPUTING))?;
    let table = output(MODE_TABLE, |file| write_spectra::<F>(file, points, &all));
    let title = format!("{} in D = {}: its unstable modes", F::TITLE, points[0].dim);
    let figures = along_branch::<F>(points, &all, &control);
    Ok((all, save_all(out, &title, &figures, Some(table), &control.part(COMPUTING, 1.0))?))
}

/// What is drawn of a point's n-th mode.
type Height<'a, F> = &'a dyn Fn(&Record<F>, &Spectrum, usize) -> Option<Value>;

fn along_branch<F: Perturbable + Drawn>(
    points: &[Record<F>],
    spectra: &[Spectrum],
    control: &Control,
) -> Vec<Figure> {
    let (dim, turns) = (points[0].dim, spiral::<F>(points, &control.cancel).turning_points);
    let across = |of: &Estimates<F>| derived([&of[F::PINCH]], |[pinch]| pinch.recip()).log10();
    let [pinch, unit] = symbols(F::PINCH);
    // One curve for each mode, the turning points of a quantity, and what the double cone gives.
    let panel = |label: &str, value: Height<'_, F>, turning, cone: Option<f64>| {
        let curve = |number: usize| {
            let each = points.iter().zip(spectra);
            let each = each.filter_map(|(point, of)| {
                Some([across(&point.quantities), value(point, of, number)?])
            });
            Dataset::new("modes", Style::LineAndDots, Colour::Palette(0), each)
        };
        let mut datasets: Vec<_> =
            (0..).map(curve).take_while(|of| !of.points.is_empty()).collect();
        let heights =
            || datasets.iter().flat_map(|of| &of.points).map(|point| point[1].number).chain(cone);
        let ends = [heights().fold(0.0, f64::min), heights().fold(0.0, f64::max)];
        let mark = |at: Value| {
            Dataset::new(
                "turning point",
                Style::Dashes,
                Colour::Black,
                ends.map(|end| [at, Value::place(end)]),
            )
        };
        datasets.extend(
            turns
                .iter()
                .filter(|turn| turn.of == turning)
                .map(|turn| mark(across(&turn.quantities))),
        );
        let level = |cone| {
            [&points[0], &points[points.len() - 1]]
                .map(|end| [across(&end.quantities), Value::place(cone)])
        };
        datasets.extend(cone.map(|cone| {
            Dataset::new("double cone", Style::Dashes, Colour::Palette(1), level(cone))
        }));
        Panel::new(format!("log₁₀ ({unit} / {pinch})"), label, datasets)
    };
    let (of, half) = (F::COMMON, dim as i32 - 4);
    let size = |_: &Record<F>, modes: &Spectrum, at: usize| {
        Some(Value::from(modes.negative_modes.get(at)?).log10())
    };
    let ratio = |_: &Record<F>, modes: &Spectrum, at: usize| {
        let pair = [modes.negative_modes.get(at)?, modes.negative_modes.get(at + 1)?];
        Some(derived(pair, |[first, second]| first / second).log10())
    };
    let rate = |point: &Record<F>, modes: &Spectrum, at: usize| {
        let inputs = [modes.growth_rates.get(at)?, &point.quantities[of.temperature]];
        Some(derived(inputs, |[rate, temperature]| (rate / temperature).mul_int(2).div_int(half)))
    };
    let tower = frequency(&1.0, dim).map(|frequency| 2.0 * PI / frequency * LOG10_E);
    let figure = |kind: usize, caption: &str, mut panels: Vec<Panel>| {
        panels.retain(|panel| panel.datasets.first().is_some_and(|first| first.name == "modes"));
        (!panels.is_empty()).then(|| Figure {
            name: NAMES[kind],
            caption: caption.into(),
            columns: panels.len(),
            panels,
        })
    };
    let negative = figure(
        0,
        "The negative modes, and the ratio of each to the next. One comes or goes at each turning point of \
         the temperature, the upright lines. A level line is the ratio on the double cone.",
        vec![
            panel("log₁₀ (k² r₀²)", &size, of.temperature, None),
            panel("log₁₀ (k² / next k²)", &ratio, of.temperature, tower),
        ],
    );
    let growing = figure(
        1,
        "The growth rates, over the surface gravity κ. One comes or goes at each turning point of the mass, \
         the upright lines. A level line is the edge of the double cone's band.",
        vec![panel("Ω / κ", &rate, of.mass, band_edge(dim))],
    );
    negative.into_iter().chain(growing).collect()
}
