//! The growth rate against the wavenumber, and the profile of one mode.

use std::io::{self, Write};
use std::path::Path;

use blackstring_precision::{Decimal, Real};

use super::drawn::roughly;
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
/// The least D at which the series in 1/(D - 4) is drawn. Below it, it is off by more than a tenth.
const LARGE_DIMENSION: f64 = 10.0;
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
        files: save_all(
            out,
            (&title, Some(dim)),
            &figures,
            profile,
            &control.part(COMPUTING, 1.0),
        )?,
        ..found
    })
}

fn point(of: &Growth) -> Option<[Value; 2]> {
    Some([(&of.k).into(), of.rate.as_ref()?.into()])
}

/// The fastest ripple, and the rate at even steps of k from 0 to k_GL.
pub(super) fn rates(dim: &Decimal, control: &Control) -> Result<(Growth, Vec<[Value; 2]>)> {
    let solve = |wave: &Wave| {
        growth((dim, wave), false, Goal::aiming_at(DIGITS), &control.quiet()).map(|all| all.0)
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
    Ok((fastest, points))
}

fn curve(asked: &Growth, control: &Control) -> Result<Figure> {
    let ((fastest, points), n) =
        (rates(&asked.dim, control)?, f64::from_decimal((), &asked.dim) - 4.0);
    let series = |name, colour, rate: fn(f64, f64) -> f64, last: f64| {
        let ks = points.iter().map(|[k, _]| k.number).take_while(|k| *k <= last);
        let points = ks.map(|k| [k, rate(n, k)]).take_while(|point| point[1] >= 0.0);
        Dataset::new(
            name,
            Style::Dashes,
            Colour::Palette(colour),
            points.map(|at| at.map(Value::place)),
        )
    };
    let mut datasets =
        vec![series("second order in k", 1, hydrodynamic_rate, fastest.k.to_f64() / 2.0)];
    if n + 4.0 >= LARGE_DIMENSION {
        datasets.push(series("first order in 1/(D − 4)", 2, large_dimension_rate, f64::INFINITY));
    }
    datasets.insert(0, Dataset::new("growth rate", Style::Line, Colour::Palette(0), points));
    let name = if asked.wave == Wave::Fastest {
        "fastest".into()
    } else {
        format!("k r₀ = {}", roughly(asked.k.to_f64()))
    };
    datasets.push(Dataset::new(name, Style::Dots, Colour::Black, point(asked)));
    Ok(Figure {
        name: NAMES[0],
        caption: format!(
            "The growth rate of a ripple on the uniform string. It is greatest at k r₀ = {}. Dashed curves are known series.",
            fastest.k
        ),
        columns: 1,
        panels: vec![Panel::new("k r₀", "Ω r₀", datasets).with_legend()],
    })
}

fn mode(of: &Growth, rows: &[ProfileRow]) -> Figure {
    let panel = |(index, (name, symbol)): (usize, (&str, &str))| {
        let size = |row: &ProfileRow| row.1[index].to_f64().abs();
        let least = VISIBLE * rows.iter().map(size).fold(0.0, f64::max);
        let visible = rows.iter().rposition(|row| size(row) >= least).unwrap_or(0);
        let point =
            |(r, all): &ProfileRow| [Value::place(f64::from_decimal((), r)), (&all[index]).into()];
        let points = rows[..=visible].iter().map(point);
        Panel::new(
            "r / r₀",
            symbol,
            vec![Dataset::new(name, Style::Line, Colour::Palette(0), points)],
        )
    };
    Figure {
        name: NAMES[1],
        caption: format!(
            "The mode of k r₀ = {}, in the gauge h_θθ = h_zz = h_tz = 0, without its powers of \
             f = 1 - (r₀/r)^(D-4). profile.csv has the definitions, and all digits.",
            of.k
        ),
        columns: 2,
        panels: PROFILE_COLUMNS
            .into_iter()
            .zip(["H(t t)", "H(t r)", "H(r r)", "H(r z)"])
            .enumerate()
            .map(panel)
            .collect(),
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
