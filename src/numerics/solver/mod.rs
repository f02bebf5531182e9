//! Newton's method with a matrix-free linear iteration and a sparse preconditioner.

mod bicgstab;
mod gmres;
mod linearised;
mod newton;
mod preconditioner;
mod problem;
mod running;
mod scales;
mod vectors;

pub(crate) use newton::Newton;
pub(crate) use problem::{Jacobian, Operator, Problem, Sparse};
pub(crate) use running::Rounding;
pub(crate) use scales::Scales;
pub(crate) use vectors::largest;
