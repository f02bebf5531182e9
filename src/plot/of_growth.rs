//! The growth rate against the wavenumber, and the profile of one mode.

use std::io::{self, Write};
use std::path::Path;

use blackstring_precision::{Decimal, Real};

use super::figure::{Colour, Dataset, Figure, Panel, Style, Value};
use super::folder::{output, require_room};
use super::save::{COMPUTING, afford_drawing, save_all};
use crate::accuracy::Goal;
use crate::error::{Error, Result};
use crate::physics::growth::{hydrodynamic_rate, large_dimension_rate};
use crate::run::{Control, Options, Stage};
use crate::uniform::{Growth, MOST_GROWTH_DIGITS, PROFILE_COLUMNS, ProfileRow, Wave, growth};

const NAMES: [&str; 3] = ["growth", "mode", "profile"];
/// The digits of the curve, which are more than a figure resolves.
const DIGITS: u32 = 8;
const STEPS: usize = 64;
/// The mode is drawn as far out as it has this share of its greatest size.
const VISIBLE: f64 = 1e-3;

/// The growth, with its figures and its profile in the folder `out`.
pub(crate) fn plot_growth(
    dim: &Decimal,
    wave: &Wave,
    out: &Path,
    options: &Options,
) -> Result<Growth> {
    let (goal, control) = (Goal::new(options, MOST_GROWTH_DIGITS)?, options.control.for_call());
    afford_drawing(&control)?;
    require_room(out, &NAMES, 0)?;
    let (found, rows, reached) = growth((dim, wave), true, goal, &control.part(0.0, 0.5))?;
    goal.accept(reached)?;
    let mut figures = vec![curve(&found, &control.part(0.5, COMPUTING))?];
    figures.extend((!rows.is_empty()).then(|| mode(&found, &rows)));
    let title = format!("The Gregory-Laflamme instability in D = {dim}");
    let profile = (!rows.is_empty())
        .then(|| output("profile.csv", |file| write_profile(&found, &rows, file)));
    Ok(Growth {
        files: save_all(out, &title, &figures, profile, &control.part(COMPUTING, 1.0))?,
        ..found
    })
}

fn point(of: &Growth) -> Option<[Value; 2]> {
    Some([(&of.k).into(), of.rate.as_ref()?.into()])
}

fn curve(asked: &Growth, control: &Control) -> Result<Figure> {
    let solve = |wave: &Wave| {
        growth((&asked.dim, wave), false, Goal::aiming_at(DIGITS), &control.quiet())
            .map(|all| all.0)
    };
    let fastest = solve(&Wave::Fastest)?;
    let k_gl = fastest.k_gl.as_ref().map_or(Value::place(0.0), Value::from);
    let ks = || (0..=STEPS).map(|step| k_gl.number * step as f64 / STEPS as f64);
    let mut points = vec![[Value::place(0.0); 2]];
    for (done, k) in ks().enumerate().take(STEPS).skip(1) {
        control.part(done as f64 / STEPS as f64, 1.0).begin(Stage::Points { done })?;
        let k = format!("{k:.6}").parse().map_err(|_| Error::BadInput(format!("k is {k}")))?;
        points.extend(point(&solve(&Wave::Wavenumber(k))?));
    }
    points.push([k_gl, Value::place(0.0)]);
    let n = f64::from_decimal((), &asked.dim) - 4.0;
    let series = |name, colour, rate: fn(f64, f64) -> f64| {
        let points = ks().map(|k| [k, rate(n, k)]).take_while(|point| point[1] >= 0.0);
        Dataset::new(
            name,
            Style::Dashes,
            Colour::Palette(colour),
            points.map(|at| at.map(Value::place)),
        )
    };
    let datasets = vec![
        Dataset::new("Ω", Style::Line, Colour::Palette(0), points),
        series("small k", 1, hydrodynamic_rate),
        series("large D", 2, large_dimension_rate),
        Dataset::new(
            format!("k = {:.4e}", asked.k.to_f64()),
            Style::Dots,
            Colour::Black,
            point(asked),
        ),
    ];
    let datasets = datasets.into_iter().filter(|dataset| !dataset.points.is_empty()).collect();
    Ok(Figure {
        name: NAMES[0],
        caption: format!(
            "The growth rate of a ripple on the uniform string. It is greatest at k r₀ = {}. The \
             dashed curves are the series to second order in k, and to first order in 1/(D - 4). \
             In D = 5 the first misses a part of its second term.",
            fastest.k
        ),
        columns: 1,
        panels: vec![Panel::new("k r₀", "Ω r₀", datasets).with_legend()],
    })
}

fn mode(of: &Growth, rows: &[ProfileRow]) -> Figure {
    let panel = |(index, name): (usize, &str)| {
        let size = |row: &ProfileRow| row.1[index].to_f64().abs();
        let least = VISIBLE * rows.iter().map(size).fold(0.0, f64::max);
        let visible = rows.iter().rposition(|row| size(row) >= least).unwrap_or(0);
        let point =
            |(r, all): &ProfileRow| [Value::place(f64::from_decimal((), r)), (&all[index]).into()];
        let points = rows[..=visible].iter().map(point);
        Panel::new("r/r₀", name, vec![Dataset::new(name, Style::Line, Colour::Palette(0), points)])
    };
    Figure {
        name: NAMES[1],
        caption: format!(
            "The mode of k r₀ = {}, in the gauge h_θθ = h_zz = h_tz = 0, without its powers of \
             f = 1 - (r₀/r)^(D-4). profile.csv has the definitions, and all digits.",
            of.k
        ),
        columns: 2,
        panels: PROFILE_COLUMNS.into_iter().enumerate().map(panel).collect(),
    }
}

fn write_profile(of: &Growth, rows: &[ProfileRow], out: &mut dyn Write) -> io::Result<()> {
    let rate = of.rate.as_ref().map(ToString::to_string).unwrap_or_default();
    writeln!(out, "# D = {}; k = {}; Omega = {rate}; r0 = 1", of.dim, of.k)?;
    writeln!(
        out,
        "# ds^2 = -f dt^2 + dr^2/f + dz^2 + r^2 dOmega^2 + h_ab dx^a dx^b; f = 1 - r^(4-D)"
    )?;
    writeln!(
        out,
        "# gauge: h_zz = h_tz = 0 and no part on the sphere; A = exp(Omega t) f^(Omega/(D-4))"
    )?;
    writeln!(
        out,
        "# h_tt = A H_tt cos(kz); h_tr = A H_tr cos(kz)/f; h_rr = A H_rr cos(kz)/f^2; h_rz = A H_rz sin(kz)/f"
    )?;
    writeln!(out, "r,{}", PROFILE_COLUMNS.map(|name| format!("{name},{name}_error")).join(","))?;
    rows.iter().try_for_each(|(r, all)| {
        let cells = all.each_ref().map(|of| format!("{},{}", of.value(), of.error()));
        writeln!(out, "{r},{}", cells.join(","))
    })
}
