//! A solution and a scheme, without their types. `any_scheme.rs` implements these for every layout.

use std::any::Any;
use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use blackstring_precision::{Dual, Matrix, Mp};
use serde_json::Value;

#[cfg(feature = "plot")]
use super::diagnostics::Diagnostics;
use super::places::Place;
use super::remeasure::Remeasured;
use crate::accuracy::{Cost, Goal, afford};
use crate::continuation::{Atlas, Family, Grid, Parameter, Record, Setting, Table};
use crate::error::{Error, Result};
use crate::run::{Control, Precision, Scheme};
use crate::uniform::Threshold;

#[derive(Clone, Debug)]
pub(crate) struct Finished<F: Family> {
    pub summary: Record<F>,
    pub fields: Arc<dyn Stored<F>>,
}

/// The fields that a family reports, at each place.
pub(crate) type FieldSampler<'a> = &'a dyn Fn(&[Place]) -> Vec<[Mp; 3]>;

/// The fields of a solution.
pub(crate) trait Stored<F: Family>: Any + Debug + Send + Sync + RefUnwindSafe {
    fn length(&self) -> &Mp;
    fn layout(&self) -> Value;
    fn series(&self) -> Vec<(Grid, &Matrix<Mp>)>;
    /// The largest jump of a field across a joint.
    fn jump(&self) -> Mp;
    /// Converts the fields once, however often `work` samples them.
    fn with_sampler(&self, precision: Precision, work: &mut dyn FnMut(FieldSampler<'_>));
    /// The same, for derivatives.
    fn with_atlas(&self, precision: Precision, work: &mut dyn FnMut(&dyn Atlas));
    fn remeasure(&self, summary: &Record<F>, control: &Control) -> Result<Remeasured<F>>;
    #[cfg(feature = "plot")]
    fn diagnostics(&self, summary: &Record<F>, control: &Control) -> Result<Diagnostics>;
    /// The rough solution at the same `position`.
    fn rough_solution(&self, position: f64, control: &Control)
    -> Result<Arc<dyn RoughSolution<F>>>;
    /// Rough fields on the scheme's other layout, if it has one there.
    fn alternative(&self) -> Option<Arc<dyn Stored<F>>>;
    /// Refines them, taking them for a solution at `target` that is good to `digits`.
    fn refine(
        &self,
        position: f64,
        digits: f64,
        target: &F::Target,
        setting: &Setting,
    ) -> Result<Finished<F>>;
}

/// A rough solution.
pub(crate) trait RoughSolution<F: Family>: Send + Sync {
    /// The slopes are derivatives in the position.
    fn quantities(&self) -> &Table<F, Dual<f64, 1>>;
    fn advance(
        &self,
        goal: Parameter<F::ParameterKind, f64>,
        control: &Control,
    ) -> Result<Arc<dyn RoughSolution<F>>>;
    fn refine(&self, target: &F::Target, setting: &Setting) -> Result<Finished<F>>;
}

/// Reads the series that belong to the given grids.
pub(crate) type SeriesReader<'a> = &'a dyn Fn(&[Grid]) -> Result<Vec<Matrix<Mp>>>;

/// A scheme, as its functions. [`Reach`](crate::continuation::Reach) explains most of them.
#[expect(clippy::type_complexity, reason = "each type is a signature")]
pub(crate) struct Method<F: Family> {
    pub scheme: Scheme,
    pub admit: fn(u32, &F::Target, Goal) -> Result<Goal>,
    /// The bytes that Newton's method is expected to take, or the refusal if they do not fit.
    pub afford: fn(u32, &F::Target, Goal, &Control) -> Result<u64>,
    pub threshold: fn(u32, Goal, &Control) -> Result<(Threshold, f64)>,
    pub has_shortcut: fn(u32, &F::Target, Goal) -> bool,
    pub shortcut_cost: fn(u32, &F::Target) -> Option<Box<dyn Cost>>,
    pub shortcut: fn(&Setting, &F::Target) -> Result<Option<Finished<F>>>,
    /// The first point on the way to a parameter.
    pub start: fn(&Setting, Parameter<F::ParameterKind, f64>) -> Result<Arc<dyn RoughSolution<F>>>,
    /// Fields from the parts of a file: D, L, the layout and the series.
    pub assemble: fn(u32, Mp, &Value, SeriesReader<'_>) -> Result<Arc<dyn Stored<F>>>,
    pub explain: fn(Error) -> Error,
}

impl<F: Family> Method<F> {
    /// Like `afford`, where only a solve follows, which may take a shortcut.
    pub fn afford_solving(
        &self,
        dim: u32,
        target: &F::Target,
        goal: Goal,
        control: &Control,
    ) -> Result<u64> {
        match (self.shortcut_cost)(dim, target).filter(|_| (self.has_shortcut)(dim, target, goal)) {
            Some(cost) => afford(cost.as_ref(), goal, control),
            None => (self.afford)(dim, target, goal, control),
        }
    }
}
