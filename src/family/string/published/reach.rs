//! The limits of the scheme, and its own ways to L_GL and to the uniform string.

use super::layout::Published;
use super::linear::Perturbation;
use super::near_uniform::near_uniform;
use super::resolution::most_digits;
use crate::accuracy::{Cost, Goal};
use crate::continuation::{Family, Reach, Setting, Solved};
use crate::error::{Error, Result};
use crate::family::string::family::Strings;
use crate::family::string::target::Target;
use crate::run::Control;
use crate::uniform::Threshold;

const TRY_POLAR: &str = "try the polar scheme, which reaches further";
/// The least β_c, and a λ a little past its value there in D = 5 and in D = 6.
const LEAST_BETA_C: &str = "1e-10";
const MOST_LAMBDA_IN_5: &str = "5e6";
const MOST_LAMBDA_IN_6: &str = "7e4";

fn require_dimension(dim: u32) -> Result<()> {
    let allowed = "5 or 6 in the published scheme; the polar scheme covers more";
    if (5..=6).contains(&dim) {
        Ok(())
    } else {
        Err(Error::out_of_range("the dimension", dim, allowed))
    }
}

impl Reach for Published {
    fn admit(dim: u32, target: &Target, goal: Goal) -> Result<Goal> {
        require_dimension(dim)?;
        let deepest = match target {
            Target::BetaC(_) => Target::beta_c(LEAST_BETA_C)?,
            Target::Lambda(_) if dim == 5 => Target::lambda(MOST_LAMBDA_IN_5)?,
            Target::Lambda(_) => Target::lambda(MOST_LAMBDA_IN_6)?,
        };
        let most = most_digits(dim, Strings::rough_position(dim, target));
        let limit = match () {
            _ if target.departure() > deepest.departure() => format!("stops at {deepest}"),
            _ if goal.required > most => format!("gives at most {most} digits at {target}"),
            _ => return Ok(Goal { digits: goal.digits.min(most), ..goal }),
        };
        Err(Error::OutOfReach(format!("the published scheme {limit}; {TRY_POLAR}")))
    }

    fn threshold_cost(dim: u32) -> Result<impl Cost> {
        require_dimension(dim).map(|()| Perturbation { dim })
    }

    fn threshold(dim: u32, goal: Goal, control: &Control) -> Result<(Threshold, f64)> {
        Perturbation { dim }.solve(goal, control)
    }

    fn shortcut(setting: &Setting, target: &Target) -> Result<Option<Solved<Self>>> {
        near_uniform(setting, target).map(Some)
    }

    fn explain(error: Error) -> Error {
        match error {
            Error::DigitsNotReached { wanted, reached, .. } => {
                Error::DigitsNotReached { wanted, reached, advice: TRY_POLAR }
            }
            Error::Solver(_) | Error::CheckFailed { .. } | Error::SchemeFailed(_) => {
                Error::SchemeFailed(format!("{error}; {TRY_POLAR}"))
            }
            other => other,
        }
    }
}
