//! What all points of one branch share.

use blackstring_precision::Mp;

use crate::accuracy::{Estimate, Goal};
use crate::run::Control;

#[derive(Clone)]
pub(crate) struct Setting {
    pub dim: u32,
    /// L.
    pub length: Estimate,
    pub goal: Goal,
    pub control: Control,
    /// log₁₀ of a distance from the merger point, which the bounds of its quantities must cover.
    pub remainder: Option<f64>,
    /// The logarithm of a mass that holds the solution, where its target is only near it.
    pub ln_mass: Option<Mp>,
}

impl Setting {
    /// The same branch with another goal, at most a few digits higher.
    pub fn aiming_at(&self, goal: Goal) -> Self {
        Self { goal, ..self.clone() }
    }

    /// A limit has none. The tangent then serves only the first law, whose terms vanish with the pinch.
    pub fn has_slopes(&self) -> bool {
        self.remainder.is_none()
    }

    pub fn under(&self, control: Control) -> Self {
        Self { control, ..self.clone() }
    }
}
