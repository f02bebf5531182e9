//! Files: solutions, certificates, the folder of a branch, and tables of points.

mod files;
mod folder;
mod saved;
mod solution;
mod table;

pub use folder::save_branch;
pub(crate) use folder::{point_path, read_branch};
pub use saved::Saved;
pub use table::read_points;
