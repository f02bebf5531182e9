//! The jobs of a scheme, one trait each. `family/suite.rs` tests every implementation alike.

use blackstring_precision::{Bits, Dual, Mp, Real};

use super::atlas::Atlas;
use super::family::{Family, Parameter, Table};
use super::fields::Fields;
use super::layout::Layout;
use super::setting::Setting;
use super::summary::{Record, Solved};
use crate::accuracy::{Cost, Goal, Level};
use crate::error::{Error, Result};
use crate::numerics::collocation::System;
use crate::numerics::solver::largest;
use crate::numerics::spectral::Bases;
use crate::run::{CancelToken, Control};
use crate::uniform::{MasterProblem, Threshold};

/// All of them.
pub(crate) trait Discretisation:
    Equations + Interpolation + Resolution + Guesses + Reach
{
}

impl<L: Equations + Interpolation + Resolution + Guesses + Reach> Discretisation for L {}

/// The constraint at one node.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "plot"), expect(dead_code, reason = "only figures read the place"))]
pub(crate) struct NodeValue<T> {
    pub patch: usize,
    /// x and y.
    pub place: [f64; 2],
    pub value: T,
}

/// A layout in a number type. `u` holds the values of all arrays at their nodes.
pub(crate) trait Mesh<F: Family, T: Real>: Sync {
    /// The equations, and the index of the row that holds the parameter.
    fn system(
        &self,
        parameter: &Parameter<F::ParameterKind, T>,
        cancel: &CancelToken,
    ) -> Result<(System<T>, usize)>;
    /// The quantities of `u`, with their derivatives along `v`.
    fn quantities(&self, u: &[T], v: &[T]) -> Table<F, Dual<T, 1>>;
    /// The largest change of ln T along the horizon.
    fn zeroth_law(&self, u: &[T]) -> T;
    /// The larger constraint at each node off the horizon, over max(1, x²).
    fn constraint(&self, u: &[T], cancel: &CancelToken) -> Result<Vec<NodeValue<T>>>;

    /// The position, where the quantities may be too small for `T` to give it.
    fn position(&self, _u: &[T], _v: &[T]) -> Option<Dual<T, 1>> {
        None
    }

    /// The zeroth law, and the largest constraint.
    fn laws(&self, u: &[T], cancel: &CancelToken) -> Result<[Mp; 2]> {
        let constraint = self.constraint(u, cancel)?.into_iter().map(|node| node.value);
        let both = [self.zeroth_law(u), largest(u[0].context(), constraint)];
        Ok(both.map(|size| Mp::from_real(Bits::new(64), &size)))
    }
}

pub(crate) trait Equations: Layout {
    /// The geometry of the layout of `fields`, ready to give rows and quantities.
    fn mesh<T: Real>(fields: &Fields<T, Self>, bases: &Bases<T>) -> impl Mesh<Self::Family, T>;
}

/// The three fields that a family reports, at a place: how far out it is, in the family's own
/// measure, and y from 0 to L/2.
pub(crate) type Metric<'a, T> = Box<dyn Fn(&T, &T) -> [T; 3] + Sync + 'a>;

/// The fields off their nodes.
pub(crate) trait Interpolation: Layout {
    /// A solution on this layout.
    fn resample<T: Real>(&self, fields: &Fields<T, Self>, bases: &Bases<T>) -> Fields<T, Self>;
    /// The largest change of a field from a coarser solution to a finer one, off their grids.
    fn residue<T: Real>(coarse: &Fields<T, Self>, fine: &Fields<T, Self>, bases: &Bases<T>) -> T;
    /// The largest jump of a field, at one place of each joint that is cheap to look at.
    fn jump<T: Real>(fields: &Fields<T, Self>) -> T;
    fn metric<'a, T: Real>(fields: &'a Fields<T, Self>, bases: &Bases<T>) -> Metric<'a, T>;
    fn atlas<'a, T: Real>(fields: &'a Fields<T, Self>, bases: &Bases<T>) -> Box<dyn Atlas + 'a>;
}

/// What a finer layout is chosen from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Refinement {
    pub position: f64,
    /// The digits that the quantities should have.
    pub digits: f64,
    /// Those that the last refinement is planned to have.
    pub final_digits: f64,
    /// The digits of the given solution's quantities; its coefficients are noise well below these.
    pub known_digits: f64,
    /// Whether the two will be compared, so that no direction of any patch may stay as it is.
    pub strictly_finer: bool,
}

/// The points that digits take, and what they cost.
pub(crate) trait Resolution: Layout {
    /// The resolution that the decay of a solution's coefficients calls for.
    fn refined<T: Real>(fields: &Fields<T, Self>, refinement: &Refinement) -> Result<Self>;
    /// About the layout that refinement to `digits` ends with.
    fn forecast(dim: u32, position: f64, digits: f64) -> Self;
    /// The bytes that solving on this layout takes.
    fn memory(&self, level: &Level) -> u64;
    /// The digits by which an error in the unknowns can grow in the quantities.
    fn amplification(dim: u32, position: f64) -> f64;
    /// The digits of a number type that rounding costs, amplification aside.
    fn rounding_loss(dim: u32, position: f64, digits: f64) -> f64;
}

/// Starting points for Newton's method, each on a grid that is good for `digits`.
pub(crate) trait Guesses: Layout {
    /// The digits that the grids of a walk need, for Newton's method to find its way.
    fn walk_digits(dim: u32) -> f64;
    /// Where a walk to `goal` starts.
    fn start(dim: u32, goal: Parameter<<Self::Family as Family>::ParameterKind, f64>) -> f64;
    fn first(
        dim: u32,
        length: f64,
        position: f64,
        digits: f64,
        control: &Control,
    ) -> Result<Fields<f64, Self>>;
    /// The longest steps, backwards and forwards, that [`Guesses::predict`] is expected to bridge.
    fn strides(dim: u32, position: f64) -> [f64; 2];
    /// From a solution and its derivative at the first position, to the second.
    fn predict(
        at: [&Fields<f64, Self>; 2],
        positions: [f64; 2],
        digits: f64,
        bases: &Bases<f64>,
    ) -> Fields<f64, Self>;

    /// The same solution on a layout that shares no node with this one, if the scheme has one.
    fn alternative(_: &Fields<f64, Self>, _: &Bases<f64>) -> Option<Fields<f64, Self>> {
        None
    }
}

/// Where a scheme departs from "walk, then refine, anywhere within the family's limits".
pub(crate) trait Reach: Layout {
    /// Refuses a dimension, a place or digits that the scheme does not cover. A goal of all that a
    /// type can give may come back lowered.
    fn admit(_dim: u32, _target: &<Self::Family as Family>::Target, goal: Goal) -> Result<Goal> {
        Ok(goal)
    }

    /// What L_GL costs, in a dimension that the scheme covers.
    fn threshold_cost(dim: u32) -> Result<impl Cost> {
        Ok(MasterProblem::new(dim))
    }

    /// L_GL, and the digits that its bound covers.
    fn threshold(dim: u32, goal: Goal, control: &Control) -> Result<(Threshold, f64)> {
        MasterProblem::new(dim).solve(goal, control)
    }

    /// Whether to try [`Reach::shortcut`]. It must hold wherever the Jacobian is singular.
    fn has_shortcut(_dim: u32, target: &<Self::Family as Family>::Target, _goal: Goal) -> bool {
        Self::Family::is_singular(target)
    }

    /// Like [`Reach::admit`], for [`Reach::shortcut`] alone.
    fn admit_shortcut(
        dim: u32,
        target: &<Self::Family as Family>::Target,
        goal: Goal,
    ) -> Result<Goal> {
        Self::admit(dim, target, goal)
    }

    /// What [`Reach::shortcut`] costs, if that is not what Newton's method does.
    fn shortcut_cost(_dim: u32, _: &<Self::Family as Family>::Target) -> Option<Box<dyn Cost>> {
        None
    }

    /// The solution by other means than Newton's method at the target, if they serve.
    fn shortcut(_: &Setting, _: &<Self::Family as Family>::Target) -> Result<Option<Solved<Self>>> {
        Ok(None)
    }

    /// Whether a finished solution came by the shortcut. Its fields are then near the true ones,
    /// but the nearly singular Jacobian can put the solution of its own grid much further away.
    fn is_shortcut(summary: &Record<Self::Family>) -> bool {
        Self::Family::is_singular(&summary.target)
    }

    /// Adds the scheme's own advice to a failure.
    fn explain(error: Error) -> Error {
        error
    }
}
