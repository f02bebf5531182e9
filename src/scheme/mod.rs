//! Discretisations. Each is a [`Layout`]: patches, the unknowns on them, and the rows that close them.

mod fields;
mod polar;
mod published;
mod zoom;

use std::fmt::Debug;

use blackstring_precision::{Dual, Mp, Real};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::accuracy::{Goal, Options, Scheme};
use crate::collocation::System;
use crate::error::Result;
use crate::physics::thermodynamics::Reading;
use crate::spectral::{Axis, Bases};
use crate::threshold::Threshold;

pub(crate) use fields::Fields;
pub(crate) use polar::Polar;
pub(crate) use published::Published;

/// The advice for what the published scheme cannot reach.
pub(crate) const TRY_POLAR: &str = "try the polar scheme, which reaches further";

/// The row that picks one solution of the branch.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Parameter<T> {
    /// b₀ = -ln(β_c)/2, the value of b at the waist.
    Waist(T),
    /// ln(R_max/R_min) = ln(1 + 2λ).
    Ratio(T),
}

/// One array of unknowns.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grid {
    pub patch: usize,
    pub field: &'static str,
    pub axes: [Axis; 2],
}

/// What a finer layout is chosen from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Refinement {
    pub b0: f64,
    /// The digits that the quantities should have.
    pub digits: f64,
    /// Those that the last refinement is planned to have.
    pub final_digits: f64,
    /// The digits of the given solution's quantities; its coefficients are noise well below these.
    pub known_digits: f64,
    /// Whether the two will be compared, so that no direction of any patch may stay as it is.
    pub strictly_finer: bool,
}

/// The constraint at one node.
#[derive(Clone, Debug)]
pub(crate) struct NodeValue<T> {
    pub patch: usize,
    /// x and y.
    pub place: [f64; 2],
    pub value: T,
}

/// The paper's A, B and C at ln r ≥ 0 and a distance y in [0, L/2] from the waist.
pub(crate) type Metric<'a, T> = Box<dyn Fn(&T, &T) -> [T; 3] + Sync + 'a>;

/// A scheme, and as a value its patches and resolutions. It holds no rounded number, so one layout
/// serves every number type.
pub(crate) trait Layout:
    Clone + Debug + Send + Sync + Serialize + DeserializeOwned + 'static
{
    const SCHEME: Scheme;

    /// Refuses a dimension (exit 2), or a depth (exit 1), that the scheme does not cover.
    fn admit(dim: u32, b0: f64) -> Result<()>;
    /// The most digits that time and memory allow at this depth.
    fn most_digits(_dim: u32, _b0: f64) -> u32 {
        u32::MAX
    }
    /// Refuses a layout that is too large to solve.
    fn afford(&self) -> Result<()> {
        Ok(())
    }
    /// L_GL, and the digits that its bound covers.
    fn threshold(dim: u32, goal: &Goal, options: &Options) -> Result<(Threshold, f64)>;
    /// The digits by which an error in the unknowns can grow in the quantities.
    fn amplification(dim: u32, b0: f64, digits: f64) -> f64;
    /// The digits of a number type that rounding costs, amplification aside.
    fn rounding_loss(dim: u32, b0: f64, digits: f64) -> f64;

    /// The uniform string, resolved to `digits`.
    fn uniform<T: Real>(dim: u32, length: T, digits: f64, bases: &Bases<T>) -> Fields<T, Self>;
    /// The uniform string plus the threshold mode, for a small b₀, on a grid good for `digits`.
    fn first_guess(
        dim: u32,
        length: f64,
        b0: f64,
        digits: f64,
        bases: &Bases<f64>,
    ) -> Result<Fields<f64, Self>>;
    /// The digits that the grids of a walk need, for Newton's method to find its way.
    fn walk_digits(dim: u32) -> f64;
    /// The longest step in b₀ that [`Layout::predict`] is expected to bridge.
    fn stride(dim: u32, b0: f64) -> f64;
    /// A guess at `b0[1]`, on a grid good for `digits`, from the solution and its derivative at `b0[0]`.
    fn predict(
        at: [&Fields<f64, Self>; 2],
        b0: [f64; 2],
        digits: f64,
        bases: &Bases<f64>,
    ) -> Fields<f64, Self>;

    /// The arrays of unknowns, in order.
    fn grids(&self) -> Vec<Grid>;
    /// Says what is wrong with a layout that came from a file. No method may panic on one that passes.
    fn validate(&self) -> std::result::Result<(), String>;
    /// Whether a layout that came from a file can hold a solution in this dimension.
    fn suits(&self, _dim: u32) -> bool {
        true
    }
    /// The resolution that the decay of a solution's coefficients calls for.
    fn refined<T: Real>(fields: &Fields<T, Self>, refinement: &Refinement) -> Self;
    /// A solution on this layout.
    fn resample<T: Real>(&self, fields: &Fields<T, Self>, bases: &Bases<T>) -> Fields<T, Self>;
    /// The largest change of a field from a coarser solution to a finer one, off their grids.
    fn residue<T: Real>(coarse: &Fields<T, Self>, fine: &Fields<T, Self>, bases: &Bases<T>) -> T;

    /// The geometry of the layout of `fields`, ready to give equations and readings.
    fn mesh<T: Real>(fields: &Fields<T, Self>, bases: &Bases<T>) -> impl Mesh<T>;
    fn metric<'a, T: Real>(fields: &'a Fields<T, Self>, bases: &Bases<T>) -> Metric<'a, T>;

    fn wrap(fields: Fields<Mp, Self>) -> AnyFields;
    fn unwrap(fields: &AnyFields) -> Option<&Fields<Mp, Self>>;
}

/// A layout in a number type. `u` holds the values of all arrays at their nodes.
pub(crate) trait Mesh<T: Real>: Sync {
    /// The equations, and the index of the row that reads "parameter - its value".
    fn system(&self, parameter: &Parameter<T>) -> (System<T>, usize);
    /// The reading of `u`, with its derivative along `v`.
    fn reading(&self, u: &[T], v: &[T]) -> Reading<Dual<T, 1>>;
    /// The largest change of a - b along the horizon.
    fn zeroth_law(&self, u: &[T]) -> T;
    /// The larger constraint at each node off the horizon, over max(1, x²).
    fn constraint(&self, u: &[T]) -> Vec<NodeValue<T>>;
}

/// The fields of either scheme.
#[derive(Clone, Debug)]
pub(crate) enum AnyFields {
    Polar(Fields<Mp, Polar>),
    Published(Fields<Mp, Published>),
}

/// Evaluates an expression with `$L` bound to the layout of a [`Scheme`].
macro_rules! in_scheme {
    ($scheme:expr, |$L:ident| $body:expr) => {
        match $scheme {
            $crate::Scheme::Polar => {
                type $L = $crate::scheme::Polar;
                $body
            }
            $crate::Scheme::Published => {
                type $L = $crate::scheme::Published;
                $body
            }
        }
    };
}

/// Evaluates an expression with `$fields` bound to the contents of an [`AnyFields`].
macro_rules! with_fields {
    ($any:expr, |$fields:ident| $body:expr) => {
        match $any {
            $crate::scheme::AnyFields::Polar($fields) => $body,
            $crate::scheme::AnyFields::Published($fields) => $body,
        }
    };
}

pub(crate) use {in_scheme, with_fields};
