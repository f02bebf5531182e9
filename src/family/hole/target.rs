//! A place on the branch of holes, and the limits on it.

use std::fmt;

use blackstring_precision::{Bits, Decimal, Mp, Real, Scalar};
use rug::Rational;
use rug::ops::Pow;
use serde::{Deserialize, Serialize};

use crate::accuracy::as_text;
use crate::continuation::Parameter;
use crate::error::{Error, Result, require_within, shown};
use crate::physics::small_hole::SmallHole;

/// -log₁₀ of the least mass, and of the least `axis_length`.
pub(crate) const LEAST_MASS: i32 = 6;
const LEAST_AXIS: i32 = 50;

pub(super) const DIMENSIONS: std::ops::RangeInclusive<u32> = 5..=17;

/// What a hole's closing row holds fixed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ParameterKind {
    /// ln(`horizon_length` / `axis_length`).
    Position,
    /// -ln `axis_length`.
    Axis,
    /// ln M.
    Mass,
}

/// A place on the branch of localized black holes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum HoleTarget {
    /// By `axis_length`, from its value at the least mass down to 1e-50.
    Axis(#[serde(with = "as_text")] Decimal),
    /// The first hole of this mass, from 1e-6 up to the greatest that a hole has.
    Mass(#[serde(with = "as_text")] Decimal),
    /// By ln(`horizon_length` / `axis_length`), which rises steadily along the whole branch.
    Position(#[serde(with = "as_text")] Decimal),
}

fn read(what: &str, text: &str, range: &str) -> Result<Decimal> {
    text.parse().map_err(|cause| {
        Error::BadInput(format!("{what} is \"{}\": {cause}; it must be {range}", shown(text)))
    })
}

impl HoleTarget {
    /// The greatest position, a little past that of the least `axis_length`.
    pub(crate) const DEEPEST: f64 = (LEAST_AXIS + 1) as f64 * std::f64::consts::LN_10;

    /// Reads `axis_length` from a decimal such as `"0.5"`.
    pub fn axis(text: &str) -> Result<Self> {
        read("axis_length", text, "from just below 1 down to 1e-50").map(Self::Axis)
    }

    /// Reads the mass from a decimal such as `"1.2"`.
    pub fn mass(text: &str) -> Result<Self> {
        read("the mass", text, "from 1e-6 to the greatest that a hole has").map(Self::Mass)
    }

    /// The position that is nearest to `value`, of those with this many decimal `places`.
    pub(crate) fn rounded_position(value: &Mp, places: u32) -> Result<Self> {
        let units = (value.to_float() * rug::Integer::from(10).pow(places))
            .to_integer()
            .unwrap_or_default();
        let digits = format!("{:0>1$}", units.as_abs().to_string(), places as usize + 1);
        let (whole, fraction) = digits.split_at(digits.len() - places as usize);
        let sign = if units < 0 { "-" } else { "" };
        read("the position", &format!("{sign}{whole}.{fraction}"), "a number").map(Self::Position)
    }

    /// Refuses a dimension, or a place, past the limits. The greatest mass takes computing.
    pub(crate) fn validate(&self, dim: u32) -> Result<()> {
        require_within("the dimension of a hole", dim, DIMENSIONS)?;
        let ten = |exponent: i32| Rational::from(10).pow(exponent);
        // The formulas are rough, so the limits that they give lie a little beyond the least mass.
        let smallest = SmallHole::of_mass(dim, 0.6 * 10_f64.powi(-LEAST_MASS));
        let places = 1 - smallest.gap().log10().floor() as i32;
        let gap = (smallest.gap() * 10_f64.powi(places)).floor();
        let (what, value, is_within, allowed) = match self {
            Self::Axis(value) => (
                "axis_length",
                value,
                (ten(-LEAST_AXIS)..=1 - ten(-places) * gap as u32).contains(value.to_rational()),
                format!("from 1 - {gap}e-{places}, near the least mass, down to 1e-{LEAST_AXIS}"),
            ),
            Self::Mass(value) => (
                "the mass",
                value,
                *value.to_rational() >= ten(-LEAST_MASS),
                format!("from 1e-{LEAST_MASS} to the greatest that a hole has"),
            ),
            Self::Position(value) => {
                let [least, most] = [smallest.position() - 0.5, Self::DEEPEST].map(f64::floor);
                (
                    "the position",
                    value,
                    (least..=most).contains(&f64::from_decimal((), value)),
                    format!("from {least} to {most}"),
                )
            }
        };
        if is_within {
            return Ok(());
        }
        Err(Error::out_of_range(what, shown(&value.to_string()), format!("{allowed} in D = {dim}")))
    }

    pub(crate) fn parameter<T: Real>(&self, context: T::Context) -> Parameter<ParameterKind, T> {
        let wide = |value: &Decimal| Mp::from_decimal(Bits::new(T::bits(context) + 128), value);
        let (kind, value) = match self {
            Self::Axis(axis) => (ParameterKind::Axis, -wide(axis).ln()),
            Self::Mass(mass) => (ParameterKind::Mass, wide(mass).ln()),
            Self::Position(position) => (ParameterKind::Position, wide(position)),
        };
        Parameter { kind, value: T::from_real(context, &value) }
    }
}

impl fmt::Display for HoleTarget {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Axis(axis) => write!(formatter, "axis_length = {axis}"),
            Self::Mass(mass) => write!(formatter, "mass = {mass}"),
            Self::Position(position) => {
                write!(formatter, "ln(horizon_length/axis_length) = {position}")
            }
        }
    }
}
