//! The negative modes and the growing modes of a string or a hole: a second system of equations on
//! the polar patches. `docs/stability.md` has the method.

mod background;
mod basis;
mod grid;
mod kind;
mod problem;
mod rows;
mod search;
mod shape;
#[cfg(test)]
mod tests;

pub(crate) use kind::ModeKind;
pub(crate) use problem::{BACKGROUND_GUARD, ModeCost, RefinedModes, refine_modes};
pub(crate) use search::{Seeds, search, searches};
pub(crate) use shape::ModeShape;
#[cfg(feature = "plot")]
pub(crate) use shape::{COMPONENTS, SAMPLES};
