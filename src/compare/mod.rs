//! Somebody's table of quantities, held against the solutions.

mod columns;
mod fit;
mod judge;
mod report;
mod stretch;
mod table;

pub(crate) use judge::judge;
pub use report::{Compared, ComparedCell, ComparedRow};
pub use stretch::RowFamily;
pub(crate) use table::Table;
