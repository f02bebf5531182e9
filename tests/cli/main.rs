//! The program, as its users and their scripts run it.

mod branch;
mod files;
mod plot;
mod support;
mod usage;
