//! The walk along a branch and the refinement of a point, for any [`Family`] and any scheme.

mod atlas;
mod bounds;
mod checks;
mod family;
mod fields;
mod layout;
mod quantities;
mod refine;
mod scheme;
mod setting;
mod summary;
mod walk;
mod waypoints;

pub(crate) use atlas::{
    Atlas, Functions, HorizonSpan, PlanePoint, Vicinity, atlas_bits, capped, mirrored,
};
pub(crate) use bounds::{Bounded, Measured, SLOPE_LOSS};
pub use checks::Checks;
pub(crate) use checks::{require_below, require_near};
pub(crate) use family::{DEFAULT_FAMILY, Estimates, Family, Parameter, Table, along_branch};
pub(crate) use fields::Fields;
pub(crate) use layout::{Grid, Layout};
pub(crate) use quantities::{Item, Name, quantities};
pub(crate) use refine::{PointCost, Seed, refine};
pub(crate) use scheme::{
    Discretisation, Equations, Guesses, Interpolation, Mesh, Metric, NodeValue, Reach, Refinement,
    Resolution,
};
pub(crate) use setting::Setting;
pub use summary::SummaryOf;
pub(crate) use summary::named;
pub(crate) use summary::{Record, Solved, specific_heat};
pub(crate) use walk::{SEED_DIGITS, Walker};
pub(crate) use waypoints::Waypoints;
