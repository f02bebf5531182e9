//! What a command reads: a table from a file or from standard input, and a solution.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use blackstring::Error;

use super::failure::Failure;

/// Hands the file at `path`, or standard input for `-`, to `reader`. A fault of the table names it.
pub fn read<T>(
    path: &Path,
    reader: impl FnOnce(&mut dyn Read) -> blackstring::Result<T>,
) -> Result<T, Failure> {
    let named = |cause: &dyn Display| Failure::bad_input(format!("{}: {cause}", path.display()));
    let found = match path.to_str() {
        Some("-") => reader(&mut io::stdin().lock()),
        _ => reader(&mut File::open(path).map_err(|cause| named(&cause))?),
    };
    found.map_err(|error| match error {
        Error::BadInput(_) => named(&error),
        _ => error.into(),
    })
}

pub fn no_solution(path: &Path) -> Failure {
    Failure::bad_input(format!(
        "{}: it is no solution, but a certificate or a folder",
        path.display()
    ))
}
