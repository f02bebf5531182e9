//! The holes as a [`Solvable`].

use std::marker::PhantomData;

use blackstring_precision::{Bits, Mp, Real, Scalar};

use super::any_scheme::{MethodOf, SchemeLayout, Way};
use super::coordinates::{Coordinates, HOLE_COORDINATES};
use super::finished::{Method, PolarFamily};
use super::places::Place;
use super::solvable::{Claim, Solvable};
use crate::accuracy::{Estimate, PROPAGATION_BITS};
use crate::continuation::{Family, Fields, Record};
use crate::error::{Error, Result};
use crate::family::hole::{HoleLayout, HoleTarget, Holes};
use crate::physics::double_cone::sigma;
use crate::run::Scheme;

/// Past the greatest mass, a hole whose mass rises has a shorter axis than this, and a smaller slope.
const LATER_AXIS: f64 = 0.2;
const LATER_SLOPE: f64 = 0.2;

impl PolarFamily for Holes {
    type Layout = HoleLayout;
}

impl SchemeLayout<Holes> for HoleLayout {
    fn polar(fields: &Fields<Mp, Self>) -> Option<&Fields<Mp, Self>> {
        Some(fields)
    }
}

impl Solvable for Holes {
    const COORDINATES: &'static Coordinates = HOLE_COORDINATES;
    /// The smallest hole's tension takes up to 9 digits more.
    const LENGTH_GUARD: u32 = 18;
    /// A, B and C are squares, of sizes up to 8.
    const METRIC_GAIN: i32 = 16;
    const OVERLAP: Option<&str> =
        Some("an axis_length from about 0.76 to 0.95 in D = 5, and from 0.6 to 0.8 in D = 10");
    const PLACES: &str = "it takes --axis or --mass, and its branch --to-axis";

    fn named(name: &str, value: &str) -> Option<Result<Self::Target>> {
        match name {
            "axis" => Some(HoleTarget::axis(value)),
            "mass" => Some(HoleTarget::mass(value)),
            _ => None,
        }
    }

    fn require_target(summary: &Record<Self>) -> Result<()> {
        let slope = summary.slopes.as_ref().map_or(0.0, |slopes| slopes.mass.to_f64());
        let is_first = slope > LATER_SLOPE
            || slope > 0.0 && summary.quantities.axis_length.to_f64() > LATER_AXIS;
        match summary.target {
            HoleTarget::Mass(_) if !is_first => Err(Error::FalseClaim(
                "a mass as the target names the first hole that has it, and this may be a later one".into(),
            )),
            _ => Ok(()),
        }
    }

    fn method(scheme: Scheme) -> Result<&'static dyn Method<Self>> {
        match scheme {
            Scheme::Polar => Ok(&MethodOf::<HoleLayout>(Way::Cheaper, PhantomData)),
            _ => Err(Error::out_of_range("the scheme", scheme, "polar for a hole")),
        }
    }

    fn other_method(summary: &Record<Self>) -> Result<&'static dyn Method<Self>> {
        Self::method(summary.scheme)
    }

    fn ln_smallest(summary: &Record<Self>) -> f64 {
        let position = Self::position(&summary.quantities).clamp(-20.0, 150.0);
        position.min(-position / (1.0 - sigma(summary.dim))) - 3.0
    }

    fn test_places(summary: &Record<Self>) -> Vec<[f64; 2]> {
        let (smallest, is_small) =
            (Self::ln_smallest(summary), Self::position(&summary.quantities) < 0.0);
        let scales = (0..30).map(|step| (smallest * f64::from(step) / 29.0).exp());
        let near = scales.flat_map(|w| [[0.0, 0.5 * w], [1.3 * w, 0.37 * w], [2.1 * w, 0.0]]);
        let near = near.map(|[x, y]| [x, if is_small { 0.5 - y } else { y }]);
        let far =
            (0..20).flat_map(|step| [0.0, 0.21, 0.5].map(|y| [0.2 * f64::from(step * step), y]));
        near.chain(far).collect()
    }

    fn is_exact(_: &HoleTarget) -> bool {
        false
    }

    fn relations(_: &Record<Self>) -> Vec<Claim> {
        Vec::new()
    }

    fn readings(
        summary: &Record<Self>,
        sample: &dyn Fn(&[Place]) -> Vec<[Estimate; 3]>,
    ) -> Vec<Claim> {
        let equator = [0, 1].map(|halves| Mp::ratio(Bits::new(53), halves, 2));
        let square = Estimate::propagated([&summary.quantities.r_max], |[r_max]| r_max.square());
        let compare = |[.., found]: [Estimate; 3]| {
            ("r_max", square.clone(), found.parts(Bits::new(PROPAGATION_BITS)))
        };
        sample(&[equator]).into_iter().map(compare).collect()
    }
}
