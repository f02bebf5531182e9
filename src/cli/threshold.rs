//! `blackstring threshold`.

use super::common::SchemeOption;
use super::failure::Failure;
use super::report::Report;
use super::session::Session;

/// The Gregory-Laflamme length L_GL and wave number k_GL, to at most 300 digits
#[derive(clap::Args)]
#[command(after_help = "Example:\n  blackstring threshold --dim 5 --digits 50")]
pub struct Arguments {
    /// The dimension of spacetime, from 5 to 100
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    dim: u32,
    #[command(flatten)]
    scheme: SchemeOption,
}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<String, Failure> {
        let found = blackstring::threshold(self.dim, &session.with_scheme(&self.scheme))?;
        Ok(Report::of(session.converted(found)?).finish(session))
    }
}
