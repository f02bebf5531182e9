//! The one way out for a result. Each result fills a [`Report`], which converts its numbers to the
//! units that were asked for, and is rendered as text, as JSON or as LaTeX.

mod contents;
mod latex;
mod of_branch;
mod of_comparison;
mod of_modes;
mod of_solutions;
mod of_uniform;
mod render;
mod rows;
mod run;
mod symbols;
mod table;

pub(crate) use contents::serialize_as_report;
pub use contents::{Report, Reported};
pub use render::Format;
pub use rows::{Cell, Rows};
pub(crate) use table::Table;
