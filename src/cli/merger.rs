//! `blackstring merger`.

use super::failure::Failure;
use super::report::Report;
use super::session::Session;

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
        Ok(Report::of(blackstring::merger(self.dim, &session.options)?).finish(session))
    }
}
