//! What lies on the wall x = 0, and so which field has ln x split off.

use blackstring_precision::Scalar;

use crate::numerics::domain::Point;
use crate::physics::einstein::{Factor, Site};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Wall {
    /// The unknowns are α - ln x, b and γ.
    Horizon,
    /// They are α, b and γ - ln x.
    Axis,
}

impl Wall {
    /// The field that has ln x split off.
    pub fn field(self) -> usize {
        if self == Self::Horizon { 0 } else { 2 }
    }

    /// That of a [`Site`] whose frame has the point's scale.
    pub(super) fn ln_scale<S: Scalar>(self, point: &Point<S>) -> S {
        if self == Self::Horizon { point.ln_scale.clone() } else { -point.x.ln() }
    }

    /// Where ∇ ln x is `slope`.
    #[inline]
    pub(super) fn site<S>(self, ln_scale: S, slope: [S; 2]) -> Site<S> {
        let factor = Some(Factor { slope, hessian: [0; 2] });
        match self {
            Self::Horizon => Site { ln_scale, lapse: factor, radius: None },
            Self::Axis => Site { ln_scale, lapse: None, radius: factor },
        }
    }

    /// The fields as the exterior takes them, α - ln x, b and γ. With -ln x, the way back.
    pub(super) fn for_exterior<S: Scalar>(self, [a, b, c]: [S; 3], ln_x: &S) -> [S; 3] {
        if self == Self::Horizon { [a, b, c] } else { [a - ln_x, b, c + ln_x] }
    }
}
