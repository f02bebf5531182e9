//! Non-uniform black strings (arXiv:1607.03099), with an error bound on every number.

mod accuracy;
mod branch;
pub mod certificate;
mod collocation;
mod domain;
mod error;
mod physics;
mod scheme;
mod solver;
mod spectral;
mod threshold;

pub use accuracy::{Estimate, Options, Precision, Residual, Scheme};
pub use blackstring_precision::Decimal;
pub use branch::{Checks, Solution, Target, solve, threshold};
pub use error::{Error, Result};
pub use physics::thermodynamics::{Quantities, Quantity};
pub use solver::{LinearPrecision, SolverError};
pub use threshold::Threshold;
