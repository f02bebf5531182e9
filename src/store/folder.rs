//! The folder of a branch: run.json, one file a point, and branch.csv.
//!
//! The point files are the record. The table is made from them, so a run can stop anywhere.

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::files::{Label, bad_file, read_json};
use super::solution::read_summary;
use crate::accuracy::{Options, Precision, Scheme};
use crate::branch::{Summary, Target, admit_branch, branch_after};
use crate::disk::{PARTIAL, write_atomically};
use crate::error::{Error, Result};
use crate::solver::LinearPrecision;

const FORMAT: &str = "blackstring-branch";
const VERSION: u64 = 1;
const RUN: &str = "run.json";
const TABLE: &str = "branch.csv";
const LOCK: &str = ".lock";

/// All that the points depend on. How far a run goes is no part of it.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Run {
    format: String,
    version: u64,
    dim: u32,
    scheme: Scheme,
    digits: Option<u32>,
    precision: Option<Precision>,
    linear_precision: LinearPrecision,
}

impl Run {
    fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(RUN);
        read_json::<Label>(&path)?.require(&path, FORMAT, VERSION)?;
        read_json(&path)
    }

    fn describe(&self) -> String {
        let digits = self.digits.map_or("all".into(), |digits| digits.to_string());
        let precision = self.precision.map_or("auto".into(), String::from);
        let linear = if self.linear_precision == LinearPrecision::F64 { "f64" } else { "working" };
        format!(
            "D = {}, {} scheme, {digits} digits, precision {precision}, linear precision {linear}",
            self.dim, self.scheme
        )
    }

    /// Fails if `folder` holds another problem, or results that no run of this program owns.
    fn require_own(&self, folder: &Path) -> Result<()> {
        if folder.join(RUN).exists() {
            let found = Self::read(folder)?;
            if found != *self {
                let cause = format!(
                    "it holds another problem ({}), not this one ({})",
                    found.describe(),
                    self.describe()
                );
                return Err(bad_file(folder, cause));
            }
        } else if folder.join(TABLE).exists() || point_path(folder, 0).exists() {
            return Err(bad_file(
                folder,
                format!("it holds results but no {RUN}, so they are not of this run"),
            ));
        }
        Ok(())
    }
}

pub(crate) fn point_path(folder: &Path, index: usize) -> PathBuf {
    folder.join(format!("point-{index:04}.json"))
}

/// The points in the folder of a branch, by rising λ.
pub(crate) fn read_branch(folder: &Path) -> Result<Vec<Summary>> {
    let run = Run::read(folder)?;
    let paths: Vec<PathBuf> =
        (0..).map(|index| point_path(folder, index)).take_while(|path| path.exists()).collect();
    let read = |path: &PathBuf| {
        let point = read_summary(path)?;
        let belongs = (point.dim, point.scheme) == (run.dim, run.scheme);
        if belongs { Ok(point) } else { Err(bad_file(path, "it is a point of another branch")) }
    };
    let points: Vec<Summary> =
        paths.par_iter().map(read).collect::<Vec<_>>().into_iter().collect::<Result<_>>()?;
    if !points.is_sorted_by(|one, other| {
        one.quantities.lambda.value().to_rational() <= other.quantities.lambda.value().to_rational()
    }) {
        return Err(bad_file(folder, "its points are not in the order of rising lambda"));
    }
    Ok(points)
}

/// Computes the branch up to `end` into `folder`, saving each point as it comes, and returns all
/// points there. The same call carries on after any interruption, and a later `end` extends the run.
pub fn save_branch(
    folder: impl AsRef<Path>,
    dim: u32,
    end: &Target,
    options: &Options,
) -> Result<Vec<Summary>> {
    let folder = folder.as_ref();
    admit_branch(dim, end, options)?;
    let run = Run {
        format: FORMAT.to_owned(),
        version: VERSION,
        dim,
        scheme: options.scheme,
        digits: options.stated_digits(),
        precision: options.precision,
        linear_precision: options.linear,
    };
    run.require_own(folder)?;
    let _lock = lock(folder)?;
    // Another run may have come and gone since the first look.
    run.require_own(folder)?;
    if !folder.join(RUN).exists() {
        write_atomically(&folder.join(RUN), |out| {
            writeln!(out, "{}", serde_json::to_string_pretty(&run)?)
        })?;
    }
    let mut points = read_branch(folder)?;
    remove_partial_files(folder)
        .map_err(|source| Error::Write { path: folder.to_owned(), source })?;

    let tabulate =
        |points: &[Summary]| write_atomically(&folder.join(TABLE), |out| write_table(out, points));
    if !points.is_empty() {
        tabulate(&points)?;
    }
    options.announce(format_args!("walking to point {}", points.len()));
    for solution in branch_after(dim, end, options, points.last())? {
        let solution = solution?;
        solution.save(point_path(folder, points.len()))?;
        options.announce(format_args!(
            "point {}: lambda = {:.3e}",
            points.len(),
            solution.quantities().lambda.to_f64()
        ));
        points.push(solution.summary);
        tabulate(&points)?;
    }
    Ok(points)
}

/// The system drops the lock when the process ends, however it ends.
fn lock(folder: &Path) -> Result<File> {
    let open = || {
        fs::create_dir_all(folder)?;
        File::options().create(true).truncate(false).write(true).open(folder.join(LOCK))
    };
    let file =
        open().map_err(|cause| bad_file(folder, format!("it cannot hold a branch: {cause}")))?;
    match file.try_lock() {
        Ok(()) => Ok(file),
        Err(TryLockError::WouldBlock) => Err(bad_file(folder, "another run is using it")),
        Err(TryLockError::Error(cause)) => {
            Err(bad_file(folder, format!("it cannot be locked: {cause}")))
        }
    }
}

fn remove_partial_files(folder: &Path) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if entry.file_name().to_string_lossy().starts_with(PARTIAL) {
            fs::remove_file(entry.path())?;
        }
    }
    Ok(())
}

fn write_table(out: &mut dyn Write, points: &[Summary]) -> io::Result<()> {
    for (index, point) in points.iter().enumerate() {
        let mut cells: Vec<(String, String)> = Vec::new();
        for (quantity, estimate) in point.quantities.iter() {
            cells.push((quantity.name().to_owned(), estimate.value().to_string()));
            cells.push((format!("{}_error", quantity.name()), estimate.error().to_string()));
        }
        cells.extend(point.checks.named().map(|(name, size)| (name.to_owned(), size.to_string())));
        let (names, values): (Vec<_>, Vec<_>) = cells.into_iter().unzip();
        if index == 0 {
            writeln!(out, "{}", names.join(","))?;
        }
        writeln!(out, "{}", values.join(","))?;
    }
    Ok(())
}
