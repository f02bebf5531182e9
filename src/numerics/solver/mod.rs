//! Newton's method with a matrix-free linear iteration and a sparse preconditioner.

mod arnoldi;
mod bicgstab;
mod elimination;
mod gmres;
mod linearised;
mod newton;
mod preconditioner;
mod problem;
mod sparse;
mod updated;
mod vectors;

pub(crate) use arnoldi::Pencil;
pub(crate) use elimination::eliminate;
pub(crate) use newton::Newton;
pub(crate) use problem::{Jacobian, Operator, Problem};
pub(crate) use sparse::{Entry, Sparse};
pub(crate) use updated::Rounding;
pub(crate) use vectors::largest;
