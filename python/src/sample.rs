//! The metric, its derivatives and its curvature, at arrays of points.

use std::ops::ControlFlow;
use std::path::PathBuf;

use blackstring::{Circle, Components, Error, Estimate, Exact, Points, Unit};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::family::Family;
use crate::runner::{Fallible, Runner, bad_input, read};
use crate::saved::{Held, with_solution};

const UNITS: [(&str, Unit); 3] = [("r0", Unit::R0), ("L", Unit::L), ("inverse", Unit::Inverse)];

#[derive(FromPyObject)]
pub enum Column<'py> {
    Floats(PyReadonlyArray1<'py, f64>),
    Texts(Vec<String>),
}

/// A column that no longer needs the GIL.
enum Owned {
    Floats(Vec<f64>),
    Texts(Vec<String>),
}

impl Owned {
    fn new(column: Column<'_>) -> Self {
        match column {
            Column::Floats(floats) => Self::Floats(floats.as_array().to_vec()),
            Column::Texts(texts) => Self::Texts(texts),
        }
    }

    /// A float is read as it prints.
    fn exact(&self) -> Box<dyn Iterator<Item = Fallible<Exact>> + '_> {
        let parse = |text: &str| {
            text.parse().map_err(|cause| bad_input(format!("the coordinate {text}: {cause}")))
        };
        match self {
            Self::Floats(all) => {
                Box::new(all.iter().map(move |float| parse(&format!("{float:?}"))))
            }
            Self::Texts(all) => Box::new(all.iter().map(move |text| parse(text))),
        }
    }
}

/// Values and bounds in turn, one after the other.
#[derive(IntoPyObject)]
pub enum Samples<'py> {
    Floats(Bound<'py, PyArray1<f64>>),
    Texts(Vec<String>),
}

/// The bound then covers the rounding too.
fn rounded(estimate: &Estimate) -> [f64; 2] {
    let (value, error) = (estimate.to_f64(), estimate.error().to_float(64).to_f64());
    [value, (error + f64::EPSILON * value.abs()).next_up().next_up()]
}

fn unit(name: &str) -> Fallible<Unit> {
    let known = UNITS.iter().find(|(known, _)| *known == name).map(|(_, unit)| *unit);
    known.ok_or_else(|| bad_input(format!("a unit is {name:?}, but must be r0, L or inverse")))
}

/// `what` is "metric", "derivatives", "kretschmann" or "components". The last two may end in " in L".
#[pyfunction]
pub fn sample<'py>(
    py: Python<'py>,
    runner: &Runner,
    held: &Held,
    what: &str,
    columns: [Column<'py>; 2],
    units: [String; 2],
    is_exact: bool,
) -> PyResult<Samples<'py>> {
    let (units, [first, second]) = ([unit(&units[0])?, unit(&units[1])?], columns.map(Owned::new));
    let (mut floats, mut texts) = (Vec::new(), Vec::new());
    let mut keep = |of: Option<&Estimate>| match (is_exact, of) {
        (true, Some(of)) => texts.extend([of.value(), of.error()].map(ToString::to_string)),
        (true, None) => texts.extend(["nan"; 2].map(String::from)),
        (false, _) => floats.extend(of.map_or([f64::NAN; 2], rounded)),
    };
    let (what, is_circle) = what.strip_suffix(" in L").map_or((what, false), |what| (what, true));
    runner.run(py, |options| {
        let mut points = match Family::of(&held.0) {
            Family::String => Points::new(units, Vec::new())?,
            Family::Hole => Points::of_hole(units, Vec::new())?,
        };
        for (first, second) in first.exact().zip(second.exact()) {
            if runner.token.is_cancelled() {
                return Err(Error::Cancelled.into());
            }
            points.push([first?, second?])?;
        }
        let (dim, digits) =
            with_solution!(held, |own| (own.summary().dim, own.digits().min(200.0)));
        let circle = is_circle.then(|| Circle::new(dim, digits as u32 + 2)).transpose()?;
        let mut keep = |name: &str, of: Option<&Estimate>| {
            keep(
                circle
                    .as_ref()
                    .zip(of)
                    .map(|(circle, of)| circle.convert(name, of))
                    .as_ref()
                    .or(of),
            );
            if runner.token.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
        };
        with_solution!(held, |solution| match what {
            "derivatives" => {
                let all = solution.derivatives(&points, options)?;
                all.iter().flatten().flatten().try_for_each(|of| keep(what, Some(of)))?;
            }
            "kretschmann" => {
                let all = solution.kretschmann(&points, options)?;
                all.iter().try_for_each(|of| keep(what, Some(of)))?;
            }
            "components" => {
                let all = solution.components(&points, options)?;
                all.iter().flat_map(Components::named).try_for_each(|(name, of)| keep(name, of))?;
            }
            _ => solution.evaluate_with(&points, options, |_, fields| {
                let kept = fields.iter().try_for_each(|of| keep(what, Some(of)));
                if kept.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            })?,
        });
        Ok(())
    })?;
    Ok(if is_exact { Samples::Texts(texts) } else { Samples::Floats(floats.into_pyarray(py)) })
}

/// The memory of a point as two strings, in Rust and in Python.
const TEXT_BYTES: u64 = 320;

/// The heading, the unit and the values of one column.
type TableColumn = (String, &'static str, Vec<String>);

#[pyfunction]
pub fn read_table(
    py: Python<'_>,
    runner: &Runner,
    held: &Held,
    path: PathBuf,
    columns: Option<&str>,
) -> PyResult<Vec<TableColumn>> {
    runner.run(py, |options| {
        let points =
            with_solution!(held, |own| read(&path, |file| own.read_table(file, columns, options)))?;
        options.require_memory(TEXT_BYTES * points.rows().len() as u64)?;
        let column = |(index, heading): (usize, String)| {
            let unit = UNITS.iter().find(|(_, unit)| *unit == points.units()[index]);
            let values = points.rows().iter().map(|row| row[index].to_string()).collect();
            (heading, unit.map_or("", |(name, _)| name), values)
        };
        Ok(points.headings().into_iter().enumerate().map(column).collect())
    })
}
