//! A solution and a scheme, without their types. `any_scheme.rs` implements these for every layout.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use blackstring_precision::{Dual, Matrix, Mp};
use serde_json::Value;

#[cfg(feature = "plot")]
use super::diagnostics::Diagnostics;
use super::places::Place;
use super::remeasure::Remeasured;
use crate::accuracy::Goal;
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
pub(crate) type Sampler<'a> = &'a dyn Fn(&[Place]) -> Vec<[Mp; 3]>;

/// The fields of a solution.
pub(crate) trait Stored<F: Family>: Debug + Send + Sync + RefUnwindSafe {
    fn length(&self) -> &Mp;
    fn layout(&self) -> Value;
    fn series(&self) -> Vec<(Grid, &Matrix<Mp>)>;
    /// The largest jump of a field across a joint.
    fn jump(&self) -> Mp;
    /// Converts the fields once, however often `work` samples them.
    fn sampling(&self, precision: Precision, work: &mut dyn FnMut(Sampler<'_>));
    /// The same, for derivatives.
    fn surveying(&self, precision: Precision, work: &mut dyn FnMut(&dyn Atlas));
    fn remeasure(&self, summary: &Record<F>, control: &Control) -> Result<Remeasured<F>>;
    #[cfg(feature = "plot")]
    fn diagnostics(&self, summary: &Record<F>, control: &Control) -> Result<Diagnostics>;
    /// The rough solution at the same `position`.
    fn sketch(&self, position: f64, control: &Control) -> Result<Arc<dyn Sketch<F>>>;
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
pub(crate) trait Sketch<F: Family>: Send + Sync {
    /// The slopes are derivatives in the position.
    fn quantities(&self) -> &Table<F, Dual<f64, 1>>;
    fn advance(
        &self,
        goal: Parameter<F::Gauge, f64>,
        control: &Control,
    ) -> Result<Arc<dyn Sketch<F>>>;
    fn refine(&self, target: &F::Target, setting: &Setting) -> Result<Finished<F>>;
}

/// Reads the series that belong to the given grids.
pub(crate) type SeriesReader<'a> = &'a dyn Fn(&[Grid]) -> Result<Vec<Matrix<Mp>>>;

/// A scheme. [`Reach`](crate::continuation::Reach) explains most of its methods.
pub(crate) trait Method<F: Family>: Send + Sync {
    fn scheme(&self) -> Scheme;
    fn admit(&self, dim: u32, target: &F::Target, goal: Goal) -> Result<Goal>;
    /// The bytes that a solution is expected to take, or the refusal if they do not fit.
    fn afford(&self, dim: u32, target: &F::Target, goal: Goal, control: &Control) -> Result<u64>;
    /// The same where only a solve follows, which may take a shortcut.
    fn afford_solving(
        &self,
        dim: u32,
        target: &F::Target,
        goal: Goal,
        control: &Control,
    ) -> Result<u64> {
        self.afford(dim, target, goal, control)
    }
    fn threshold(&self, dim: u32, goal: Goal, control: &Control) -> Result<(Threshold, f64)>;
    fn has_shortcut(&self, dim: u32, target: &F::Target, goal: Goal) -> bool;
    fn shortcut(&self, setting: &Setting, target: &F::Target) -> Result<Option<Finished<F>>>;
    /// The first point on the way to `goal`.
    fn start(
        &self,
        setting: &Setting,
        goal: Parameter<F::Gauge, f64>,
    ) -> Result<Arc<dyn Sketch<F>>>;
    /// Fields from the parts of a file.
    fn assemble(
        &self,
        dim: u32,
        length: Mp,
        layout: &Value,
        series: SeriesReader<'_>,
    ) -> Result<Arc<dyn Stored<F>>>;
    fn explain(&self, error: Error) -> Error;
}
