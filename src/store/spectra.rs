//! The spectra along a branch: one file a point, so that a run can stop anywhere, and their table.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::folder::{Folder, resolved};
use super::source::Source;
use crate::accuracy::Estimate;
use crate::analysis::{Perturbable, Spectrometer, Spectrum};
use crate::continuation::{Name, Record};
use crate::disk::write_atomically;
use crate::error::{Error, Result};
use crate::run::{Control, Options, Stage, footprint};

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

/// The saved spectrum of a `point`, if there is one that has enough `digits`.
fn saved<F: Perturbable>(path: &Path, point: &Record<F>, digits: f64) -> Result<Option<Spectrum>> {
    if !path.exists() {
        return Ok(None);
    }
    let source = Source::File(path);
    source.require_format(FORMAT, VERSION)?;
    let SpectrumFile { spectrum, .. } = source.read()?;
    if !spectrum.belongs_to::<F>(point) {
        return Err(source
            .fault("it is the spectrum of another solution; remove it, or choose another folder"));
    }
    Ok((spectrum.digits() >= digits).then_some(spectrum))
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
    let path = |index: usize| out.as_ref().map(|out| out.join(format!("spectrum-{index:04}.json")));
    let digits = f64::from(options.stated_digits().unwrap_or(spectrometer.goal.digits));
    let read =
        |(index, point)| path(index).map_or(Ok(None), |path| saved::<F>(&path, point, digits));
    let mut known: Vec<_> = points.iter().enumerate().map(read).collect::<Result<_>>()?;
    if let Some(out) = &out {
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
            if let Some(path) = path(index) {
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
    path: &Path,
    points: &[Record<F>],
    spectra: &[Spectrum],
) -> Result<()> {
    let quantities = [F::ORDER, F::COMMON.mass, F::COMMON.temperature];
    write_atomically(path, |out| {
        let names = quantities.map(|of| format!("{0},{0}_error", of.name())).join(",");
        writeln!(out, "point,{names},kind,number,value,value_error")?;
        for (index, (point, of)) in points.iter().zip(spectra).enumerate() {
            let cells = |of: &Estimate| format!("{},{}", of.value(), of.error());
            let place = quantities.map(|quantity| cells(&point.quantities[quantity])).join(",");
            for (kind, values, unresolved) in [
                ("negative_mode", &of.negative_modes, of.unresolved.negative_modes),
                ("growth_rate", &of.growth_rates, of.unresolved.growth_rates),
            ] {
                let all = values
                    .iter()
                    .map(cells)
                    .chain(std::iter::repeat_n("nan,nan".into(), unresolved));
                (1..).zip(all).try_for_each(|(number, value): (u32, _)| {
                    writeln!(out, "{index},{place},{kind},{number},{value}")
                })?;
            }
        }
        Ok(())
    })
}
