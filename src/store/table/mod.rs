//! Tables of points or of quantities, as people and their programs save them.
//!
//! Every line is a row, a header, or something that can be neither, such as a comment. An ambiguous
//! line is an error, since a guess could drop a row or swap the columns.

mod cells;
mod columns;
mod ecsv;
mod encoding;
mod fault;
mod header;
mod line_ranges;
mod marks;
mod number;
mod read;
mod records;
mod remarks;
mod rows;
mod titles;
mod units;

pub(crate) use number::Number;
pub(crate) use read::{QuantityTable, read_coordinates};
pub use read::{read_hole_table, read_points, read_table};
