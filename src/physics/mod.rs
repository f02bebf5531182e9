//! The equations, point by point. The metric is
//!
//! ```text
//! ds² = -x² e^{2a} dt² + e^{2b} (dx² + dy²) + e^{2c} dΩ²
//! ```
//!
//! with x = 0 on the horizon and y = 0 at the waist. `d` = D - 3 is the dimension of the sphere.

pub(crate) mod double_cone;
pub(crate) mod einstein;
pub(crate) mod exterior;
pub(crate) mod master;
pub(crate) mod published;
pub(crate) mod thermodynamics;
pub(crate) mod uniform;
