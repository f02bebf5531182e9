//! Refinement in stages, until two resolutions agree to the digits asked for.

use std::f64::consts::LOG2_10;

use blackstring_precision::Real;

use super::{Options, Precision, in_precision};
use crate::error::{Error, Result, require_within};
use crate::solver::{LinearPrecision, Newton};

/// An error bound is this many times the change between the last two resolutions.
pub(crate) const SAFETY: i32 = 3;

/// The digits beyond the goal that the coarser of the two resolutions aims at.
const MARGIN: f64 = 1.5;
/// The digits by which the finer resolution aims higher still.
const GAP: f64 = 2.0;
/// The most by which one stage multiplies the digits: the decay is extrapolated that far.
const GROWTH: f64 = 2.6;
/// Coarser grids than for this many digits are too rough for Newton's method, or to compare.
const LEAST_DIGITS: f64 = 3.0;
const MOST_RETRIES: usize = 6;

/// What two resolutions could share and so hide: the rounding of numbers up to `size`.
pub(crate) fn rounding_floor<T: Real>(size: T, precision: Precision) -> T {
    size.ldexp(4 - precision.bits() as i32)
}

/// 10^-`digits`, to the few places that a bound needs.
pub(crate) fn tenth_power<T: Real>(context: T::Context, digits: f64) -> T {
    let bits = (digits * LOG2_10).clamp(-1e4, 1e4);
    T::from_real(context, &(bits.floor() - bits).exp2()).ldexp(-bits.floor() as i32)
}

/// The digits that a computation is to reach.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Goal {
    /// What it aims at, or at the most where the type is to give all that it can.
    pub digits: u32,
    /// The fewest that count as success.
    pub required: u32,
    pub precision: Option<Precision>,
}

/// One stage of the refinement.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Level {
    /// The digits that its resolution aims at.
    pub digits: f64,
    /// Those of the last stage, if all goes to plan.
    pub final_digits: f64,
    pub precision: Precision,
    /// The digits that are left of the type after rounding.
    pub usable_digits: f64,
    /// Whether it is the finer of two that are compared, and so may give the result.
    pub reported: bool,
    pub linear: LinearPrecision,
}

impl Level {
    /// The iteration for a problem that magnifies errors by `amplification` digits.
    pub fn newton(&self, amplification: f64) -> Newton {
        let digits = self.digits.min(self.usable_digits) + amplification;
        let rounding_digits = (self.usable_digits - 3.0).max(2.0);
        Newton { linear: self.linear, ..Newton::new(digits, rounding_digits) }
    }
}

/// A problem that can be solved at any resolution.
pub(crate) trait Ladder {
    type Rung;
    type Outcome;

    /// The digits of the type that rounding is expected to cost.
    fn lost_digits(&self, digits: f64) -> f64;
    /// The digits that the result has fewer than the unknowns, when it is a small difference.
    fn cancelled_digits(&self) -> f64 {
        0.0
    }
    /// Solves at `level`, starting from the rung below.
    fn climb<T: Real>(
        &self,
        context: T::Context,
        below: &Self::Rung,
        level: &Level,
    ) -> Result<Self::Rung>;
    /// The result of two rungs, and the digits that its bounds cover.
    fn judge(&self, coarse: &Self::Rung, fine: &Self::Rung) -> (Self::Outcome, f64);
}

impl Goal {
    /// Checks the options against the most digits that a command offers.
    pub fn new(options: &Options, most_digits: u32) -> Result<Self> {
        let precision = options.precision.map(Precision::validate).transpose()?;
        let held = precision.map_or(most_digits, |precision| precision.digits() as u32);
        let Some(digits) = options.stated_digits() else {
            return Ok(Self { digits: held.min(most_digits), required: 1, precision });
        };
        require_within("the number of digits", digits, 1..=most_digits)?;
        if let Some(precision) = precision.filter(|_| digits > held) {
            let allowed = format!("from 1 to {held} in {precision}; choose a wider precision");
            return Err(Error::out_of_range("the number of digits", digits, allowed));
        }
        Ok(Self { digits, required: digits, precision })
    }

    /// The same goal, `extra` digits higher.
    pub fn raised(self, extra: u32) -> Self {
        Self { digits: self.digits + extra, ..self }.requiring(self.required + extra)
    }

    pub fn requiring(self, required: u32) -> Self {
        Self { required, ..self }
    }

    /// Fails unless `reached` digits are enough.
    pub fn accept(&self, reached: f64) -> Result<()> {
        if reached >= f64::from(self.required) {
            return Ok(());
        }
        let advice = match self.precision {
            Some(_) => "try a wider precision, or auto",
            None => "try fewer digits",
        };
        Err(Error::DigitsNotReached { wanted: self.required, reached: reached as u32, advice })
    }

    /// Refines `start`, which is good to `start_digits`. The caller accepts the digits or not.
    pub fn ascend<L: Ladder>(
        &self,
        ladder: &L,
        (start, start_digits): (L::Rung, f64),
        options: &Options,
    ) -> Result<(L::Outcome, f64)> {
        let usable = |precision: Precision, digits| precision.digits() - ladder.lost_digits(digits);
        let cancelled = ladder.cancelled_digits();
        let wanted = f64::from(self.digits) + cancelled;
        let sufficient =
            || Precision::cheapest(wanted + 1.0 + ladder.lost_digits(wanted + MARGIN + GAP));
        let mut precision = self.precision.unwrap_or_else(sufficient);
        // Fewer digits lose fewer to rounding, so the most that a type gives is a fixed point.
        let wanted =
            (0..4).fold(wanted, |most, _| wanted.min(usable(precision, most)).max(LEAST_DIGITS));
        let attempt =
            |below: &L::Rung, digits: f64, precision: Precision, reported: bool, linear| {
                options.announce(format_args!("refining to {digits:.0} digits in {precision}"));
                let level = Level {
                    digits,
                    final_digits: digits.max(wanted + MARGIN + GAP),
                    precision,
                    usable_digits: usable(precision, digits),
                    reported,
                    linear,
                };
                in_precision!(precision, |T, context| ladder.climb::<T>(context, below, &level))
            };
        // The preconditioner of one grid can be nearly singular by chance, and at large D it can
        // magnify the rounding of an f64 Jacobian too much. A second try changes both.
        let climb = |below: &L::Rung, digits: f64, precision, reported| match attempt(
            below,
            digits,
            precision,
            reported,
            options.linear,
        ) {
            Err(Error::Solver(_)) => {
                attempt(below, digits + 1.0, precision, reported, LinearPrecision::Working)
            }
            other => other,
        };

        let mut digits = wanted + MARGIN;
        let stages = ((digits / start_digits).ln() / GROWTH.ln()).ceil().max(1.0);
        let mut coarse = start;
        for stage in 1..stages as u32 {
            let early = start_digits * (digits / start_digits).powf(f64::from(stage) / stages);
            let cheap = Precision::cheapest(early - 2.0 + ladder.lost_digits(early - 2.0));
            let cheap = if cheap.bits() < precision.bits() { cheap } else { precision };
            coarse = climb(&coarse, early, cheap, false)?;
        }
        coarse = climb(&coarse, digits, precision, false)?;

        let mut best: Option<(L::Outcome, f64)> = None;
        let mut step = GAP;
        for retry in 0.. {
            digits += step;
            let fine = climb(&coarse, digits, precision, true)?;
            let (outcome, reached) = ladder.judge(&coarse, &fine);
            let gain = reached - best.as_ref().map_or(f64::NEG_INFINITY, |best| best.1);
            best = best.filter(|_| gain <= 0.0).or(Some((outcome, reached)));
            let enough = f64::from(self.required).max(wanted - cancelled - 1.0);
            let room = usable(precision, digits);
            let rounding_limits =
                gain < 0.5 || reached + cancelled > room - 1.2 || digits > room + 6.0;
            let stuck = rounding_limits && self.precision.is_some();
            if reached >= enough || stuck || retry == MOST_RETRIES {
                break;
            }
            // The next bound is the error of `fine`, so a step helps the comparison after it.
            step = (enough - reached - step + 1.0).clamp(GAP, 0.5 * digits + GAP);
            coarse = fine;
            if rounding_limits && self.precision.is_none() {
                precision = Precision::cheapest(precision.digits() + step + 4.0);
                coarse = climb(&coarse, digits, precision, false)?;
            }
        }
        best.ok_or(Error::DigitsNotReached { wanted: self.required, reached: 0, advice: "" })
    }
}
