//! `blackstring critical-dimension`.

use super::failure::Failure;
use super::report::Report;
use super::session::Session;

/// The two real dimensions at which the transition changes its order, to at most 100 digits
#[derive(clap::Args)]
#[command(after_help = "Example:\n  blackstring critical-dimension --digits 30")]
pub struct Arguments {}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<String, Failure> {
        let found = blackstring::critical_dimensions(&session.options)?;
        let mut report = Report::bare(session.converted(&found)?);
        report.line(format_args!("critical dimensions, series scheme, {}", found.precision));
        report.section("", "/quantities");
        report.line("in each ensemble the transition is of first order below this D, and of second order above");
        Ok(report.finish(session))
    }
}
