//! Certificates, with progress and cancelling.

use std::ops::ControlFlow;

use blackstring_precision::Decimal;

use crate::accuracy::Goal;
use crate::certificate::{Certificate, CertificateError, RateCertificate, certify_watched};
use crate::error::Error;
use crate::run::{Options, Stage, Units};
use crate::uniform::{Wave, growth};

/// The longest proof has been seen to take 24 MB, with the program.
const PROOF_BYTES: u64 = 28 << 20;
/// The digits of the rate from which the search for its bounds starts.
const ESTIMATE_DIGITS: u32 = 10;

pub(super) fn require_units_of_r0(options: &Options) -> Result<(), CertificateError> {
    let refusal = "a proved rate and a claim are in units of r0, so the units must be ratios";
    let is_r0 = options.units == Units::Ratios;
    is_r0.then_some(()).ok_or(CertificateError::BadArgument(refusal.into()))
}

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

/// Encloses the largest growth rate of the uniform string at the wavenumber `k`, to a relative width
/// of at most 10^-`digits`, and proves the enclosure. From k_GL on it proves that no mode grows.
/// Of `options`, the listeners, the cancel token and the memory count.
///
/// ```
/// let proof = blackstring::certify_rate(5, &"0.5".parse()?, 20, &Default::default())?;
/// assert!(proof.growth_rate().is_some_and(|rate| rate.lower().starts_with("0.083367801288483189")));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn certify_rate(
    dim: u32,
    k: &Decimal,
    digits: u32,
    options: &Options,
) -> Result<RateCertificate, CertificateError> {
    require_units_of_r0(options)?;
    let estimate = || {
        let (wave, control) = (Wave::Wavenumber(k.clone()), options.control.for_call().quiet());
        match growth((&dim.into(), &wave), false, Goal::aiming_at(ESTIMATE_DIGITS), &control) {
            Ok((found, ..)) => Ok(found.rate.map(|rate| rate.value().clone())),
            Err(Error::Cancelled) => Err(CertificateError::Cancelled),
            Err(Error::OutOfMemory { need, allowed, .. }) => {
                Err(CertificateError::OutOfMemory { need, allowed })
            }
            Err(cause) => Err(CertificateError::NoEstimate(cause.to_string())),
        }
    };
    watched(options, |watch| RateCertificate::prove((dim, k, digits), &estimate, watch))
}

/// [`RateCertificate::verify`]. Of `options`, the listeners, the cancel token and the memory count.
pub fn verify_rate_certificate(
    certificate: &RateCertificate,
    options: &Options,
) -> Result<(), CertificateError> {
    watched(options, |watch| certificate.verify_watched(watch))
}
