//! The native part of the Python package. Results cross as the JSON of their commands.

mod commands;
mod runner;
mod sample;
mod saved;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use super::commands::{
        Walk, branch, branch_folder, certify, compare, critical_dimension, eval, first_law,
        horizon, initial_data, modes, of_points, plot, plot_onset, solve, tabulate, verify,
    };
    #[pymodule_export]
    use super::runner::Runner;
    #[pymodule_export]
    use super::sample::sample;
    #[pymodule_export]
    use super::saved::{Held, from_json, load};
}
