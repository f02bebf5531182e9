//! The polar scheme's two ways beside the uniform string, each on its own, for a cross-check.

use std::marker::PhantomData;
use std::sync::Arc;

use blackstring_precision::Mp;
use serde_json::Value;

use super::any_scheme::Using;
use super::finished::{Finished, Method, SeriesReader, Sketch, Stored};
use crate::accuracy::Goal;
use crate::continuation::{Family, Parameter, Setting};
use crate::error::{Error, Result};
use crate::family::string::{Convergence, Polar, Strings, Target};
use crate::run::{Control, Scheme};
use crate::uniform::Threshold;

const POLAR: Using<Polar> = Using(PhantomData);
/// A cross-check of fewer digits than this would say nothing.
const LEAST_DIGITS: u32 = 2;

#[derive(PartialEq)]
pub(super) enum Only {
    Series,
    Newton,
}

impl Method<Strings> for Only {
    fn scheme(&self) -> Scheme {
        if *self == Self::Series { Scheme::Series } else { Scheme::Polar }
    }

    fn admit(&self, dim: u32, target: &Target, goal: Goal) -> Result<Goal> {
        let convergence = Convergence::new(dim, target);
        if *self == Self::Newton || Strings::is_singular(target) {
            Ok(goal)
        } else if convergence.within_reach(LEAST_DIGITS) == LEAST_DIGITS {
            Ok(Goal { digits: convergence.within_reach(goal.digits), ..goal })
        } else {
            Err(Error::OutOfReach(format!(
                "there is no other scheme at {target} in D = {dim}: the published one needs the \
                 dimension 5 or 6, and the series about the uniform string does not converge fast \
                 enough so far from it"
            )))
        }
    }

    fn has_shortcut(&self, _: u32, _: &Target, _: Goal) -> bool {
        *self == Self::Series
    }

    fn afford(&self, dim: u32, target: &Target, goal: Goal, control: &Control) -> Result<u64> {
        POLAR.afford(dim, target, goal, control)
    }

    fn threshold(&self, dim: u32, goal: Goal, control: &Control) -> Result<(Threshold, f64)> {
        POLAR.threshold(dim, goal, control)
    }

    fn shortcut(&self, setting: &Setting, target: &Target) -> Result<Option<Finished<Strings>>> {
        POLAR.shortcut(setting, target)
    }

    fn start(
        &self,
        setting: &Setting,
        goal: Parameter<<Strings as Family>::Gauge, f64>,
    ) -> Result<Arc<dyn Sketch<Strings>>> {
        POLAR.start(setting, goal)
    }

    fn assemble(
        &self,
        dim: u32,
        length: Mp,
        layout: &Value,
        series: SeriesReader<'_>,
    ) -> Result<Arc<dyn Stored<Strings>>> {
        POLAR.assemble(dim, length, layout, series)
    }

    fn explain(&self, error: Error) -> Error {
        POLAR.explain(error)
    }
}
