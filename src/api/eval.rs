//! The commands that give a table of points: the metric, the horizon's shape, and initial data.

use std::io::Read;

use blackstring_precision::Decimal;

use super::family::Family;
use super::saved::Saved;
use super::solution::SolutionOf;
use crate::accuracy::{Estimate, Goal};
use crate::analysis::{Mode, Perturbation};
use crate::error::{Error, Result};
use crate::report::{Cell, Report, Reported, Rows};
use crate::run::Options;
use crate::solution::{Components, Exact, Heading, Horizon, SLICE_COORDINATES};
use crate::table::read_coordinates;
use crate::uniform::{MOST_SLICE_DIGITS, SLICE_COLUMNS, Wave, slice};

/// The memory of a number with its bound, beside its digits.
const CELL_BYTES: u64 = 600;

/// How `eval` reads its table, and what it gives beside A, B and C.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Evaluation {
    /// The name of each column in turn, as in `"_,z/L,r"`. It overrides the header.
    pub columns: Option<String>,
    /// Kretschmann's scalar.
    pub curvature: bool,
    /// The [`Components`] of the metric.
    pub components: bool,
    /// The [`Perturbation`] of this mode.
    pub mode: Option<Mode>,
}

fn no_solution() -> Error {
    Error::out_of_range(
        "what was saved",
        "no solution",
        "one string or hole, and no certificate or folder",
    )
}

fn evaluate<F: Family>(
    solution: &SolutionOf<F>,
    table: &mut dyn Read,
    how: &Evaluation,
    options: &Options,
) -> Result<Report> {
    let points =
        std::sync::Arc::new(solution.read_table(table, how.columns.as_deref(), options)?);
    options.require_digits_of_file(-solution.metric_error().log10(), "solve --from")?;
    let mut names: Vec<String> =
        points.headings().into_iter().chain(["A", "B", "C"].map(String::from)).collect();
    let (shared, mut more) =
        (names.len(), vec![Vec::<Option<Estimate>>::new(); points.rows().len()]);
    if how.curvature {
        names.push("kretschmann".into());
        more.iter_mut()
            .zip(solution.kretschmann(&points, options)?)
            .for_each(|(row, of)| row.push(Some(of)));
    }
    if how.components {
        names.extend(Components::NAMES.map(String::from));
        for (row, Components { values, derivatives }) in
            more.iter_mut().zip(solution.components(&points, options)?)
        {
            row.extend(values.into_iter().chain(derivatives.into_iter().flatten()));
        }
    }
    if more.iter().flatten().any(Option::is_none) {
        options.control.note("an infinite component has no number, and nor have its derivatives: g_11 on a string's horizon, g_11 and g_22 at a pole, and the radius at infinity");
    }
    let mut eigenvalue = None;
    if let Some(mode) = how.mode {
        let found = solution.mode(mode, &points, options)?;
        names.extend(Perturbation::NAMES.map(String::from));
        if found.points.iter().flatten().any(Option::is_none) {
            options.control.note("a component of h that may be infinite has no number: those with the index 1 on the horizon, all at a pole, and h_sphere at infinity");
        }
        more.iter_mut().zip(found.points).for_each(|(row, of)| row.extend(of));
        eigenvalue = Some((mode, found.eigenvalue));
    }
    let digits =
        more.iter().flatten().flatten().map(Estimate::digits).filter(|digits| digits.is_finite());
    let digits = digits.chain(eigenvalue.iter().map(|(_, of)| of.digits())).fold(0.0, f64::max);
    let heading = Heading { krylov: None, ..Heading::of::<F>(solution.summary()) };
    let mut report = Report::of(&|report| report.heading(&heading).expect_digits(digits), options)?;
    for (name, cell) in more.iter_mut().flat_map(|row| names[shared..].iter().zip(row)) {
        *cell = cell.take().map(|of| report.convert(name, &of));
    }
    let remark = eigenvalue.map(|(mode, of)| report.mode(mode, &of));
    let (solution, options) = (solution.clone(), options.clone());
    report.rows = Some(Rows {
        names,
        count: more.len(),
        remark,
        produce: Box::new(move |receiver| {
            let mut more = more.iter();
            solution.evaluate_each(&points, &options, &mut |point, values| {
                let given = point.iter().map(|coordinate| Cell::Given(coordinate.to_string()));
                let bounded = more.next().into_iter().flatten().cloned().map(Cell::Bounded);
                receiver(given.chain(values.map(Cell::Shared)).chain(bounded).collect())
            })
        }),
    });
    Ok(report)
}

/// The metric of a saved solution at the points of a `table`, in the units of `options`. A note says
/// how the table was read. A, B and C are computed while the rows are written.
pub fn eval(
    saved: &Saved,
    table: &mut dyn Read,
    how: &Evaluation,
    options: &Options,
) -> Result<Report> {
    options.refuse_precision("the file has its own")?;
    match saved {
        Saved::Solution(string) => evaluate(string, table, how, options),
        Saved::Hole(hole) => evaluate(hole, table, how, options),
        _ => Err(no_solution()),
    }
}

/// [`SolutionOf::horizon`] of a saved solution.
pub fn horizon(saved: &Saved, points: u32, options: &Options) -> Result<Horizon> {
    options.refuse_precision("the file has its own")?;
    match saved {
        Saved::Solution(string) => string.horizon(points, options),
        Saved::Hole(hole) => hole.horizon(points, options),
        _ => Err(no_solution()),
    }
}

/// The uniform string and the mode of a `wave`, at the points (r, z) of a `table`, as data for an
/// evolution code. r is at least 1/2, and both are in units of r₀. `columns` is as in [`Evaluation`].
///
/// The slice is that of ingoing Kerr-Schild time 0, and the mode changes the horizon's radius by
/// cos kz. A change has up to 100 digits of its own amplitude, or of 1 if that is more.
pub fn initial_data(
    dim: &Decimal,
    wave: &Wave,
    table: &mut dyn Read,
    columns: Option<&str>,
    options: &Options,
) -> Result<Report> {
    options.refuse_precision("the data choose their own")?;
    if options.round || options.out.is_some() {
        return Err(Error::BadInput("the data at points take no --round and no --out".into()));
    }
    let (goal, control) = (Goal::new(options, MOST_SLICE_DIGITS)?, options.control.for_call());
    let points = read_coordinates(table, SLICE_COORDINATES, columns, options)?;
    control.require_memory(
        (points.rows().len() * SLICE_COLUMNS.len()) as u64
            * (CELL_BYTES + 4 * u64::from(goal.digits)),
    )?;
    let exact: Vec<_> =
        points.rows().iter().map(|point| point.each_ref().map(|of| of.to_rational())).collect();
    if let Some(row) = exact.iter().position(|[r, _]| r.clone() * 2 < 1) {
        return Err(points.out_of_range(row, 0, "at least 1/2"));
    }
    let (growth, values) = slice((dim, wave), &exact, goal, &control)?;
    let row = |(point, values): (&[Exact; 2], Vec<Estimate>)| {
        let given = point.iter().map(|coordinate| Cell::Given(coordinate.to_string()));
        given.chain(values.into_iter().map(|of| Cell::Bounded(Some(of)))).collect()
    };
    let names = points.headings().into_iter().chain(SLICE_COLUMNS.map(String::from)).collect();
    let rows = Rows::new(names, points.rows().iter().zip(values).map(row).collect());
    let mut report = growth.report(options)?;
    report.rows = Some(Rows {
        remark: growth.rate.map(|rate| format!("the changes grow as exp(Ωt), with Ωr₀ = {rate}")),
        ..rows
    });
    Ok(report)
}
