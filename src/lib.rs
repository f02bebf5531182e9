//! Non-uniform black strings (arXiv:1607.03099), with an error bound on every number.
//!
//! ```
//! use blackstring::{Options, Target};
//!
//! let string = blackstring::solve(5, &Target::lambda("1000")?, &Options::default().digits(10))?;
//! let mass = &string.quantities().mass;
//! println!("M = {} ± {}", mass.value(), mass.error());
//! assert!(mass.digits() >= 10.0);
//! # Ok::<(), blackstring::Error>(())
//! ```
//!
//! | To get | Call |
//! |---|---|
//! | L_GL, with an estimated bound | [`threshold()`] |
//! | L_GL, proved | [`certificate::certify`] |
//! | One solution | [`solve`], [`solve_from`] |
//! | The branch, and its turning points | [`branch()`] or [`save_branch`], then [`Spiral::of`] |
//! | Its end point | [`merger`] |
//! | The first law on an interval | [`first_law`] |
//! | Files, and the metric | [`Solution::save`], [`Solution::load`], [`Solution::verify`], [`Solution::evaluate`] |
//! | Figures | [`plot()`] |
//!
//! [`Options`] holds the digits, the number type and the scheme. Every real number comes back as an
//! [`Estimate`]. Digits that cannot be reached are an [`Error`]. Work runs on rayon's current pool,
//! and no result depends on its size.

#![warn(missing_docs)]

mod accuracy;
mod branch;
pub mod certificate;
mod collocation;
mod disk;
mod domain;
mod error;
mod json;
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
    Branch, Checks, CrossCheck, Deviation, Exact, Exponents, FirstLaw, Merger, Points, Solution,
    Spiral, Summary, Target, TurningPoint, Unit, branch, first_law, merger, solve, solve_from,
    threshold,
};
pub use disk::require_writable;
pub use error::{Error, Result};
pub use physics::thermodynamics::{Quantities, Quantity};
pub use plot::plot;
pub use solver::{LinearPrecision, SolverError};
pub use store::{Saved, read_points, save_branch};
pub use threshold::Threshold;
