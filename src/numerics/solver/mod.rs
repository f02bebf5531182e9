//! Newton's method with matrix-free BiCGSTAB and a sparse preconditioner.

mod bicgstab;
mod gmres;
mod linearised;
mod newton;
mod preconditioner;
mod problem;
mod running;

pub(crate) use newton::Newton;
pub(crate) use problem::{Jacobian, Operator, Problem, Sparse, largest};
pub(crate) use running::Rounding;
