//! Compares another code's table of quantities with the solutions.

mod columns;
mod comparison;
mod credit;
mod decision;
mod family;
mod fit;
mod refinement;
mod report;
mod row;
mod segment;
mod table;
mod verdict;

pub use comparison::Comparison;
pub use family::RowFamily;
pub use report::{Compared, ComparedCell, ComparedRow};
pub(crate) use table::InputTable;
pub(crate) use verdict::compare_table;
