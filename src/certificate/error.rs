//! Why a certificate could not be made, read or proved.

use crate::error::Error;

/// Why a certificate could not be made, read or proved.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CertificateError {
    /// The text is not a certificate.
    #[error("not a valid certificate: {0}")]
    Malformed(String),

    /// The file is in a later version of the format.
    #[error("the certificate has version {0}, which needs a newer blackstring")]
    NewerVersion(u64),

    /// An argument, a hint or a size is past its limit.
    #[error("{name} is {value}, but must be from {min} to {max}")]
    #[non_exhaustive]
    OutOfRange {
        /// What is out of range.
        name: &'static str,
        /// Its value.
        value: i64,
        /// The least value allowed.
        min: i64,
        /// The greatest value allowed.
        max: i64,
    },

    /// A wavenumber cannot be used.
    #[error("{0}")]
    BadArgument(String),

    /// The bounds have no interval in common.
    #[error("the bounds leave no interval: they are equal or swapped, or k_GL and L_GL disagree")]
    Contradictory,

    /// A sign test proved that the true value lies on the other side of a bound.
    #[error("{bound} is proved false")]
    #[non_exhaustive]
    WrongSide {
        /// The bound that failed.
        bound: &'static str,
    },

    /// The error bound grew larger than the solution.
    #[error(
        "{bound} is not proved: the error bound hides the sign after step {step}; \
         a step is too long, or has too few terms or bits"
    )]
    #[non_exhaustive]
    ErrorBoundTooLarge {
        /// The bound that was being tested.
        bound: &'static str,
        /// The step after which the sign was lost, counted from 1.
        step: usize,
    },

    /// The steps ended before either sign test applied.
    #[error("{bound} is not proved: the steps end before a sign test applies")]
    #[non_exhaustive]
    TooFewSteps {
        /// The bound that was being tested.
        bound: &'static str,
    },

    /// The search for the bounds broke down, so there was nothing to prove.
    #[error("the search for the bounds did not converge")]
    SearchFailed,

    /// The caller stopped the work.
    #[error("cancelled")]
    Cancelled,
}

impl CertificateError {
    /// True if the input was refused before any computation: it is malformed, past a limit, or of
    /// a newer version. False if a claim is false or could not be proved.
    pub fn is_bad_input(&self) -> bool {
        matches!(
            self,
            Self::Malformed(_)
                | Self::BadArgument(_)
                | Self::NewerVersion(_)
                | Self::OutOfRange { .. }
        )
    }
}

impl From<CertificateError> for Error {
    fn from(error: CertificateError) -> Self {
        match error {
            CertificateError::Cancelled => Self::Cancelled,
            _ if error.is_bad_input() => Self::BadInput(error.to_string()),
            _ => Self::NotProved(error.to_string()),
        }
    }
}
