//! The polar patches, which any family can build on: rings about the origin, two quads, and far
//! patches out to an edge where the exterior is known in closed form.

mod evaluate;
mod layout;
mod mass;
mod memory;
mod mesh;
mod quadrature;
mod resolution;
mod rows;
#[cfg(test)]
mod tests;
mod wall;
mod zoom;

pub(super) use evaluate::{
    Background, Evaluator, SmoothMetric, interpolate, jump, resample, residue,
};
pub(super) use layout::{METRIC, OnPlane, PatchSpec, Plane, Region};
pub(super) use memory::{forecast, grid_bytes};
pub(super) use mesh::PlaneMesh;
pub(super) use quadrature::points_for;
pub(super) use resolution::{ResolutionModel, far_amplification, rounding_loss, tension_loss};
pub(super) use rows::{Rows, Unmixed, rows};
pub(super) use wall::Wall;
pub(super) use zoom::Zoom;
