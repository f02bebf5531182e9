//! Number types.

pub mod ball;
