//! What each mode of a solution does to its horizon.

use std::f64::consts::FRAC_PI_2;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use blackstring_precision::Real;

use super::drawn::Drawn;
use super::figure::{Colour, Dataset, Figure, Panel, Style, Value};
use super::folder::output;
use super::horizon::{Profile, both_sides, mirrored, profile};
use super::of_bands::bands;
use super::of_spectra::{COMPUTING, NAMES, prepared};
use super::save::save_all;
use crate::accuracy::Estimate;
use crate::analysis::{Perturbable, Shapes, Specimen, Spectrometer, Spectrum};
use crate::error::Result;
use crate::family::plane::{Background, OnPlane, Wall};
use crate::numerics::domain::{Point, Shape};
use crate::numerics::solver::largest;
use crate::physics::lichnerowicz::SPHERE;
use crate::run::{Control, Options};
use crate::solution::{Finished, HorizonPoint};
use crate::stability::{ModeShape, Sample, Sector};
use crate::store::MODE_TABLE;

/// The radii of the table, and its angles.
const SAMPLES: usize = 48;
/// The relative distance from the horizon at which it is sampled. A mode is even there, so that costs its square.
const OFF_HORIZON: f64 = 1e-7;
/// The relative error that the place along the horizon gives a mode.
const PLACE_ERROR: f64 = 1e-5;
/// The largest change of the radius that is drawn, over the radius there.
const AMPLITUDE: f64 = 0.35;
/// An outline goes this many times as far as the change of the radius has a tenth of its greatest size.
const MARGIN: f64 = 2.0;

pub(crate) fn plot_shapes<F: Perturbable + Drawn>(
    solution: &Finished<F>,
    out: &Path,
    options: &Options,
) -> Result<(Spectrum, Vec<PathBuf>)> {
    let (control, summary) = (prepared(out, 0, options)?, &solution.summary);
    let mut spectrometer =
        Spectrometer::<F>::new(std::slice::from_ref(summary), options, &control)?;
    let (computing, quiet) = (control.part(0.0, COMPUTING), control.quiet());
    let mut counted =
        spectrometer.count(solution, &computing.part(0.0, spectrometer.even_share()))?;
    let (even, shapes) =
        spectrometer.even(&mut counted, true, &computing.part(0.0, spectrometer.even_share()))?;
    let spectrum =
        spectrometer.completed(&counted, Some(even), &computing)?.with_bands(&spectrometer.phases);

    let (specimen, mut figures) = (&counted.specimen, Vec::new());
    let horizon = profile(&specimen.solution, &quiet)?;
    for (kind, (values, _)) in
        spectrum.kinds().into_iter().enumerate().filter(|(_, (values, _))| !values.is_empty())
    {
        let of_mode = |(value, shape): (&Estimate, _)| {
            let label = format!(
                "{} = {}",
                ["k² r₀²", "Ω r₀"][kind],
                value.rounded(4).unwrap_or_else(|| value.to_string())
            );
            deformation(specimen, shape, (&horizon, &label), &quiet)
        };
        figures.push(Figure {
            name: NAMES[kind],
            caption: "One row for each mode. On the right, its change δR/R of the horizon's areal radius, against the proper distance s from the waist or the pole. \
                      It is weighted: multiplied by the power of R by which modes grow inwards, or only the waist would show. On the left, the horizon with that weighted change added and taken away. \
                      The change is that on the solution's own horizon, in harmonic gauge, and for a growing mode at one advanced time."
                .into(),
            columns: 2,
            panels: values.iter().zip(&shapes[kind]).map(of_mode).collect::<Result<Vec<_>>>()?.into_iter().flatten().collect(),
        });
    }
    figures.extend(bands(&spectrum, specimen.solution.fields.length().to_f64(), &quiet)?);
    let rows = table(specimen, &shapes, &quiet)?;
    let (title, table) = (
        format!("The modes in D = {}, at {}", summary.dim, summary.target),
        output(MODE_TABLE, |file| write_table(&rows, file)),
    );
    Ok((
        spectrum,
        save_all(
            out,
            (&title, Some(&summary.dim)),
            &figures,
            Some(table),
            &control.part(COMPUTING, 1.0),
        )?,
    ))
}

/// The outline of the horizon in one mode, and the change of its radius.
fn deformation<F: Perturbable>(
    specimen: &Specimen<F>,
    shape: &ModeShape,
    (horizon, label): (&Profile, &str),
    control: &Control,
) -> Result<[Panel; 2]> {
    let background = specimen.perturbed(Sector::Even)?;
    let (innermost, wall) = (
        F::Layout::innermost(&background.fields.convert::<f64>(())),
        background.fields.layout.wall(),
    );
    let place = |along: f64| match (&innermost, wall, along.max(OFF_HORIZON)) {
        (Shape::Collar { outer, width }, Wall::Axis, angle) => {
            Point { ln_scale: outer - width + OFF_HORIZON, x: angle.sin(), y: angle.cos().abs() }
        }
        (Shape::Collar { outer, width }, _, from_arc) => {
            Point { ln_scale: outer - width + from_arc, x: OFF_HORIZON, y: 1.0 }
        }
        (Shape::Core { outer }, ..) if along == 0.0 => {
            Point { ln_scale: outer + OFF_HORIZON.ln(), x: OFF_HORIZON, y: 1.0 }
        }
        _ => Point { ln_scale: along.ln(), x: OFF_HORIZON, y: 1.0 },
    };
    let places: Vec<_> = horizon.points.iter().map(|(_, point)| place(point.along)).collect();
    let samples = shape.at(&background, (), &places, &control.cancel)?;
    // At a pole R vanishes, and the length of the axis takes its place.
    let pinch = specimen.solution.summary.quantities[F::PINCH].to_f64();
    let power = f64::from(background.fields.d() + 1) / 2.0 + shape.exponent[0].to_f64();
    // The distance, R and the weighted δR/R.
    let of_point = |((distance, point), of): (&(Value, HorizonPoint), &Sample<f64>)| {
        let radius = Value::from(&point.radius);
        let weight =
            (radius.number / pinch).hypot(if F::BIFURCATES { 0.0 } else { 1.0 }).powf(power) / 2.0;
        let relative = PLACE_ERROR + power * radius.error / radius.number.max(pinch);
        let error = (of.errors[SPHERE] + relative * of.h[SPHERE].abs()) * weight;
        [*distance, radius, Value { number: of.h[SPHERE] * weight, error }]
    };
    let all: Vec<[Value; 3]> = horizon.points.iter().zip(&samples).map(of_point).collect();

    let size = |[.., change]: &[Value; 3]| change.number.abs();
    let most = largest((), all.iter().map(size));
    let reach =
        MARGIN * all.iter().rfind(|of| size(of) > most / 10.0).map_or(0.0, |of| of[0].number);
    let shown: Vec<_> = all.iter().filter(|of| of[0].number <= reach).collect();
    let unit = AMPLITUDE / largest((), shown.iter().map(|of| of[2].number));
    let outline = |name: &str, style, colour, sign: f64| {
        let moved = |[distance, radius, change]: &&[Value; 3]| {
            let error = 2.0 * radius.error + radius.number * unit * change.error * sign.abs();
            [
                *distance,
                Value { number: radius.number * (1.0 + sign * unit * change.number), error },
            ]
        };
        let half: Vec<_> = shown.iter().map(moved).collect();
        let upper = if F::BIFURCATES { both_sides(half).concat() } else { half };
        [upper.iter().map(|&point| mirrored(point, 1)).collect(), upper]
            .map(|line: Vec<_>| Dataset::new(name, style, colour, line))
    };
    let outlines = [
        outline("horizon", Style::Line, Colour::Black, 0.0),
        outline("plus the mode", Style::Line, Colour::Palette(0), 1.0),
        outline("minus the mode", Style::Dashes, Colour::Palette(1), -1.0),
    ];

    let weighted = |[distance, _, change]: &[Value; 3]| [distance.log10(), *change];
    let change = Dataset::new(label, Style::Line, Colour::Palette(0), all.iter().map(weighted));
    Ok([
        Panel::new("s / r₀", "± R / r₀", outlines.into_iter().flatten().collect()).with_legend(),
        Panel::new("log₁₀(s / r₀)", "weighted δR / R", vec![change]).with_legend(),
    ])
}

/// The kind and the number of a mode, a place, and the mode there.
type Row = (&'static str, usize, [f64; 2], Sample<f64>);

/// On a grid that is even in ln w and in the angle.
fn table<F: Perturbable>(
    specimen: &Specimen<F>,
    shapes: &Shapes,
    control: &Control,
) -> Result<Vec<Row>> {
    let background = specimen.perturbed(Sector::Even)?;
    let length = background.fields.length.to_f64();
    let inner = match F::Layout::innermost(&background.fields.convert::<f64>(())) {
        Shape::Collar { outer, width } => outer - width,
        Shape::Core { outer } => outer - 2.0,
        _ => 0.0,
    };
    let place = |index: usize| {
        let [radial, angular] =
            [index % SAMPLES, index / SAMPLES].map(|at| (at as f64 + 0.5) / SAMPLES as f64);
        let (y, x) = (angular * FRAC_PI_2).sin_cos();
        Point { ln_scale: inner + radial * (length.ln() - inner), x, y }
    };
    let places: Vec<_> = (0..SAMPLES * SAMPLES)
        .map(place)
        .filter(|point| point.unscaled()[1] < length / 2.0)
        .collect();
    let mut rows = Vec::new();
    for (kind, shapes) in ["negative_mode", "growth_rate"].into_iter().zip(shapes) {
        for (number, shape) in (1..).zip(shapes) {
            let samples = shape.at(&background, (), &places, &control.cancel)?;
            rows.extend(
                places.iter().zip(samples).map(|(point, of)| (kind, number, point.unscaled(), of)),
            );
        }
    }
    Ok(rows)
}

fn write_table(rows: &[Row], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "kind,number,x,y,lapse,radius,P,S_xx,S_xy,S_yy,V_x,V_y,Q,error")?;
    rows.iter().try_for_each(|(kind, number, [x, y], Sample { metric, h, errors })| {
        let ([lapse, _, radius], error) = (metric.map(f64::exp), largest((), *errors));
        let h = h.map(|part| Estimate::new(&part, &error).value().to_string()).join(",");
        // Twice the error leaves room for the rounding of any component at its place.
        let bound = Estimate::new(&0.0, &(2.0 * error));
        writeln!(
            out,
            "{kind},{number},{x:.14e},{y:.14e},{lapse:.7e},{radius:.7e},{h},{}",
            bound.error()
        )
    })
}
