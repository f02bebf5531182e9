//! `blackstring phases`.

use std::path::PathBuf;

use super::failure::Failure;
use super::report::Report;
use super::session::Session;

/// Where the uniform string gives way to holes or to non-uniform strings, to at most 50 digits
#[derive(clap::Args)]
#[command(after_help = "Example:\n  blackstring phases --dim 5 --out phases-5")]
pub struct Arguments {
    /// The dimension of spacetime, from 5 to 15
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
        for ensemble in ["microcanonical", "canonical"] {
            let own = report.json[ensemble].clone();
            let title = match (own["family"].as_str(), own["order"].as_u64()) {
                (Some("hole"), _) => format!("the hole at the {ensemble} transition"),
                (_, Some(1)) => {
                    format!("the string at the {ensemble} transition, which is of first order")
                }
                _ => format!(
                    "the {ensemble} transition is of second order: the strings take over at their onset"
                ),
            };
            report.section(&title, &format!("/{ensemble}/quantities"));
        }
        let ends = ["/microcanonical/merger/quantities", "/canonical/merger/quantities"];
        if let Some(end) = ends.into_iter().find(|end| report.json.pointer(end).is_some()) {
            report.section("the merger point, where those strings meet the holes", end);
        }
        if !files.is_empty() {
            report.files(&files);
        }
        Ok(report.finish(session))
    }
}
