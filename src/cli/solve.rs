//! `blackstring solve`.

use std::path::PathBuf;

use blackstring::{
    Decimal, Hole, HoleTarget, Options, Quantity, Solution, Target, require_writable,
};

use super::common::{FamilyOption, SchemeOption};
use super::failure::Failure;
use super::report::Report;
use super::session::Session;

/// One non-uniform black string, to at most 100 digits, or one localized black hole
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
    /// A hole's exposed axis over L, from just below 1 down to 1e-50
    #[arg(long, value_name = "X", group = "place", allow_hyphen_values = true)]
    axis: Option<String>,
    /// The mass over the uniform string's; it gives the first string or hole that has it
    #[arg(long, value_name = "X", group = "place", allow_hyphen_values = true)]
    mass: Option<String>,
    /// A string's temperature over the uniform string's; it gives the first that has it
    #[arg(long, value_name = "X", group = "place", allow_hyphen_values = true)]
    temperature: Option<String>,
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
        let places = [&self.beta_c, &self.lambda, &self.axis, &self.mass, &self.temperature];
        let report = match (self.family.is_hole(), places) {
            (false, [Some(beta_c), ..]) => self.at_target(&Target::beta_c(beta_c)?, session),
            (false, [_, Some(lambda), ..]) => self.at_target(&Target::lambda(lambda)?, session),
            (false, [.., Some(mass), _]) => Ok(self.at_value(Quantity::Mass, mass, session)?),
            (false, [.., Some(value)]) => {
                Ok(self.at_value(Quantity::Temperature, value, session)?)
            }
            (true, [_, _, Some(axis), ..]) => self.hole(&HoleTarget::axis(axis)?, session),
            (true, [.., Some(mass), _]) => self.hole(&HoleTarget::mass(mass)?, session),
            (true, _) => {
                return Err(self.family.refusal([
                    "each of --beta-c, --lambda and --temperature",
                    "--axis or --mass",
                ]));
            }
            (false, _) => {
                return Err(self
                    .family
                    .refusal(["--beta-c, --lambda, --mass or --temperature", "--axis"]));
            }
        };
        Ok(report?.finish(session))
    }

    fn at_target(&self, target: &Target, session: &Session) -> blackstring::Result<Report> {
        self.string(session, |known, options| match known {
            Some(known) => blackstring::solve_from(self.dim, target, known, options),
            None => blackstring::solve(self.dim, target, options),
        })
    }

    fn at_value(
        &self,
        quantity: Quantity,
        text: &str,
        session: &Session,
    ) -> Result<Report, Failure> {
        let value: Decimal = text
            .parse()
            .map_err(|cause| Failure::bad_input(format!("--{}: {cause}", quantity.name())))?;
        Ok(self.string(session, |known, options| {
            blackstring::solve_where(self.dim, quantity, &value, known, options)
        })?)
    }

    fn string(
        &self,
        session: &Session,
        solve: impl Fn(Option<&Solution>, &Options) -> blackstring::Result<Solution>,
    ) -> blackstring::Result<Report> {
        self.out.as_deref().map(require_writable).transpose()?;
        let known = self.from.as_ref().map(Solution::load).transpose()?;
        let string = solve(known.as_ref(), &session.with_scheme(&self.scheme))?;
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
