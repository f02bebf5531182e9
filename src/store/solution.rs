//! The file format of a solution, and the one validation that every command loads it through.

use std::io::{self, Write};
use std::path::Path;

use blackstring_precision::{Bits, Decimal, Matrix, Mp, Real, Scalar};
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::source::Source;
use crate::accuracy::{Residual, as_text};
use crate::continuation::{Checks, DEFAULT_FAMILY, Estimates, Family, Grid, Record, SummaryOf};
use crate::error::{Error, Result};
use crate::run::{Krylov, Precision, Scheme, Spread};
use crate::solution::{
    Finished, Solvable, require_consistent, require_consistent_fields, require_ranges,
};

const MOST_POINTS: usize = 1000;
const MOST_ARRAYS: usize = 3000;
const MOST_COEFFICIENTS: usize = 4_000_000;
/// No coefficient comes near 10 to this power; arithmetic on far larger ones could take hours.
const LARGEST_POWER: f64 = 30.0;

/// Memory for each byte of a file: a coefficient of 20 characters becomes a string, and then three
/// numbers of 64 bytes.
const BYTES_A_CHARACTER: u64 = 12;

/// The value of the key "format".
fn format_of<F: Family>() -> String {
    format!("blackstring-{}", if F::NAME == DEFAULT_FAMILY { "solution" } else { F::NAME })
}

/// The format version. Strings are one ahead of holes, since they had a version before there were holes.
fn version_of<F: Family>() -> u64 {
    3 + u64::from(F::NAME == DEFAULT_FAMILY)
}

/// What is written before the series.
#[derive(Serialize)]
struct HeadToWrite<'a, S> {
    format: String,
    version: u64,
    #[serde(flatten)]
    summary: &'a S,
    length: String,
    layout: Value,
}

/// All but the series, for reading. An unknown key is refused, since it may be a misspelt known
/// one.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound = "")]
struct ParsedHead<F: Family> {
    #[serde(rename = "format")]
    _format: IgnoredAny,
    version: u64,
    dim: u32,
    scheme: Scheme,
    precision: Precision,
    krylov: Option<Krylov>,
    target: F::Target,
    quantities: Estimates<F>,
    #[serde(deserialize_with = "Option::deserialize")]
    slopes: Option<Estimates<F>>,
    checks: Checks,
    field_error: Residual,
    #[serde(with = "as_text")]
    length: Decimal,
    layout: Value,
    #[serde(rename = "series")]
    _series: IgnoredAny,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredSeries {
    patch: usize,
    field: String,
    coefficients: Vec<Vec<String>>,
}

#[derive(Deserialize)]
struct SeriesList {
    series: Vec<StoredSeries>,
}

/// With enough digits to read the same bits back. Both signs of zero are written as 0.
fn text(value: &Mp) -> String {
    if *value == value.constant(0) {
        "0".into()
    } else {
        value.to_float().to_string_radix(10, None)
    }
}

fn number(decimal: &Decimal, bits: Bits) -> Mp {
    Mp::from_rational(bits, decimal.to_rational())
}

pub(crate) fn write_solution<F: Solvable>(
    out: &mut dyn Write,
    solution: &Finished<F>,
) -> io::Result<()> {
    let Finished { summary, fields } = solution;
    let head = HeadToWrite {
        format: format_of::<F>(),
        version: version_of::<F>(),
        summary,
        length: text(fields.length()),
        layout: fields.layout(),
    };
    write_parts(out, &serde_json::to_string_pretty(&head)?, &fields.series())
}

/// The head is indented, for people to read. Each series takes one line.
fn write_parts(out: &mut dyn Write, head: &str, all: &[(Grid, &Matrix<Mp>)]) -> io::Result<()> {
    write!(out, "{},\n  \"series\": [", head.trim_end_matches('}').trim_end())?;
    let line = |(grid, series): &(Grid, &Matrix<Mp>)| {
        let row = |i| series.view().row(i).iter().map(text).collect();
        let coefficients = (0..grid.axes[0].points).map(row).collect();
        let series = StoredSeries { patch: grid.patch, field: grid.field.to_owned(), coefficients };
        serde_json::to_string(&series)
    };
    let lines = all.iter().spread(line).collect::<serde_json::Result<Vec<_>>>()?;
    for (index, line) in lines.iter().enumerate() {
        write!(out, "{}\n    {line}", if index == 0 { "" } else { "," })?;
    }
    writeln!(out, "\n  ]\n}}")
}

/// All but the series, validated as far as it goes: the summary, the length and the layout.
pub(super) fn read_head<F: Solvable>(source: Source<'_>) -> Result<(Record<F>, Mp, Value)> {
    source.require_format(&format_of::<F>(), version_of::<F>())?;
    let head: ParsedHead<F> = source.read()?;
    let ParsedHead { version, precision, krylov, .. } = head;
    // The version before the newest added that key. In the newest it is missing only from a file that was saved again.
    if version < version_of::<F>() && krylov.is_some() != (version + 1 == version_of::<F>()) {
        let has = if krylov.is_some() { "has no" } else { "must have the" };
        return Err(
            source.fault(format!("a file of format version {version} {has} key \"krylov\""))
        );
    }
    let summary = SummaryOf {
        dim: head.dim,
        scheme: head.scheme,
        precision,
        krylov,
        target: head.target,
        quantities: head.quantities,
        slopes: head.slopes,
        checks: head.checks,
        field_error: head.field_error,
    };
    let length = number(&head.length, Bits::new(precision.bits()));
    require_ranges::<F>(&summary, &length).map_err(|cause| source.fault(cause))?;
    require_consistent::<F>(&summary).map_err(|cause| source.false_claim(cause))?;
    Ok((summary, length, head.layout))
}

/// The memory that it takes to read a file and evaluate its fields. A folder takes next to none.
pub(crate) fn bytes_to_load(path: &Path) -> u64 {
    path.metadata().map_or(0, |file| file.len().saturating_mul(BYTES_A_CHARACTER))
}

pub(crate) fn read_solution<F: Solvable>(source: Source<'_>) -> Result<Finished<F>> {
    let (summary, length, layout) = read_head::<F>(source)?;
    let series = |grids: &[Grid]| read_series(source, grids, summary.precision);
    let assembled = F::method(summary.scheme)
        .and_then(|method| method.assemble(summary.dim, length, &layout, &series));
    let fields = assembled.map_err(|cause| source.fault(cause))?;
    if !has_same_form(&layout, &fields.layout()) {
        return Err(source
            .fault("its layout has a key that does not belong there, or an array for an object"));
    }
    let solution = Finished { summary, fields };
    require_consistent_fields(&solution).map_err(|cause| source.false_claim(cause))?;
    Ok(solution)
}

fn has_same_form(one: &Value, other: &Value) -> bool {
    match (one, other) {
        (Value::Object(one), Value::Object(other)) => {
            let is_alike = |(key, one)| {
                other.get::<String>(key).is_some_and(|other| has_same_form(one, other))
            };
            one.len() == other.len() && one.iter().all(is_alike)
        }
        (Value::Array(one), Value::Array(other)) => {
            one.len() == other.len()
                && one.iter().zip(other).all(|(one, other)| has_same_form(one, other))
        }
        _ => std::mem::discriminant(one) == std::mem::discriminant(other),
    }
}

/// The coefficients on each of the `grids`. The caller adds the name of the file to an error.
fn read_series(
    source: Source<'_>,
    grids: &[Grid],
    precision: Precision,
) -> Result<Vec<Matrix<Mp>>> {
    let shape = |grid: &Grid| grid.axes.map(|axis| axis.points);
    let count = || grids.iter().map(|grid| shape(grid).iter().product::<usize>()).sum::<usize>();
    if grids.len() > MOST_ARRAYS
        || grids.iter().flat_map(shape).any(|points| points > MOST_POINTS)
        || count() > MOST_COEFFICIENTS
    {
        return Err(Error::BadInput(format!(
            "its sizes are past the limits of {MOST_ARRAYS} series, {MOST_POINTS} points a direction \
             and {MOST_COEFFICIENTS} coefficients"
        )));
    }
    // Reading takes memory in proportion to the file, so refuse one that is too large for its
    // layout.
    if source.open((1 << 22) + count() as u64 * (precision.digits() as u64 + 100)).is_err() {
        return Err(Error::BadInput("it is far larger than its layout calls for".into()));
    }
    let malformed = "its series are not a list of patch, field and rows of decimal strings";
    let SeriesList { series } = source.read().map_err(|_| Error::BadInput(malformed.into()))?;
    let (found, wanted) = (series.len(), grids.len());
    if found != wanted {
        return Err(Error::BadInput(format!("it has {found} series, and its layout has {wanted}")));
    }
    let read = |(grid, series): (&Grid, StoredSeries)| {
        let ([rows, columns], found) = (shape(grid), series.coefficients);
        let fault = |cause| {
            Error::BadInput(format!("the series of {} on patch {} {cause}", grid.field, grid.patch))
        };
        let fits = found.len() == rows && found.iter().all(|row| row.len() == columns);
        if !fits || series.patch != grid.patch || series.field != grid.field {
            return Err(fault("does not match the layout"));
        }
        let read = |text: &String| {
            let value = number(&text.parse().ok()?, Bits::new(precision.bits()));
            (value.log10_abs() < LARGEST_POWER).then_some(value)
        };
        let numbers: Option<Vec<Mp>> = found.iter().flatten().map(read).collect();
        let numbers =
            numbers.ok_or_else(|| fault("holds something that is no number below 1e30"))?;
        Ok(Matrix::from_fn([rows, columns], |i, j| numbers[i * columns + j].clone()))
    };
    grids.iter().zip(series).spread(read).collect()
}
