//! A long table of points, whose rows are made while they are written.

use std::fmt;
use std::ops::ControlFlow;

use serde::Serialize;

use crate::accuracy::Estimate;
use crate::error::Result;

/// One number of a point. It serialises as it stands in the JSON.
#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
pub enum Cell {
    /// An exact coordinate or key, or a rounded value.
    Given(String),
    /// A value whose bound all rows share, so that CSV has no column for it.
    Shared(Estimate),
    /// A value with its own bound. `None` is no finite number.
    Bounded(Option<Estimate>),
}

impl fmt::Display for Cell {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Given(text) => formatter.pad(text),
            Self::Shared(of) | Self::Bounded(Some(of)) => of.fmt(formatter),
            Self::Bounded(None) => formatter.pad("--"),
        }
    }
}

/// One row, with the heading of each cell.
pub(super) type Entry = Vec<(String, Cell)>;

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
    pub(crate) fn new(names: Vec<String>, rows: Vec<Vec<Cell>>) -> Self {
        let count = rows.len();
        let produce = move |receiver: Receiver<'_>| {
            let _: ControlFlow<()> = rows.iter().try_for_each(|row| receiver(row.clone()));
            Ok(())
        };
        Self { names, count, produce: Box::new(produce), remark: None }
    }

    /// The columns that all `entries` have.
    pub(super) fn shared_by(entries: &[Entry]) -> (Vec<String>, Vec<Vec<Cell>>) {
        let has = |entry: &Entry, name: &String| entry.iter().any(|(own, _)| own == name);
        let first = entries.iter().take(1).flatten().map(|(name, _)| name.clone());
        let names: Vec<String> =
            first.filter(|name| entries.iter().all(|entry| has(entry, name))).collect();
        let cells = |entry: &Entry| {
            entry
                .iter()
                .filter(|(name, _)| names.contains(name))
                .map(|(_, cell)| cell.clone())
                .collect()
        };
        let rows = entries.iter().map(cells).collect();
        (names, rows)
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.count
    }

    /// Hands each row to `receiver`, until that breaks off. An error of the input comes before any row.
    pub fn each(&self, receiver: &mut dyn FnMut(Vec<Cell>) -> ControlFlow<()>) -> Result<()> {
        (self.produce)(receiver)
    }
}
