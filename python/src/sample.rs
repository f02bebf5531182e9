//! The metric, its derivatives and its curvature, at arrays of points.

use std::ops::ControlFlow;

use blackstring::{
    Components, Error, Estimate, Exact, Family, Options, Points, Saved, SolutionOf, Unit,
};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::runner::{Fallible, Runner, bad_input};
use crate::saved::{Held, wrong_kind};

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

/// Hands `keep` each number of `what` at the points, until it returns false.
fn sample_each<F: Family>(
    solution: &SolutionOf<F>,
    what: &str,
    points: &Points,
    options: &Options,
    keep: &mut dyn FnMut(Option<&Estimate>) -> bool,
) -> blackstring::Result<()> {
    let mut is_whole = true;
    match what {
        "derivatives" => {
            is_whole = solution
                .derivatives(points, options)?
                .iter()
                .flatten()
                .flatten()
                .map(Some)
                .all(keep)
        }
        "kretschmann" => {
            is_whole = solution.kretschmann(points, options)?.iter().map(Some).all(keep)
        }
        "components" => {
            let all = solution.components(points, options)?;
            is_whole = all.iter().flat_map(Components::named).all(|(_, of)| keep(of));
        }
        mode if mode.contains(':') => {
            let all = solution.mode(mode.parse()?, points, options)?.points;
            is_whole = all.iter().flatten().all(|of| keep(of.as_ref()));
        }
        _ => solution.evaluate_each(points, options, &mut |_, fields| {
            is_whole = fields.iter().all(|of| keep(Some(of)));
            if is_whole { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?,
    }
    if is_whole { Ok(()) } else { Err(Error::Cancelled) }
}

/// `what` is "metric", "derivatives", "kretschmann", "components" or a mode such as "growing:1".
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
    let mut keep = |of: Option<&Estimate>| {
        match (is_exact, of) {
            (true, Some(of)) => texts.extend([of.value(), of.error()].map(ToString::to_string)),
            (true, None) => texts.extend(["nan"; 2].map(String::from)),
            (false, _) => floats.extend(of.map_or([f64::NAN; 2], rounded)),
        }
        !runner.token.is_cancelled()
    };
    runner.run(py, |options| {
        let new = if matches!(held.0, Saved::Hole(_)) { Points::of_hole } else { Points::new };
        let mut points = new(units, Vec::new())?;
        for (first, second) in first.exact().zip(second.exact()) {
            if runner.token.is_cancelled() {
                return Err(Error::Cancelled.into());
            }
            points.push([first?, second?])?;
        }
        match &held.0 {
            Saved::Solution(string) => Ok(sample_each(string, what, &points, options, &mut keep)?),
            Saved::Hole(hole) => Ok(sample_each(hole, what, &points, options, &mut keep)?),
            _ => Err(wrong_kind()),
        }
    })?;
    Ok(if is_exact { Samples::Texts(texts) } else { Samples::Floats(floats.into_pyarray(py)) })
}
