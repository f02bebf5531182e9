//! `blackstring solve`.

use std::path::PathBuf;

use blackstring::{Hole, HoleTarget, Solution, Target, require_writable};

use super::common::{FamilyOption, SchemeOption};
use super::failure::Failure;
use super::report::Report;
use super::session::Session;

/// One non-uniform black string, to at most 100 digits, or one localized black hole
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  blackstring solve --dim 5 --lambda 1000 --digits 20 --out string.json\n  blackstring solve --family hole --dim 6 --mass 1.5"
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
    /// A hole's exposed axis over L, from just below 1 down to 1e-50
    #[arg(long, value_name = "X", group = "place", allow_hyphen_values = true)]
    axis: Option<String>,
    /// A hole's mass over the uniform string's, from 1e-6 on; it gives the first hole of that mass
    #[arg(long, value_name = "X", group = "place", allow_hyphen_values = true)]
    mass: Option<String>,
    #[command(flatten)]
    family: FamilyOption,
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
        let report =
            match (self.family.is_hole(), [&self.beta_c, &self.lambda, &self.axis, &self.mass]) {
                (false, [Some(beta_c), ..]) => self.string(&Target::beta_c(beta_c)?, session),
                (false, [_, Some(lambda), ..]) => self.string(&Target::lambda(lambda)?, session),
                (true, [.., Some(axis), _]) => self.hole(&HoleTarget::axis(axis)?, session),
                (true, [.., Some(mass)]) => self.hole(&HoleTarget::mass(mass)?, session),
                _ => return Err(self.family.refusal(["--beta-c or --lambda", "--axis or --mass"])),
            };
        Ok(report?.finish(session))
    }

    fn string(&self, target: &Target, session: &Session) -> blackstring::Result<Report> {
        self.out.as_deref().map(require_writable).transpose()?;
        let options = session.with_scheme(&self.scheme);
        let string = match &self.from {
            Some(path) => {
                blackstring::solve_from(self.dim, target, &Solution::load(path)?, &options)?
            }
            None => blackstring::solve(self.dim, target, &options)?,
        };
        self.out.as_ref().map(|path| string.save(path)).transpose()?;
        Ok(Report::of(string))
    }

    fn hole(&self, target: &HoleTarget, session: &Session) -> blackstring::Result<Report> {
        self.out.as_deref().map(require_writable).transpose()?;
        let options = session.with_scheme(&self.scheme);
        let hole = match &self.from {
            Some(path) => {
                blackstring::solve_hole_from(self.dim, target, &Hole::load(path)?, &options)?
            }
            None => blackstring::solve_hole(self.dim, target, &options)?,
        };
        self.out.as_ref().map(|path| hole.save(path)).transpose()?;
        Ok(Report::of(hole))
    }
}
