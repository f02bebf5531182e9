//! Discretisation and iteration, for any equations. Each folder uses only those before it here:
//! `spectral`, `solver`, `collocation`, `domain`.

pub(crate) mod collocation;
pub(crate) mod domain;
pub(crate) mod solver;
pub(crate) mod spectral;
