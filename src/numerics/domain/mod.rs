//! Patches of the quarter plane x, y ≥ 0: their maps, their derivatives, and the rows at their edges.

mod border;
mod edge;
mod frame;
mod patch;
mod shape;

pub(crate) use border::{Beyond, Border, Side};
pub(crate) use edge::{Edge, Joint, Trace};
pub(crate) use frame::{Frame, ORDERS, combine};
pub(crate) use patch::Patch;
pub(crate) use shape::{Point, Shape};
