//! The digits that a computation is to reach.

use crate::error::{Error, Result, require_within};
use crate::run::{LinearPrecision, Options, Precision};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Goal {
    /// What it aims at, or at the most where the type is to give all that it can.
    pub digits: u32,
    /// The fewest that count as success.
    pub required: u32,
    /// The fraction of a digit by which a result may fall short of `required`.
    pub slack: f64,
    /// The part of `digits` that the caller has asked for. Advice on digits goes by it.
    pub asked: u32,
    pub precision: Option<Precision>,
    pub linear: LinearPrecision,
}

impl Goal {
    /// Checks the options against the most digits that a command offers.
    pub fn new(options: &Options, most_digits: u32) -> Result<Self> {
        let (precision, linear) =
            (options.precision.map(Precision::validate).transpose()?, options.linear);
        let held = precision.map_or(most_digits, |precision| precision.digits() as u32);
        let Some(digits) = options.stated_digits() else {
            let digits = held.min(most_digits);
            return Ok(Self { asked: digits, precision, linear, ..Self::aiming_at(digits) });
        };
        require_within("the number of digits", digits, 1..=most_digits)?;
        if let Some(precision) = precision.filter(|_| digits > held) {
            let allowed = format!("from 1 to {held} in {precision}; choose a wider precision");
            return Err(Error::out_of_range("the number of digits", digits, allowed));
        }
        Ok(Self { digits, required: digits, slack: 0.0, asked: digits, precision, linear })
    }

    /// For a result whose bound goes into something else, so that fewer `digits` are no failure.
    pub fn aiming_at(digits: u32) -> Self {
        let linear = LinearPrecision::default();
        Self { digits, required: 1, slack: 0.0, asked: 0, precision: None, linear }
    }

    /// The same as a part of something else, `extra` digits higher.
    pub fn raised(self, extra: u32) -> Self {
        Self { digits: self.digits + extra, required: 1, ..self }
    }

    pub fn enough(&self) -> f64 {
        f64::from(self.required) - self.slack
    }

    /// Fails unless `reached` digits are enough.
    pub fn accept(&self, reached: f64) -> Result<()> {
        if reached >= self.enough() { Ok(()) } else { Err(self.shortfall(reached)) }
    }

    pub fn shortfall(&self, reached: f64) -> Error {
        let advice = match self.precision {
            Some(Precision::F64) => "f64 is too narrow, so try a wider precision, or auto",
            Some(Precision::Dd) => "dd is too narrow, so try a wider precision, or auto",
            Some(Precision::Mpfr(_)) => "mpfr has too few bits, so try a wider precision, or auto",
            None => "try fewer digits",
        };
        Error::DigitsNotReached { wanted: self.required, reached: reached as u32, advice }
    }
}
