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
//! | To get | Call |
//! |---|---|
//! | L_GL, with an estimated bound | [`threshold()`] |
//! | L_GL, proved | [`certificate::certify`] |
//! | How fast the uniform string's instability grows | [`growth()`], or proved, [`certify_rate`] |
//! | Somebody's value of either, proved or refuted | [`ClaimedValue`] |
//! | The onset of the branch, in any real dimension | [`onset()`], [`critical_dimensions`] |
//! | One solution | [`solve`], [`solve_from`] |
//! | One of a given mass, temperature, entropy or tension | [`solve_where`], [`solve_crossing`], [`solve_hole_crossing`] |
//! | Another code's table, judged | [`compare()`] |
//! | Any result in units of the circle | [`Circle`] |
//! | The branch, and its turning points | [`branch()`] or [`save_branch`], then [`Spiral::with_merger`] |
//! | Its end point | [`merger`] |
//! | A localized hole, their branch and its end | [`solve_hole`], [`hole_branch`] or [`HoleFolder`], [`hole_merger`] |
//! | The merger point from both sides, and the transitions | [`cross_checked_merger`], [`phases()`] |
//! | Negative modes and growth rates | [`Solution::modes`], [`Hole::modes`], [`modes()`] |
//! | The first law on an interval | [`first_law`] |
//! | Files, and the metric | [`Solution::save`], [`Solution::load`], [`Solution::verify`], [`Solution::evaluate`], [`Solution::derivatives`], [`Solution::components`], [`Solution::kretschmann`] |
//! | The horizon's shape | [`Solution::horizon`] |
//! | A saved branch, or any saved thing | [`BranchFolder`], [`Saved`] |
//! | Figures, with the feature `plot` | `plot`, `plot_both`, `plot_phases`, `plot_onset`, `plot_growth`, `plot_modes` |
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
    Approach, Deviation, Exponents, FirstLaw, Merger, Oscillation, Phases, SharedMerger, Spectrum,
    SpectrumChecks, SpiralOf, Stable, Takeover, TurningPointOf, Unresolved, cross_checked_merger,
    first_law,
};
pub use api::{
    Branch, BranchFolder, ClaimedValue, Hole, HoleFolder, HoleSpiral, HoleSummary,
    HoleTurningPoint, Modes, Saved, Solution, Spiral, Summary, TurningPoint, Verdict, branch,
    certify_rate, certify_with, compare, critical_dimensions, growth, hole_branch, hole_merger,
    merger, modes, onset, phases, phases_from, save_branch, solve, solve_crossing, solve_from,
    solve_hole, solve_hole_crossing, solve_hole_from, solve_where, threshold, verify_certificate,
    verify_rate_certificate,
};
#[cfg(feature = "plot")]
pub use api::{plot_modes, plot_phases, plot_phases_from};
pub use blackstring_precision::{Decimal, DecimalError};
pub use compare::{Compared, ComparedCell, ComparedRow, Comparison, RowFamily};
pub use continuation::{Checks, SummaryOf};
pub use disk::require_writable;
pub use error::{Error, Result, SolverError, printable};
pub use family::hole::{HoleQuantities, HoleQuantity, HoleTarget};
pub use family::string::{Quantities, Quantity, Target};
#[cfg(feature = "plot")]
pub use plot::{plot, plot_both, plot_growth, plot_onset, require_room_for_onset};
/// The big numbers that [`Decimal`] converts to.
pub use rug;
pub use run::{
    CancelToken, Krylov, LinearPrecision, Options, Precision, Progress, Scheme, Stage, Units,
};
pub use solution::{Circle, Components, CrossCheck, Exact, Horizon, HorizonPoint, Points, Unit};
pub use uniform::{
    CriticalDimensions, Growth, Onset, OnsetChecks, OnsetTerm, Threshold, Transition, Wave,
};
