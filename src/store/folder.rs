//! The folder of a branch: run.json, one file a point, branch.csv and turning-points.csv.
//!
//! Only the point files hold results. The tables are made from them, so a run can stop anywhere.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use blackstring_precision::Bits;

use super::branch_table::{self, TABLE};
use super::run::RunSettings;
use super::solution::{read_head, read_solution};
use super::source::Source;
use super::turning_table;
use crate::accuracy::PROPAGATION_BITS;
use crate::analysis::{SpiralOf, spiral};
use crate::continuation::{Family, Record};
use crate::error::{Error, Result};
use crate::run::{CancelToken, Control, Precision, Spread, Stage};
use crate::solution::{Finished, Heading, Solvable, afford_verifying, verify};

pub(super) fn point_name(number: usize) -> String {
    format!("point-{number:04}.json")
}

/// The numbers of the files that `name` gives a name to, rising. A folder that is not there has none.
pub(super) fn file_numbers(folder: &Path, name: fn(usize) -> String) -> Result<Vec<usize>> {
    let unreadable = |cause| Source::File(folder).fault(cause);
    let mut numbers = Vec::new();
    for entry in folder
        .is_dir()
        .then(|| fs::read_dir(folder))
        .transpose()
        .map_err(unreadable)?
        .into_iter()
        .flatten()
    {
        let file = entry.map_err(unreadable)?.file_name().to_string_lossy().into_owned();
        let number = file.trim_matches(|letter: char| !letter.is_ascii_digit()).parse().ok();
        numbers.extend(number.filter(|&number| name(number) == file));
    }
    numbers.sort_unstable();
    Ok(numbers)
}

/// The absolute path, which stays valid if the working directory changes.
pub(super) fn resolved(folder: &Path) -> Result<PathBuf> {
    std::path::absolute(folder).map_err(|cause| Source::File(folder).fault(cause))
}

/// A point, and the number of its file.
#[derive(Clone, Debug)]
pub(super) struct Entry<F: Family> {
    pub number: usize,
    pub point: Record<F>,
}

/// The point files of a folder, which may have gaps and duplicates.
#[derive(Clone, Debug)]
pub(super) struct Listing<F: Family> {
    pub entries: Vec<Entry<F>>,
    /// For each duplicate, its number and that of the earlier file which it copies.
    pub copies: Vec<[usize; 2]>,
    /// The first file that the numbers or the table call for, and that is not there.
    pub missing: Option<usize>,
}

impl<F: Solvable> Listing<F> {
    /// Fails if a point is damaged, belongs to another run, is out of order, or has the target of
    /// another point but different values.
    pub fn new(folder: &Path, run: &RunSettings, cancel: &CancelToken) -> Result<Self> {
        let path = |number: usize| folder.join(point_name(number));
        let read = |&number: &usize| {
            cancel.check()?;
            let (point, ..) = read_head::<F>(Source::File(&path(number)))?;
            if !run.covers::<F>(&point) {
                return Err(Source::File(&path(number))
                    .fault(format!("it is no point of this run ({})", run.describe())));
            }
            Ok(Entry { number, point })
        };
        let numbers = file_numbers(folder, point_name)?;
        let (mut entries, mut copies) = (Vec::<Entry<F>>::new(), Vec::new());
        for entry in numbers.iter().spread(read) {
            let entry = entry?;
            let twin = entries.iter().find(|old| old.point.target == entry.point.target);
            let (other, fault) = match (twin, entries.last()) {
                (Some(twin), _) if twin.point == entry.point => {
                    copies.push([entry.number, twin.number]);
                    continue;
                }
                (Some(twin), _) => (twin.number, "it has the same target as"),
                (_, Some(last)) if lies_before::<F>(&entry.point, &last.point) => {
                    (last.number, "it lies before")
                }
                _ => {
                    entries.push(entry);
                    continue;
                }
            };
            return Err(Source::File(&path(entry.number))
                .fault(format!("{fault} {}; remove one of them", point_name(other))));
        }
        let rows = branch_table::read(&folder.join(TABLE))?.len().saturating_sub(1);
        let first_free = (0..).find(|number| numbers.get(*number) != Some(number)).unwrap_or(0);
        let missing = (first_free < rows.max(numbers.len())).then_some(first_free);
        Ok(Self { entries, copies, missing })
    }
}

/// Whether `one` comes before `other` on the branch, by more than their bounds.
fn lies_before<F: Family>(one: &Record<F>, other: &Record<F>) -> bool {
    let [[one, one_error], [other, other_error]] = [one, other]
        .map(|point| F::measure(F::POSITION, &point.quantities, Bits::new(PROPAGATION_BITS)));
    one + one_error < other - other_error
}

/// A folder in which no point is missing or doubled.
#[derive(Clone, Debug)]
pub(crate) struct Folder<F: Family> {
    /// The absolute path, and the one that the caller gave.
    path: PathBuf,
    pub given_path: PathBuf,
    run: RunSettings,
    pub points: Vec<Record<F>>,
    pub(super) spiral: OnceLock<SpiralOf<F>>,
}

impl<F: Solvable> Folder<F> {
    pub(super) fn new(path: &Path, run: RunSettings, entries: Vec<Entry<F>>) -> Result<Self> {
        let points = entries.into_iter().map(|entry| entry.point).collect();
        Ok(Self {
            path: resolved(path)?,
            given_path: path.into(),
            run,
            points,
            spiral: OnceLock::new(),
        })
    }

    pub fn open(path: &Path, cancel: &CancelToken) -> Result<Self> {
        let run = RunSettings::read::<F>(path)?;
        let Listing { entries, copies, missing } = Listing::<F>::new(path, &run, cancel)?;
        let refuse = |number, cause: &str| {
            let advice = "running the branch again mends that";
            Err(Source::File(&path.join(point_name(number))).fault(format!("{cause}; {advice}")))
        };
        match (copies.first(), missing) {
            (Some(&[copy, of]), _) => refuse(copy, &format!("it is a copy of {}", point_name(of))),
            (_, Some(number)) => refuse(number, "it is missing"),
            _ => Self::new(path, run, entries).and_then(|own| own.require_rows().map(|()| own)),
        }
    }

    pub fn point_path(&self, index: usize) -> PathBuf {
        self.path.join(point_name(index))
    }

    pub fn solution(&self, index: usize) -> Result<Finished<F>> {
        let path = self.point_path(index);
        let solution = read_solution::<F>(Source::File(&path))?;
        if self.points.get(index) != Some(&solution.summary) {
            return Err(Source::File(&path).fault("it has changed since the folder was opened"));
        }
        Ok(solution)
    }

    pub fn spiral(&self) -> &SpiralOf<F> {
        // Not `get_or_init`, which would hold a lock while rayon runs other work on this thread.
        self.spiral.get().unwrap_or_else(|| {
            let found = spiral::<F>(&self.points, &CancelToken::new());
            self.spiral.get_or_init(|| found)
        })
    }

    /// With the widest type of any point.
    pub fn heading(&self) -> Heading {
        let types = self.points.iter().map(|point| point.precision);
        let precision = types.max_by_key(|precision| precision.bits()).unwrap_or(Precision::F64);
        let krylov = self.points.iter().filter_map(|point| point.krylov).max();
        let RunSettings { dim, scheme, .. } = self.run;
        Heading { dim, scheme, precision, krylov, family: F::NAME.into() }
    }

    /// Checks the tables, and then every point.
    pub fn verify(&self, control: &Control) -> Result<()> {
        self.require_table()?;
        turning_table::verify::<F>(&self.path, &spiral::<F>(&self.points, &control.cancel))
            .or_else(|cause| control.cancel.check().and(Err(cause)))?;
        let needs = self.points.iter().map(|point| afford_verifying::<F>(point, control));
        let need = needs.collect::<Result<Vec<_>>>()?.into_iter().max().unwrap_or(0);
        let indices: Vec<usize> = (0..self.points.len()).collect();
        let check =
            |&index: &usize, control: Control| match verify(&self.solution(index)?, &control) {
                Err(
                    cause @ (Error::CheckFailed { .. } | Error::Solver(_) | Error::SchemeFailed(_)),
                ) => Err(Source::File(&self.point_path(index)).false_claim(cause)),
                other => other.map(drop),
            };
        for batch in indices.chunks(control.at_once(need)) {
            control
                .part(batch[0] as f64 / indices.len() as f64, 1.0)
                .begin(Stage::Points { done: batch[0] })?;
            control.side_by_side(batch, check).into_iter().collect::<Result<()>>()?;
        }
        Ok(())
    }

    fn false_line(&self, line: usize, source: &str) -> Error {
        Error::FalseClaim(format!(
            "{}: line {} is not what {source}; running the branch again rewrites the table",
            self.path.join(TABLE).display(),
            line + 1,
        ))
    }

    fn tables(&self) -> Result<[Vec<String>; 2]> {
        let found = branch_table::read(&self.path.join(TABLE))?;
        Ok([found, branch_table::lines::<F>(self.points.iter(), None)])
    }

    /// Fails if a row of branch.csv is that of no point. An interrupted run may have saved a point
    /// and not yet its row.
    fn require_rows(&self) -> Result<()> {
        let [found, wanted] = self.tables()?;
        let wanted: HashSet<&str> = branch_table::comparable(&found, &wanted).collect();
        match found.iter().position(|line| !wanted.contains(line.as_str())) {
            None => Ok(()),
            Some(line) => {
                Err(self.false_line(line, "the points give, so one or the other was changed"))
            }
        }
    }

    /// Fails unless there are points, and branch.csv holds exactly them.
    fn require_table(&self) -> Result<()> {
        if self.points.is_empty() {
            return Err(Source::File(&self.path).fault("it holds no point yet"));
        }
        let [found, wanted] = self.tables()?;
        branch_table::first_difference(&found, &wanted).map_or(Ok(()), |line| {
            Err(self.false_line(line, &format!("{} gives", point_name(line.saturating_sub(1)))))
        })
    }
}
