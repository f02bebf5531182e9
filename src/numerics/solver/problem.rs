//! What the iterations need to know of a system.

use std::sync::Arc;

use blackstring_precision::{Dd, Real};

use crate::error::Result;
use crate::run::{CancelToken, LinearPrecision};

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

    fn krylov(&self) -> Krylov {
        Krylov::default()
    }

    /// For each unknown, the factor by which its errors tend to exceed the others', if that is large.
    fn scales(&self) -> Option<Arc<[f64]>> {
        None
    }
}

/// The linear iteration.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Krylov {
    #[default]
    Bicgstab,
    /// On the polar patches it takes a quarter fewer products, and down to half along a deep cone.
    Gmres,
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

/// A square sparse matrix.
pub(crate) struct Sparse {
    /// Each row as (column, entry), in any order; entries in one place add up.
    pub rows: Vec<Vec<(usize, f64)>>,
    /// For each unknown, the first unknown at the same grid point.
    pub sites: Vec<usize>,
}

/// The largest absolute value, or a NaN if there is one.
pub(crate) fn largest<T: Real>(context: T::Context, values: impl IntoIterator<Item = T>) -> T {
    values.into_iter().fold(T::int(context, 0), |most, value| most.larger(value.abs()))
}

pub(super) fn dot<T: Real>(x: &[T], y: &[T]) -> T {
    // Several sums, so that one addition need not wait for the last.
    let mut sums: [T; 8] = std::array::from_fn(|_| x[0].constant(0));
    let ((whole, rest), (others, other_rest)) = (x.as_chunks::<8>(), y.as_chunks::<8>());
    for (x, y) in whole.iter().zip(others) {
        (0..8).for_each(|lane| sums[lane] += x[lane].times(&y[lane]));
    }
    let rest = rest.iter().zip(other_rest).map(|(x, y)| x.times(y));
    sums.into_iter().chain(rest).fold(x[0].constant(0), T::add)
}

/// y += α x.
pub(super) fn add_multiple<T: Real>(y: &mut [T], alpha: &T, x: &[T]) {
    y.iter_mut().zip(x).for_each(|(y, x)| *y += x.times(alpha));
}
