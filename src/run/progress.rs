//! The events that a long call sends.

use std::fmt;

use super::precision::Precision;

/// Where a call has got to.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// What it is doing.
    pub stage: Stage,
    /// The share of the whole call that is done, from 0 to 1 and about in proportion to time.
    pub share: f64,
}

/// A part of the work. It displays as a line for people.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Stage {
    /// Computing L_GL, as the length of the circle.
    Length,
    /// Walking along the branch at a few digits.
    #[non_exhaustive]
    Walking {
        /// The place of the next step, for people.
        to: String,
    },
    /// Solving on one grid.
    #[non_exhaustive]
    Refining {
        /// The digits that the grid aims at.
        digits: u32,
        /// The working type.
        precision: Precision,
        /// The memory that it is expected to take, in bytes.
        memory: u64,
    },
    /// Working through the points of a branch, an interval or a folder.
    #[non_exhaustive]
    Points {
        /// How many are done.
        done: usize,
    },
    /// Holding saved fields to the equations.
    Verifying,
    /// Solving again on a coarser grid, for a figure.
    #[non_exhaustive]
    Coarsening {
        /// The digits that the grid aims at.
        digits: u32,
    },
    /// Looking for unstable modes on a coarse grid.
    Searching,
    /// Finding or checking a proof.
    Proving,
    /// Drawing figures.
    Drawing,
}

impl fmt::Display for Stage {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Length => formatter.write_str("computing L_GL"),
            Self::Walking { to } => write!(formatter, "walking the branch: {to}"),
            Self::Refining { digits, precision, .. } => {
                write!(formatter, "refining to {digits} digits in {precision}")
            }
            Self::Points { done } => write!(formatter, "points: {done} done"),
            Self::Verifying => formatter.write_str("recomputing the equations and the quantities"),
            Self::Coarsening { digits } => {
                write!(formatter, "solving on a grid for {digits} digits")
            }
            Self::Searching => formatter.write_str("searching for modes"),
            Self::Proving => formatter.write_str("proving both bounds"),
            Self::Drawing => formatter.write_str("drawing"),
        }
    }
}
