//! A place on the branch, and the limits on it.

use std::f64::consts::{LN_2, LN_10};
use std::fmt;

use blackstring_precision::{Bits, Decimal, Mp, Real, Scalar};
use rug::Rational;
use rug::ops::Pow;
use serde::{Deserialize, Serialize};

use crate::accuracy::as_text;
use crate::continuation::Parameter;
use crate::error::{Error, Result, require_within, shown};
use crate::physics::double_cone::pinch_rate;

pub(super) const DIMENSIONS: std::ops::RangeInclusive<u32> = 5..=24;

/// What a string's closing row holds fixed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ParameterKind {
    /// b₀ = -ln(β_c)/2, the value of b at the waist.
    Waist,
    /// ln(R_max/R_min) = ln(1 + 2λ).
    Ratio,
    /// ln M. No target has it: only a search does, in the polar scheme.
    Mass,
}

/// A place on the branch.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Target {
    /// By β_c, from 1 down to 1e-120.
    BetaC(#[serde(with = "as_text")] Decimal),
    /// By λ, from 0 to a little past the value at the least β_c.
    Lambda(#[serde(with = "as_text")] Decimal),
}

fn read(what: &str, text: &str, range: &str) -> Result<Decimal> {
    text.parse().map_err(|cause| {
        Error::BadInput(format!("{what} is \"{}\": {cause}; it must be {range}", shown(text)))
    })
}

/// -log₁₀ of the least β_c.
const DEPTH_LIMIT: i32 = 120;

/// log₁₀ of the greatest λ, which grows like β_c^{-rate/2}, with a factor of order 1.
fn lambda_limit(dim: u32) -> i32 {
    (f64::from(DEPTH_LIMIT) * pinch_rate(dim) / 2.0 + 0.3).ceil() as i32
}

impl Target {
    /// Reads β_c from a decimal such as `"1e-4"`.
    pub fn beta_c(text: &str) -> Result<Self> {
        read("beta_c", text, "from 1 down to 1e-120").map(Self::BetaC)
    }

    /// Reads λ from a decimal such as `"340"`.
    pub fn lambda(text: &str) -> Result<Self> {
        read("lambda", text, "from 0 to about its value at the least beta_c (1e83 in D = 5)")
            .map(Self::Lambda)
    }

    /// The decimal β_c of `digits` significant digits that is nearest to `value`.
    pub(crate) fn rounded_beta_c<T: Real>(value: &T, digits: usize) -> Result<Self> {
        Self::beta_c(&format!("{:.digits$e}", value.to_float()))
    }

    /// A b₀ a little past that of the greatest λ.
    pub(crate) fn deepest(dim: u32) -> f64 {
        (f64::from(lambda_limit(dim)) * LN_10 + LN_2) / pinch_rate(dim)
    }

    /// Like [`Target::validate`], for a saved point. A branch to the greatest λ has some past the least β_c.
    pub(crate) fn validate_saved(&self, dim: u32) -> Result<()> {
        require_within("the dimension", dim, DIMENSIONS)?;
        let is_on_the_way = matches!(self, Self::BetaC(_))
            && (0.0..Self::deepest(dim) + 2.0).contains(&self.parameter::<f64>(()).value);
        self.validate(dim).or_else(|error| {
            if is_on_the_way && self.departure() > 0 { Ok(()) } else { Err(error) }
        })
    }

    /// The same kind of target, at another [`Target::departure`].
    pub(crate) fn at_ten_thousandths(&self, count: u32) -> Result<Self> {
        match self {
            Self::BetaC(_) => Self::beta_c(&format!("{}e-4", 10_000 - count)),
            Self::Lambda(_) => Self::lambda(&format!("{count}e-4")),
        }
    }

    /// Refuses a dimension, or a place, past the limits.
    pub(crate) fn validate(&self, dim: u32) -> Result<()> {
        require_within("the dimension", dim, DIMENSIONS)?;
        let ten = |exponent: i32| Rational::from(10).pow(exponent);
        let (limit, lambda_limit) = (DEPTH_LIMIT, lambda_limit(dim));
        let (what, value, range, allowed) = match self {
            Self::BetaC(value) => {
                ("beta_c", value, ten(-limit)..=ten(0), format!("from 1 down to 1e-{limit}"))
            }
            Self::Lambda(value) => (
                "lambda",
                value,
                Rational::new()..=ten(lambda_limit),
                format!("from 0 to 1e{lambda_limit}"),
            ),
        };
        if range.contains(value.to_rational()) {
            return Ok(());
        }
        Err(Error::out_of_range(what, shown(&value.to_string()), format!("{allowed} in D = {dim}")))
    }

    /// 1 - β_c or λ: zero on the uniform string, and analytic along the branch.
    pub(crate) fn departure(&self) -> Rational {
        match self {
            Self::BetaC(beta) => 1 - beta.to_rational().clone(),
            Self::Lambda(lambda) => lambda.to_rational().clone(),
        }
    }

    pub(crate) fn parameter<T: Real>(&self, context: T::Context) -> Parameter<ParameterKind, T> {
        let bits = T::bits(context) + 64;
        let wide = |value: &Rational| Mp::from_rational(Bits::new(bits), value);
        let (kind, value) = match self {
            // A β_c beside 1 would lose its departure to rounding.
            Self::BetaC(_) if self.departure() < Rational::from((1, 2)) => {
                (ParameterKind::Waist, (-wide(&self.departure())).ln_1p().div_int(-2))
            }
            Self::BetaC(beta) => (ParameterKind::Waist, wide(beta.to_rational()).ln().div_int(-2)),
            Self::Lambda(lambda) => {
                (ParameterKind::Ratio, wide(lambda.to_rational()).mul_int(2).ln_1p())
            }
        };
        Parameter { kind, value: T::from_real(context, &value) }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BetaC(beta) => write!(formatter, "beta_c = {beta}"),
            Self::Lambda(lambda) => write!(formatter, "lambda = {lambda}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_saved_point_may_lie_past_the_least_beta_c_on_the_way_to_the_greatest_lambda() {
        let [near, far] = ["1e-121", "1e-140"].map(|text| Target::beta_c(text).unwrap());
        assert!(near.validate(11).is_err() && near.validate_saved(11).is_ok());
        assert!(far.validate_saved(11).is_err());
    }
}
