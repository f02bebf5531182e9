//! Proved bounds on the Gregory-Laflamme length L_GL and wavenumber k_GL = 2π/L_GL, in units of r0.
//!
//! [`certify`] finds the bounds and proves them. [`Certificate::verify`] proves them again and
//! trusts nothing in the certificate. A [`RateCertificate`] does the same for a growth rate. The
//! theorems and their proofs are in `docs/proof.md`.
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

mod api;
mod check;
mod contents;
mod enclosure;
mod error;
mod file;
mod limits;
mod meter;
mod rate;
mod search;

pub(crate) use api::certify_watched;
pub use api::{Certificate, certify};
pub use enclosure::Enclosure;
pub use error::CertificateError;
pub use file::{FORMAT, RATE_FORMAT};
pub use limits::{DIMENSIONS, MAX_DIGITS, MAX_RATE_DIGITS};
pub use rate::RateCertificate;
