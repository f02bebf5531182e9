//! One function a command.

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use blackstring::{
    BranchFolder, Circle, Comparison, Decimal, HoleFolder, HoleQuantity, HoleSpiral, HoleTarget,
    Quantity, RowFamily, Saved, Spiral, Target,
};
use pyo3::prelude::*;
use serde_json::json as value;

use crate::runner::{Outcome, Runner, bad_input, json, read};
use crate::saved::Held;

fn decimal(name: &str, text: &str) -> Outcome<Decimal> {
    text.parse().map_err(|cause| bad_input(format!("{name} is {text:?}: {cause}")))
}

#[pyfunction]
pub fn require_writable(path: PathBuf) -> Outcome<()> {
    Ok(blackstring::require_writable(&path)?)
}

#[pyfunction]
pub fn threshold(py: Python<'_>, runner: &Runner, dim: u32) -> PyResult<String> {
    runner.run(py, |options| Ok(json(blackstring::threshold(dim, options)?)))
}

#[pyfunction]
pub fn certify(py: Python<'_>, runner: &Runner, dim: u32, digits: u32) -> PyResult<Held> {
    let found = runner.run(py, |options| Ok(blackstring::certify_with(dim, digits, options)?))?;
    Ok(Held(Saved::Certificate(found.into())))
}

#[pyfunction]
pub fn solve(
    py: Python<'_>,
    runner: &Runner,
    is_hole: bool,
    dim: u32,
    place: (String, String),
    crossing: Option<u32>,
    known: Option<&Held>,
) -> PyResult<Held> {
    let (name, text) = (place.0.as_str(), place.1.as_str());
    let (string, hole) = match (known.map(|known| &known.0), is_hole) {
        (None, _) => (None, None),
        (Some(Saved::Solution(string)), false) => (Some(string.as_ref()), None),
        (Some(Saved::Hole(hole)), true) => (None, Some(hole.as_ref())),
        _ => return Err(bad_input("from_ must be one solution of the same family").into()),
    };
    runner.run(py, |options| {
        let at = |target: Target| match string {
            Some(known) => blackstring::solve_from(dim, &target, known, options),
            None => blackstring::solve(dim, &target, options),
        };
        let hole_at = |target: HoleTarget| match hole {
            Some(known) => blackstring::solve_hole_from(dim, &target, known, options),
            None => blackstring::solve_hole(dim, &target, options),
        };
        let of_string = Quantity::ALL.iter().find(|quantity| quantity.name() == name);
        let of_hole = HoleQuantity::ALL.iter().find(|quantity| quantity.name() == name);
        if let (Some(&of_string), Some(&of_hole)) = (of_string, of_hole) {
            let (value, crossing) = (decimal(name, text)?, crossing.unwrap_or(1));
            return Ok(match is_hole {
                true => {
                    blackstring::solve_hole_crossing(dim, of_hole, &value, crossing, hole, options)?
                        .into()
                }
                false => {
                    blackstring::solve_crossing(dim, of_string, &value, crossing, string, options)?
                        .into()
                }
            });
        }
        Ok(match (is_hole, name) {
            _ if crossing.is_some() => {
                return Err(bad_input(format!("{name} names one solution, and takes no crossing")));
            }
            (false, "beta_c") => at(Target::beta_c(text)?)?.into(),
            (false, "lam") => at(Target::lambda(text)?)?.into(),
            (true, "axis") => hole_at(HoleTarget::axis(text)?)?.into(),
            (true, _) => {
                return Err(bad_input(format!("{name} is for strings, and not for a hole")));
            }
            (false, _) => return Err(bad_input(format!("{name} needs family=\"hole\""))),
        })
    })
}

/// A table's text, or its file.
#[derive(FromPyObject)]
pub enum Table {
    Text(Vec<u8>),
    File(PathBuf),
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct How {
    family: Option<String>,
    columns: Option<String>,
    require_digits: Option<u32>,
    branch: Vec<PathBuf>,
}

#[pyfunction]
pub fn compare(
    py: Python<'_>,
    runner: &Runner,
    table: Table,
    dim: u32,
    how: How,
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
        Table::Text(text) => {
            Ok(json(blackstring::compare(&mut &text[..], dim, &comparison, options)?))
        }
        Table::File(path) => {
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
    is_hole: bool,
    dim: u32,
    end: &str,
) -> PyResult<Walk> {
    let steps = runner.run(py, |options| -> Outcome<Steps> {
        if is_hole {
            let holes = blackstring::hole_branch(dim, &HoleTarget::axis(end)?, options)?;
            return Ok(Box::new(holes.map(|hole| hole.map(Held::from))));
        }
        let strings = blackstring::branch(dim, &Target::lambda(end)?, options)?;
        Ok(Box::new(strings.map(|string| string.map(Held::from))))
    })?;
    Ok(Walk(Mutex::new(steps)))
}

#[pyfunction]
pub fn branch_folder(
    py: Python<'_>,
    runner: &Runner,
    is_hole: bool,
    dim: u32,
    end: &str,
    out: PathBuf,
) -> PyResult<Held> {
    runner.run(py, |options| {
        Ok(Held(match is_hole {
            true => Saved::HoleBranch(
                HoleFolder::compute(out, dim, &HoleTarget::axis(end)?, options)?.into(),
            ),
            false => Saved::Branch(
                BranchFolder::compute(out, dim, &Target::lambda(end)?, options)?.into(),
            ),
        }))
    })
}

/// From a list of summaries.
#[pyfunction]
pub fn spiral(py: Python<'_>, runner: &Runner, is_hole: bool, points: &str) -> PyResult<String> {
    macro_rules! of {
        ($Spiral:ident) => {{
            let found = $Spiral::of(&serde_json::from_str::<Vec<_>>(points).map_err(bad_input)?);
            value!({
                "turning_points": found.turning_points,
                "unresolved_from": found.unresolved_from,
                "fit": found.fitted,
                "double_cone": found.predicted,
            })
        }};
    }
    runner.run(py, |_| Ok(json(if is_hole { of!(HoleSpiral) } else { of!(Spiral) })))
}

#[pyfunction]
pub fn merger(
    py: Python<'_>,
    runner: &Runner,
    is_hole: bool,
    dim: u32,
    cross_check: bool,
) -> PyResult<String> {
    runner.run(py, |options| {
        Ok(match (cross_check, is_hole) {
            (true, _) => json(blackstring::cross_checked_merger(dim, options)?),
            (_, true) => json(blackstring::hole_merger(dim, options)?),
            _ => json(blackstring::merger(dim, options)?),
        })
    })
}

#[pyfunction]
pub fn phases(
    py: Python<'_>,
    runner: &Runner,
    dim: u32,
    out: Option<PathBuf>,
) -> PyResult<(String, Vec<PathBuf>)> {
    runner.run(py, |options| {
        let (found, files) = match out {
            Some(out) => blackstring::plot_phases(dim, out, options)?,
            None => (blackstring::phases(dim, options)?, Vec::new()),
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
    out: PathBuf,
) -> PyResult<Vec<PathBuf>> {
    runner.run(py, |options| Ok(blackstring::plot(source, out, options)?))
}
