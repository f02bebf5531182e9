//! A long table of points, whose rows are made while they are written.

use std::ops::ControlFlow;

use serde::Serialize;

use crate::accuracy::Estimate;
use crate::error::Result;

/// One number of a point. It serialises as it stands in the JSON.
#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
pub enum Cell {
    /// An exact coordinate.
    Given(String),
    /// A value whose bound all rows share, so that CSV has no column for it.
    Shared(Estimate),
    /// A value with its own bound. `None` is no finite number.
    Bounded(Option<Estimate>),
}

pub(crate) type Receiver<'a> = &'a mut dyn FnMut(Vec<Cell>) -> ControlFlow<()>;

/// The points of `eval` or of `horizon`.
pub struct Rows {
    /// The key of each cell in JSON.
    pub names: Vec<String>,
    pub(crate) count: usize,
    pub(crate) produce: Box<dyn Fn(Receiver<'_>) -> Result<()> + Send + Sync>,
    /// What people should know that the JSON holds anyway.
    pub(crate) remark: Option<String>,
}

impl Rows {
    /// How many there are.
    pub fn count(&self) -> usize {
        self.count
    }

    /// Hands each row to `receiver`, until that breaks off. An error of the input comes before any row.
    pub fn each(&self, receiver: &mut dyn FnMut(Vec<Cell>) -> ControlFlow<()>) -> Result<()> {
        (self.produce)(receiver)
    }
}
