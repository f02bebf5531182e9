//! The spectra along a branch: one file a point, so that a run can stop anywhere, and their table.

use std::io::{self, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::branch_table::{self, estimate};
use super::folder::{self, Folder, resolved};
use super::source::Source;
use crate::accuracy::Estimate;
use crate::analysis::{Band, Counted, Perturbable, Spectrometer, Spectrum, Stable};
use crate::continuation::{Name, Record};
use crate::disk::write_atomically;
use crate::error::{Error, Result};
use crate::run::{Control, Options, Stage};

pub(crate) const MODE_TABLE: &str = "modes.csv";
const KINDS: [&str; 2] = ["negative_mode", "growth_rate"];
const FORMAT: &str = "blackstring-spectrum";
/// Version 2 added the bands and the bound on a slow mode, and its verdicts rest on the odd modes too.
const VERSION: u64 = 2;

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

fn read(path: &Path) -> Result<SpectrumFile> {
    Source::File(path).require_format(FORMAT, VERSION)?;
    Source::File(path).read()
}

/// All spectra that are saved in a folder, in the order of their branch.
#[cfg(feature = "plot")]
pub(crate) fn read_spectra(folder: &Path) -> Result<Vec<Spectrum>> {
    let one = |index| Ok(read(&folder.join(spectrum_name(index)))?.spectrum);
    spectrum_numbers(folder)?.into_iter().map(one).collect()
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
) -> Result<Option<SpectrumFile>> {
    let path = out.join(spectrum_name(index));
    if !path.exists() {
        return Ok(None);
    }
    let (source, file) = (Source::File(&path), read(&path)?);
    let spectrum = &file.spectrum;
    if !spectrum.belongs_to::<F>(point) {
        return Err(source
            .fault("it is the spectrum of another solution; remove it, or choose another folder"));
    }
    if !spectrum.has_counts(spectrometer.expected(point)?) {
        return Err(source
            .false_claim("its modes are not those that the turning points call for; remove it"));
    }
    if !agrees_with_table(spectrum, &row_start::<F>(index, point), table) {
        return Err(
            source.false_claim(format!("its values are not those of {MODE_TABLE}; remove both"))
        );
    }
    Ok(Some(file))
}

/// The part of a saved spectrum that has the `digits`, and whether that is all that is wanted.
fn usable<F: Perturbable>(
    file: SpectrumFile,
    digits: f64,
    spectrometer: &Spectrometer<F>,
) -> (Option<Spectrum>, bool) {
    let SpectrumFile { version, mut spectrum, .. } = file;
    // Version 1 gave up on a slow mode far sooner, and did not look for odd ones.
    let has_slow = spectrum.kinds().iter().any(|(_, unresolved)| *unresolved > 0);
    if spectrum.digits() < digits || has_slow && spectrum.unresolved.below.is_none() {
        return (None, false);
    }
    let Stable { fixed_mass, fixed_temperature } = spectrum.stable;
    let is_settled = version > 1 || [fixed_mass, fixed_temperature] == [Some(false); 2];
    let is_wanted = |band: &Band| spectrometer.phases.iter().any(|bloch| band.has_phase(bloch));
    spectrum.bands.retain(|band| band.digits() >= digits || !is_wanted(band));
    let has_bands = spectrometer
        .phases
        .iter()
        .all(|bloch| spectrum.bands.iter().any(|band| band.has_phase(bloch)));
    (Some(spectrum), is_settled && has_bands)
}

/// The spectra of a branch.
pub(crate) struct Spectra {
    /// Each with the number of its point.
    pub found: Vec<(usize, Spectrum)>,
    /// The points that have none, and why.
    failures: Vec<(usize, Error)>,
}

impl Spectra {
    /// One for each point, or else an error that names those that failed.
    pub fn whole(mut self) -> Result<Vec<Spectrum>> {
        let causes: Vec<_> =
            self.failures.iter().map(|(index, cause)| format!("point {index}: {cause}")).collect();
        match self.failures.pop() {
            None => Ok(self.found.into_iter().map(|(_, spectrum)| spectrum).collect()),
            Some((_, cause)) if self.found.is_empty() && cause.is_bad_input() => Err(cause),
            Some(_) => {
                let (count, causes) = (self.found.len(), causes.join("; "));
                Err(Error::SchemeFailed(format!(
                    "{causes}; the other {count} points have their spectra, which --out saves"
                )))
            }
        }
    }
}

/// The spectrum of each point. With a folder `out`, each is saved there, and taken from there the next
/// time. A point that fails does not stop the others.
pub(crate) fn spectra<F: Perturbable>(
    folder: &Folder<F>,
    out: Option<&Path>,
    options: &Options,
    control: &Control,
) -> Result<Spectra> {
    let points = &folder.points;
    if points.is_empty() {
        return Err(Error::BadInput("the folder holds no point yet".into()));
    }
    let (mut spectrometer, out) =
        (Spectrometer::<F>::new(points, options, control)?, out.map(resolved).transpose()?);
    let digits = f64::from(options.stated_digits().unwrap_or(spectrometer.goal.digits));
    let mut known = vec![(None, false); points.len()];
    if let Some(out) = &out {
        let table = branch_table::read(&out.join(MODE_TABLE))?;
        for (known, point) in known.iter_mut().zip(points.iter().enumerate()) {
            if let Some(file) = saved(out, point, &table, &mut spectrometer)? {
                *known = usable(file, digits, &spectrometer);
            }
        }
        std::fs::create_dir_all(out)
            .map_err(|source| Error::Write { path: out.clone(), source })?;
    }
    let mut missing: Vec<usize> =
        (0..points.len()).rev().filter(|&index| !known[index].1).collect();
    let mut failures = Vec::new();
    while !missing.is_empty() {
        let done = points.len() - missing.len();
        control.part(done as f64 / points.len() as f64, 1.0).begin(Stage::Points { done })?;
        // Whole points side by side use the threads better than the patches of one do.
        let (mut batch, mut need) = (Vec::<(usize, Counted<F>)>::new(), 1);
        while batch.len() < control.at_once(need)
            && let Some(index) = missing.pop()
        {
            match folder
                .solution(index)
                .and_then(|solution| spectrometer.count(&solution, &control.quiet()))
            {
                Ok(counted) => {
                    need = need.max(spectrometer.forecast(&counted)?);
                    batch.push((index, counted));
                }
                Err(cause) => failures.push((index, cause)),
            }
        }
        let complete = |(index, counted): &(usize, Counted<F>), share| {
            spectrometer.completed(counted, known[*index].0.clone(), &share)
        };
        for (&(index, _), found) in batch.iter().zip(control.side_by_side(&batch, complete)) {
            let Ok(spectrum) = found.map_err(|cause| failures.push((index, cause))) else {
                continue;
            };
            let file = SpectrumFile { format: FORMAT.into(), version: VERSION, spectrum };
            if let Some(out) = &out {
                let path = out.join(spectrum_name(index));
                write_atomically(&path, |out| writeln!(out, "{:#}", serde_json::json!(file)))?;
            }
            known[index] = (Some(file.spectrum), true);
        }
    }
    control.cancel.check()?;
    let finished = known.into_iter().enumerate().filter(|(_, (_, is_whole))| *is_whole);
    let found = finished.filter_map(|(index, (spectrum, _))| {
        Some((index, spectrum?.with_bands(&spectrometer.phases)))
    });
    Ok(Spectra { found: found.collect(), failures })
}

/// One row a mode. An unresolved one has no value.
#[cfg_attr(not(feature = "plot"), expect(dead_code, reason = "it is saved with the figures"))]
pub(crate) fn write_spectra<F: Perturbable>(
    out: &mut dyn Write,
    points: &[Record<F>],
    spectra: &[(usize, Spectrum)],
) -> io::Result<()> {
    let names = row_quantities::<F>().map(|of| format!("{0},{0}_error", of.name())).join(",");
    writeln!(out, "point,{names},kind,number,value,value_error")?;
    for (index, of) in spectra {
        let start = row_start::<F>(*index, &points[*index]);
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
