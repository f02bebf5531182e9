//! The polar patches, which any family can build on: rings about the origin, two quads, and far
//! patches out to an edge where the exterior is known in closed form. Each holds a, b and c.

mod evaluate;
mod layout;
mod mass;
mod memory;
mod mesh;
mod quadrature;
mod resolution;
mod rows;
mod wall;
mod zoom;

pub(super) use evaluate::{Evaluator, interpolate, jump, resample, residue};
pub(super) use layout::{OnPlane, Plan, Plane, Region};
pub(super) use memory::{forecast, memory};
pub(super) use mesh::PlaneMesh;
pub(super) use quadrature::points_for;
pub(super) use resolution::{Demand, far_amplification, rounding_loss, tension_loss};
pub(super) use rows::{Rows, Unmixed, rows};
pub(super) use wall::Wall;
pub(super) use zoom::Zoom;
