//! `blackstring solve`.

use std::path::PathBuf;

use blackstring::{Solution, Target, require_writable};

use super::common::SchemeOption;
use super::failure::Failure;
use super::report::Report;
use super::session::Session;

/// One non-uniform black string, to at most 100 digits
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  blackstring solve --dim 5 --lambda 1000 --digits 20 --out string.json"
)]
#[command(group = clap::ArgGroup::new("place").required(true))]
pub struct Arguments {
    /// The dimension of spacetime, from 5 to 15
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    dim: u32,
    /// The paper's parameter, from 1 (uniform) down to 1e-120, or to 1e-10 for D > 10
    #[arg(long, value_name = "X", group = "place", allow_hyphen_values = true)]
    beta_c: Option<String>,
    /// The non-uniformity (R_max/R_min - 1)/2, from 0 to about its value at the least beta_c
    #[arg(long, value_name = "X", group = "place", allow_hyphen_values = true)]
    lambda: Option<String>,
    #[command(flatten)]
    scheme: SchemeOption,
    /// Start from a saved solution of the same dimension
    #[arg(long, value_name = "FILE")]
    from: Option<PathBuf>,
    /// Save the solution
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<String, Failure> {
        let target = match &self.beta_c {
            Some(beta_c) => Target::beta_c(beta_c)?,
            None => Target::lambda(self.lambda.as_deref().unwrap_or_default())?,
        };
        self.out.as_deref().map(require_writable).transpose()?;
        let options = session.with_scheme(&self.scheme);
        let solution = match &self.from {
            Some(path) => {
                blackstring::solve_from(self.dim, &target, &Solution::load(path)?, &options)?
            }
            None => blackstring::solve(self.dim, &target, &options)?,
        };
        self.out.map(|path| solution.save(path)).transpose()?;
        Ok(Report::of(solution).finish(session))
    }
}
