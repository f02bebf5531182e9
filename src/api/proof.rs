//! Proofs of L_GL and of growth rates, and of what somebody claims of them.

use std::ops::ControlFlow;

use blackstring_precision::Decimal;

use super::claim::{ClaimedValue, Verdict};
use super::saved::Saved;
use crate::accuracy::Goal;
use crate::certificate::{
    CertificateError, Enclosure, MAX_DIGITS, MAX_RATE_DIGITS, RateCertificate, certify_watched,
};
use crate::disk::require_writable;
use crate::error::{Error, Result, require_within};
use crate::report::{Report, Reported, serialize_as_report};
use crate::run::{Options, Stage, Units};
use crate::uniform::{Wave, growth};

/// The longest proof has been seen to take 24 MB, with the program.
const PROOF_BYTES: u64 = 28 << 20;
/// The digits of the rate from which the search for its bounds starts.
const ESTIMATE_DIGITS: u32 = 10;
const RATE: &str = "growth_rate";

/// What is to be proved. The default is an interval for L_GL and one for k_GL.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Statement {
    /// A wavenumber: the proof is then of the largest growth rate there, or that no mode grows.
    pub k: Option<Decimal>,
    /// The same at a wavelength, so at k = 2π/`length`.
    pub length: Option<Decimal>,
    /// Somebody's value. With no name it is of L_GL, or of that rate. Where no mode grows, the rate is 0.
    pub claim: Option<ClaimedValue>,
    /// The right digits that the claim needs, whatever it says of its error.
    pub required_digits: Option<u32>,
}

/// What was proved.
///
/// It serialises to the JSON of `blackstring certify`.
#[derive(Debug)]
#[non_exhaustive]
pub struct Proof {
    /// A [`Saved::Certificate`] or a [`Saved::RateCertificate`].
    pub certificate: Saved,
    /// The verdict on the claim.
    pub verdict: Option<Verdict>,
}

serialize_as_report!(Proof);

impl Proof {
    /// The interval for L_GL, or for the rate. There is none where no mode grows.
    pub fn enclosure(&self) -> Option<&Enclosure> {
        match &self.certificate {
            Saved::Certificate(length) => Some(length.l_gl()),
            Saved::RateCertificate(rate) => rate.growth_rate(),
            _ => None,
        }
    }

    /// The verdict on a claim, if the intervals decide it.
    fn verdict_on(&self, claim: &ClaimedValue, required: Option<u32>) -> Option<Verdict> {
        let Saved::Certificate(own) = &self.certificate else {
            return claim.verdict(
                RATE,
                self.enclosure().map(|rate| rate.exact().clone()),
                required,
            );
        };
        let [l_gl, k_gl] = [own.l_gl(), own.k_gl()].map(|of| of.exact().clone());
        let all =
            [("l_gl", l_gl), ("k_gl^2", k_gl.clone().map(|end| end.square())), ("k_gl", k_gl)];
        let all = all.map(|(of, enclosure)| (of, claim.verdict(of, Some(enclosure), required)));
        let verdict = all.iter().find(|(of, _)| *of == claim.of.unwrap_or("l_gl"))?.1?;
        let other = all.iter().filter_map(|(_, verdict)| *verdict).find(|other| other.holds);
        let holds_as = other.filter(|_| claim.of.is_none() && !verdict.holds).map(|other| other.of);
        Some(Verdict { holds_as, ..verdict })
    }
}

impl Reported for Proof {
    fn fill(&self, report: &mut Report) {
        self.certificate.fill(report);
        let Some(verdict @ Verdict { of, holds, correct_digits, is_too_wide, holds_as }) =
            self.verdict
        else {
            return;
        };
        report.key("claim", verdict).extend_entry("claim", holds).remark(match is_too_wide {
            true => "the claim has no right digit, though its error covers the truth".into(),
            false => {
                format!("the claim is proved {holds}, and {correct_digits} of its digits are right")
            }
        });
        let failure = if is_too_wide { "the claim does not pass" } else { "the claim is false" };
        let hint = holds_as.map_or(String::new(), |other| {
            format!(" as {of}, but would hold as {other}; for that, write {other}= before it")
        });
        report.failure = (!holds).then(|| format!("{failure}{hint}"));
    }
}

/// Runs a proof with the listeners, the cancel token and the memory of `options`.
pub(super) fn watched<T>(
    options: &Options,
    work: impl FnOnce(
        &(dyn Fn(f64) -> ControlFlow<()> + Sync),
    ) -> std::result::Result<T, CertificateError>,
) -> Result<T> {
    let allowed = options.control.memory();
    if allowed < PROOF_BYTES {
        return Err(Error::OutOfMemory { need: PROOF_BYTES, allowed, digits: 0, midway: false });
    }
    let control = options.control.begin(Stage::Proving)?;
    Ok(work(&|share| control.advance(share).map_or(ControlFlow::Break(()), ControlFlow::Continue))?)
}

/// A `wave` is a wavenumber, or a length if its flag is set.
fn prove(
    dim: u32,
    wave: Option<(&Decimal, bool)>,
    digits: u32,
    options: &Options,
) -> Result<Saved> {
    let Some(given @ (value, is_length)) = wave else {
        let certificate = watched(options, |watch| certify_watched(dim, digits, watch))?;
        return Ok(Saved::Certificate(certificate.into()));
    };
    RateCertificate::require_limits(dim, given, digits)?;
    let wave = if is_length { Wave::Length } else { Wave::Wavenumber }(value.clone());
    let control = options.control.for_call().quiet();
    let (estimate, ..) =
        growth((&dim.into(), &wave), false, Goal::aiming_at(ESTIMATE_DIGITS), &control)?;
    let estimate = estimate.rate.map(|rate| rate.value().clone());
    let certificate =
        watched(options, |watch| RateCertificate::prove((dim, given, digits), estimate, watch))?;
    Ok(Saved::RateCertificate(certificate.into()))
}

/// Proves an interval whose relative width is at most 10^-digits, for D from 5 to 100: up to 10,000
/// digits of L_GL, and 1,000 of a rate. A claim takes as many more digits as decide it, and a false
/// one is no error. The certificate is saved as [`Options::out`].
///
/// ```
/// use blackstring::{Options, Statement};
///
/// let mut statement = Statement::default();
/// statement.k = Some("0.5".parse()?);
/// statement.claim = Some("0.0833688".parse()?);
/// let proof = blackstring::certify(5, &statement, &Options::default().digits(20))?;
/// assert!(proof.enclosure().is_some_and(|rate| rate.lower().starts_with("0.083367801288483189")));
/// assert!(proof.verdict.is_some_and(|verdict| !verdict.holds && verdict.correct_digits == 4));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn certify(dim: u32, statement: &Statement, options: &Options) -> Result<Proof> {
    options.refuse_precision("a proof chooses its own")?;
    let Statement { k, length, claim, required_digits } = statement;
    let wave = k.as_ref().map(|k| (k, false)).or(length.as_ref().map(|length| (length, true)));
    let claims_rate = claim.as_ref().and_then(|claim| claim.of).map(|of| of == RATE);
    let refuse = |cause: &str| Err(Error::BadInput(cause.into()));
    if k.is_some() && length.is_some() {
        return refuse("give k or the length, and not both");
    }
    if claims_rate.is_some_and(|claims_rate| claims_rate != wave.is_some()) {
        return refuse(
            "a claim of the growth rate takes --k or --length, and one of the threshold takes neither",
        );
    }
    if options.units != Units::Ratios && (wave.is_some() || claim.is_some()) {
        return refuse("a proved rate and a claim are in units of r0, so the units must be ratios");
    }
    let most = if wave.is_some() { MAX_RATE_DIGITS } else { MAX_DIGITS };
    match required_digits {
        Some(_) if claim.is_none() => return refuse("--require-digits takes a claim"),
        Some(digits) => require_within("the number of required digits", *digits, 1..=most)?,
        None => {}
    }
    options.out.as_ref().map(require_writable).transpose()?;
    let mut digits = options.stated_digits().unwrap_or(1);
    let proof = loop {
        let proof = Proof { certificate: prove(dim, wave, digits, options)?, verdict: None };
        let Some(claim) = claim else { break proof };
        if let verdict @ Some(_) = proof.verdict_on(claim, *required_digits) {
            break Proof { verdict, ..proof };
        }
        if digits >= most {
            let cause =
                format!("the claim is still open at {most} digits, the most that are proved");
            return Err(Error::NotProved(cause));
        }
        digits = claim.next_digits(digits).min(most);
    };
    options.out.as_ref().map(|path| proof.certificate.save(path)).transpose()?;
    Ok(proof)
}
