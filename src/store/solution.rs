//! The file format of a solution.

use std::io::{self, Write};
use std::path::Path;

use blackstring_precision::{Bits, Matrix, Mp, Real};
use rayon::prelude::*;
use rug::Float;
use serde::{Deserialize, Serialize};

use super::files::{Label, bad_file, open, read_json};
use crate::branch::{Solution, Summary};
use crate::disk::write_atomically;
use crate::error::Result;
use crate::scheme::{AnyFields, Fields, Grid, Layout, in_scheme, with_fields};

const FORMAT: &str = "blackstring-solution";
const VERSION: u64 = 1;

const MOST_POINTS: usize = 1000;
const MOST_ARRAYS: usize = 3000;
const MOST_COEFFICIENTS: usize = 4_000_000;
/// No coefficient comes near 10 to this power; arithmetic on far larger ones could take hours.
const LARGEST_POWER: f64 = 30.0;

#[derive(Serialize)]
struct Head<'a, L> {
    format: &'static str,
    version: u64,
    #[serde(flatten)]
    summary: &'a Summary,
    length: String,
    layout: &'a L,
}

#[derive(Deserialize)]
struct Geometry<L> {
    length: String,
    layout: L,
}

#[derive(Serialize, Deserialize)]
struct Series {
    patch: usize,
    field: String,
    coefficients: Vec<Vec<String>>,
}

#[derive(Deserialize)]
struct Body {
    series: Vec<Series>,
}

/// As many digits as it takes to read the same bits back.
fn text(value: &Mp) -> String {
    value.to_float().to_string_radix(10, None)
}

fn number(text: &str, bits: Bits) -> Option<Mp> {
    let value = Mp::from_float(bits, &Float::with_val(Mp::bits(bits), Float::parse(text).ok()?));
    (value.log10_abs() < LARGEST_POWER).then_some(value)
}

impl Solution {
    /// Writes the solution as JSON, atomically and with no bit lost.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write_atomically(path.as_ref(), |out| {
            with_fields!(&self.fields, |fields| write(out, &self.summary, fields))
        })
    }

    /// Reads a file and checks its form. Its claims are for [`Solution::verify`] to check.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let summary = read_summary(path)?;
        let fields = in_scheme!(summary.scheme, |L| read_fields::<L>(path, &summary)?);
        Ok(Self { summary, fields })
    }
}

fn write<L: Layout>(
    out: &mut dyn Write,
    summary: &Summary,
    fields: &Fields<Mp, L>,
) -> io::Result<()> {
    let head = Head {
        format: FORMAT,
        version: VERSION,
        summary,
        length: text(&fields.length),
        layout: &fields.layout,
    };
    // The head is for people too, and is indented; each series takes one line.
    let head = serde_json::to_string_pretty(&head)?;
    write!(out, "{},\n  \"series\": [", head.trim_end_matches('}').trim_end())?;
    let line = |(grid, series): (Grid, &Matrix<Mp>)| {
        let row = |i| series.view().row(i).iter().map(text).collect();
        let coefficients = (0..grid.axes[0].points).map(row).collect();
        serde_json::to_string(&Series {
            patch: grid.patch,
            field: grid.field.to_owned(),
            coefficients,
        })
    };
    let lines = fields.layout.grids().into_par_iter().zip(&fields.series).map(line);
    for (index, line) in lines.collect::<serde_json::Result<Vec<_>>>()?.iter().enumerate() {
        write!(out, "{}\n    {line}", if index == 0 { "" } else { "," })?;
    }
    writeln!(out, "\n  ]\n}}")
}

pub(super) fn read_summary(path: &Path) -> Result<Summary> {
    read_json::<Label>(path)?.require(path, FORMAT, VERSION)?;
    let summary: Summary = read_json(path)?;
    summary.target.validate(summary.dim).map_err(|cause| bad_file(path, cause))?;
    Ok(summary)
}

fn read_fields<L: Layout>(path: &Path, summary: &Summary) -> Result<AnyFields> {
    let bits = Bits::new(summary.precision.bits());
    L::admit(summary.dim, 0.0).map_err(|cause| bad_file(path, cause))?;
    let Geometry::<L> { length, layout } = read_json(path)?;
    layout.validate().map_err(|cause| bad_file(path, cause))?;
    if !layout.suits(summary.dim) {
        return Err(bad_file(path, "its layout is for another dimension"));
    }
    let length = number(&length, bits).filter(|length| (1.0..10.0).contains(&length.to_f64()));
    let length = length.ok_or_else(|| bad_file(path, "its length is not a number from 1 to 10"))?;

    let grids = layout.grids();
    let shape = |grid: &Grid| grid.axes.map(|axis| axis.points);
    let count = || grids.iter().map(|grid| shape(grid).iter().product::<usize>()).sum::<usize>();
    if grids.len() > MOST_ARRAYS
        || grids.iter().flat_map(shape).any(|points| points > MOST_POINTS)
        || count() > MOST_COEFFICIENTS
    {
        let cause = format!(
            "its sizes are past the limits of {MOST_ARRAYS} series, {MOST_POINTS} points a direction \
             and {MOST_COEFFICIENTS} coefficients"
        );
        return Err(bad_file(path, cause));
    }
    // What is read next takes memory by the size of the file, so that must suit the layout.
    open(path, (1 << 22) + count() as u64 * (summary.precision.digits() as u64 + 100))?;

    let Body { series } = read_json(path)?;
    if series.len() != grids.len() {
        return Err(bad_file(
            path,
            format!("it has {} series, and its layout has {}", series.len(), grids.len()),
        ));
    }
    let read = |(grid, series): (&Grid, &Series)| {
        let ([rows, columns], found) = (shape(grid), &series.coefficients);
        let fault = |cause| {
            bad_file(path, format!("the series of {} on patch {} {cause}", grid.field, grid.patch))
        };
        let fits = found.len() == rows && found.iter().all(|row| row.len() == columns);
        if !fits || series.patch != grid.patch || series.field != grid.field {
            return Err(fault("does not match the layout"));
        }
        let numbers: Option<Vec<Mp>> =
            found.iter().flatten().map(|text| number(text, bits)).collect();
        let numbers =
            numbers.ok_or_else(|| fault("holds something that is no number below 1e30"))?;
        Ok(Matrix::from_fn([rows, columns], |i, j| numbers[i * columns + j].clone()))
    };
    let series: Vec<Result<_>> = grids.par_iter().zip(&series).map(read).collect();
    Ok(L::wrap(Fields {
        dim: summary.dim,
        length,
        layout,
        series: series.into_iter().collect::<Result<_>>()?,
    }))
}
