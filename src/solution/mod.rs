//! Finished solutions, and the way to them. From here on no code knows which scheme it has.

mod any_scheme;
mod circle;
mod components;
mod consistency;
mod coordinates;
mod derivatives;
#[cfg(feature = "plot")]
mod diagnostics;
mod finished;
mod heading;
mod holes;
mod horizon;
mod meridian;
mod metric;
mod places;
mod remeasure;
mod solvable;
mod solver;
mod strings;
mod verify;

pub use circle::Circle;
pub use components::Components;
pub(crate) use components::components;
pub(crate) use consistency::{require_consistent, require_consistent_fields, require_ranges};
pub(crate) use coordinates::{Coordinate, Coordinates, SLICE_COORDINATES};
pub use coordinates::{Exact, Points, Unit};
pub(crate) use derivatives::{derivatives, in_plane, kretschmann};
#[cfg(feature = "plot")]
pub(crate) use diagnostics::{Coarser, Diagnostics};
pub(crate) use finished::{Finished, RoughSolution};
pub(crate) use heading::Heading;
#[cfg(feature = "plot")]
pub(crate) use horizon::horizon_at;
pub use horizon::{Horizon, HorizonPoint};
pub(crate) use horizon::{horizon, horizon_at_distances};
#[cfg(feature = "plot")]
pub(crate) use metric::fields_at;
pub(crate) use metric::{evaluate, metric_error};
pub(crate) use places::length;
pub(crate) use solvable::Solvable;
pub(crate) use solver::{Request, Solver};
pub use verify::CrossCheck;
pub(crate) use verify::{afford_verifying, cross_check, verify};
