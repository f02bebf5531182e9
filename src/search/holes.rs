//! How the branch of holes is surveyed, and the holes that only a survey can find.

use blackstring_precision::{Bits, Dual, Mp, Real, Scalar};

use super::root::first_root;
use super::survey::Survey;
use super::surveyed::Surveyed;
use super::targets::{BITS, Search};
use crate::accuracy::PROPAGATION_BITS;
use crate::continuation::Family;
use crate::error::Result;
use crate::family::hole::{
    HoleQuantities, HoleQuantity, HoleTarget, Holes, LEAST_MASS, ParameterKind,
};
use crate::physics::small_hole::SmallHole;
use crate::run::{Options, Units};
use crate::solution::{Finished, Request};

/// A mass fixes its hole well where it rises this fast with the position.
const LEAST_MASS_SLOPE: f64 = 0.3;
const HOLE_STEP: f64 = 0.5;
/// Up to this mass every quantity of a hole is monotonic.
const SMALL_MASS: f64 = 0.3;
/// A little below the least mass that the limits admit.
const SMALLEST_MASS: f64 = 2e-7;

impl Surveyed for Holes {
    const RANGE_PLACES: i32 = 6;
    const TAIL_SAFETY: f64 = 3.5;

    fn at_position(position: &Mp, places: u32) -> Result<HoleTarget> {
        HoleTarget::rounded_position(position, places)
    }

    fn pinch_rate(_: u32) -> f64 {
        1.0
    }

    fn lattice(dim: u32) -> Vec<f64> {
        let [least, most] =
            [SmallHole::of_mass(dim, SMALLEST_MASS).position(), HoleTarget::DEEPEST];
        let steps = (least / HOLE_STEP).ceil() as i32..=(most / HOLE_STEP) as i32;
        let inner = steps
            .map(|step| f64::from(step) * HOLE_STEP)
            .filter(|&position| position > least + 0.01);
        [least].into_iter().chain(inner).collect()
    }

    fn solve_at(
        request: &Request<Self>,
        target: &HoleTarget,
        known: Option<&Finished<Self>>,
    ) -> Result<Finished<Self>> {
        match target {
            HoleTarget::Mass(mass) => {
                let mut hole =
                    Search::new(request.clone(), HoleQuantity::Mass, mass, Units::Ratios)?
                        .solve(1, known)?;
                // Where the mass fixes a hole poorly, its position names it.
                if hole
                    .summary
                    .slopes
                    .as_ref()
                    .is_some_and(|of| of.mass.to_f64() >= LEAST_MASS_SLOPE)
                {
                    hole.summary.target = target.clone();
                }
                Ok(hole)
            }
            HoleTarget::Axis(axis) if !is_held(target) => {
                let mut survey = Survey::new(request.clone(), Bits::new(BITS))?;
                let level = Dual::fixed(-Mp::from_decimal(survey.bits, axis).ln());
                // The logarithm of so small a gap is nearly linear in the position.
                let gap = |of: &HoleQuantities<Dual<Mp, 1>>| (-of.axis_length.ln() / &level).ln();
                survey
                    .add(survey.about(Holes::rough_position(request.dim, target), f64::INFINITY))?;
                first_root(&mut survey, &gap, known)
            }
            _ => request.solve_from(target, known),
        }
    }

    /// Any other is solved for first, and replaced by its position.
    fn held_end(dim: u32, end: &HoleTarget, options: &Options) -> Result<HoleTarget> {
        if is_held(end) {
            return Ok(end.clone());
        }
        Request::<Self>::for_branch(dim, end, options)?;
        let options = Options { control: options.control.quiet(), ..options.clone() };
        let found = Self::solve_at(&Request::new(dim, end, &options)?, end, None)?.summary;
        if is_held(&found.target) {
            return Ok(found.target);
        }
        let [position, _] =
            Self::measure(Self::POSITION, &found.quantities, Bits::new(PROPAGATION_BITS));
        HoleTarget::rounded_position(&position, Self::digits(&found.quantities) as u32 + 2)
    }

    fn first_point() -> String {
        format!("that of the smallest hole, of a mass of 1e-{LEAST_MASS},")
    }

    fn start(dim: u32) -> f64 {
        (SmallHole::of_mass(dim, SMALL_MASS).position() / HOLE_STEP).floor() * HOLE_STEP
    }
}

/// Whether a row can hold the hole at `target`, as far as that is known before any is solved.
fn is_held(target: &HoleTarget) -> bool {
    let goal = Holes::parameter(target, ());
    goal.kind == ParameterKind::Position
        || goal.kind == ParameterKind::Axis && Holes::is_held_by_axis(goal)
}
