//! `blackstring solve`.

use std::path::PathBuf;

use blackstring::{
    Decimal, Hole, HoleQuantity, HoleTarget, Quantity, Solution, Target, require_writable, solve,
    solve_crossing, solve_from, solve_hole, solve_hole_crossing, solve_hole_from,
};

use super::common::{FamilyName, FamilyOption, SchemeOption};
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
    /// The paper's parameter, from 1 (uniform) down to 1e-120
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
        let (dim, options) = (self.dim, &session.with_scheme(&self.scheme));
        let crossing = self.crossing.unwrap_or(1);
        // The families have functions of the same shape, but share no public trait.
        macro_rules! solved {
            ($Solution:ty, $Quantity:ident, $target:expr, $solve:path, $from:path, $where:path) => {{
                use $Quantity::{Entropy, Mass, Temperature, Tension};
                self.out.as_deref().map(require_writable).transpose()?;
                let known = self.from.as_ref().map(<$Solution>::load).transpose()?;
                let value = self.value([Mass, Temperature, Entropy, Tension])?;
                let found = match (value, known.as_ref()) {
                    (Some((of, value)), known) => $where(dim, of, &value, crossing, known, options),
                    (None, Some(known)) => $from(dim, &$target?, known, options),
                    (None, None) => $solve(dim, &$target?, options),
                }?;
                self.out.as_ref().map(|path| found.save(path)).transpose()?;
                session.converted(found)?
            }};
        }
        let json = match self.family.get() {
            FamilyName::String if self.axis.is_some() => {
                return Err(Failure::bad_input(
                    "a string takes --beta-c, --lambda, --mass, --temperature, --entropy or --tension; for --axis, add --family hole",
                ));
            }
            FamilyName::String => {
                let target = match &self.beta_c {
                    Some(beta_c) => Target::beta_c(beta_c),
                    None => Target::lambda(self.lambda.as_deref().unwrap_or_default()),
                };
                solved!(Solution, Quantity, target, solve, solve_from, solve_crossing)
            }
            FamilyName::Hole if self.beta_c.is_some() || self.lambda.is_some() => {
                return Err(Failure::bad_input(
                    "a hole takes --axis or --mass, --temperature, --entropy or --tension; each of --beta-c and --lambda is for strings",
                ));
            }
            FamilyName::Hole => {
                let axis = HoleTarget::axis(self.axis.as_deref().unwrap_or_default());
                solved!(Hole, HoleQuantity, axis, solve_hole, solve_hole_from, solve_hole_crossing)
            }
        };
        Ok(Report::of(json).finish(session))
    }

    /// Which of a family's mass, temperature, entropy and tension was given, if any, and its value.
    fn value<Q>(&self, quantities: [Q; 4]) -> Result<Option<(Q, Decimal)>, Failure> {
        let flags = [
            ("--mass", &self.mass),
            ("--temperature", &self.temperature),
            ("--entropy", &self.entropy),
            ("--tension", &self.tension),
        ];
        for (quantity, (flag, text)) in quantities.into_iter().zip(flags) {
            if let Some(text) = text {
                let refusal = |cause| Failure::bad_input(format!("{flag}: {cause}"));
                return Ok(Some((quantity, text.parse().map_err(refusal)?)));
            }
        }
        Ok(None)
    }
}
