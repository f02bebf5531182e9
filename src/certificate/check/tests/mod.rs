//! The pieces of the checker against exact arithmetic.

mod error_bounds;
mod reduction;
mod series;
mod spoiled;
