//! Compares another code's table of quantities with what this program computes.
//!
//! `sheet.rs` reads the table, `plan.rs` finds what its rows are about, and `judge.rs` gives the
//! verdict. A row is either placed on a branch by its own cells (`verdict.rs`), or has keys that say
//! what is asked (`keyed.rs`).

mod columns;
mod comparison;
mod convergence;
mod credit;
mod decision;
mod family;
mod fit;
mod heading;
mod judge;
mod keyed;
mod known;
mod plan;
mod question;
mod refinement;
mod report;
mod row;
mod segment;
mod sequence;
mod sheet;
mod table;
mod verdict;

pub use comparison::{Comparison, TableDimension};
pub use convergence::{Convergence, Law};
pub use family::RowFamily;
pub(crate) use heading::claimed_quantity;
pub(crate) use judge::compare_sheet;
pub(crate) use known::Known;
pub use report::{Compared, ComparedCell, ComparedRow};
pub(crate) use sheet::Sheet;
