//! Newton's method with matrix-free BiCGSTAB and a sparse preconditioner.

mod bicgstab;
mod newton;
mod preconditioner;

use blackstring_precision::Real;
use serde::{Deserialize, Serialize};

pub(crate) use newton::Newton;
pub(crate) use preconditioner::Sparse;

/// The type that BiCGSTAB runs in. The residual is always in the working precision.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum LinearPrecision {
    /// `f64`: the cheapest, and enough for any number of digits. A grid on which it fails is
    /// tried again in the working type.
    #[default]
    F64,
    /// The working type.
    Working,
}

/// Why an iteration gave no solution.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SolverError {
    /// A residual or a correction held a NaN or an infinity.
    #[error("the iteration met a number that is not finite")]
    NotFinite,
    /// BiCGSTAB would have divided by zero.
    #[error("BiCGSTAB broke down")]
    Breakdown,
    /// The residual stopped falling, well above rounding.
    #[error("the iteration stagnated at a residual of 1e{}", log10_residual.round() as i32)]
    Stagnation {
        /// log₁₀ of the last preconditioned residual.
        log10_residual: f64,
    },
    /// The finite-difference Jacobian could not be factored.
    #[error("the preconditioner is singular or too large for memory")]
    Preconditioner,
    /// Newton's method converged, but not to a non-uniform string.
    #[error("the iteration fell back onto the uniform string")]
    FellOntoUniform,
    /// Newton's method converged, but to a mode with a node.
    #[error("the iteration found another mode than the Gregory-Laflamme one")]
    WrongMode,
}

/// A system of equations F(u) = 0.
pub(crate) trait Problem<T: Real>: Sync {
    fn residual(&self, u: &[T]) -> Vec<T>;
    /// J(u) · v, in the working precision.
    fn variation(&self, u: &[T], v: &[T]) -> Vec<T>;
    fn jacobian(&self, u: &[T], precision: LinearPrecision) -> Jacobian<T>;
}

/// A Jacobian in the type that BiCGSTAB runs in.
pub(crate) enum Jacobian<T> {
    F64(Box<dyn Operator<f64>>),
    Working(Box<dyn Operator<T>>),
}

/// A matrix known by its action.
pub(crate) trait Operator<T>: Send + Sync {
    fn apply(&self, v: &[T]) -> Vec<T>;
    /// A sparse matrix that is close enough to precondition it.
    fn approximation(&self) -> Sparse;
}

/// The largest absolute value, or a NaN if there is one.
pub(crate) fn largest<T: Real>(context: T::Context, values: impl IntoIterator<Item = T>) -> T {
    values.into_iter().fold(T::int(context, 0), |most, value| most.larger(value.abs()))
}
