//! `blackstring certify`.

use std::path::PathBuf;

use blackstring::certificate::{Certificate, Enclosure, RateCertificate};
use blackstring::{ClaimedValue, Decimal, certify_rate, certify_with, require_writable};

use super::failure::Failure;
use super::report::Report;
use super::session::Session;

/// Prove bounds on L_GL and k_GL, to at most 10,000 digits, or on a growth rate, to at most 1,000
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  blackstring certify --dim 5 --digits 1000 --out certificate.json"
)]
pub struct Arguments {
    /// The dimension of spacetime, from 5 to 100
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    dim: u32,
    /// Prove the largest growth rate at this wavenumber times r0, from 1e-20, or that no mode grows
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    k: Option<Decimal>,
    /// Prove or refute this value of L_GL, or with --k of the rate: 7.1713, 7.1713(5) or 7.1713+-5e-4
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    claim: Option<String>,
    /// Save the certificate, for anyone to verify
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl Arguments {
    /// It prints and saves its proof even if the claim is false.
    pub fn run(self, session: &Session) -> Result<String, Failure> {
        session.refuse_precision("a proof chooses its own")?;
        let claim = self.claim.as_deref().map(str::parse::<ClaimedValue>).transpose()?;
        self.out.as_deref().map(require_writable).transpose()?;
        let (dim, digits, options) = (self.dim, session.digits.unwrap_or(12), &session.options);
        let (mut report, verdict) = if let Some(k) = &self.k {
            let (proof, verdict) = match claim {
                Some(claim) => claim.judge_rate(dim, k, options).map(|(of, is)| (of, Some(is)))?,
                None => (certify_rate(dim, k, digits, options)?, None),
            };
            self.out.map(|path| proof.save(path)).transpose()?;
            (report_of_rate(&proof, session)?, verdict)
        } else {
            let (proof, verdict) = match claim {
                Some(claim) => claim.judge_length(dim, options).map(|(of, is)| (of, Some(is)))?,
                None => (certify_with(dim, digits, options)?, None),
            };
            self.out.map(|path| proof.save(path)).transpose()?;
            (report(&proof, session)?, verdict)
        };
        let Some(verdict) = verdict else { return Ok(report.finish(session)) };
        report.key("claim", verdict).line(format_args!(
            "the claim is proved {}, and {} of its digits are right",
            verdict.holds, verdict.correct_digits
        ));
        if verdict.holds {
            return Ok(report.finish(session));
        }
        session.print(&report.finish(session))?;
        Err(Failure::failed("the claim is false"))
    }
}

fn rows(report: &mut Report, name: &str, bounds: &Enclosure) {
    report.row(format_args!("{name} lower"), bounds.lower());
    report.row(format_args!("{name} upper"), bounds.upper());
}

pub fn report(certificate: &Certificate, session: &Session) -> Result<Report, Failure> {
    let mut report = Report::bare(session.converted(certificate)?);
    report.line(format_args!("D = {}, proved", certificate.dim()));
    rows(&mut report, "l_gl", certificate.l_gl());
    rows(&mut report, "k_gl", certificate.k_gl());
    Ok(report)
}

pub fn report_of_rate(proof: &RateCertificate, session: &Session) -> Result<Report, Failure> {
    let mut report = Report::bare(session.converted(proof)?);
    report.line(format_args!("D = {}, k = {}, proved", proof.dim(), proof.k()));
    match proof.growth_rate() {
        Some(rate) => rows(&mut report, "rate", rate),
        None => _ = report.line("stable: no mode of this k grows"),
    }
    Ok(report)
}
