//! Proved bounds on the Gregory-Laflamme length L_GL and wavenumber k_GL = 2π/L_GL, in units of r0.
//!
//! [`certify`] finds the bounds and proves them. [`Certificate::verify`] proves them again and
//! trusts nothing in the certificate. The theorem and its proof are in `docs/proof.md`.
//!
//! ```
//! use blackstring::certificate::{Certificate, certify};
//!
//! let file = certify(6, 20)?.to_json();
//!
//! let certificate = Certificate::from_json(&file)?;
//! certificate.verify()?;
//! assert!(certificate.l_gl().lower().starts_with("4.9516154200735752034"));
//! assert!(certificate.l_gl().upper().starts_with("4.9516154200735752034"));
//! # Ok::<(), blackstring::certificate::CertificateError>(())
//! ```

mod check;
mod enclosure;
mod error;
mod file;
mod search;
mod taylor;

use std::ops::RangeInclusive;

use check::{Equation, Step};
pub use enclosure::Enclosure;
pub use error::CertificateError;
use error::within;

/// The value of the key `"format"` in a certificate file.
pub const FORMAT: &str = "blackstring-certificate";

/// The spacetime dimensions D that a certificate can be made or read for.
pub const DIMENSIONS: RangeInclusive<u32> = 5..=100;

/// The most digits that [`certify`] proves.
pub const MAX_DIGITS: u32 = 10_000;

/// Bounds on L_GL and k_GL in one dimension, with the hints that make their proof quick.
///
/// One that [`certify`] returns has been proved. One that was read from a file is only a claim
/// until [`verify`](Self::verify) succeeds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Certificate {
    dim: u32,
    l_gl: Enclosure,
    k_gl: Enclosure,
    steps: Vec<Step>,
}

/// Encloses L_GL and k_GL in `dim` spacetime dimensions, each to a relative width of at most
/// 10^-`digits`, and proves both enclosures. Runs on two threads of rayon's pool.
///
/// # Errors
///
/// [`CertificateError::OutOfRange`] unless `dim` is in [`DIMENSIONS`] and `digits` is from 1 to
/// [`MAX_DIGITS`]. Any other error means that the bounds found could not be proved.
pub fn certify(dim: u32, digits: u32) -> Result<Certificate, CertificateError> {
    within("the dimension", dim, DIMENSIONS)?;
    within("the number of digits", digits, 1..=MAX_DIGITS)?;
    let certificate = search::propose(dim, digits)?;
    certificate.verify()?;
    Ok(certificate)
}

impl Certificate {
    /// Proves that all four bounds hold, exactly as they are written. Runs on two threads of
    /// rayon's pool.
    ///
    /// # Errors
    ///
    /// If a bound is false, or the hints do not suffice to prove it.
    pub fn verify(&self) -> Result<(), CertificateError> {
        check::prove(Equation::new(self.dim), &self.l_gl, &self.k_gl, &self.steps)
    }

    /// The spacetime dimension D.
    pub fn dim(&self) -> u32 {
        self.dim
    }

    /// The bounds on L_GL / r0.
    pub fn l_gl(&self) -> &Enclosure {
        &self.l_gl
    }

    /// The bounds on k_GL r0.
    pub fn k_gl(&self) -> &Enclosure {
        &self.k_gl
    }
}
