//! Non-uniform black strings (arXiv:1607.03099) and localized black holes, with an error bound on every number.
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
//! | Command | Function |
//! |---|---|
//! | `threshold`, `growth`, `certify` | [`threshold()`], [`growth()`] and [`initial_data`], [`certify`] |
//! | `onset`, `critical-dimension` | [`onset()`], [`critical_dimensions`] |
//! | `solve`, `branch` | [`solve`] and [`branch()`], at a [`Place`] of either [`Family`] |
//! | `merger`, `phases`, `first-law` | [`merger`], [`phases()`], [`first_law`] |
//! | `compare` | [`compare()`] |
//! | `verify`, `modes`, `eval`, `horizon` | [`verify()`], [`modes()`], [`eval`] and [`horizon`], of anything [`Saved`] |
//! | `plot`, with the feature of that name | `plot` |
//!
//! A [`SolutionOf`] has its metric, and [`SpiralOf`] the turning points of a branch. Each result is
//! [`Reported`]: it gives its text, its JSON and its LaTeX, in ratios or in units of the circle.
//!
//! [`Options`] holds the digits, the number type, the scheme, the memory allowed, a listener for
//! [`Progress`] and a [`CancelToken`]. Every real number comes back as an
//! [`Estimate`]. Digits that cannot be reached are an [`Error`]. Work runs on rayon's current pool,
//! and no result depends on its size.

#![warn(missing_docs)]

mod accuracy;
mod analysis;
mod api;
mod branch;
pub mod certificate;
mod compare;
mod continuation;
mod disk;
mod error;
mod family;
mod json;
mod numerics;
mod physics;
#[cfg(feature = "plot")]
mod plot;
mod report;
mod run;
mod search;
mod solution;
mod stability;
mod store;
mod table;
mod uniform;
mod written;

pub use accuracy::{Estimate, Residual};
pub use analysis::{
    Approach, Band, Deviation, DoubleRoot, Exponents, FirstLaw, Merger, Mode, Oscillation,
    Perturbation, Phases, SharedMerger, Spectrum, SpectrumChecks, SpiralOf, Stable, Takeover,
    TurningPointOf, Unresolved, first_law,
};
pub use api::*;
pub use blackstring_precision::{Decimal, DecimalError};
pub use compare::{
    Compared, ComparedCell, ComparedRow, Comparison, Convergence, Law, RowFamily, TableDimension,
};
pub use continuation::{Checks, SummaryOf};
pub use error::{Error, Result, SolverError, printable};
pub use family::hole::{HoleQuantities, HoleQuantity, HoleTarget, Holes};
pub use family::string::{Quantities, Quantity, Strings, Target};
#[cfg(feature = "plot")]
pub use plot::{plot, plot_onset};
pub use report::{Cell, Format, Report, Reported, Rows};
/// The big numbers that [`Decimal`] converts to.
pub use rug;
pub use run::{
    CancelToken, FamilyName, Krylov, LinearPrecision, Options, Precision, Progress, Scheme, Stage,
    Units, list,
};
pub use solution::{Circle, Components, CrossCheck, Exact, Horizon, HorizonPoint, Points, Unit};
pub use uniform::{
    CriticalDimensions, Growth, Onset, OnsetChecks, OnsetTerm, Threshold, Transition, Wave,
};

/// The program's own, which is faster than the system's. Only the unit tests get it.
#[cfg(all(test, feature = "cli"))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;
