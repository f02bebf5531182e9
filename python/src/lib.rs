//! The native part of the Python package. Results cross as the JSON of their commands.

mod commands;
mod family;
mod runner;
mod sample;
mod saved;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use super::commands::{
        Walk, branch, branch_folder, certify, compare, critical_dimension, first_law, growth,
        in_circle_units, merger, modes, onset, phases, plot, plot_onset, require_writable, solve,
        specific_heats, spiral, threshold,
    };
    #[pymodule_export]
    use super::runner::Runner;
    #[pymodule_export]
    use super::sample::{read_table, sample};
    #[pymodule_export]
    use super::saved::{Held, from_json, load};
}
