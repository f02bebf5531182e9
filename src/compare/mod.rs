//! Compares another code's table of quantities with the solutions.

mod columns;
mod fit;
mod report;
mod segment;
mod table;
mod verdict;

pub use report::{Compared, ComparedCell, ComparedRow};
pub use segment::RowFamily;
pub(crate) use table::InputTable;
pub(crate) use verdict::compare_table;
