//! The holes as a [`Kind`], and the way to one that its target holds badly.

use std::marker::PhantomData;

use blackstring_precision::{Bits, Decimal, Dual, Mp, Real, Scalar};

use super::any_scheme::Using;
use super::coordinates::{Coordinates, HOLE_COORDINATES};
use super::finished::{Finished, Method};
use super::kind::{Comparison, Kind};
use super::locate::{Approach, Excess, Located, Positioned, locate};
use super::places::Place;
use super::solver::{Request, Solver};
use crate::accuracy::{Estimate, PROPAGATION_BITS};
use crate::continuation::{Family, Record};
use crate::error::{Error, Result, shown};
use crate::family::hole::{Charted, Gauge, HoleQuantities, HoleTarget, Holes, LEAST_MASS};
use crate::physics::double_cone::sigma;
use crate::physics::small_hole::SmallHole;
use crate::run::Scheme;

/// A rough solution shows a mass from this size on.
const ROUGH_MASS: f64 = 0.05;
/// A row holds a hole by its mass where that rises this fast with the position.
const LEAST_MASS_SLOPE: f64 = 0.3;
/// A solution to start from is of use within this distance in the position.
const NEAR: f64 = 0.03;

type Duals = HoleQuantities<Dual<Mp, 1>>;

impl Kind for Holes {
    const COORDINATES: &'static Coordinates = HOLE_COORDINATES;
    /// The smallest hole's tension is a difference that takes 13 digits more.
    const LENGTH_GUARD: u32 = 24;
    /// A, B and C are squares, of sizes up to 8.
    const METRIC_GAIN: i32 = 16;
    const OVERLAP: Option<&str> =
        Some("an axis_length from about 0.76 to 0.95 in D = 5, and from 0.6 to 0.8 in D = 10");

    fn method(scheme: Scheme) -> Result<&'static dyn Method<Self>> {
        match scheme {
            Scheme::Polar => Ok(&Using::<Charted>(PhantomData)),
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

    fn survey(summary: &Record<Self>) -> Vec<[f64; 2]> {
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

    fn relations(_: &Record<Self>) -> Vec<Comparison> {
        Vec::new()
    }

    fn readings(
        summary: &Record<Self>,
        sample: &dyn Fn(&[Place]) -> Vec<[Estimate; 3]>,
    ) -> Vec<Comparison> {
        let equator = [0, 1].map(|halves| Mp::ratio(Bits::new(53), halves, 2));
        let square = Estimate::propagated([&summary.quantities.r_max], |[r_max]| r_max.square());
        let compare = |[.., found]: [Estimate; 3]| {
            ("r_max", square.clone(), found.parts(Bits::new(PROPAGATION_BITS)))
        };
        sample(&[equator]).into_iter().map(compare).collect()
    }
}

impl Positioned for Holes {
    fn at_position(position: &Mp, places: u32) -> Result<HoleTarget> {
        HoleTarget::rounded_position(position, places)
    }
}

fn start_at(solver: &Solver<Holes>, position: f64) -> Result<Approach<Holes>> {
    let target = Holes::at_position(&Mp::from_real(Bits::new(64), &position), 6)?;
    solver.walk(&target).map(Approach::at)
}

fn logarithm(of: &Decimal) -> Dual<Mp, 1> {
    Dual::fixed(Mp::from_decimal(Bits::new(PROPAGATION_BITS), of).ln())
}

/// The first hole where `excess` vanishes. It must be below zero at the mass `before`.
pub(crate) fn first_hole(
    solver: &Solver<Holes>,
    before: f64,
    excess: &dyn Excess<Holes>,
) -> Result<Finished<Holes>> {
    let ([rough, exact], dim) = (solver.halves(), solver.setting.dim);
    let rough = rough.under(rough.setting.control.quiet());
    let approach =
        start_at(&rough, SmallHole::of_mass(dim, before).position())?.walk(&rough, excess)?;
    match locate(&exact, &approach.start(), None, excess)? {
        Located::Root(found) => Ok(found),
        Located::Peak(_) => Err(Error::SchemeFailed("no hole meets the condition".into())),
    }
}

/// Whether a row can hold the hole at `target`, as far as that is known before any is solved.
pub(crate) fn is_held(target: &HoleTarget) -> bool {
    let goal = Holes::parameter(target, ());
    goal.gauge == Gauge::Position || goal.gauge == Gauge::Axis && Holes::is_held_by_axis(goal)
}

/// One hole, from a `known` one where that is of use.
pub(crate) fn solve_hole(
    request: &Request<Holes>,
    target: &HoleTarget,
    known: Option<&Finished<Holes>>,
) -> Result<Finished<Holes>> {
    let (HoleTarget::Axis(value) | HoleTarget::Mass(value) | HoleTarget::Position(value)) = target;
    match known {
        None if is_held(target) => return request.solve(target),
        Some(_) if is_held(target) => return request.prepare()?.solve(target, known),
        _ => {}
    }
    let is_mass = matches!(target, HoleTarget::Mass(_));
    let excess = |of: &Duals| match is_mass {
        true => of.mass.ln() - logarithm(value),
        false => ((-of.axis_length.ln()) / -logarithm(value)).ln(),
    };
    let [rough, exact] = request.prepare()?.halves();
    let rough = rough.under(rough.setting.control.quiet());
    let mut approach = start_at(&rough, Holes::rough_position(request.dim, target).min(-0.5))?;
    if is_mass && f64::from_decimal((), value) > ROUGH_MASS {
        approach = approach.walk(&rough, &excess)?;
    }
    let is_near = |known: &&Finished<Holes>| {
        (Holes::position(&known.summary.quantities) - approach.position()).abs() < NEAR
    };
    let known = known.filter(is_near);
    if approach.has_arrived && approach.sketch.quantities().mass.slopes[0] > LEAST_MASS_SLOPE {
        return match known {
            Some(_) => exact.solve(target, known),
            None => exact.finish(exact.advance(approach.sketch.as_ref(), target)?.as_ref(), target),
        };
    }
    match locate(&exact, &approach.start(), known, &excess)? {
        Located::Root(found) => Ok(found),
        Located::Peak(peak) => {
            let greatest = (peak.summary.quantities.mass.to_f64() * 1e6).floor() / 1e6;
            let allowed = format!(
                "from 1e-{LEAST_MASS} to the greatest that a hole has in D = {}, just above {greatest}",
                request.dim
            );
            Err(Error::out_of_range("the mass", shown(&value.to_string()), allowed))
        }
    }
}
