//! Tables of points or of quantities, as people and their programs save them.
//!
//! Every line is accounted for: it is a row, a header, or something that cannot be either. A line
//! that leaves a doubt is an error, since a guess could drop a row or swap the columns.

mod account;
mod cells;
mod columns;
mod ecsv;
mod encoding;
mod header;
mod marks;
mod number;
mod read;
mod records;
mod remarks;
mod rows;
#[cfg(test)]
mod tests;
mod titles;
mod units;
mod verdict;

pub(crate) use number::Number;
pub(crate) use read::{QuantityTable, read_coordinates};
pub use read::{read_hole_table, read_points, read_table};
