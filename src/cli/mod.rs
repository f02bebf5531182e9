//! Arguments in, text out.

pub mod allocator;
mod arguments;
mod bar;
mod commands;
mod process;
mod program;
mod refusals;

pub use program::run;
