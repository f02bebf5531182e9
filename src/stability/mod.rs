//! The negative modes and the growing modes of a string or a hole: a second system of equations on
//! the polar patches. `docs/stability.md` has the method.

mod background;
mod basis;
mod descent;
mod eigenfunction;
mod grid;
mod kind;
mod problem;
mod rows;
mod search;
mod sector;
mod shape;
mod slow;
#[cfg(test)]
mod tests;

pub(crate) use background::Perturbed;
pub(crate) use descent::{SLOWEST, Slow, descend};
pub(crate) use kind::ModeKind;
pub(crate) use problem::{ModeCost, refine_modes};
pub(crate) use search::{Seeds, search, searches};
pub(crate) use sector::Sector;
pub(crate) use shape::{ModeShape, Sample};
