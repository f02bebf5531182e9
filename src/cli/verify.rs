//! `blackstring verify`.

use std::path::PathBuf;

use blackstring::Saved;

use super::report::Report;
use super::{Failure, Session, certify};

/// Check a saved solution against the equations, or prove a certificate again
#[derive(clap::Args)]
#[command(after_help = "Example:\n  blackstring verify string.json --cross-check")]
pub struct Arguments {
    /// A solution or a certificate
    file: PathBuf,
    /// Also solve the same point with the other scheme, and compare (D = 5 and 6)
    #[arg(long)]
    cross_check: bool,
}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<String, Failure> {
        session.refuse_precision("the file has its own")?;
        let report = match Saved::load(&self.file)? {
            Saved::Solution(solution) => {
                let dim = solution.summary().dim;
                if self.cross_check && dim > 6 {
                    return Err(Failure::bad_input(format!(
                        "the dimension is {dim}, but must be 5 or 6 for --cross-check"
                    )));
                }
                session.require_digits(solution.digits())?;
                let mut report = Report::of_solution(&solution.verify(&session.options)?);
                if self.cross_check {
                    let found = solution.cross_check(&session.options)?;
                    report
                        .key("cross_check", &found)
                        .line(format_args!("digits shared with the {} scheme", found.scheme));
                    report
                        .row("quantities", found.quantity_digits)
                        .row("fields", found.field_digits);
                }
                report
            }
            Saved::Certificate(certificate) if !self.cross_check => {
                session.announce("proving both bounds");
                certificate.verify()?;
                certify::report(&certificate)
            }
            _ => {
                return Err(Failure::bad_input(
                    "--cross-check takes a solution, not a certificate",
                ));
            }
        };
        Ok(report.finish(session))
    }
}
