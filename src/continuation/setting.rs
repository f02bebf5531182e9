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
    /// Where it stands for the merger point: the most that its quantities can differ from that.
    pub remainder: Option<Mp>,
    /// The logarithm of a mass that fixes the solution, in place of a target that is only near it.
    pub ln_mass: Option<Mp>,
}

impl Setting {
    pub fn new(dim: u32, length: Estimate, goal: Goal, control: Control) -> Self {
        Self { dim, length, goal, control, remainder: None, ln_mass: None }
    }

    /// The same branch with another goal, at most a few digits higher.
    pub fn aiming_at(&self, goal: Goal) -> Self {
        Self { goal, ..self.clone() }
    }

    /// Whether slopes are reported. The merger point has none.
    pub fn has_slopes(&self) -> bool {
        self.remainder.is_none()
    }

    pub fn under(&self, control: Control) -> Self {
        Self { control, ..self.clone() }
    }
}
