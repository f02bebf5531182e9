//! Certificates, with progress and cancelling.

use std::ops::ControlFlow;

use crate::certificate::{Certificate, CertificateError, certify_watched};
use crate::run::{Options, Stage};

/// The longest proof has been seen to take 24 MB, with the program.
const PROOF_BYTES: u64 = 28 << 20;

fn watched<T>(
    options: &Options,
    work: impl FnOnce(&(dyn Fn(f64) -> ControlFlow<()> + Sync)) -> Result<T, CertificateError>,
) -> Result<T, CertificateError> {
    let allowed = options.control.memory();
    if allowed < PROOF_BYTES {
        return Err(CertificateError::OutOfMemory { need: PROOF_BYTES, allowed });
    }
    let control = options.control.begin(Stage::Proving).map_err(|_| CertificateError::Cancelled)?;
    work(&|share| control.advance(share).map_or(ControlFlow::Break(()), ControlFlow::Continue))
}

/// [`certify`](crate::certificate::certify). Of `options`, the listeners, the cancel token and the memory count.
pub fn certify_with(
    dim: u32,
    digits: u32,
    options: &Options,
) -> Result<Certificate, CertificateError> {
    watched(options, |watch| certify_watched(dim, digits, watch))
}

/// [`Certificate::verify`]. Of `options`, the listeners, the cancel token and the memory count.
pub fn verify_certificate(
    certificate: &Certificate,
    options: &Options,
) -> Result<(), CertificateError> {
    watched(options, |watch| certificate.verify_watched(watch))
}
