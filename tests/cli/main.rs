//! The program, as its users and their scripts run it.

mod branch;
mod files;
mod holes;
mod onset;
mod plot;
mod process;
mod scripts;
mod support;
mod sweep;
mod tables;
mod usage;
mod writing;
