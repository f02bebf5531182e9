//! The two eigenvalue problems.

use blackstring_precision::Scalar;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ModeKind {
    /// ∇²h + 2R·h = k² h, for a static h. The eigenvalue is k².
    Negative,
    /// ∇²h + 2R·h = 0, for h ∝ e^{Ωt}. The eigenvalue is m = Ω/κ.
    Growing,
}

impl ModeKind {
    pub const BOTH: [Self; 2] = [Self::Negative, Self::Growing];

    /// What a message calls the modes.
    pub fn name(self) -> &'static str {
        if self == Self::Negative { "negative modes" } else { "growing modes" }
    }

    pub(super) fn components(self) -> usize {
        if self == Self::Negative { 4 } else { 6 }
    }

    /// The directions in which the operator is nearly singular beside a slow mode.
    pub(super) fn probes(self) -> usize {
        if self == Self::Negative { 1 } else { 2 }
    }

    /// The eigenvalue, from the unknown that stands for it. An error in that is a relative one in
    /// a large k², and an absolute one in a small k².
    pub(super) fn eigenvalue<S: Scalar>(self, unknown: &S) -> S {
        match self {
            Self::Negative => (unknown.exp_m1() - (-unknown.clone()).exp_m1()).div_int(2),
            Self::Growing => unknown.clone(),
        }
    }

    pub(super) fn unknown(self, eigenvalue: f64) -> f64 {
        if self == Self::Negative { eigenvalue.asinh() } else { eigenvalue }
    }

    /// k or Ω.
    pub(super) fn rate(self, eigenvalue: f64, kappa: f64) -> f64 {
        if self == Self::Negative { eigenvalue.sqrt() } else { eigenvalue * kappa }
    }

    /// The inverse of [`ModeKind::rate`].
    pub(super) fn of_rate(self, rate: f64, kappa: f64) -> f64 {
        if self == Self::Negative { rate * rate } else { rate / kappa }
    }
}
