//! The spectrum along a branch, or along both.

use std::f64::consts::{LOG10_E, TAU};
use std::path::{Path, PathBuf};

use blackstring_precision::Scalar;

use super::drawn::Drawn;
use super::figure::{Colour, Dataset, Figure, Panel, Style, Value, derived};
use super::folder::{output, require_room};
use super::save::{afford_drawing, save_all};
use crate::analysis::{Perturbable, Spectrum};
use crate::continuation::DEFAULT_FAMILY;
use crate::error::{Error, Result};
use crate::physics::double_cone::{band_edge, frequency};
use crate::run::{Control, Options};
use crate::store::{Folder, MODE_TABLE, Source, read_spectra, spectra, write_spectra};

/// The figures of each kind of mode, the table, and the figure of the bands.
pub(super) const NAMES: [&str; 4] = ["negative-modes", "growing-modes", "modes", "bands"];
/// The share of the progress that comes before the drawing.
pub(super) const COMPUTING: f64 = 0.95;

pub(super) fn prepared(out: &Path, spectra: usize, options: &Options) -> Result<Control> {
    let control = options.control.for_call();
    afford_drawing(&control)?;
    require_room(out, &NAMES, spectra).map(|()| control)
}

pub(crate) fn plot_spectra<F: Perturbable + Drawn>(
    folder: &Folder<F>,
    out: &Path,
    options: &Options,
) -> Result<(Vec<Spectrum>, Vec<PathBuf>)> {
    let (control, points) = (prepared(out, folder.points.len(), options)?, &folder.points);
    let (all, mut files) =
        (spectra(folder, Some(out), options, &control.part(0.0, COMPUTING))?, Vec::new());
    if !all.found.is_empty() {
        let (dim, table) = (
            points[0].dim,
            output(MODE_TABLE, |file| write_spectra::<F>(file, points, &all.found)),
        );
        let title = format!("{} in D = {dim}: its unstable modes", F::TITLE);
        let figures =
            figures(dim, &[all.found.iter().map(|(_, spectrum)| spectrum.clone()).collect()]);
        files = save_all(
            out,
            (&title, Some(&dim)),
            &figures,
            Some(table),
            &control.part(COMPUTING, 1.0),
        )?;
    }
    Ok((all.whole()?, files))
}

/// Draws one folder of spectra, or one of each family.
pub(super) fn plot_saved(folders: &[&Path], out: &Path, options: &Options) -> Result<Vec<PathBuf>> {
    let mut all = Vec::new();
    for folder in folders {
        let own = read_spectra(folder)?;
        let problem = |of: &Spectrum| (of.heading.dim, of.heading.family.clone());
        if own.is_empty() || own.iter().any(|of| problem(of) != problem(&own[0])) {
            return Err(Source::File(folder).fault("it must hold the spectra of one branch"));
        }
        all.push(own);
    }
    all.sort_by_key(|own| !is_string(&own[0]));
    let (first, last) = (&all[0][0], &all[all.len() - 1][0]);
    let dim = first.heading.dim;
    if all.len() > 1 && (is_string(first) == is_string(last) || dim != last.heading.dim) {
        return Err(Error::BadInput("one folder must hold the spectra of strings, and the other those of holes in the same dimension".into()));
    }
    let control = prepared(out, 0, options)?;
    save_all(
        out,
        (&format!("The unstable modes in D = {dim}"), Some(&dim)),
        &figures(dim, &all),
        None,
        &control,
    )
}

fn is_string(spectrum: &Spectrum) -> bool {
    spectrum.heading.family == DEFAULT_FAMILY
}

/// What is drawn of a spectrum's n-th mode.
type Height<'a> = &'a dyn Fn(&Spectrum, usize) -> Option<Value>;

/// One panel for each family, with one range of heights. Strings run into the merger point from the
/// left, and holes from the right. `cone` is what the double cone gives.
fn row(
    families: &[Vec<Spectrum>],
    [label, curve]: [&str; 2],
    height: Height<'_>,
    cone: Option<f64>,
) -> Vec<Panel> {
    let panel = |spectra: &Vec<Spectrum>| {
        let (place, across) = if is_string(&spectra[0]) {
            ("lambda", "log₁₀ λ of the strings")
        } else {
            ("axis_length", "log₁₀(ℓ / L) of the holes")
        };
        let mode = |number: usize| {
            let points = spectra.iter().filter_map(|of| {
                Some([Value::from(of.quantities.get(place)?).log10(), height(of, number)?])
            });
            Dataset::new(
                curve.replace('#', &(number + 1).to_string()),
                Style::LineAndDots,
                Colour::Palette(number),
                points,
            )
        };
        let mut datasets: Vec<_> = (0..).map(mode).take_while(|of| !of.points.is_empty()).collect();
        let places = spectra
            .iter()
            .filter_map(|of| Some(of.quantities.get(place)?.to_f64().log10()))
            .filter(|at| at.is_finite());
        let ends = [
            places.clone().fold(f64::INFINITY, f64::min),
            places.fold(f64::NEG_INFINITY, f64::max),
        ];
        let level = |cone| {
            Dataset::new(
                "double cone",
                Style::Dashes,
                Colour::Black,
                ends.map(|end| [end, cone].map(Value::place)),
            )
        };
        datasets.extend(cone.filter(|_| !datasets.is_empty()).map(level));
        Panel {
            reach: [ends.into_iter().filter(|end| end.is_finite()).collect(), Vec::new()],
            ..Panel::new(across, label, datasets).with_legend()
        }
    };
    let mut panels: Vec<_> = families.iter().map(panel).collect();
    let heights: Vec<f64> = panels
        .iter()
        .flat_map(|of| &of.datasets)
        .flat_map(|of| &of.points)
        .map(|point| point[1].number)
        .collect();
    panels.retain(|_| !heights.is_empty());
    panels.iter_mut().for_each(|panel| panel.reach[1].clone_from(&heights));
    panels
}

fn figures(dim: u32, families: &[Vec<Spectrum>]) -> Vec<Figure> {
    let size = |of: &Spectrum, at: usize| Some(Value::from(of.negative_modes.get(at)?).log10());
    let ratio = |of: &Spectrum, at: usize| {
        let pair = [of.negative_modes.get(at)?, of.negative_modes.get(at + 1)?];
        Some(derived(pair, |[first, second]| first / second).log10())
    };
    let rate = |of: &Spectrum, at: usize| {
        let inputs = [of.growth_rates.get(at)?, of.quantities.get("temperature")?];
        Some(derived(inputs, |[rate, temperature]| {
            (rate / temperature).mul_int(2).div_int(dim as i32 - 4)
        }))
    };
    let fastest = |of: &Spectrum, at: usize| {
        let all = of.bands.iter().flat_map(|band| &band.growth_rates).chain(&of.growth_rates);
        let own = [
            all.max_by(|one, other| one.to_f64().total_cmp(&other.to_f64())),
            of.growth_rates.first(),
        ];
        own.get(at).copied().flatten().filter(|_| !of.bands.is_empty()).map(Value::from)
    };
    let tower = frequency(&1.0, dim).map(|frequency| TAU / frequency * LOG10_E);
    let mut negative = row(families, ["log₁₀(k² r₀²)", "mode #"], &size, None);
    negative.extend(
        tower.iter().flat_map(|_| row(families, ["log₁₀(k² / next k²)", "mode #"], &ratio, tower)),
    );
    let mut bands = row(families, ["fastest Ω r₀", "#"], &fastest, None);
    for (dataset, name) in bands.iter_mut().flat_map(|panel| {
        panel.datasets.iter_mut().zip(["of all phases", "even about both planes"])
    }) {
        dataset.name = name.into();
    }
    let all = [
        (
            NAMES[0],
            "The negative modes. One comes or goes at each turning point of the temperature.",
            negative,
        ),
        (
            NAMES[1],
            "The growth rates, over the surface gravity κ. One comes or goes at each turning point of the mass.",
            row(families, ["Ω / κ", "mode #"], &rate, band_edge(dim)),
        ),
        (NAMES[3], "The fastest growth rate among the Bloch phases that were computed.", bands),
    ];
    let figure = |(name, caption, panels): (_, &str, Vec<Panel>)| Figure {
        name,
        caption: caption.into(),
        columns: panels.len().min(2),
        panels,
    };
    all.into_iter().filter(|(.., panels)| !panels.is_empty()).map(figure).collect()
}
