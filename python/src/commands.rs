//! One function a command.

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use blackstring::{
    BranchFolder, Circle, ClaimedValue, Comparison, Decimal, HoleFolder, HoleQuantity, HoleSpiral,
    HoleSummary, HoleTarget, Quantity, RowFamily, Saved, Spiral, Summary, Target, Wave,
    certify_rate, certify_with, solve_crossing, solve_from, solve_hole, solve_hole_crossing,
    solve_hole_from,
};
use pyo3::prelude::*;
use serde_json::json as value;

use crate::family::Family;
use crate::runner::{Fallible, Runner, bad_input, json, read};
use crate::saved::Held;

/// The quantities by which a solution of any family can be asked for.
const SEARCHABLE: [&str; 4] = ["mass", "temperature", "entropy", "tension"];

fn decimal(name: &str, text: &str) -> Fallible<Decimal> {
    text.parse().map_err(|cause| bad_input(format!("{name} is {text:?}: {cause}")))
}

#[pyfunction]
pub fn require_writable(path: PathBuf) -> Fallible<()> {
    Ok(blackstring::require_writable(&path)?)
}

#[pyfunction]
pub fn threshold(py: Python<'_>, runner: &Runner, dim: u32) -> PyResult<String> {
    runner.run(py, |options| Ok(json(blackstring::threshold(dim, options)?)))
}

/// With the JSON of the verdict, if there is a claim.
#[pyfunction]
pub fn certify(
    py: Python<'_>,
    runner: &Runner,
    dim: u32,
    digits: u32,
    k: Option<&str>,
    claim: Option<&str>,
) -> PyResult<(Held, Option<String>)> {
    runner.run(py, |options| {
        let claim = claim.map(str::parse::<ClaimedValue>).transpose()?;
        let (proof, verdict) = match (k.map(|k| decimal("k", k)).transpose()?, claim) {
            (None, None) => (Saved::Certificate(certify_with(dim, digits, options)?.into()), None),
            (None, Some(claim)) => {
                let (proof, verdict) = claim.judge_length(dim, options)?;
                (Saved::Certificate(proof.into()), Some(verdict))
            }
            (Some(k), None) => {
                (Saved::RateCertificate(certify_rate(dim, &k, digits, options)?.into()), None)
            }
            (Some(k), Some(claim)) => {
                let (proof, verdict) = claim.judge_rate(dim, &k, options)?;
                (Saved::RateCertificate(proof.into()), Some(verdict))
            }
        };
        Ok((Held(proof), verdict.map(json)))
    })
}

/// `wave` is "k" or "length" with its value, or nothing for the fastest.
#[pyfunction]
pub fn growth(
    py: Python<'_>,
    runner: &Runner,
    dim: &str,
    wave: Option<(String, String)>,
    out: Option<PathBuf>,
) -> PyResult<(String, Vec<PathBuf>)> {
    let wave = match wave {
        None => Wave::Fastest,
        Some((name, text)) if name == "k" => Wave::Wavenumber(decimal(&name, &text)?),
        Some((name, text)) => Wave::Length(decimal(&name, &text)?),
    };
    let dim = decimal("dim", dim)?;
    runner.run(py, |options| {
        let (found, files) = match out {
            Some(out) => blackstring::plot_growth(&dim, &wave, out, options)?,
            None => (blackstring::growth(&dim, &wave, options)?, Vec::new()),
        };
        Ok((json(found), files))
    })
}

#[pyfunction]
pub fn solve(
    py: Python<'_>,
    runner: &Runner,
    family: &str,
    dim: u32,
    place: (String, String),
    crossing: Option<u32>,
    known: Option<&Held>,
) -> PyResult<Held> {
    let (name, text) = (place.0.as_str(), place.1.as_str());
    // The families have functions of the same shape, but share no public trait.
    macro_rules! solved {
        ($Case:path, $Quantity:ty, $target:expr, $solve:path, $from:path, $where:path) => {{
            let known = match known {
                None => None,
                Some(Held($Case(known))) => Some(known.as_ref()),
                _ => return Err(bad_input("from_ must be one solution of the same family").into()),
            };
            runner.run(py, |options| {
                let quantity = <$Quantity>::ALL.iter().find(|quantity| quantity.name() == name);
                let found = match (quantity.filter(|_| SEARCHABLE.contains(&name)), known) {
                    (Some(&of), _) => {
                        let (value, crossing) = (decimal(name, text)?, crossing.unwrap_or(1));
                        $where(dim, of, &value, crossing, known, options)
                    }
                    _ if crossing.is_some() => {
                        let refusal = format!("{name} names one solution, and takes no crossing");
                        return Err(bad_input(refusal));
                    }
                    (None, Some(known)) => $from(dim, &$target(name, text)?, known, options),
                    (None, None) => $solve(dim, &$target(name, text)?, options),
                };
                Ok(found?.into())
            })
        }};
    }
    match Family::named(family)? {
        Family::String => solved!(
            Saved::Solution,
            Quantity,
            string_target,
            blackstring::solve,
            solve_from,
            solve_crossing
        ),
        Family::Hole => solved!(
            Saved::Hole,
            HoleQuantity,
            hole_target,
            solve_hole,
            solve_hole_from,
            solve_hole_crossing
        ),
    }
}

fn string_target(name: &str, text: &str) -> Fallible<Target> {
    match name {
        "beta_c" => Ok(Target::beta_c(text)?),
        "lam" => Ok(Target::lambda(text)?),
        _ => Err(bad_input(format!("{name} needs family=\"hole\""))),
    }
}

fn hole_target(name: &str, text: &str) -> Fallible<HoleTarget> {
    match name {
        "axis" => Ok(HoleTarget::axis(text)?),
        _ => Err(bad_input(format!("{name} is for strings, and not for a hole"))),
    }
}

/// A table's text, or its file.
#[derive(FromPyObject)]
pub enum TableSource {
    Text(Vec<u8>),
    File(PathBuf),
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct CompareOptions {
    family: Option<String>,
    columns: Option<String>,
    require_digits: Option<u32>,
    branch: Vec<PathBuf>,
}

#[pyfunction]
pub fn compare(
    py: Python<'_>,
    runner: &Runner,
    table: TableSource,
    dim: u32,
    how: CompareOptions,
) -> PyResult<String> {
    let mut comparison =
        how.branch.iter().fold(Comparison::default(), |so_far, folder| so_far.branch(folder));
    if let Some(name) = how.family {
        let mut all = [RowFamily::String, RowFamily::Hole, RowFamily::Uniform].into_iter();
        let refusal =
            || bad_input(format!("family is {name:?}, but must be string, hole or uniform"));
        comparison =
            comparison.family(all.find(|family| family.to_string() == name).ok_or_else(refusal)?);
    }
    if let Some(names) = how.columns {
        comparison = comparison.columns(&names);
    }
    if let Some(digits) = how.require_digits {
        comparison = comparison.require_digits(digits);
    }
    runner.run(py, |options| match &table {
        TableSource::Text(text) => {
            Ok(json(blackstring::compare(&mut &text[..], dim, &comparison, options)?))
        }
        TableSource::File(path) => {
            read(path, |file| blackstring::compare(file, dim, &comparison, options)).map(json)
        }
    })
}

/// The JSON of a result, in units of the circle.
#[pyfunction]
pub fn in_circle_units(
    py: Python<'_>,
    runner: &Runner,
    result: &str,
    digits: u32,
) -> PyResult<String> {
    runner.run(py, |_| {
        let mut result = serde_json::from_str(result).map_err(bad_input)?;
        Circle::convert_json(&mut result, digits)?;
        Ok(result.to_string())
    })
}

type Steps = Box<dyn Iterator<Item = blackstring::Result<Held>> + Send>;

/// The points of a branch that are still to be computed.
#[pyclass(frozen)]
pub struct Walk(Mutex<Steps>);

#[pymethods]
impl Walk {
    /// With the runner that made it.
    fn next(&self, py: Python<'_>, runner: &Runner) -> PyResult<Option<Held>> {
        runner.run(py, |_| {
            Ok(self.0.lock().unwrap_or_else(PoisonError::into_inner).next().transpose()?)
        })
    }
}

#[pyfunction]
pub fn branch(
    py: Python<'_>,
    runner: &Runner,
    family: &str,
    dim: u32,
    end: &str,
) -> PyResult<Walk> {
    let steps = runner.run(py, |options| -> Fallible<Steps> {
        Ok(match Family::named(family)? {
            Family::String => {
                let strings = blackstring::branch(dim, &Target::lambda(end)?, options)?;
                Box::new(strings.map(|string| string.map(Held::from)))
            }
            Family::Hole => {
                let holes = blackstring::hole_branch(dim, &HoleTarget::axis(end)?, options)?;
                Box::new(holes.map(|hole| hole.map(Held::from)))
            }
        })
    })?;
    Ok(Walk(Mutex::new(steps)))
}

#[pyfunction]
pub fn branch_folder(
    py: Python<'_>,
    runner: &Runner,
    family: &str,
    dim: u32,
    end: &str,
    out: PathBuf,
) -> PyResult<Held> {
    runner.run(py, |options| {
        Ok(Held(match Family::named(family)? {
            Family::Hole => Saved::HoleBranch(
                HoleFolder::compute(out, dim, &HoleTarget::axis(end)?, options)?.into(),
            ),
            Family::String => Saved::Branch(
                BranchFolder::compute(out, dim, &Target::lambda(end)?, options)?.into(),
            ),
        }))
    })
}

/// From a list of summaries.
#[pyfunction]
pub fn spiral(py: Python<'_>, runner: &Runner, family: &str, points: &str) -> PyResult<String> {
    macro_rules! of {
        ($Spiral:ident, $options:ident) => {{
            let points = serde_json::from_str::<Vec<_>>(points).map_err(bad_input)?;
            let found = $Spiral::with_merger(&points, $options)?;
            value!({
                "turning_points": found.turning_points,
                "unresolved_from": found.unresolved_from,
                "fit": found.fitted,
                "oscillations": found.oscillations_json(),
                "double_cone": found.predicted,
                "approach": found.approach,
            })
        }};
    }
    runner.run(py, |options| match Family::named(family)? {
        Family::String => Ok(json(of!(Spiral, options))),
        Family::Hole => Ok(json(of!(HoleSpiral, options))),
    })
}

/// From a list of summaries.
#[pyfunction]
pub fn specific_heats(family: &str, points: &str) -> Fallible<String> {
    macro_rules! of {
        ($Summary:ident) => {{
            let points: Vec<$Summary> = serde_json::from_str(points).map_err(bad_input)?;
            Ok(json(Vec::from_iter(points.iter().map($Summary::specific_heat))))
        }};
    }
    match Family::named(family)? {
        Family::String => of!(Summary),
        Family::Hole => of!(HoleSummary),
    }
}

#[pyfunction]
pub fn merger(
    py: Python<'_>,
    runner: &Runner,
    family: &str,
    dim: u32,
    cross_check: bool,
) -> PyResult<String> {
    runner.run(py, |options| {
        Ok(match Family::named(family)? {
            _ if cross_check => json(blackstring::cross_checked_merger(dim, options)?),
            Family::String => json(blackstring::merger(dim, options)?),
            Family::Hole => json(blackstring::hole_merger(dim, options)?),
        })
    })
}

#[pyfunction]
pub fn phases(
    py: Python<'_>,
    runner: &Runner,
    dim: u32,
    folders: Vec<PathBuf>,
    out: Option<PathBuf>,
) -> PyResult<(String, Vec<PathBuf>)> {
    runner.run(py, |options| {
        let (found, files) = match out {
            Some(out) => blackstring::plot_phases_from(dim, &folders, &out, options)?,
            None => (blackstring::phases_from(dim, &folders, options)?, Vec::new()),
        };
        Ok((json(found), files))
    })
}

#[pyfunction]
pub fn modes(
    py: Python<'_>,
    runner: &Runner,
    held: &Held,
    out: Option<PathBuf>,
) -> PyResult<(String, Vec<PathBuf>)> {
    runner.run(py, |options| {
        let (found, files) = match out {
            Some(out) => blackstring::plot_modes(&held.0, &out, options)?,
            None => (blackstring::modes(&held.0, options)?, Vec::new()),
        };
        Ok((json(found), files))
    })
}

#[pyfunction]
pub fn onset(py: Python<'_>, runner: &Runner, dim: &str, order: u32) -> PyResult<String> {
    runner.run(py, |options| Ok(json(blackstring::onset(&decimal("dim", dim)?, order, options)?)))
}

#[pyfunction]
pub fn plot_onset(
    py: Python<'_>,
    runner: &Runner,
    order: u32,
    out: PathBuf,
) -> PyResult<Vec<PathBuf>> {
    runner.run(py, |options| Ok(blackstring::plot_onset(order, out, options)?))
}

#[pyfunction]
pub fn critical_dimension(py: Python<'_>, runner: &Runner) -> PyResult<String> {
    runner.run(py, |options| Ok(json(blackstring::critical_dimensions(options)?)))
}

#[pyfunction]
pub fn first_law(
    py: Python<'_>,
    runner: &Runner,
    dim: u32,
    ends: [String; 2],
    points: Option<u32>,
) -> PyResult<String> {
    let ends = [&decimal("from_beta_c", &ends[0])?, &decimal("to_beta_c", &ends[1])?];
    runner.run(py, |options| Ok(json(blackstring::first_law(dim, ends, points, options)?)))
}

#[pyfunction]
pub fn plot(
    py: Python<'_>,
    runner: &Runner,
    source: PathBuf,
    other: Option<PathBuf>,
    out: PathBuf,
) -> PyResult<Vec<PathBuf>> {
    runner.run(py, |options| match other {
        Some(other) => Ok(blackstring::plot_both([source, other], out, options)?),
        None => Ok(blackstring::plot(source, out, options)?),
    })
}
