//! Certificates, with progress and cancelling.

use std::ops::ControlFlow;

use crate::certificate::{Certificate, CertificateError, certify_watched};
use crate::run::{Options, Stage};

fn watched<T>(
    options: &Options,
    work: impl FnOnce(&(dyn Fn(f64) -> ControlFlow<()> + Sync)) -> Result<T, CertificateError>,
) -> Result<T, CertificateError> {
    let control = options.control.begin(Stage::Proving).map_err(|_| CertificateError::Cancelled)?;
    work(&|share| control.advance(share).map_or(ControlFlow::Break(()), ControlFlow::Continue))
}

/// [`certify`](crate::certificate::certify). Of `options`, the listeners and the cancel token count.
pub fn certify_with(
    dim: u32,
    digits: u32,
    options: &Options,
) -> Result<Certificate, CertificateError> {
    watched(options, |watch| certify_watched(dim, digits, watch))
}

/// [`Certificate::verify`]. Of `options`, the listeners and the cancel token count.
pub fn verify_certificate(
    certificate: &Certificate,
    options: &Options,
) -> Result<(), CertificateError> {
    watched(options, |watch| certificate.verify_watched(watch))
}
