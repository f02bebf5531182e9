//! The polar patches, which any family can build on: rings about the origin, two quads, and far
//! patches out to an edge where the exterior is known in closed form.

mod charges;
mod evaluate;
mod layout;
mod memory;
mod mesh;
mod quadrature;
mod resolution;
mod rows;
#[cfg(test)]
mod tests;
mod wall;
mod zoom;

pub(crate) use evaluate::{
    Background, Evaluator, SmoothMetric, interpolate, jump, resample, residue,
};
pub(crate) use layout::{METRIC, OnPlane, PatchSpec, Plane, Region};
pub(crate) use memory::{forecast, grid_bytes};
pub(crate) use mesh::PlaneMesh;
pub(crate) use quadrature::points_for;
pub(crate) use resolution::{ResolutionModel, charge_loss, rounding_loss, tension_loss};
pub(crate) use rows::{Rows, THIN, Unmixed, rows};
pub(crate) use wall::Wall;
pub(crate) use zoom::Zoom;
