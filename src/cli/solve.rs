//! `blackstring solve`.

use std::path::PathBuf;

use blackstring::{
    Decimal, Hole, HoleQuantity, HoleTarget, Options, Quantity, Solution, Target, require_writable,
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
    /// The mass over the uniform string's, or GM/L^(D-3) with --units circle
    #[arg(long, value_name = "X", group = "place", allow_hyphen_values = true)]
    mass: Option<String>,
    /// The temperature over the uniform string's, or TL
    #[arg(long, value_name = "X", group = "place", allow_hyphen_values = true)]
    temperature: Option<String>,
    /// The entropy over the uniform string's, or GS/L^(D-2)
    #[arg(long, value_name = "X", group = "place", allow_hyphen_values = true)]
    entropy: Option<String>,
    /// The relative tension over the uniform string's, or n itself
    #[arg(long, value_name = "X", group = "place", allow_hyphen_values = true)]
    tension: Option<String>,
    /// Which solution of that value, counted from the uniform string or the smallest hole [default: 1]
    #[arg(long, value_name = "N", conflicts_with_all = ["beta_c", "lambda", "axis"], allow_negative_numbers = true)]
    crossing: Option<u32>,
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
        let is_misplaced = match self.family.is_hole() {
            true => self.beta_c.is_some() || self.lambda.is_some(),
            false => self.axis.is_some(),
        };
        if is_misplaced {
            let flags = match self.family.is_hole() {
                true => [
                    "each of --beta-c and --lambda",
                    "--axis or --mass, --temperature, --entropy or --tension",
                ],
                false => {
                    ["--beta-c, --lambda, --mass, --temperature, --entropy or --tension", "--axis"]
                }
            };
            return Err(self.family.refusal(flags));
        }
        self.out.as_deref().map(require_writable).transpose()?;
        let options = session.with_scheme(&self.scheme);
        let json = if self.family.is_hole() {
            let hole = self.hole(&options)?;
            self.out.as_ref().map(|path| hole.save(path)).transpose()?;
            session.converted(hole)?
        } else {
            let string = self.string(&options)?;
            self.out.as_ref().map(|path| string.save(path)).transpose()?;
            session.converted(string)?
        };
        Ok(Report::of(json).finish(session))
    }

    /// The quantity that names the place, of either family, and its value.
    fn value(&self) -> Result<Option<(Quantity, HoleQuantity, Decimal)>, Failure> {
        let all = [
            (Quantity::Mass, HoleQuantity::Mass, &self.mass),
            (Quantity::Temperature, HoleQuantity::Temperature, &self.temperature),
            (Quantity::Entropy, HoleQuantity::Entropy, &self.entropy),
            (Quantity::Tension, HoleQuantity::Tension, &self.tension),
        ];
        let Some((of_string, of_hole, Some(text))) =
            all.into_iter().find(|(.., text)| text.is_some())
        else {
            return Ok(None);
        };
        let value = text
            .parse()
            .map_err(|cause| Failure::bad_input(format!("--{}: {cause}", of_string.name())))?;
        Ok(Some((of_string, of_hole, value)))
    }

    fn string(&self, options: &Options) -> Result<Solution, Failure> {
        let (dim, known) = (self.dim, self.from.as_ref().map(Solution::load).transpose()?);
        if let Some((quantity, _, value)) = self.value()? {
            let crossing = self.crossing.unwrap_or(1);
            return Ok(blackstring::solve_crossing(
                dim,
                quantity,
                &value,
                crossing,
                known.as_ref(),
                options,
            )?);
        }
        let target = match &self.beta_c {
            Some(beta_c) => Target::beta_c(beta_c)?,
            None => Target::lambda(self.lambda.as_deref().unwrap_or_default())?,
        };
        Ok(match &known {
            Some(known) => blackstring::solve_from(dim, &target, known, options)?,
            None => blackstring::solve(dim, &target, options)?,
        })
    }

    fn hole(&self, options: &Options) -> Result<Hole, Failure> {
        let (dim, known) = (self.dim, self.from.as_ref().map(Hole::load).transpose()?);
        if let Some((_, quantity, value)) = self.value()? {
            let crossing = self.crossing.unwrap_or(1);
            return Ok(blackstring::solve_hole_crossing(
                dim,
                quantity,
                &value,
                crossing,
                known.as_ref(),
                options,
            )?);
        }
        let target = HoleTarget::axis(self.axis.as_deref().unwrap_or_default())?;
        Ok(match &known {
            Some(known) => blackstring::solve_hole_from(dim, &target, known, options)?,
            None => blackstring::solve_hole(dim, &target, options)?,
        })
    }
}
