//! The end point of a branch, where a length pinches off.

use blackstring_precision::{Bits, Mp, Real};

use crate::accuracy::{Budget, Estimate, Goal, Named, PROPAGATION_BITS, afford_all};
use crate::continuation::{Checks, Family, Record, require_near};
use crate::error::{Error, Result};
use crate::family::hole::Holes;
use crate::family::string::{Quantity, Strings};
use crate::physics::double_cone::slowest_exponent;
use crate::physics::thermodynamics::Common;
use crate::run::{Control, Krylov, Options, Precision, Scheme};
use crate::solution::{Heading, Request, Solvable};

/// The decades by which the pinch lies below the error that is asked for.
const DEPTH_MARGIN: u32 = 3;
/// The digits of its distance from the merger point that the end of a spiral should have.
const SPIRAL_DIGITS: f64 = 8.0;

/// The limits of the quantities at pinch-off.
///
/// It serialises to the JSON of `blackstring merger`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Merger {
    /// The dimension of spacetime.
    pub dim: u32,
    /// The mass, over that of the uniform string.
    pub mass: Estimate,
    /// The relative tension, over that of the uniform string.
    pub tension: Estimate,
    /// The temperature, over that of the uniform string.
    pub temperature: Estimate,
    /// The entropy, over that of the uniform string.
    pub entropy: Estimate,
    /// The greatest areal radius of the horizon.
    pub r_max: Estimate,
    /// The proper length of the horizon, over L.
    pub horizon_length: Estimate,
    /// The checks of the solution that stands in for the limit.
    pub checks: Checks,
    /// The type that it was computed in.
    pub precision: Precision,
    /// The linear iteration that ran.
    pub krylov: Krylov,
    /// The same from the holes, if [`Options::cross_check`] asked for it.
    pub cross_check: Option<Box<SharedMerger>>,
    family: &'static str,
}

impl Merger {
    /// Each quantity in turn.
    pub fn quantities(&self) -> impl Iterator<Item = (Quantity, &Estimate)> {
        let Self { mass, tension, temperature, entropy, r_max, horizon_length, .. } = self;
        Strings::COMMON.all().into_iter().zip([
            mass,
            tension,
            temperature,
            entropy,
            r_max,
            horizon_length,
        ])
    }

    pub(crate) fn named(&self) -> Named {
        self.quantities().map(|(quantity, limit)| (quantity.name().into(), limit.clone())).collect()
    }

    pub(crate) fn heading(&self) -> Heading {
        let (dim, precision, family) = (self.dim, self.precision, self.family.into());
        Heading { dim, scheme: Scheme::Polar, precision, krylov: Some(self.krylov), family }
    }

    /// That of the quantity of this name.
    pub(crate) fn limit(&self, name: &str) -> Option<&Estimate> {
        Some(self.quantities().find(|(of, _)| of.name() == name)?.1)
    }
}

/// The request for a solution so deep that what is left to the limit is a small part of the bounds.
fn deep<F: Solvable>(dim: u32, options: &Options) -> Result<(Request<F>, F::Target)> {
    F::validate(dim, &F::with_pinch(1)?)?;
    if options.scheme != Scheme::Polar {
        return Err(Error::out_of_range(
            "the scheme",
            options.scheme,
            "polar for the merger point",
        ));
    }
    let (goal, control) = (Goal::new(options, F::MOST_DIGITS)?, options.control.for_call());
    let request = Request::<F> { method: F::method(Scheme::Polar)?, dim, goal, control };
    Ok((request, F::with_pinch(goal.digits + DEPTH_MARGIN)?))
}

fn afford<F: Solvable>(dim: u32, options: &Options) -> Result<u64> {
    deep::<F>(dim, options).and_then(|(request, target)| request.afford(&target))
}

pub(crate) fn merger<F: Solvable>(dim: u32, options: &Options) -> Result<Merger> {
    let (request, target) = deep::<F>(dim, options)?;
    request.afford(&target)?;
    let [rough, mut exact] = request.prepare()?.halves();
    let shallow = rough.under(request.control.quiet()).walk(&F::with_pinch(1)?)?;
    let deep = rough.advance(shallow.as_ref(), &target)?;

    // No quantity converges more slowly than the pinch, so its change since the shallow point, scaled
    // by the ratio of the two pinches, is at least about what is left of it.
    let (from, to) = (shallow.quantities(), deep.quantities());
    let rate = |quantity| (from[quantity].value - to[quantity].value).abs() / from[F::PINCH].value;
    // At large D a rough mass and tension are noise. They converge as the horizon's quantities do.
    let Common { temperature, entropy, r_max, horizon_length, .. } = F::COMMON;
    let rate =
        [temperature, entropy, r_max, horizon_length].map(rate).into_iter().fold(0.0, f64::max);
    let [change, pinch] =
        [rate, 1.0].map(|of| Mp::from_real(Bits::new(64), &(of * to[F::PINCH].value)));
    exact.setting.remainder = Some(Budget::derived(change, pinch).total());
    let summary = exact.finish(deep.as_ref(), &target)?.summary;
    let Common { mass, tension, temperature, entropy, r_max, horizon_length } =
        F::COMMON.map(|quantity| summary.quantities[quantity].clone());
    let (checks, precision, family) = (summary.checks, summary.precision, F::NAME);
    Ok(Merger {
        dim,
        mass,
        tension,
        temperature,
        entropy,
        r_max,
        horizon_length,
        checks,
        precision,
        krylov: summary.krylov.unwrap_or_default(),
        cross_check: None,
        family,
    })
}

/// The merger point from the other side.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SharedMerger {
    /// The end of the holes.
    pub holes: Merger,
    /// The digits to which all quantities agree, as far as the bounds of both cover them.
    pub digits: u32,
}

impl SharedMerger {
    /// Fails if the two differ by more than their bounds.
    fn new(strings: &Merger, holes: Merger) -> Result<Self> {
        let mut digits = f64::INFINITY;
        for ((quantity, one), (_, other)) in strings.quantities().zip(holes.quantities()) {
            let [value, error] = other.parts::<Mp>(Bits::new(PROPAGATION_BITS));
            let gap = require_near(quantity.name(), one, [value.clone(), error])?;
            digits = digits.min(-(gap / value).log10_abs()).min(one.digits()).min(other.digits());
        }
        Ok(Self { holes, digits: digits as u32 })
    }
}

/// The merger point of the strings, held against that of the holes.
pub(crate) fn cross_checked_merger(dim: u32, options: &Options) -> Result<Merger> {
    let control = options.control.for_call();
    let part = |from, to| Options { control: control.part(from, to), ..options.clone() };
    // The holes have the tighter limits, and so come first.
    afford_all([afford::<Holes>(dim, options), afford::<Strings>(dim, options)])?;
    let holes = merger::<Holes>(dim, &part(0.0, 0.5))?;
    let strings = merger::<Strings>(dim, &part(0.5, 1.0))?;
    Ok(Merger { cross_check: Some(SharedMerger::new(&strings, holes)?.into()), ..strings })
}

/// The merger point, to the digits that resolve the spiral as far as `point`.
pub(crate) fn merger_for<F: Solvable>(point: &Record<F>, control: Control) -> Result<Merger> {
    let exponent = slowest_exponent(point.dim);
    let distance = exponent * point.quantities[F::PINCH].to_f64().log10();
    let digits = (SPIRAL_DIGITS - distance)
        .min(point.quantities[F::COMMON.mass].digits())
        .clamp(6.0, F::MOST_DIGITS.into());
    let options = Options { control, ..Options::default().digits(digits as u32) };
    merger::<F>(point.dim, &options)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::continuation::Waypoints;

    #[test]
    fn the_first_law_of_a_limit_goes_past_the_digits_of_f64() {
        let found = merger::<Strings>(5, &Options::default().digits(20)).unwrap();
        assert!(found.checks.first_law.is_below(20));
    }

    #[test]
    fn the_depth_of_a_hundred_digits_is_reached_though_beta_c_leaves_the_range_of_f64() {
        let (method, control) = (Strings::method(Scheme::Polar).unwrap(), Default::default());
        let request = Request::<Strings> { method, dim: 10, goal: Goal::aiming_at(2), control };
        let target = Strings::with_pinch(Strings::MOST_DIGITS + DEPTH_MARGIN).unwrap();
        let deep = request.prepare().unwrap().walk(&target).unwrap();
        assert!((deep.quantities().lambda.value.log10() - 103.0).abs() < 0.01);
    }

    #[test]
    fn holes_that_solve_the_equations_of_another_dimension_fail_the_cross_check() {
        let options = Options::default().digits(2);
        let with = |dim| {
            let holes = merger::<Holes>(dim, &options)?;
            SharedMerger::new(&merger::<Strings>(5, &options)?, holes)
        };
        assert!(with(5).unwrap().digits >= 2);
        assert!(matches!(with(6), Err(Error::CheckFailed { check: "mass", .. })));
    }
}
