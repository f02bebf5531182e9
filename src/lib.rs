//! Non-uniform black strings (arXiv:1607.03099), with an error bound on every number.

mod accuracy;
mod branch;
pub mod certificate;
mod collocation;
mod domain;
mod error;
mod physics;
mod plot;
mod scheme;
mod solver;
mod spectral;
mod store;
mod threshold;

pub use accuracy::{Estimate, Options, Precision, Residual, Scheme};
pub use blackstring_precision::Decimal;
pub use branch::{
    Branch, Checks, CrossCheck, Deviation, Exponents, FirstLaw, Merger, Solution, Spiral, Summary,
    Target, TurningPoint, branch, first_law, merger, solve, solve_from, threshold,
};
pub use error::{Error, Result};
pub use physics::thermodynamics::{Quantities, Quantity};
pub use plot::plot;
pub use solver::{LinearPrecision, SolverError};
pub use store::{Saved, read_points, save_branch};
pub use threshold::Threshold;
