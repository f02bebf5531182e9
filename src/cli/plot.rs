//! `blackstring plot`.

use std::path::PathBuf;

use super::failure::Failure;
use super::report::Report;
use super::session::Session;

/// The figures of a branch or of a solution, as SVG, PNG and CSV, and a page that shows them
#[derive(clap::Args)]
#[command(after_help = "Example:\n  blackstring plot branch-5 --out figures")]
pub struct Arguments {
    /// The folder of a branch, or a saved solution
    #[arg(value_name = "DIR|FILE")]
    source: PathBuf,
    /// The folder of the other family: strings and holes are then drawn in one spiral and one oscillation
    #[arg(value_name = "DIR")]
    other: Option<PathBuf>,
    /// The folder for the figures
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<String, Failure> {
        session.refuse_precision("the files have their own")?;
        let files = match &self.other {
            Some(other) => {
                blackstring::plot_both([&self.source, other], &self.out, &session.options)?
            }
            None => blackstring::plot(&self.source, &self.out, &session.options)?,
        };
        Ok(Report::bare(session.converted(serde_json::Map::new())?).files(&files).finish(session))
    }
}
