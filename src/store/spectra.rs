//! The spectra along a branch: one file a point, so that a run can stop anywhere, and their table.

use std::io::{self, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::branch_table::{self, estimate};
use super::folder::{self, Folder, resolved};
use super::source::Source;
use crate::accuracy::Estimate;
use crate::analysis::{Perturbable, Spectrometer, Spectrum};
use crate::continuation::{Name, Record};
use crate::disk::write_atomically;
use crate::error::{Error, Result};
use crate::run::{Control, Options, Stage, footprint};

pub(crate) const MODE_TABLE: &str = "modes.csv";
const KINDS: [&str; 2] = ["negative_mode", "growth_rate"];
const FORMAT: &str = "blackstring-spectrum";
const VERSION: u64 = 1;
/// About the grids of one spectrum at the default digits. One that outgrows its share is done alone.
const USUAL_BYTES: f64 = 2e8;

#[derive(Serialize, Deserialize)]
struct SpectrumFile {
    format: String,
    version: u64,
    spectrum: Spectrum,
}

fn spectrum_name(index: usize) -> String {
    format!("spectrum-{index:04}.json")
}

/// The points whose spectra are saved in a folder.
#[cfg_attr(not(feature = "plot"), expect(dead_code, reason = "only figures are saved there"))]
pub(crate) fn spectrum_numbers(folder: &Path) -> Result<Vec<usize>> {
    folder::file_numbers(folder, spectrum_name)
}

/// The first cells of each row of a point.
fn row_start<F: Perturbable>(index: usize, point: &Record<F>) -> String {
    let cells = row_quantities::<F>().map(|quantity| cells(&point.quantities[quantity]));
    format!("{index},{}", cells.join(","))
}

fn row_quantities<F: Perturbable>() -> [F::Quantity; 3] {
    [F::ORDER, F::COMMON.mass, F::COMMON.temperature]
}

fn cells(of: &Estimate) -> String {
    format!("{},{}", of.value(), of.error())
}

/// Whether each value that the `table` has in the rows with this `start` is one of the `spectrum`.
fn agrees_with_table(spectrum: &Spectrum, start: &str, table: &[String]) -> bool {
    table.iter().filter_map(|row| row.strip_prefix(start)?.strip_prefix(',')).all(|row| {
        let [kind, number, value @ ..] = &row.split(',').collect::<Vec<_>>()[..] else {
            return false;
        };
        let all = if *kind == KINDS[0] { &spectrum.negative_modes } else { &spectrum.growth_rates };
        let own = number.parse::<usize>().ok().and_then(|number| all.get(number.checked_sub(1)?));
        estimate(value).is_none_or(|value| own.is_some_and(|own| own.agrees_with(&value)))
    })
}

/// The saved spectrum of point `index`, if there is one. Its counts are held against the turning
/// points, and its values against the `table` of an earlier run.
fn saved<F: Perturbable>(
    out: &Path,
    (index, point): (usize, &Record<F>),
    table: &[String],
    spectrometer: &mut Spectrometer<F>,
) -> Result<Option<Spectrum>> {
    let path = out.join(spectrum_name(index));
    if !path.exists() {
        return Ok(None);
    }
    let source = Source::File(&path);
    source.require_format(FORMAT, VERSION)?;
    let SpectrumFile { spectrum, .. } = source.read()?;
    if !spectrum.belongs_to::<F>(point) {
        return Err(source
            .fault("it is the spectrum of another solution; remove it, or choose another folder"));
    }
    if !spectrum.has_counts(spectrometer.expected(point)?) {
        return Err(source
            .false_claim("its modes are not those that the turning points call for; remove it"));
    }
    if !agrees_with_table(&spectrum, &row_start::<F>(index, point), table) {
        return Err(
            source.false_claim(format!("its values are not those of {MODE_TABLE}; remove both"))
        );
    }
    Ok(Some(spectrum))
}

/// The spectrum of each point. With a folder `out`, each is saved there, and taken from there the next time.
pub(crate) fn spectra<F: Perturbable>(
    folder: &Folder<F>,
    out: Option<&Path>,
    options: &Options,
    control: &Control,
) -> Result<Vec<Spectrum>> {
    let points = &folder.points;
    if points.is_empty() {
        return Err(Error::BadInput("the folder holds no point yet".into()));
    }
    let (mut spectrometer, out) =
        (Spectrometer::<F>::new(points, options, control)?, out.map(resolved).transpose()?);
    let digits = f64::from(options.stated_digits().unwrap_or(spectrometer.goal.digits));
    let mut known = vec![None; points.len()];
    if let Some(out) = &out {
        let table = branch_table::read(&out.join(MODE_TABLE))?;
        for (known, point) in known.iter_mut().zip(points.iter().enumerate()) {
            *known =
                saved(out, point, &table, &mut spectrometer)?.filter(|of| of.digits() >= digits);
        }
        std::fs::create_dir_all(out)
            .map_err(|source| Error::Write { path: out.clone(), source })?;
    }
    // Whole points side by side use the threads better than the patches of one do.
    let missing: Vec<usize> = (0..points.len()).filter(|&index| known[index].is_none()).collect();
    let mut done = points.len() - missing.len();
    for batch in missing.chunks(control.at_once(footprint(USUAL_BYTES))) {
        control.part(done as f64 / points.len() as f64, 1.0).begin(Stage::Points { done })?;
        let count =
            |&index: &usize| spectrometer.counts(&folder.solution(index)?, &control.quiet());
        let counted: Vec<_> = batch.iter().map(count).collect::<Result<_>>()?;
        let found =
            control.side_by_side(&counted, |of, share| spectrometer.modes(of, false, &share));
        for (&index, found) in batch.iter().zip(found) {
            let file = SpectrumFile { format: FORMAT.into(), version: VERSION, spectrum: found?.0 };
            if let Some(out) = &out {
                let path = out.join(spectrum_name(index));
                write_atomically(&path, |out| writeln!(out, "{:#}", serde_json::json!(file)))?;
            }
            (known[index], done) = (Some(file.spectrum), done + 1);
        }
    }
    Ok(known.into_iter().flatten().collect())
}

/// One row a mode. An unresolved one has no value.
#[cfg_attr(not(feature = "plot"), expect(dead_code, reason = "it is saved with the figures"))]
pub(crate) fn write_spectra<F: Perturbable>(
    out: &mut dyn Write,
    points: &[Record<F>],
    spectra: &[Spectrum],
) -> io::Result<()> {
    let names = row_quantities::<F>().map(|of| format!("{0},{0}_error", of.name())).join(",");
    writeln!(out, "point,{names},kind,number,value,value_error")?;
    for (index, (point, of)) in points.iter().zip(spectra).enumerate() {
        let start = row_start::<F>(index, point);
        for (kind, (values, unresolved)) in KINDS.into_iter().zip(of.kinds()) {
            let all =
                values.iter().map(cells).chain(std::iter::repeat_n("nan,nan".into(), unresolved));
            for (number, value) in (1_u32..).zip(all) {
                writeln!(out, "{start},{kind},{number},{value}")?;
            }
        }
    }
    Ok(())
}
