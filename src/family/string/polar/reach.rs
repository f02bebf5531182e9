//! The uniform string and the points beside it come from its power series.

use super::convergence::Convergence;
use super::layout::Polar;
use super::series::from_series;
use crate::accuracy::Goal;
use crate::continuation::{Family, Reach, Setting, Solved};
use crate::error::Result;
use crate::family::string::family::Strings;
use crate::family::string::target::Target;

impl Reach for Polar {
    fn has_shortcut(dim: u32, target: &Target, goal: Goal) -> bool {
        Strings::is_singular(target) || Convergence::new(dim, target).is_cheap(goal.digits)
    }

    fn shortcut(setting: &Setting, target: &Target) -> Result<Option<Solved<Self>>> {
        from_series(setting, target).map(Some)
    }
}
