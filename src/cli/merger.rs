//! `blackstring merger`.

use blackstring::Scheme;

use super::report::Report;
use super::{Failure, Session};

/// The end point of the branch, where the horizon pinches off, to at most 100 digits
#[derive(clap::Args)]
#[command(after_help = "Example:\n  blackstring merger --dim 6 --digits 20")]
pub struct Arguments {
    /// The dimension of spacetime, from 5 to 10
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    dim: u32,
}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<String, Failure> {
        let merger = blackstring::merger(self.dim, &session.options)?;
        let mut report = Report::new(self.dim, Scheme::Polar, merger.precision);
        report.quantities(
            merger.quantities().map(|(quantity, estimate)| (quantity.name(), estimate)),
        );
        Ok(report.checks(&merger.checks).finish(session))
    }
}
