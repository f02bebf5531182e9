//! Patches of the quarter plane x, y ≥ 0: their maps, derivatives and joints.

mod frame;
mod joint;
mod patch;
mod shape;

pub(crate) use frame::{ORDERS, combine};
pub(crate) use joint::{Edge, joint, wall};
pub(crate) use patch::Patch;
pub(crate) use shape::{Point, Shape};
