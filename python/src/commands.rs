//! One function a command.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use blackstring::{
    BranchOf, Cell, Comparison, Decimal, Error, Evaluation, Family, Holes, Options, Report,
    Reported, Saved, SpiralOf, Statement, Strings, Tabulated, with_table,
};
use pyo3::prelude::*;

use crate::runner::{Fallible, Runner, Tabled, bad_input, json, tabled};
use crate::saved::Held;

/// The memory of a number of `eval` with its bound, as texts and as Decimals.
const CELL_BYTES: u64 = 600;

fn decimal(name: &str, text: &str) -> blackstring::Result<Decimal> {
    text.parse().map_err(|cause| Error::BadInput(format!("{name} is {text:?}: {cause}")))
}

/// What a command that takes lists is given, beside its dimensions.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Given {
    /// The name of a wave or of a place, and its values.
    named: Option<[String; 2]>,
    /// An order, a crossing, or the digits that a claim needs.
    number: Option<u32>,
    claim: Option<String>,
}

impl Given {
    fn statement(&self) -> blackstring::Result<Statement> {
        let mut statement = Statement::default();
        statement.claim = self.claim.as_deref().map(str::parse).transpose()?;
        statement.required_digits = self.number;
        Ok(statement)
    }
}

#[pyfunction]
pub fn tabulate(
    py: Python<'_>,
    runner: &Runner,
    command: &str,
    dims: &str,
    given: Given,
    known: Option<&Held>,
) -> PyResult<Tabled> {
    let named = given.named.as_ref().map(|both| both.each_ref().map(String::as_str));
    runner.run(py, |options| {
        let statement = given.statement()?;
        let command = match command {
            "threshold" => Tabulated::Threshold,
            "growth" => Tabulated::Growth(named),
            "onset" => Tabulated::Onset(given.number.unwrap_or_default()),
            "solve" => {
                Tabulated::Solve(named.unwrap_or_default(), given.number, known.map(|it| &it.0))
            }
            "merger" => Tabulated::Merger,
            "phases" => Tabulated::Phases,
            _ => Tabulated::Certify(named, &statement),
        };
        tabled(&command.run(dims, options)?)
    })
}

/// With the JSON of the verdict, or null.
#[pyfunction]
pub fn certify(
    py: Python<'_>,
    runner: &Runner,
    dim: u32,
    given: Given,
) -> PyResult<(Held, String)> {
    runner.run(py, |options| {
        let mut statement = given.statement()?;
        if let Some([name, text]) = &given.named {
            *(if name == "k" { &mut statement.k } else { &mut statement.length }) =
                Some(decimal(name, text)?);
        }
        let proof = blackstring::certify(dim, &statement, options)?;
        Ok((Held(proof.certificate), serde_json::json!(proof.verdict).to_string()))
    })
}

#[pyfunction]
pub fn solve(
    py: Python<'_>,
    runner: &Runner,
    dim: u32,
    place: [String; 2],
    crossing: Option<u32>,
    known: Option<&Held>,
) -> PyResult<Held> {
    let (place, known) = (place.each_ref().map(String::as_str), known.map(|known| &known.0));
    runner.run(py, |options| Ok(Held(Saved::solve(dim, place, crossing, known, options)?)))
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
    ignore: Option<String>,
    require_digits: Option<u32>,
    solution: Option<PathBuf>,
}

#[pyfunction]
pub fn compare(
    py: Python<'_>,
    runner: &Runner,
    table: TableSource,
    dim: Option<&str>,
    how: CompareOptions,
) -> PyResult<String> {
    runner.report(py, |options| {
        let own = how.ignore.iter().fold(Comparison::default(), |own, names| own.ignore(names));
        let own = own.columns(how.columns.as_deref()).require_digits(how.require_digits);
        let own = own.family(how.family.map(|name| name.parse()).transpose()?);
        let (own, dim) =
            (own.solution(how.solution), dim.map(|dim| decimal("dim", dim)).transpose()?);
        match &table {
            TableSource::Text(text) => blackstring::compare(&mut &text[..], dim, &own, options),
            TableSource::File(path) => {
                with_table(path, |file| blackstring::compare(file, dim, &own, options))
            }
        }
    })
}

/// The points of a branch that are still to be computed.
#[pyclass(frozen)]
pub struct Walk(Mutex<blackstring::Walk>);

#[pymethods]
impl Walk {
    /// With the runner that made it.
    fn next(&self, py: Python<'_>, runner: &Runner) -> PyResult<Option<Held>> {
        let next = || self.0.lock().unwrap_or_else(PoisonError::into_inner).next();
        runner.run(py, |_| Ok(next().transpose()?.map(Held)))
    }
}

#[pyfunction]
pub fn branch(py: Python<'_>, runner: &Runner, dim: u32, end: [String; 2]) -> PyResult<Walk> {
    runner.run(py, |options| Ok(Walk(Saved::walk(dim, [&end[0], &end[1]], options)?.into())))
}

#[pyfunction]
pub fn branch_folder(
    py: Python<'_>,
    runner: &Runner,
    dim: u32,
    end: [String; 2],
) -> PyResult<Held> {
    runner.run(py, |options| Ok(Held(Saved::branch(dim, [&end[0], &end[1]], options)?)))
}

fn of_summaries<F: Family>(
    points: &str,
    wants_spiral: bool,
    options: &Options,
) -> Fallible<String> {
    let points: Vec<_> = serde_json::from_str(points).map_err(bad_input)?;
    match wants_spiral {
        true => json(SpiralOf::<F>::with_merger(&points, options)?.report(options)),
        false => json(BranchOf::<F>::table(&points, options)),
    }
}

/// The turning points or the table of a branch, from the JSON of its points.
#[pyfunction]
pub fn of_points(
    py: Python<'_>,
    runner: &Runner,
    is_hole: bool,
    points: &str,
    wants_spiral: bool,
) -> PyResult<String> {
    let of = if is_hole { of_summaries::<Holes> } else { of_summaries::<Strings> };
    runner.run(py, |options| of(points, wants_spiral, options))
}

#[pyfunction]
pub fn modes(py: Python<'_>, runner: &Runner, held: &Held) -> PyResult<Tabled> {
    runner.settled(py, |options| blackstring::modes(&held.0, options))
}

#[pyfunction]
pub fn plot_onset(py: Python<'_>, runner: &Runner, order: u32, out: PathBuf) -> PyResult<String> {
    runner.report(py, |options| blackstring::plot_onset(order, &out, options))
}

#[pyfunction]
pub fn critical_dimension(py: Python<'_>, runner: &Runner) -> PyResult<Tabled> {
    runner.settled(py, blackstring::critical_dimensions)
}

#[pyfunction]
pub fn first_law(
    py: Python<'_>,
    runner: &Runner,
    dim: u32,
    ends: [String; 2],
    points: Option<u32>,
) -> PyResult<String> {
    runner.report(py, |options| {
        let ends = [&decimal("from_beta_c", &ends[0])?, &decimal("to_beta_c", &ends[1])?];
        blackstring::first_law(dim, ends, points, options)
    })
}

/// With the JSON of the cross-check, or null.
#[pyfunction]
pub fn verify(py: Python<'_>, runner: &Runner, held: &Held) -> PyResult<(Held, String)> {
    runner.run(py, |options| {
        let found = blackstring::verify(&held.0, options)?;
        Ok((Held(found.saved), serde_json::json!(found.cross_check).to_string()))
    })
}

#[pyfunction]
pub fn horizon(py: Python<'_>, runner: &Runner, held: &Held, points: u32) -> PyResult<Tabled> {
    runner.settled(py, |options| blackstring::horizon(&held.0, points, options))
}

/// The name of a column, its values, and their errors unless it is a coordinate.
type Column = (String, Vec<String>, Vec<String>);

fn columns(report: &Report, options: &Options) -> Fallible<Vec<Column>> {
    let Some(rows) = report.rows() else { return Ok(Vec::new()) };
    options.require_memory(CELL_BYTES * (rows.count() * rows.names.len()) as u64)?;
    let mut columns: Vec<Column> =
        rows.names.iter().map(|name| (name.clone(), vec![], vec![])).collect();
    rows.each(&mut |cells| {
        for ((_, values, errors), cell) in columns.iter_mut().zip(cells) {
            let (value, error) = match cell {
                Cell::Given(text) => (text, None),
                Cell::Shared(of) | Cell::Bounded(Some(of)) => {
                    (of.value().to_string(), Some(of.error().to_string()))
                }
                Cell::Bounded(None) => ("nan".into(), Some("nan".into())),
            };
            values.push(value);
            errors.extend(error);
        }
        ControlFlow::Continue(())
    })?;
    Ok(columns)
}

#[pyfunction]
pub fn eval(
    py: Python<'_>,
    runner: &Runner,
    held: &Held,
    points: PathBuf,
    how: (Option<String>, bool, bool),
    mode: Option<&str>,
) -> PyResult<Vec<Column>> {
    runner.run(py, |options| {
        let mut own = Evaluation::default();
        ((own.columns, own.curvature, own.components), own.mode) =
            (how, mode.map(str::parse).transpose()?);
        columns(
            &with_table(&points, |table| blackstring::eval(&held.0, table, &own, options))?,
            options,
        )
    })
}

#[pyfunction]
pub fn initial_data(
    py: Python<'_>,
    runner: &Runner,
    dim: &str,
    wave: Option<[String; 2]>,
    points: PathBuf,
    names: Option<&str>,
) -> PyResult<Vec<Column>> {
    let wave = wave.as_ref().map(|both| both.each_ref().map(String::as_str));
    runner.run(py, |options| {
        columns(&Tabulated::InitialData(wave, &points, names).run(dim, options)?, options)
    })
}

#[pyfunction]
pub fn plot(py: Python<'_>, runner: &Runner, source: PathBuf, out: PathBuf) -> PyResult<String> {
    runner.report(py, |options| blackstring::plot(source, out, options))
}
