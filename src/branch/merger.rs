//! The end point of the branch, at λ = ∞.

use std::ops::RangeInclusive;

use blackstring_precision::{Bits, Mp, Real, Scalar};

use super::setting::Setting;
use super::target::MOST_DIGITS;
use super::{Checks, Summary, Target};
use crate::accuracy::{Estimate, Goal, Options, Precision, Scheme};
use crate::error::{Error, Result, require_within};
use crate::physics::double_cone::decay_exponent;
use crate::physics::thermodynamics::Quantity;
use crate::scheme::Polar;

const DIMENSIONS: RangeInclusive<u32> = 5..=10;

/// The quantities that have a finite limit.
const LIMITS: [Quantity; 6] = [
    Quantity::Mass,
    Quantity::Tension,
    Quantity::Temperature,
    Quantity::Entropy,
    Quantity::RMax,
    Quantity::HorizonLength,
];

/// The limits of the quantities at pinch-off.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Merger {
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
}

impl Merger {
    /// Each quantity in turn.
    pub fn quantities(&self) -> impl Iterator<Item = (Quantity, &Estimate)> {
        let Self { mass, tension, temperature, entropy, r_max, horizon_length, .. } = self;
        LIMITS.into_iter().zip([mass, tension, temperature, entropy, r_max, horizon_length])
    }
}

/// The merger point, for D from 5 to 10 and up to 100 digits.
///
/// It is a solution so deep that what is left to λ = ∞ is a small part of the bounds.
pub fn merger(dim: u32, options: &Options) -> Result<Merger> {
    require_within("the dimension", dim, DIMENSIONS)?;
    if options.scheme != Scheme::Polar {
        return Err(Error::out_of_range(
            "the scheme",
            options.scheme,
            "polar for the merger point",
        ));
    }
    let goal = Goal::new(options, MOST_DIGITS)?;
    let setting = Setting::<Polar>::with_goal(dim, goal, options)?;
    let shallow = setting.walk(&Target::lambda("30")?)?;
    let start = shallow.reading.quantities(shallow.fields.d());
    let target = Target::lambda(&format!("1e{}", goal.digits + 3))?;
    let deep = shallow.advance(target.parameter(()), options)?;

    let attempt = |goal: Goal| -> Result<(Merger, f64)> {
        let summary = setting.aiming_at(goal).finish(deep.seed(), &target)?.summary;
        // The horizon length is the slowest to converge, like R_min. Its factor is read off the
        // way from the shallow point; the other quantities' overstate theirs.
        let rate = |quantity| {
            (start[quantity].value - summary.quantities[quantity].to_f64()).abs()
                / start.r_min.value
        };
        let rate = LIMITS.into_iter().map(rate).fold(0.0, f64::max);
        let bits = Bits::new(summary.precision.bits() + 32);
        let left = Mp::from_decimal(bits, summary.quantities.r_min.value())
            .mul_int(1 + (4.0 * rate) as i32);
        let limits = LIMITS.map(|quantity| {
            let [value, error] = summary.quantities[quantity].parts::<Mp>(bits);
            Estimate::new(&value, &(error + &left))
        });
        let digits = limits.iter().map(Estimate::digits).fold(f64::INFINITY, f64::min);
        let [mass, tension, temperature, entropy, r_max, horizon_length] = limits;
        let (checks, precision) = (summary.checks, summary.precision);
        Ok((
            Merger {
                mass,
                tension,
                temperature,
                entropy,
                r_max,
                horizon_length,
                checks,
                precision,
            },
            digits,
        ))
    };
    let (mut merger, mut digits) = attempt(goal)?;
    if goal.accept(digits).is_err() {
        // The distance that is left has tipped a bound over.
        (merger, digits) = attempt(goal.raised(2).requiring(goal.required))?;
    }
    goal.accept(digits).map(|()| merger)
}

/// The merger point, where there is one, to the digits that resolve the spiral as far as `point`.
pub(crate) fn merger_for(point: &Summary) -> Result<Option<Merger>> {
    let distance = decay_exponent(&1.0, point.dim) * point.quantities.r_min.to_f64().log10();
    let digits =
        (6.0 - distance).min(point.quantities.mass.digits()).clamp(6.0, MOST_DIGITS.into());
    let options = Options::default().digits(digits as u32);
    DIMENSIONS.contains(&point.dim).then(|| merger(point.dim, &options)).transpose()
}
