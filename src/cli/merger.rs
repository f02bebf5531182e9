//! `blackstring merger`.

use super::common::{FamilyName, FamilyOption};
use super::failure::Failure;
use super::report::Report;
use super::session::Session;

/// The point where strings and holes merge, to at most 100 digits
#[derive(clap::Args)]
#[command(after_help = "Example:\n  blackstring merger --dim 6 --digits 20")]
pub struct Arguments {
    /// The dimension of spacetime, from 5 to 15
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    dim: u32,
    #[command(flatten)]
    family: FamilyOption,
    /// Reach it from both families, and print the digits that they share
    #[arg(long)]
    cross_check: bool,
}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<String, Failure> {
        let (dim, options) = (self.dim, &session.options);
        let report = if self.cross_check {
            let both = blackstring::cross_checked_merger(dim, options)?;
            let mut report = Report::of(session.converted(&both)?);
            report
                .section("from the holes", "/cross_check/quantities")
                .section("their checks", "/cross_check/checks");
            report.line(format_args!("strings and holes share {} digits", both.digits));
            report
        } else {
            let found = match self.family.get() {
                FamilyName::String => blackstring::merger(dim, options)?,
                FamilyName::Hole => blackstring::hole_merger(dim, options)?,
            };
            Report::of(session.converted(found)?)
        };
        Ok(report.finish(session))
    }
}
