//! The program, as its users and their scripts run it.

mod branch;
mod compare;
mod export;
mod files;
mod holes;
mod keyed;
mod lists;
mod modes;
mod onset;
mod outputs;
mod plot;
mod process;
mod proofs;
mod scripts;
mod support;
mod sweep;
mod tables;
mod tutorial;
mod units;
mod usage;
mod writing;
