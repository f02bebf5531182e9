//! The commands that give a table of points: the metric, and the horizon's shape.

use std::io::Read;

use super::family::Family;
use super::saved::Saved;
use super::solution::SolutionOf;
use crate::accuracy::Estimate;
use crate::error::{Error, Result};
use crate::report::{Cell, Report, Rows};
use crate::run::Options;
use crate::solution::{Components, Heading, Horizon};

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
    let digits =
        more.iter().flatten().flatten().map(Estimate::digits).filter(|digits| digits.is_finite());
    let digits = digits.fold(0.0, f64::max);
    let heading = Heading { krylov: None, ..Heading::of::<F>(solution.summary()) };
    let mut report = Report::of(&|report| report.heading(&heading).expect_digits(digits), options)?;
    for (name, cell) in more.iter_mut().flat_map(|row| names[shared..].iter().zip(row)) {
        *cell = cell.take().map(|of| report.convert(name, &of));
    }
    let (solution, options) = (solution.clone(), options.clone());
    report.rows = Some(Rows {
        names,
        count: more.len(),
        remark: None,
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
