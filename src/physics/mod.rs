//! The equations, point by point. The metric is
//!
//! ```text
//! ds² = -e^{2α} dt² + e^{2b} (dx² + dy²) + e^{2γ} dΩ²
//! ```
//!
//! where the sphere has the dimension `d` = D - 3. A string has its horizon at x = 0 and its waist
//! at y = 0, and its unknowns are a = α - ln x, b and c = γ. A localized hole has a horizon,
//! where e^α vanishes, and an axis, where e^γ does.

pub(crate) mod balance;
pub(crate) mod dimension;
pub(crate) mod double_cone;
pub(crate) mod einstein;
pub(crate) mod exterior;
pub(crate) mod growth;
pub(crate) mod kerr_schild;
pub(crate) mod lichnerowicz;
pub(crate) mod master;
pub(crate) mod names;
pub(crate) mod published;
pub(crate) mod small_hole;
pub(crate) mod thermodynamics;
pub(crate) mod uniform;
