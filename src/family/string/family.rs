//! The strings as a [`Family`].

use blackstring_precision::{Dual, Mp, Real, Scalar};
use rug::Rational;

use super::quantities::{Quantities, Quantity};
use super::target::{ParameterKind, Target};
use crate::continuation::{DEFAULT_FAMILY, Family, Parameter, Waypoints};
use crate::error::{Result, SolverError};
use crate::physics::double_cone::pinch_rate;
use crate::physics::thermodynamics::Common;
use crate::physics::uniform::bifurcation_loss;

/// The b₀ up to which the threshold mode is a good enough guess.
const FIRST_B0: f64 = 0.1;
/// Newton's method is not used where 1 - β_c or λ is below one over this.
const SINGULAR: u32 = 100_000;
/// Beside the uniform string λ is about b₀, while an error of the fields shows in it at this size.
const LAMBDA_ERROR: f64 = 0.4;
/// ln(1 + 2λ) is above this multiple of b₀ all along the branch, in every dimension.
const LEAST_RATIO: f64 = 0.02;

/// The first step of a branch in b₀, and the share of b₀ by which later ones may be longer.
const FIRST_STEP: f64 = 0.05;
const STEP_GROWTH: f64 = 0.15;
/// The most that a step changes ln R_min: a turn of the spiral then has about 16 points.
const MOST_PINCH: f64 = 0.2;
/// The longest step in the plane of ln S and ln T. A rough solution gives these better than M and n.
const MOST_ARC: f64 = 0.11;
/// The digits of β_c at a waypoint.
const WAYPOINT_DIGITS: usize = 4;

/// The [`Family`](crate::Family) of non-uniform black strings.
#[derive(Clone, Debug)]
pub struct Strings;

impl Strings {
    /// The b₀ at which a walk to `goal` starts. There, ln(1 + 2λ) is between b₀ and 3b₀.
    pub(super) fn start(goal: Parameter<ParameterKind, f64>) -> f64 {
        (if goal.kind == ParameterKind::Waist { goal.value } else { goal.value / 2.0 })
            .min(FIRST_B0)
    }
}

impl Family for Strings {
    type Target = Target;
    type Quantity = Quantity;
    type ParameterKind = ParameterKind;

    const NAME: &str = DEFAULT_FAMILY;
    const MOST_DIGITS: u32 = 100;
    const DIMENSIONS: std::ops::RangeInclusive<u32> = super::target::DIMENSIONS;
    const COMMON: Common<Quantity> = Common {
        mass: Quantity::Mass,
        tension: Quantity::Tension,
        temperature: Quantity::Temperature,
        entropy: Quantity::Entropy,
        r_max: Quantity::RMax,
        horizon_length: Quantity::HorizonLength,
    };
    const PINCH: Quantity = Quantity::RMin;
    const POSITION: ParameterKind = ParameterKind::Waist;
    const LN_MASS: ParameterKind = ParameterKind::Mass;

    fn validate(dim: u32, target: &Target) -> Result<()> {
        target.validate(dim)
    }

    fn parameter<T: Real>(target: &Target, context: T::Context) -> Parameter<ParameterKind, T> {
        target.parameter(context)
    }

    fn parameter_of<S: Scalar>(kind: ParameterKind, of: &Quantities<S>) -> S {
        match kind {
            ParameterKind::Waist => of.beta_c.ln().div_int(-2),
            ParameterKind::Ratio => of.lambda.clone().mul_int(2).ln_1p(),
            ParameterKind::Mass => of.mass.ln(),
        }
    }

    /// For a λ, it is the double cone's estimate.
    fn rough_position(dim: u32, target: &Target) -> f64 {
        let Parameter { kind, value } = target.parameter::<f64>(());
        if kind == ParameterKind::Waist { value } else { value / pinch_rate(dim) }
    }

    fn describe(b0: f64) -> String {
        let log10 = -2.0 * b0 * std::f64::consts::LOG10_E;
        let exponent = (log10 - 0.995_f64.log10()).floor();
        format!("beta_c = {:.1}e{exponent}", 10f64.powf(log10 - exponent))
    }

    fn is_singular(target: &Target) -> bool {
        target.departure() < Rational::from((1, SINGULAR))
    }

    fn singular_loss(b0: f64) -> f64 {
        bifurcation_loss(b0.abs())
    }

    fn cancelled_digits(_: u32, b0: f64) -> f64 {
        if b0 == 0.0 { 0.0 } else { (LAMBDA_ERROR / b0.abs()).log10().max(0.0) }
    }

    fn scale(quantity: Quantity, of: &Quantities<Mp>) -> Mp {
        match quantity {
            Quantity::Lambda => of.lambda.clone().mul_int(2).add_int(1).div_int(2),
            _ => of[quantity].abs(),
        }
    }

    fn require_on_branch(of: &Quantities<f64>) -> Result<()> {
        let [b0, ratio] =
            [ParameterKind::Waist, ParameterKind::Ratio].map(|kind| Self::parameter_of(kind, of));
        // A β_c below the range of f64 gives an infinite b₀.
        if b0 > 0.0 && ratio > LEAST_RATIO * b0.min(-f64::MIN_POSITIVE.ln() / 2.0) {
            Ok(())
        } else {
            Err(SolverError::FellOntoUniform.into())
        }
    }
}

impl Waypoints for Strings {
    const ORDER: Quantity = Quantity::Lambda;

    fn origin(_: u32) -> Result<Target> {
        Target::beta_c("1")
    }

    fn step(at: Option<&Quantities<Dual<f64, 1>>>) -> f64 {
        let Some(of) = at else { return FIRST_STEP };
        let rate = |of: &Dual<f64, 1>| of.slopes[0] / of.value;
        (FIRST_STEP + STEP_GROWTH * Self::parameter_of(ParameterKind::Waist, of).value)
            .min(MOST_PINCH / rate(&of.r_min).abs())
            .min(MOST_ARC / rate(&of.entropy).hypot(rate(&of.temperature)))
    }

    fn waypoint(_: Option<&Quantities<Dual<f64, 1>>>, b0: f64) -> Result<Target> {
        Target::rounded_beta_c(&(-2.0 * b0).exp(), WAYPOINT_DIGITS)
    }

    fn is_waypoint(target: &Target) -> bool {
        let Target::BetaC(beta) = target else { return false };
        let spelled = Target::rounded_beta_c(&f64::from_decimal((), beta), WAYPOINT_DIGITS);
        spelled.is_ok_and(|spelled| spelled.to_string() == target.to_string())
    }

    fn with_pinch(decades: u32) -> Result<Target> {
        Target::lambda(&format!("1e{decades}"))
    }
}
