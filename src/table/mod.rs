//! Tables of points or of quantities, in the grammar of `docs/formats.md`.
//!
//! `lines.rs` takes the comments off the lines, `cells.rs` cuts them, `layout.rs` finds the header
//! and the first row, and `rows.rs` reads all from there on.

mod cells;
mod ecsv;
mod fault;
mod layout;
mod line_ranges;
mod lines;
mod marks;
mod points;
mod rows;

pub(crate) use cells::split_list;
pub(crate) use fault::fault;
pub(crate) use layout::Wanted;
pub(crate) use lines::read_text;
pub(crate) use points::read_coordinates;
pub(crate) use rows::Reader;
