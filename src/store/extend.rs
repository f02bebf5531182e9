//! Computes a branch into its folder: afresh, further, or where points are missing.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::Path;

use super::branch_table::{self, CIRCLE_TABLE, TABLE};
use super::folder::{Entry, Folder, Listing, file_numbers, point_name, resolved};
use super::run::{RUN, RunSettings};
use super::solution::write_solution;
use super::source::Source;
use super::turning_table::{self, TURNING_TABLES};
use crate::analysis::spiral_with_merger;
use crate::branch::{Solutions, has_reached};
use crate::disk::{remove_partial_files, require_writable_folder, write_atomically};
use crate::error::{Error, Result};
use crate::run::{Control, Options, Units};
use crate::solution::{Circle, Finished, Request, Solvable};

const LOCK: &str = ".lock";

/// Saves each point as it comes. The same call carries on after any interruption.
pub(crate) fn extend_folder<F: Solvable>(
    path: &Path,
    dim: u32,
    end: &F::Target,
    options: &Options,
) -> Result<Folder<F>> {
    let (request, run) =
        (Request::<F>::for_branch(dim, end, options)?, RunSettings::new::<F>(dim, options));
    require_own(path, &run)?;
    // A listener, or another thread, may change the working directory.
    let (given_path, path) = (path.into(), &resolved(path)?);
    // Only the tables are overwritten, so the point files may be write-protected.
    require_writable_folder(path, |name| {
        [[TABLE, CIRCLE_TABLE], TURNING_TABLES].concat().contains(&name)
    })?;
    let _lock = lock(path)?;
    // Check again: another run may have written here before the lock was taken.
    require_own(path, &run)?;
    if !path.join(RUN).exists() {
        run.write(path)?;
    }
    let Listing { entries, copies, missing } =
        Listing::<F>::new(path, &run, &options.control.cancel)?;
    // If the table in units of the circle exists, it is kept up to date even when not asked for.
    let has_circle = options.units == Units::Circle || path.join(CIRCLE_TABLE).exists();
    let circle = has_circle.then(|| Circle::new(dim, request.goal.digits + 8)).transpose()?;
    let mut folder = LockedFolder { path, entries, circle };
    folder.clear_away(&copies, &options.control)?;
    if let Some(number) = missing {
        let note = "is missing; it is computed again, unless it was only the end of an earlier run";
        options.control.note(&format!("{} {note}", path.join(point_name(number)).display()));
    }

    let known: Vec<_> = folder.entries.iter().map(|entry| entry.point.clone()).collect();
    let is_past = |last: &&_| has_reached::<F>(last, end);
    let last = known.last().filter(is_past).map(|last| &last.target);
    if let Some(last) = last.filter(|last| *last != end && !F::is_exact(last)) {
        options.control.note(&format!(
            "the folder reaches {last} already, past {end}; the results cover all of it"
        ));
    }
    if last.is_none() || missing.is_some() || !copies.is_empty() {
        for solution in Solutions::new(request, last.unwrap_or(end), &known)? {
            folder.add(&solution?, end)?;
        }
    }
    folder.close_gaps()?;
    let LockedFolder { entries, circle, .. } = folder;
    let mut folder = Folder::new(path, run, entries)?;
    folder.given_path = given_path;
    let spiral = spiral_with_merger::<F>(&folder.points, &options.control.for_call())?;
    for (name, circle) in
        TURNING_TABLES.into_iter().zip([None].into_iter().chain(circle.iter().map(Some)))
    {
        branch_table::write(&path.join(name), &turning_table::lines::<F>(&spiral, circle))?;
    }
    folder.spiral.get_or_init(|| spiral);
    Ok(folder)
}

/// Fails if the folder holds another problem, or results that no run of this program owns.
fn require_own(path: &Path, run: &RunSettings) -> Result<()> {
    let cause = if path.join(RUN).exists() {
        let found = RunSettings::parse(path)?;
        let (theirs, ours) = (found.describe(), run.describe());
        (found != *run)
            .then(|| format!("it holds another problem ({theirs}), not this one ({ours})"))
    } else {
        let has_points = !file_numbers(path, point_name)?.is_empty();
        (has_points || path.join(TABLE).exists())
            .then(|| format!("it holds results but no {RUN}, so they are not of this run"))
    };
    cause.map_or(Ok(()), |cause| Err(Source::File(path).fault(cause)))
}

/// The system drops the lock when the process ends, however it ends.
fn lock(path: &Path) -> Result<File> {
    let open = || {
        fs::create_dir_all(path)?;
        File::options().create(true).truncate(false).write(true).open(path.join(LOCK))
    };
    let source = Source::File(path);
    let file = open().map_err(|cause| source.fault(format!("it cannot hold a branch: {cause}")))?;
    match file.try_lock() {
        Ok(()) => Ok(file),
        Err(TryLockError::WouldBlock) => Err(source.fault("another run is using it")),
        Err(TryLockError::Error(cause)) => {
            Err(source.fault(format!("it cannot be locked: {cause}")))
        }
    }
}

/// A locked folder. The numbers of its files always rise along the branch, but may have gaps.
struct LockedFolder<'a, F: Solvable> {
    path: &'a Path,
    entries: Vec<Entry<F>>,
    circle: Option<Circle>,
}

impl<F: Solvable> LockedFolder<'_, F> {
    fn failed(&self, source: io::Error) -> Error {
        Error::Write { path: self.path.to_owned(), source }
    }

    /// Removes what interrupted writes have left, and `copies` of points.
    fn clear_away(&self, copies: &[[usize; 2]], control: &Control) -> Result<()> {
        for [copy, of] in copies.iter().map(|pair| pair.map(point_name)) {
            let copy = self.path.join(copy);
            control.note(&format!("{} is a copy of {of}, and is removed", copy.display()));
            fs::remove_file(copy).map_err(|cause| self.failed(cause))?;
        }
        remove_partial_files(self.path).map_err(|cause| self.failed(cause))
    }

    /// Renames the file of an entry to a `number` that no other file has.
    fn renumber(&mut self, index: usize, number: usize) -> Result<()> {
        let [from, to] =
            [self.entries[index].number, number].map(|number| self.path.join(point_name(number)));
        if from != to {
            fs::rename(from, to).map_err(|cause| self.failed(cause))?;
        }
        self.entries[index].number = number;
        Ok(())
    }

    fn add(&mut self, solution: &Finished<F>, end: &F::Target) -> Result<()> {
        let (point, position) =
            (solution.summary.clone(), F::position(&solution.summary.quantities));
        // A new point may bring a turning point, which an interrupted run would leave out.
        for name in TURNING_TABLES {
            match fs::remove_file(self.path.join(name)) {
                Err(cause) if cause.kind() != io::ErrorKind::NotFound => {
                    return Err(self.failed(cause));
                }
                _ => {}
            }
        }
        let is_earlier = |entry: &Entry<F>| {
            point.target == *end || F::position(&entry.point.quantities) <= position
        };
        let index = self.entries.iter().rposition(is_earlier).map_or(0, |index| index + 1);
        let number = index.checked_sub(1).map_or(0, |before| self.entries[before].number + 1);
        // The files in the way move up, the last one first, so that none is ever overwritten.
        let crowded = (index..self.entries.len())
            .take_while(|at| self.entries[*at].number == number + at - index)
            .count();
        for at in (index..index + crowded).rev() {
            self.renumber(at, self.entries[at].number + 1)?;
        }
        write_atomically(&self.path.join(point_name(number)), |out| write_solution(out, solution))?;
        self.entries.insert(index, Entry { number, point });
        self.tabulate()
    }

    fn close_gaps(&mut self) -> Result<()> {
        (0..self.entries.len()).try_for_each(|index| self.renumber(index, index))?;
        self.tabulate()
    }

    fn tabulate(&self) -> Result<()> {
        let write = |name, circle| {
            let points = self.entries.iter().map(|entry| &entry.point);
            let (path, wanted) = (self.path.join(name), branch_table::lines::<F>(points, circle));
            if path.exists() && branch_table::read(&path).is_ok_and(|found| found == wanted) {
                return Ok(());
            }
            branch_table::write(&path, &wanted)
        };
        write(TABLE, None)?;
        self.circle.iter().try_for_each(|circle| write(CIRCLE_TABLE, Some(circle)))
    }
}
