//! `blackstring verify`.

use std::path::PathBuf;

use blackstring::{CrossCheck, Error, Saved};
use serde::Serialize;
use serde_json::Value;

use super::certify;
use super::failure::Failure;
use super::report::{Report, only};
use super::session::Session;

/// Check a saved solution or a whole branch against the equations, or prove a certificate again
#[derive(clap::Args)]
#[command(after_help = "Example:\n  blackstring verify string.json --cross-check")]
pub struct Arguments {
    /// A solution, a certificate, or the folder of a branch
    #[arg(value_name = "FILE|DIR")]
    file: PathBuf,
    /// Also solve the same point with another scheme, and compare (for D > 6, only near the uniform string)
    #[arg(long)]
    cross_check: bool,
}

/// To other commands a false claim is bad input. To find one is this command's work.
fn verdict(error: Error) -> Failure {
    if matches!(error, Error::FalseClaim(_)) { Failure::failed(error) } else { error.into() }
}

/// A cross-check comes with what it was against.
fn of_solution(solution: impl Serialize, shared: Option<(CrossCheck, String)>) -> Report {
    let mut report = Report::of(solution);
    if let Some((shared, other)) = shared {
        report.key("cross_check", &shared).title(format_args!("digits shared with {other}"));
        report.row("quantities", shared.quantity_digits).row("fields", shared.field_digits);
    }
    report
}

fn of_folder(folder: &Value) -> Report {
    let mut report = Report::headed(only(folder, &["points"]));
    report.line(format_args!("all {} points and the table hold", folder["points"]));
    report
}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<String, Failure> {
        session.refuse_precision("the file has its own")?;
        let options = &session.options;
        let report = match Saved::load_with(&self.file, options).map_err(verdict)? {
            Saved::Solution(string) => {
                session.require_digits(string.digits(), "solve --from")?;
                // First, since it is refused at once where there is no other scheme.
                let shared = self.cross_check.then(|| string.cross_check(options)).transpose()?;
                let other = shared.as_ref().map(|shared| format!("the {} scheme", shared.scheme));
                of_solution(session.converted(string.verified(options)?)?, shared.zip(other))
            }
            Saved::Hole(hole) => {
                session.require_digits(hole.digits(), "solve --from")?;
                let shared = self.cross_check.then(|| hole.cross_check(options)).transpose()?;
                of_solution(
                    session.converted(hole.verified(options)?)?,
                    shared.zip(Some("its other chart".into())),
                )
            }
            Saved::Certificate(certificate) if !self.cross_check => {
                blackstring::verify_certificate(&certificate, options)?;
                session.require_digits(certificate.digits().into(), "certify")?;
                certify::report(&certificate, session)?
            }
            Saved::RateCertificate(certificate) if !self.cross_check => {
                blackstring::verify_rate_certificate(&certificate, options)?;
                let digits = certificate.digits().map_or(f64::INFINITY, f64::from);
                session.require_digits(digits, "certify")?;
                certify::report_of_rate(&certificate, session)?
            }
            Saved::Branch(folder) if !self.cross_check => {
                session.require_digits(folder.digits(), "branch")?;
                folder.verify(options).map_err(verdict)?;
                of_folder(&session.converted(folder)?)
            }
            Saved::HoleBranch(folder) if !self.cross_check => {
                session.require_digits(folder.digits(), "branch")?;
                folder.verify(options).map_err(verdict)?;
                of_folder(&session.converted(folder)?)
            }
            _ => {
                return Err(Failure::bad_input(
                    "--cross-check takes one solution, not a certificate or a folder",
                ));
            }
        };
        Ok(report.finish(session))
    }
}
