//! Coordinates in which the fields are smooth, for taking derivatives.

use blackstring_precision::{Bits, Mp, Real, Scalar};

/// Which form of the metric is wanted.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Functions {
    /// α, b and γ in conformal coordinates, less the logarithm of a coordinate where they diverge.
    Regular,
    /// Those that the family reports. The second coordinate is that of a place, in units of r₀.
    Reported,
    /// g_tt, g_22 and the areal radius, in the same coordinates. The radius changes sign across an axis.
    Components,
}

/// The surroundings of one place.
pub(crate) struct Vicinity {
    /// Its coordinates. Neither is negative, and the functions are even in each.
    pub centre: [Mp; 2],
    /// About the distance to the nearest singularity.
    pub reach: Mp,
    /// The coordinates whose logarithms are split off α and off γ.
    pub split: [Option<usize>; 2],
    /// Whether one function is odd in the first coordinate, all the same.
    pub has_odd: bool,
    /// The relative error of a component, over the error of the fields.
    pub sensitivity: Mp,
}

impl Vicinity {
    /// Away from any axis. A component is the exponential of twice a field, and varies over a stencil.
    pub fn new(centre: [Mp; 2], reach: Mp, split: [Option<usize>; 2]) -> Self {
        Self { sensitivity: reach.constant(4), centre, reach, split, has_odd: false }
    }
}

/// How the horizon lies in the regular coordinates. One of them runs along it, from 0 at the waist
/// or the pole.
pub(crate) struct HorizonSpan {
    /// That coordinate at the widest place.
    pub end: Mp,
    /// The y/L of a pole, and the most by which it moves for a unit error of the fields.
    pub pole: Option<[Mp; 2]>,
}

/// A place in the solver's own x and y.
pub(crate) struct PlanePoint {
    /// Just off any boundary that the place lies on.
    pub point: [Mp; 2],
    /// Its derivatives in each of the two coordinates of a place, the second in units of r₀.
    pub tangents: [[Mp; 2]; 2],
    pub is_on_horizon: bool,
    /// A bound on how far it was moved, and one on the relative error that this gives a component.
    pub shift: Mp,
    pub relative_error: Mp,
}

pub(crate) trait Atlas: Sync {
    fn in_plane(&self, place: &[Mp; 2]) -> PlanePoint;
    /// For a place as [`Metric`](super::Metric) takes it, but with y over L.
    fn vicinity(&self, place: &[Mp; 2], functions: Functions) -> Vicinity;
    fn at(&self, point: &[Mp; 2], functions: Functions) -> [Mp; 3];
    fn horizon(&self) -> HorizonSpan;
    /// For the regular functions, this far `along` the horizon.
    fn on_horizon(&self, along: &Mp) -> Vicinity;
    /// The derivative of the first coordinate in the family's own, at a `first` above 0.
    fn outward_rate(&self, first: &Mp) -> Mp {
        first.constant(1)
    }
}

/// The bits for the coordinates of an atlas in the type `T`. A quotient at a wall is 0/0, and loses half.
pub(crate) fn atlas_bits<T: Real>(context: T::Context) -> Bits {
    Bits::new(2 * T::bits(context) + 64)
}

/// Caps x where all derivatives have fallen below the rounding of `T`, so that nothing overflows.
pub(crate) fn capped<T: Real>(context: T::Context, x: Mp) -> Mp {
    let horizon = x.constant(1).ldexp(T::bits(context) as i32);
    x.smaller(horizon)
}

/// Mirrors a y of at most `length` into the half period.
pub(crate) fn mirrored(y: &Mp, length: &Mp) -> Mp {
    y.abs().smaller(length.clone() - y.abs())
}
