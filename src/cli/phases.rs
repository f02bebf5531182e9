//! `blackstring phases`.

use std::path::PathBuf;

use super::failure::Failure;
use super::report::Report;
use super::session::Session;

/// The transitions between localized holes and the uniform string, to at most 50 digits
#[derive(clap::Args)]
#[command(after_help = "Example:\n  blackstring phases --dim 5 --out phases-5")]
pub struct Arguments {
    /// The dimension of spacetime, from 5 to 10
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    dim: u32,
    /// Also draw the phase diagrams into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// A saved branch whose points spare solving; it may be given several times
    #[arg(long, value_name = "DIR")]
    branch: Vec<PathBuf>,
}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<String, Failure> {
        let (phases, files) = match &self.out {
            Some(out) => {
                blackstring::plot_phases_from(self.dim, &self.branch, out, &session.options)?
            }
            None => {
                (blackstring::phases_from(self.dim, &self.branch, &session.options)?, Vec::new())
            }
        };
        let mut report = Report::headed(session.converted(phases)?);
        report.section("the hole at the microcanonical transition", "/microcanonical/quantities");
        report.section("the hole at the canonical transition", "/canonical/quantities");
        if !files.is_empty() {
            report.files(&files);
        }
        Ok(report.finish(session))
    }
}
