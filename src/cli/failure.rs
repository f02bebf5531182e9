//! Errors, and the exit status of each.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use blackstring::certificate::CertificateError;

pub struct Failure {
    message: String,
    is_bad_input: bool,
}

impl Failure {
    /// Exit status 1.
    pub fn failed(message: impl Display) -> Self {
        Self { message: message.to_string(), is_bad_input: false }
    }

    /// Exit status 2.
    pub fn bad_input(message: impl Display) -> Self {
        Self { message: message.to_string(), is_bad_input: true }
    }

    pub fn exit(self) -> ExitCode {
        // If standard error is closed too, the status is all that is left to say.
        let _ = writeln!(io::stderr(), "error: {}", self.message);
        ExitCode::from(if self.is_bad_input { 2 } else { 1 })
    }
}

impl From<blackstring::Error> for Failure {
    fn from(error: blackstring::Error) -> Self {
        Self { message: error.to_string(), is_bad_input: error.is_bad_input() }
    }
}

impl From<CertificateError> for Failure {
    fn from(error: CertificateError) -> Self {
        Self { message: error.to_string(), is_bad_input: error.is_bad_input() }
    }
}
