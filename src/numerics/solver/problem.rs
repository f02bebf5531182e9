//! What the iterations need to know of a system.

use blackstring_precision::{Dd, Real};

use super::sparse::Sparse;
use crate::error::Result;
use crate::run::{CancelToken, Krylov, LinearPrecision};

/// A system of equations F(u) = 0.
pub(crate) trait Problem<T: Real>: Sync {
    fn residual(&self, u: &[T], cancel: &CancelToken) -> Result<Vec<T>>;
    /// J(u) · v, in the working precision.
    fn variation(&self, u: &[T], v: &[T], cancel: &CancelToken) -> Result<Vec<T>>;
    fn jacobian(
        &self,
        u: &[T],
        precision: LinearPrecision,
        cancel: &CancelToken,
    ) -> Result<Jacobian<T>>;

    /// The same equations in double-double.
    fn in_dd(&self) -> &dyn Problem<Dd>;

    /// The iteration that it takes unless the caller has fixed one.
    fn krylov(&self) -> Krylov {
        Krylov::default()
    }
}

/// A Jacobian in the type that the linear iteration runs in.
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
