//! The patches of a scheme and their resolutions.

use std::panic::RefUnwindSafe;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::family::Family;
use super::quantities::Item;
use crate::numerics::spectral::Axis;
use crate::run::Scheme;

/// One array of unknowns.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grid {
    pub patch: usize,
    pub field: &'static str,
    pub axes: [Axis; 2],
}

impl Grid {
    pub fn unknowns(&self) -> usize {
        self.axes[0].points.saturating_mul(self.axes[1].points)
    }
}

/// It holds no rounded number, so one layout serves every number type.
pub(crate) trait Layout:
    Item + RefUnwindSafe + Serialize + DeserializeOwned + 'static
{
    type Family: Family;
    const SCHEME: Scheme;

    /// The arrays of unknowns, in order.
    fn grids(&self) -> Vec<Grid>;
    /// Says what is wrong with a layout that came from a file. No method may panic on one that passes.
    fn validate(&self, dim: u32) -> Result<(), &'static str>;

    fn unknowns(&self) -> usize {
        self.grids().iter().map(Grid::unknowns).fold(0, usize::saturating_add)
    }
}
