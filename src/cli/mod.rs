//! Arguments in, text out.

pub mod allocator;
mod arguments;
mod bar;
mod commands;
mod process;
mod program;

pub use program::run;
