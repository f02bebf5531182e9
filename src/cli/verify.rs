//! `blackstring verify`.

use std::path::PathBuf;

use blackstring::{Error, Saved};
use serde_json::json;

use super::certify;
use super::failure::Failure;
use super::report::Report;
use super::session::Session;

/// Check a saved solution or a whole branch against the equations, or prove a certificate again
#[derive(clap::Args)]
#[command(after_help = "Example:\n  blackstring verify string.json --cross-check")]
pub struct Arguments {
    /// A solution, a certificate, or the folder of a branch
    #[arg(value_name = "FILE|DIR")]
    file: PathBuf,
    /// Also solve the same point with the other scheme, and compare (D = 5 and 6)
    #[arg(long)]
    cross_check: bool,
}

/// To other commands a false claim is bad input. To find one is this command's work.
fn verdict(error: Error) -> Failure {
    if matches!(error, Error::FalseClaim(_)) { Failure::failed(error) } else { error.into() }
}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<String, Failure> {
        session.refuse_precision("the file has its own")?;
        let options = &session.options;
        let report = match Saved::load(&self.file).map_err(verdict)? {
            Saved::Solution(solution) => {
                session.require_digits(solution.digits(), "solve --from")?;
                // First, since it is refused at once where there is no other scheme.
                let shared = self.cross_check.then(|| solution.cross_check(options)).transpose()?;
                let mut report = Report::of(solution.verified(options)?);
                if let Some(shared) = shared {
                    report
                        .key("cross_check", &shared)
                        .line(format_args!("digits shared with the {} scheme", shared.scheme));
                    report
                        .row("quantities", shared.quantity_digits)
                        .row("fields", shared.field_digits);
                }
                report
            }
            Saved::Certificate(certificate) if !self.cross_check => {
                blackstring::verify_certificate(&certificate, options)?;
                session.require_digits(certificate.digits().into(), "certify")?;
                certify::report(&certificate)
            }
            Saved::Branch(folder) if !self.cross_check => {
                session.require_digits(folder.digits(), "branch")?;
                folder.verify(options).map_err(verdict)?;
                let whole = json!(folder);
                let keys = ["dim", "scheme", "precision", "family", "points"].into_iter();
                let keys = keys.filter_map(|key| Some((key.to_owned(), whole.get(key)?.clone())));
                let mut report = Report::headed(keys.collect::<serde_json::Map<_, _>>());
                report.line(format_args!("all {} points and the table hold", whole["points"]));
                report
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
