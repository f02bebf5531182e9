//! The uniform string and the points beside it come from its power series.

use super::convergence::Convergence;
use super::layout::Polar;
use super::series::{SeriesCost, from_series};
use crate::accuracy::{Cost, Goal};
use crate::continuation::{Family, Reach, Record, Setting, Solved};
use crate::error::{Error, Result};
use crate::family::string::family::Strings;
use crate::family::string::target::Target;

/// A cross-check of fewer digits than this would say nothing.
const LEAST_DIGITS: u32 = 2;

impl Reach for Polar {
    fn has_shortcut(dim: u32, target: &Target, goal: Goal) -> bool {
        Strings::is_singular(target) || Convergence::new(dim, target).is_cheap(goal)
    }

    /// Newton's method has λ from two radii, with at least half their bound, and the series has it
    /// to a share of itself. A printed bound is at most twice the computed one.
    fn is_shortcut(summary: &Record<Strings>) -> bool {
        let (of_lambda, of_fields) =
            (summary.quantities.lambda.error(), summary.field_error.value());
        let is_relative = of_lambda.to_rational().clone() * 4 < *of_fields.to_rational();
        Strings::is_singular(&summary.target)
            || is_relative && Convergence::new(summary.dim, &summary.target).is_near()
    }

    fn admit_shortcut(dim: u32, target: &Target, goal: Goal) -> Result<Goal> {
        let convergence = Convergence::new(dim, target);
        if Strings::is_singular(target) {
            Ok(goal)
        } else if convergence.within_reach(Goal::aiming_at(LEAST_DIGITS)) == LEAST_DIGITS {
            Ok(Goal { digits: convergence.within_reach(goal), ..goal })
        } else {
            Err(Error::OutOfReach(format!(
                "there is no other scheme at {target} in D = {dim}: the published one needs the \
             dimension 5 or 6, and the series about the uniform string does not converge fast \
             enough so far from it"
            )))
        }
    }

    fn shortcut_cost(dim: u32, target: &Target) -> Option<Box<dyn Cost>> {
        Some(Box::new(SeriesCost::new(dim, target)))
    }

    fn shortcut(setting: &Setting, target: &Target) -> Result<Option<Solved<Self>>> {
        from_series(setting, target).map(Some)
    }
}
