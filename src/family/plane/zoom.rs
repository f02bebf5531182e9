//! A guess at a thinner waist or a shorter axis, from the scaling symmetry of the double cone.

use crate::physics::double_cone::sigma;

/// The cone is invariant under a zoom with a shift of the fields, and so the waist follows them.
pub(crate) struct Zoom {
    /// A point of the new solution is this much further out in the old one, in ln w.
    pub ln_factor: f64,
    shift: [f64; 3],
    middle: f64,
    width: f64,
}

impl Zoom {
    /// For a `step` in b₀. Levels are ln w, and the old cone reaches from `core` < 0 to 0.
    pub fn new(dim: u32, step: f64, core: f64) -> Self {
        let ln_factor = step / sigma(dim);
        // Blend where both the zoomed and the old solution are in the cone.
        let (deepest, shallowest) = (core + (-ln_factor).max(0.0), -ln_factor.max(0.0));
        Self {
            ln_factor,
            shift: [step, step, step - ln_factor],
            middle: (deepest + shallowest) / 2.0,
            width: (0.6 * (shallowest - deepest)).max(1.0),
        }
    }

    /// The fields at `level`, from the old ones at the zoomed point and at the point itself.
    pub fn blend(
        &self,
        level: f64,
        zoomed: impl FnOnce() -> [f64; 3],
        unmoved: impl FnOnce() -> [f64; 3],
    ) -> [f64; 3] {
        let fraction = ((level - self.middle) / self.width + 0.5).clamp(0.0, 1.0);
        let share = fraction * fraction * (3.0 - 2.0 * fraction);
        let inner = if share < 1.0 { zoomed() } else { [0.0; 3] };
        let outer = if share > 0.0 { unmoved() } else { [0.0; 3] };
        [0, 1, 2].map(|f| (1.0 - share) * (inner[f] + self.shift[f]) + share * outer[f])
    }
}
