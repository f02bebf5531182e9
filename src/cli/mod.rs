//! Arguments in, text out. Each command has its own file.

pub mod allocator;
mod bar;
mod branch;
mod certify;
mod common;
mod compare;
mod critical_dimension;
mod eval;
mod failure;
mod first_law;
mod growth;
mod horizon;
mod input;
mod latex;
mod manual;
mod merger;
mod modes;
mod onset;
mod phases;
mod plot;
mod process;
mod program;
mod report;
mod rows;
mod session;
mod solve;
mod threshold;
mod verify;

pub use program::run;
