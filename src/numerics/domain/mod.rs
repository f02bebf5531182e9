//! Patches of the quarter plane x, y ≥ 0: their maps, their derivatives, and the rows at their edges.

mod border;
mod component;
mod edge;
mod frame;
mod patch;
mod rows;
mod shape;

pub(crate) use border::{Beyond, Border, Side};
pub(crate) use component::{Component, Parity};
pub(crate) use edge::{Edge, Joint, JointSide};
pub(crate) use frame::{Frame, ORDERS, combine};
pub(crate) use patch::Patch;
pub(crate) use rows::{OpenJoint, edge_rows};
pub(crate) use shape::{Point, Shape};
