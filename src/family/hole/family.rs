//! The holes as a [`Family`].

use blackstring_precision::{Bits, Dual, Mp, Real, Scalar};

use super::quantities::{HoleQuantities, HoleQuantity};
use super::target::{HoleTarget, ParameterKind};
use crate::continuation::{Family, Parameter, Waypoints};
use crate::error::{Result, SolverError};
use crate::physics::small_hole::SmallHole;
use crate::physics::thermodynamics::Common;

/// Where -ln `axis_length` is below this, it changes too slowly along the branch to hold a hole by.
const LEAST_HELD_AXIS: f64 = 0.02;
/// About ln `horizon_length` from the greatest mass on.
const LN_HORIZON: f64 = 0.3;
/// An error ε of the fields moves a hole's tension by at least this times ε, however small the tension.
const TENSION_SCALE: f64 = 0.3;
/// The tension at the merger point falls by about this with each dimension above 10.
const TENSION_FALL: f64 = 0.62;

/// About the mass of a branch's first hole.
const FIRST_MASS: f64 = 1e-2;
/// The longest step of a branch: a turn of the spiral then has about 16 points.
const MOST_STEP: f64 = 0.2;
/// The most that a step changes the mass.
const MOST_MASS_STEP: f64 = 0.2;
/// The decimal places of the position at a waypoint.
const WAYPOINT_PLACES: u32 = 3;

/// The [`Family`](crate::Family) of localized black holes.
#[derive(Clone, Debug)]
pub struct Holes;

impl Holes {
    /// About the position of a goal, before anything is solved.
    pub(super) fn position_of(
        dim: u32,
        Parameter { kind, value }: Parameter<ParameterKind, f64>,
    ) -> f64 {
        match kind {
            ParameterKind::Position => value,
            ParameterKind::Axis => SmallHole::of_gap(dim, -(-value).exp_m1())
                .position()
                .min(0.0)
                .max(if value > 0.2 { value + LN_HORIZON } else { f64::MIN }),
            ParameterKind::Mass => SmallHole::of_mass(dim, value.exp()).position().min(1.0),
        }
    }

    /// Whether an axis of this length fixes its hole well.
    pub(crate) fn is_held_by_axis(goal: Parameter<ParameterKind, f64>) -> bool {
        goal.value >= LEAST_HELD_AXIS
    }
}

impl Family for Holes {
    type Target = HoleTarget;
    type Quantity = HoleQuantity;
    type ParameterKind = ParameterKind;

    const NAME: &str = "hole";
    const MOST_DIGITS: u32 = 50;
    const DIMENSIONS: std::ops::RangeInclusive<u32> = super::target::DIMENSIONS;
    const COMMON: Common<HoleQuantity> = Common {
        mass: HoleQuantity::Mass,
        tension: HoleQuantity::Tension,
        temperature: HoleQuantity::Temperature,
        entropy: HoleQuantity::Entropy,
        r_max: HoleQuantity::RMax,
        horizon_length: HoleQuantity::HorizonLength,
    };
    const PINCH: HoleQuantity = HoleQuantity::AxisLength;
    const POSITION: ParameterKind = ParameterKind::Position;
    const LN_MASS: ParameterKind = ParameterKind::Mass;

    fn validate(dim: u32, target: &HoleTarget) -> Result<()> {
        target.validate(dim)
    }

    fn parameter<T: Real>(target: &HoleTarget, context: T::Context) -> Parameter<ParameterKind, T> {
        target.parameter(context)
    }

    fn parameter_of<S: Scalar>(kind: ParameterKind, of: &HoleQuantities<S>) -> S {
        match kind {
            ParameterKind::Position => of.horizon_length.ln() - of.axis_length.ln(),
            ParameterKind::Axis => -of.axis_length.ln(),
            ParameterKind::Mass => of.mass.ln(),
        }
    }

    fn rough_position(dim: u32, target: &HoleTarget) -> f64 {
        Self::position_of(dim, target.parameter(()))
    }

    fn describe(position: f64) -> String {
        format!("an axis {:.1e} times as long as the horizon", (-position).exp())
    }

    fn is_singular(_: &HoleTarget) -> bool {
        false
    }

    fn singular_loss(_: f64) -> f64 {
        0.0
    }

    /// The errors of the mass and of the tension are absolute.
    fn cancelled_digits(dim: u32, position: f64) -> f64 {
        let hole = SmallHole::at(dim, position);
        let at_merger = TENSION_SCALE / 2.0 * TENSION_FALL.powi(dim.saturating_sub(10) as i32);
        (TENSION_SCALE / hole.tension().min(at_merger)).max(hole.mass().recip()).log10()
    }

    fn scale(quantity: HoleQuantity, of: &HoleQuantities<Mp>) -> Mp {
        let one = of.mass.constant(1);
        match quantity {
            HoleQuantity::Mass => of.mass.abs().larger(one),
            HoleQuantity::Tension => {
                of.tension.abs().larger(Mp::from_real(one.context(), &TENSION_SCALE))
            }
            _ => of[quantity].abs(),
        }
    }

    fn require_on_branch(of: &HoleQuantities<f64>) -> Result<()> {
        // A collar of negative width makes one of the lengths meaningless.
        match of.axis_length > 0.0 && of.horizon_length > 0.0 && of.entropy > 0.0 {
            true => Ok(()),
            false => Err(SolverError::NotFinite.into()),
        }
    }

    fn aim_from(
        position: f64,
        of: &HoleQuantities<Dual<f64, 1>>,
        goal: Parameter<ParameterKind, f64>,
    ) -> f64 {
        let here = Self::parameter_of(goal.kind, of);
        match goal.kind {
            ParameterKind::Position => goal.value,
            // The slope of so short an axis is lost in the errors of a rough solution.
            ParameterKind::Axis if here.value < LEAST_HELD_AXIS / 4.0 => position + 2.0 * MOST_STEP,
            _ => position + (goal.value - here.value) / here.slopes[0],
        }
    }
}

impl Waypoints for Holes {
    const ORDER: HoleQuantity = HoleQuantity::AxisLength;

    fn origin(dim: u32) -> Result<HoleTarget> {
        Self::waypoint(None, (10.0 * SmallHole::of_mass(dim, FIRST_MASS).position()).round() / 10.0)
    }

    fn step(at: Option<&HoleQuantities<Dual<f64, 1>>>) -> f64 {
        // At large D a rough mass is noise, and the first law caps its slope.
        let slope = |of: &HoleQuantities<Dual<f64, 1>>| {
            of.mass.slopes[0].abs().min((of.temperature.value * of.entropy.slopes[0]).abs())
        };
        at.map_or(MOST_STEP, |of| MOST_STEP.min(MOST_MASS_STEP / slope(of)))
    }

    fn waypoint(_: Option<&HoleQuantities<Dual<f64, 1>>>, position: f64) -> Result<HoleTarget> {
        HoleTarget::rounded_position(&Mp::from_real(Bits::new(64), &position), WAYPOINT_PLACES)
    }

    fn is_waypoint(target: &HoleTarget) -> bool {
        let spelled = Self::waypoint(None, target.parameter(()).value);
        spelled.is_ok_and(|spelled| spelled.to_string() == target.to_string())
    }

    fn with_pinch(decades: u32) -> Result<HoleTarget> {
        HoleTarget::axis(&format!("1e-{decades}"))
    }
}
