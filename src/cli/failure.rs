//! Errors, and the exit status of each.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use blackstring::Error;
use blackstring::certificate::CertificateError;

use super::process::require_output;

/// A check failed, or the digits were not reached.
const FAILED: u8 = 1;
const BAD_INPUT: u8 = 2;
/// What a shell reports of a command that Ctrl-C has ended.
const CANCELLED: u8 = 130;

pub struct Failure {
    message: String,
    status: u8,
}

impl Failure {
    pub fn failed(message: impl Display) -> Self {
        Self { message: message.to_string(), status: FAILED }
    }

    pub fn bad_input(message: impl Display) -> Self {
        Self { message: message.to_string(), status: BAD_INPUT }
    }

    fn new(message: impl Display, is_cancelled: bool, is_bad_input: bool) -> Self {
        let status = if is_bad_input { BAD_INPUT } else { FAILED };
        Self { message: message.to_string(), status: if is_cancelled { CANCELLED } else { status } }
    }

    pub fn exit(self) -> ExitCode {
        // If standard error is closed too, the status is all that is left to say.
        let _ = writeln!(io::stderr(), "error: {}", self.message);
        ExitCode::from(self.status)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::new(&error, matches!(error, Error::Cancelled), error.is_bad_input())
    }
}

impl From<CertificateError> for Failure {
    fn from(error: CertificateError) -> Self {
        Self::new(&error, error == CertificateError::Cancelled, error.is_bad_input())
    }
}

/// Fails if a write to standard output did, unless the reader has closed the pipe.
pub fn check_printed(outcome: io::Result<()>) -> Result<(), Failure> {
    match require_output().and(outcome) {
        // A reader such as `head` has all that it wants.
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::failed(format!("cannot write the output: {cause}")))
        }
        _ => Ok(()),
    }
}
