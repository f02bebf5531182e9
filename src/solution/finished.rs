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
use crate::continuation::{Atlas, Family, Fields, Grid, Parameter, Record, Setting, Table};
use crate::error::{Error, Result};
use crate::family::plane::Background;
use crate::run::{Control, Precision, Scheme};
use crate::uniform::Threshold;

/// A family, with the layout of its polar scheme. Modes are computed on that.
pub(crate) trait PolarFamily: Family {
    type Layout: Background<Family = Self>;
}

#[derive(Clone, Debug)]
pub(crate) struct Finished<F: PolarFamily> {
    pub summary: Record<F>,
    pub fields: Arc<dyn Stored<F>>,
}

/// The fields that a family reports, at each place.
pub(crate) type FieldSampler<'a> = &'a dyn Fn(&[Place]) -> Vec<[Mp; 3]>;

/// The fields of a solution.
pub(crate) trait Stored<F: PolarFamily>: Debug + Send + Sync + RefUnwindSafe {
    /// The fields with their type, if they are of the polar scheme.
    fn polar(&self) -> Option<&Fields<Mp, F::Layout>>;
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
pub(crate) trait RoughSolution<F: PolarFamily>: Send + Sync {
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

/// A scheme. [`Reach`](crate::continuation::Reach) explains most of its functions.
pub(crate) trait Method<F: PolarFamily>: Sync + RefUnwindSafe {
    fn scheme(&self) -> Scheme;
    fn admit(&self, dim: u32, target: &F::Target, goal: Goal) -> Result<Goal>;
    /// The bytes that Newton's method is expected to take, or the refusal if they do not fit.
    fn afford(&self, dim: u32, target: &F::Target, goal: Goal, control: &Control) -> Result<u64>;
    /// Like `afford`, where only a solve follows, which may take a shortcut.
    fn afford_solving(
        &self,
        dim: u32,
        target: &F::Target,
        goal: Goal,
        control: &Control,
    ) -> Result<u64>;
    fn threshold(&self, dim: u32, goal: Goal, control: &Control) -> Result<(Threshold, f64)>;
    fn has_shortcut(&self, dim: u32, target: &F::Target, goal: Goal) -> bool;
    fn shortcut(&self, setting: &Setting, target: &F::Target) -> Result<Option<Finished<F>>>;
    /// The first point on the way to a `goal`.
    fn start(
        &self,
        setting: &Setting,
        goal: Parameter<F::ParameterKind, f64>,
    ) -> Result<Arc<dyn RoughSolution<F>>>;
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
