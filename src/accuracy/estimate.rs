//! Numbers as they are reported: exact decimals, with errors rounded up.

use std::fmt;

use blackstring_precision::{Bits, Decimal, Dual, Mp, Real, Scalar};
use rug::ops::Pow;
use rug::{Integer, Rational};
use serde::{Deserialize, Serialize};

use crate::json::Object;

/// A value with a bound on its absolute error. It displays as `7.1712728543704(1)`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "Object<Keys>")]
pub struct Estimate {
    #[serde(serialize_with = "as_text::serialize")]
    value: Decimal,
    #[serde(serialize_with = "as_text::serialize")]
    error: Decimal,
}

/// An estimate in a file. In an array, its value and its error could be taken for each other.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Keys {
    #[serde(with = "as_text")]
    value: Decimal,
    #[serde(with = "as_text")]
    error: Decimal,
}

impl From<Object<Keys>> for Estimate {
    fn from(Object(Keys { value, error }): Object<Keys>) -> Self {
        Self { value, error }
    }
}

/// The size of something that should vanish, rounded up to one digit. It displays as `3e-15`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Residual(#[serde(with = "as_text")] Decimal);

/// Quantities, each with its name in JSON.
pub(crate) type Named = Vec<(String, Estimate)>;

/// Serialises a decimal as a string, so that no reader rounds it.
pub(crate) mod as_text {
    use blackstring_precision::Decimal;
    use serde::{Deserialize, Deserializer, Serializer, de::Error};

    pub fn serialize<S: Serializer>(value: &Decimal, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(value)
    }

    pub fn deserialize<'a, D: Deserializer<'a>>(deserializer: D) -> Result<Decimal, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(D::Error::custom)
    }
}

/// Stands for a size that is infinite or a NaN: above every ceiling and every tolerance.
const UNBOUNDED: i32 = 999;

/// The digits that a number is cut to, where it has no error to cut it.
const MOST_PLACES: i32 = 40;

/// More than any quantity of a solution has.
pub(crate) const PROPAGATION_BITS: u32 = 512;

pub(crate) fn power_of_ten(exponent: i32) -> Rational {
    Rational::from(10).pow(exponent)
}

pub(crate) fn whole_number(value: &Rational) -> Option<u32> {
    value.numer().to_u32().filter(|_| value.is_integer())
}

fn log10(value: &Rational) -> f64 {
    Mp::from_rational(Bits::new(64), value).log10_abs()
}

/// The place of the leading digit of a number that is not zero.
pub(crate) fn leading_place(value: &Rational) -> i32 {
    let guess = log10(value).round() as i32;
    if value.clone().abs() < power_of_ten(guess) { guess - 1 } else { guess }
}

fn size<T: Real>(value: &T) -> Rational {
    let exact = || value.to_float().to_rational().map(Rational::abs);
    let bounded = value.log10_abs() < f64::from(UNBOUNDED);
    bounded.then(exact).flatten().unwrap_or_else(|| power_of_ten(UNBOUNDED))
}

fn in_units(value: &Rational, place: i32) -> Rational {
    value * power_of_ten(-place)
}

/// Writes `units` · 10^`place`, with an exponent unless the size is moderate.
fn write_decimal(units: &Integer, place: i32) -> String {
    let sign = if *units < 0 { "-" } else { "" };
    let digits = units.clone().abs().to_string();
    let leading = place + digits.len() as i32 - 1;
    if place < 0 && (-3..6).contains(&leading) {
        let padded = format!("{digits:0>width$}", width = (1 - place) as usize);
        let (whole, fraction) = padded.split_at(padded.len() - place.unsigned_abs() as usize);
        return format!("{sign}{whole}.{fraction}");
    }
    let (first, rest) = digits.split_at(1);
    let point = if rest.is_empty() { "" } else { "." };
    format!("{sign}{first}{point}{rest}e{leading}")
}

/// Reads back a text of this module's own making. Only a size past 1e±4000 can fail.
fn decimal(text: &str) -> Option<Decimal> {
    text.parse().ok()
}

impl Estimate {
    /// Rounds `value` at the leading digit of `error`, and adds that rounding to the error.
    pub(crate) fn new<T: Real>(value: &T, error: &T) -> Self {
        let rounded = || Self::round(&value.to_float().to_rational()?, &size(error), 0);
        rounded().unwrap_or_else(|| Self { value: 0.into(), error: Residual::new(&f64::NAN).0 })
    }

    /// The error keeps `more` digits than one.
    fn round(value: &Rational, error: &Rational, more: i32) -> Option<Self> {
        let mut place = if *error == 0 { return None } else { leading_place(error) - more };
        loop {
            let exact = in_units(value, place);
            let units = exact.clone().round();
            let slack = ((exact - &units).abs() + in_units(error, place)).ceil();
            if slack < power_of_ten(1 + more) {
                let value = decimal(&write_decimal(units.numer(), place))?;
                return Some(Self { value, error: decimal(&format!("{slack}e{place}"))? });
            }
            place += 1;
        }
    }

    /// Times a positive `factor` that is good to `digits`. Where rounding at one digit of the error
    /// would cost a whole digit of the value, the error keeps more.
    pub(crate) fn scaled(&self, factor: &Rational, digits: u32) -> Self {
        let value = self.value.to_rational().clone() * factor;
        let error = self.error.to_rational().clone() * factor
            + in_units(&value.clone().abs(), digits as i32);
        let held = self.digits().floor().min(f64::from(digits) - 1.0);
        let mut all = (0..4).filter_map(|more| Self::round(&value, &error, more)).peekable();
        let first = all.peek().cloned().unwrap_or_else(|| self.clone());
        all.find(|rounded| rounded.digits() >= held).unwrap_or(first)
    }

    /// That of the middle of a range, whose bound covers all of it.
    pub(crate) fn covering([least, most]: &[Rational; 2]) -> Self {
        let (value, error) = ((most.clone() + least) / 2u32, (most.clone() - least) / 2u32);
        // A single number may be one that no decimal equals.
        let error = if error == 0 { in_units(&value.clone().abs(), MOST_PLACES) } else { error };
        let whole = whole_number(&value).filter(|_| least == most);
        let unbounded = || Self::new(&f64::NAN, &0.0);
        whole.map(Self::exact).or_else(|| Self::round(&value, &error, 0)).unwrap_or_else(unbounded)
    }

    /// The least and the greatest value that its bound allows.
    pub(crate) fn range(&self) -> [Rational; 2] {
        let (value, error) = (self.value.to_rational(), self.error.to_rational());
        [value.clone() - error, value.clone() + error]
    }

    /// With its sign, and with as many of its first two digits as its bound settles.
    pub(crate) fn roughly(&self) -> String {
        let size = [2, 1].into_iter().find_map(|digits| self.with_digits(digits));
        format!(
            "{}{}",
            if *self.value.to_rational() > 0 { "+" } else { "" },
            size.unwrap_or_else(|| self.to_string())
        )
    }

    /// An exact `number`, less this one.
    pub(crate) fn subtracted_from(&self, number: &Rational) -> Self {
        let [least, most] = self.range();
        Self::covering(&[number - most, number - least])
    }

    pub(crate) fn exact(value: u32) -> Self {
        Self::given(value.into())
    }

    pub(crate) fn given(value: Decimal) -> Self {
        Self { value, error: 0.into() }
    }

    pub(crate) fn bounded(value: Decimal, error: Decimal) -> Self {
        Self { value, error }
    }

    /// A function of estimates. Its error is twice the first-order one, so theirs must be small.
    pub(crate) fn propagated<const N: usize>(
        inputs: [&Self; N],
        function: impl Fn([Dual<Mp, N>; N]) -> Dual<Mp, N>,
    ) -> Self {
        let bits = Bits::new(PROPAGATION_BITS);
        let parts = inputs.map(|input| input.parts::<Mp>(bits));
        let result = function(std::array::from_fn(|i| Dual::variable(parts[i][0].clone(), i)));
        let terms = result.slopes.iter().zip(&parts).map(|(slope, [_, error])| slope.abs() * error);
        let rounding = result.value.abs().add_int(1).ldexp(32 - PROPAGATION_BITS as i32);
        Self::new(&result.value, &terms.fold(rounding, |sum, term| sum + term).mul_int(2))
    }

    /// The value.
    pub fn value(&self) -> &Decimal {
        &self.value
    }

    /// The most by which [`Estimate::value`] differs from the truth.
    pub fn error(&self) -> &Decimal {
        &self.error
    }

    /// The value, rounded to `f64`.
    pub fn to_f64(&self) -> f64 {
        f64::from_decimal((), &self.value)
    }

    /// The value and the error, in a working type.
    pub(crate) fn parts<T: Real>(&self, context: T::Context) -> [T; 2] {
        [&self.value, &self.error].map(|part| T::from_decimal(context, part))
    }

    /// -log₁₀ of the relative error.
    pub fn digits(&self) -> f64 {
        if *self.error.to_rational() == 0 {
            return f64::INFINITY;
        }
        // The margin covers the rounding of the logarithms.
        log10(self.value.to_rational()) - log10(self.error.to_rational()) - 1e-9
    }

    /// Whether the two bounds have a number in common.
    pub fn agrees_with(&self, other: &Self) -> bool {
        let gap = (self.value.to_rational().clone() - other.value.to_rational()).abs();
        gap <= self.error.to_rational().clone() + other.error.to_rational()
    }

    /// The value rounded to `digits` significant digits, if all that the bound allows rounds alike.
    ///
    /// The text is then the same on every machine, which is what a snapshot test needs.
    pub fn rounded(&self, digits: u32) -> Option<String> {
        match *self.error.to_rational() == 0 {
            true => Some(self.value.to_string()),
            false => self.with_digits(digits),
        }
    }

    /// The same, where an exact value gets all those digits too.
    pub(crate) fn with_digits(&self, digits: u32) -> Option<String> {
        let (value, error) = (self.value.to_rational(), self.error.to_rational());
        if *value == 0 && *error == 0 {
            return Some("0".into());
        }
        let write = |end: Rational| {
            (end != 0 && (1..=4000).contains(&digits)).then(|| {
                let place_of = |number: &Rational| leading_place(number) + 1 - digits as i32;
                // Rounding may carry into a new leading digit.
                let rounded = in_units(&end, place_of(&end)).round() * power_of_ten(place_of(&end));
                write_decimal(in_units(&rounded, place_of(&rounded)).numer(), place_of(&rounded))
            })
        };
        let lower = write(value.clone() - error)?;
        (lower == write(value.clone() + error)?).then_some(lower)
    }
}

impl fmt::Display for Estimate {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = self.value.to_string();
        if *self.error.to_rational() == 0 {
            return formatter.pad(&text);
        }
        let (significand, exponent) = text.split_at(text.find(['e', 'E']).unwrap_or(text.len()));
        let decimals = significand.split_once('.').map_or(0, |(_, fraction)| fraction.len());
        let power: i32 = exponent.get(1..).and_then(|power| power.parse().ok()).unwrap_or(0);
        let slack = in_units(self.error.to_rational(), power - decimals as i32).ceil();
        formatter.pad(&format!("{significand}({slack}){exponent}"))
    }
}

impl Residual {
    pub(crate) fn new<T: Real>(value: &T) -> Self {
        let size = size(value);
        if size == 0 {
            return Self(0.into());
        }
        let place = leading_place(&size);
        let digit = in_units(&size, place).ceil();
        let text =
            if digit == 10 { format!("1e{}", place + 1) } else { format!("{digit}e{place}") };
        Self(decimal(&text).unwrap_or_else(|| u32::from(place > 0).saturating_mul(u32::MAX).into()))
    }

    /// The size.
    pub fn value(&self) -> &Decimal {
        &self.0
    }

    /// log₁₀ of the size.
    pub fn log10(&self) -> f64 {
        log10(self.0.to_rational())
    }

    /// Whether the size is at most 10^-`digits`.
    pub fn is_below(&self, digits: u32) -> bool {
        *self.0.to_rational() <= power_of_ten(-(digits.min(10_000) as i32))
    }
}

impl fmt::Display for Residual {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_digit_shown_is_the_first_in_doubt() {
        for (value, error, text) in [
            (7.171_272_854_370_46, 2e-13, "7.1712728543705(3)"),
            (0.002_862_19, 3.2e-7, "0.0028622(4)"),
            (-1.234_56e-30, 0.95e-33, "-1.235(2)e-30"),
            (1e12, 0.21, "1.0000000000000(3)e12"),
            (339.5, 21.0, "3.4(3)e2"),
        ] {
            assert_eq!(Estimate::new(&value, &error).to_string(), text);
        }
    }

    #[test]
    fn the_printed_bound_covers_the_given_one() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let value = (random.f64() - 0.5) * 10f64.powi(random.i32(-40..40));
            let error = value.abs() * 10f64.powf(1.0 - 16.0 * random.f64());
            let printed = Estimate::new(&value, &error);
            let moved = (printed.value.to_rational() - Rational::from_f64(value).unwrap()).abs();
            assert!(moved + size(&error) <= *printed.error.to_rational(), "{value} {error}");
        }
    }

    #[test]
    fn digits_that_the_bound_leaves_open_are_withheld() {
        let estimate = Estimate::new(&1.234_500_2, &1e-6);
        assert_eq!(estimate.rounded(3).as_deref(), Some("1.23"));
        assert_eq!(estimate.rounded(4), None);
        assert_eq!(Estimate::new(&1.0, &1e-9).rounded(4).as_deref(), Some("1.000"));
    }

    #[test]
    fn a_nan_has_no_digits_and_passes_no_ceiling() {
        assert!(Estimate::new(&f64::NAN, &1e-9).digits() < 0.0);
        assert!(Estimate::new(&1.0, &f64::NAN).digits() < 0.0);
        assert!(!Residual::new(&f64::NAN).is_below(0));
        assert_eq!(Residual::new(&-9.1e-8).to_string(), "1e-7");
    }
}
