//! `blackstring first-law`.

use blackstring::Decimal;

use super::common::SchemeOption;
use super::failure::Failure;
use super::report::Report;
use super::session::Session;

/// Test dM = T dS on an interval of beta_c, with derivatives taken from the values alone
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  blackstring first-law --dim 6 --from-beta-c 0.9 --to-beta-c 0.8"
)]
pub struct Arguments {
    /// The dimension of spacetime, from 5 to 15
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    dim: u32,
    /// One end of the interval, from 1 down to 1e-120
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    from_beta_c: Decimal,
    /// The other end
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    to_beta_c: Decimal,
    /// The Lobatto points, from 3 to 129 [default: as many as the digits take]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    points: Option<u32>,
    #[command(flatten)]
    scheme: SchemeOption,
}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<String, Failure> {
        let ends = [&self.from_beta_c, &self.to_beta_c];
        let options = session.with_scheme(&self.scheme);
        let found = blackstring::first_law(self.dim, ends, self.points, &options)?;
        let mut report = Report::headed(session.converted(&found)?);
        report.header("  points          first_law", vec!["points".into(), "first_law".into()]);
        for grid in &found.convergence {
            report.row(grid.points, &grid.first_law);
        }
        Ok(report.finish(session))
    }
}
