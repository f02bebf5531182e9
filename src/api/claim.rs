//! Somebody's value of L_GL or of a growth rate, proved or refuted.

use std::str::FromStr;

use blackstring_precision::Decimal;
use rug::Rational;
use rug::ops::Pow;
use serde::Serialize;

use super::proof::{certify_rate, certify_with};
use crate::accuracy::leading_place;
use crate::certificate::{
    Certificate, CertificateError, Enclosure, MAX_DIGITS, MAX_RATE_DIGITS, RateCertificate,
};
use crate::error::shown;
use crate::run::Options;
use crate::store::Number;

/// The digits by which a proof passes the claim, so that a second one is rarely needed.
const SPARE_DIGITS: u32 = 4;

/// A value with its allowed error, read like a cell of [`compare`](crate::compare).
///
/// `7.1713` may be off by one unit of its last digit, and `7.1713(5)` or `7.1713 ± 5e-4` by their
/// own error. A fraction is exact.
#[derive(Clone, Debug)]
pub struct ClaimedValue {
    value: Rational,
    error: Rational,
    /// The power of ten of its last digit. A fraction has none.
    last_place: Option<i32>,
}

/// What a proof says of a [`ClaimedValue`]. Both statements are proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Verdict {
    /// Whether the true value lies within its error.
    pub holds: bool,
    /// How many of its written digits agree with the true value, to within one unit of the last.
    pub correct_digits: u32,
}

impl FromStr for ClaimedValue {
    type Err = CertificateError;

    fn from_str(text: &str) -> Result<Self, CertificateError> {
        let Number { value, last_place, error, .. } = Number::alone(text).map_err(|cause| {
            CertificateError::BadArgument(format!("the claim is \"{}\": {cause}", shown(text)))
        })?;
        let unit = || last_place.map_or_else(Rational::new, |place| Rational::from(10).pow(place));
        let error = error.map_or_else(unit, |error| error.to_rational());
        Ok(Self { value: value.to_rational(), error, last_place })
    }
}

impl ClaimedValue {
    /// The verdict, if all the `enclosure` gives the same.
    fn verdict(&self, enclosure: &Enclosure) -> Option<Verdict> {
        let [lower, upper] = enclosure.exact().each_ref().map(|end| end.clone() - &self.value);
        let nearest = lower.clone().max(-upper.clone()).max(Rational::new());
        let [best, worst] = [nearest, upper.max(-lower)].map(|distance| Verdict {
            holds: distance <= self.error,
            correct_digits: self.digits_within(&distance),
        });
        (best == worst).then_some(best)
    }

    /// The digits down to the last place whose unit is at least `distance`.
    fn digits_within(&self, distance: &Rational) -> u32 {
        if self.value == 0 {
            return 0;
        }
        let place = (*distance > 0).then(|| -leading_place(&distance.clone().recip()));
        let last = place.max(self.last_place);
        last.map_or(u32::MAX, |last| (leading_place(&self.value) + 1 - last).max(0).unsigned_abs())
    }

    /// Proves ever more digits, up to `most`, until they decide.
    fn judged<C>(
        &self,
        (options, most): (&Options, u32),
        prove: impl Fn(u32) -> Result<C, CertificateError>,
        verdict: impl Fn(&C) -> Option<Verdict>,
    ) -> Result<(C, Verdict), CertificateError> {
        let needed = self.digits_within(&self.error).max(self.digits_within(&Rational::new()));
        let needed = if needed == u32::MAX { 0 } else { needed + SPARE_DIGITS };
        let mut digits = options.stated_digits().unwrap_or(SPARE_DIGITS);
        loop {
            let certificate = prove(digits)?;
            if let Some(verdict) = verdict(&certificate) {
                return Ok((certificate, verdict));
            }
            if digits >= most {
                return Err(CertificateError::Undecided(most));
            }
            digits = if digits < needed { needed.min(8 * digits) } else { 2 * digits }.min(most);
        }
    }

    /// Proves or refutes that this is L_GL / r₀. The certificate has the digits of `options`, or as
    /// many more as the verdict needs.
    ///
    /// ```
    /// use blackstring::{ClaimedValue, Options};
    ///
    /// let (_, verdict) = "7.1712738".parse::<ClaimedValue>()?.judge_length(5, &Options::default())?;
    /// assert_eq!((verdict.holds, verdict.correct_digits), (false, 7));
    /// # Ok::<(), blackstring::certificate::CertificateError>(())
    /// ```
    pub fn judge_length(
        &self,
        dim: u32,
        options: &Options,
    ) -> Result<(Certificate, Verdict), CertificateError> {
        let prove = |digits| certify_with(dim, digits, options);
        self.judged((options, MAX_DIGITS), prove, |proof| self.verdict(proof.l_gl()))
    }

    /// The same for the largest growth rate at `k`. Where no mode grows, only a claim of 0 holds.
    pub fn judge_rate(
        &self,
        dim: u32,
        k: &Decimal,
        options: &Options,
    ) -> Result<(RateCertificate, Verdict), CertificateError> {
        let if_stable = Some(Verdict { holds: self.value == 0, correct_digits: 0 });
        self.judged(
            (options, MAX_RATE_DIGITS),
            |digits| certify_rate(dim, k, digits, options),
            |proof| proof.growth_rate().map_or(if_stable, |rate| self.verdict(rate)),
        )
    }
}
