//! `blackstring certify`.

use std::path::PathBuf;

use blackstring::certificate::Certificate;
use blackstring::require_writable;

use super::failure::Failure;
use super::report::Report;
use super::session::Session;

/// Prove bounds on L_GL and k_GL, to at most 10,000 digits
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  blackstring certify --dim 5 --digits 1000 --out certificate.json"
)]
pub struct Arguments {
    /// The dimension of spacetime, from 5 to 100
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    dim: u32,
    /// Save the certificate, for anyone to verify
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<String, Failure> {
        session.refuse_precision("a proof chooses its own")?;
        self.out.as_deref().map(require_writable).transpose()?;
        let certificate =
            blackstring::certify_with(self.dim, session.digits.unwrap_or(12), &session.options)?;
        self.out.map(|path| certificate.save(path)).transpose()?;
        Ok(report(&certificate, session)?.finish(session))
    }
}

pub fn report(certificate: &Certificate, session: &Session) -> Result<Report, Failure> {
    let mut report = Report::bare(session.converted(certificate)?);
    report.line(format_args!("D = {}, proved", certificate.dim()));
    for (name, bounds) in [("l_gl", certificate.l_gl()), ("k_gl", certificate.k_gl())] {
        report
            .row(format_args!("{name} lower"), bounds.lower())
            .row(format_args!("{name} upper"), bounds.upper());
    }
    Ok(report)
}
