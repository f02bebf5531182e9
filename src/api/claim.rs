//! Somebody's value of L_GL or of a growth rate, proved or refuted.

use std::str::FromStr;

use blackstring_precision::Decimal;
use rug::Rational;
use serde::Serialize;

use super::proof::{certify_rate, certify_with, require_units_of_r0};
use crate::certificate::{
    Certificate, CertificateError, Enclosure, MAX_DIGITS, MAX_RATE_DIGITS, RateCertificate,
};
use crate::error::shown;
use crate::run::Options;
use crate::written::{Range, Written, parse};

/// The digits by which a proof passes the claim, so that a second one is rarely needed.
const SPARE_DIGITS: u32 = 4;

/// A value with its allowed error, read like a cell of [`compare`](crate::compare).
///
/// `7.1713` may be off by one unit of its last digit, and `7.1713(5)` or `7.1713 ± 5e-4` by their
/// own error. A whole number, a fraction and a zero are exact.
#[derive(Clone, Debug)]
pub struct ClaimedValue(Written);

/// What a proof says of a [`ClaimedValue`]. Both statements are proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Verdict {
    /// Whether the true value lies within its error, and it has a right digit or the true value is zero.
    pub holds: bool,
    /// How many of its digits are right.
    pub correct_digits: u32,
    /// Whether it fails only because its own error is so wide that no digit is right.
    #[serde(skip)]
    pub is_too_wide: bool,
}

impl FromStr for ClaimedValue {
    type Err = CertificateError;

    fn from_str(text: &str) -> Result<Self, CertificateError> {
        let refusal = |cause: &str| {
            CertificateError::BadArgument(format!("the claim is \"{}\": {cause}", shown(text)))
        };
        let number = parse(text).map_err(|cause| refusal(&cause))?;
        // No table is around it to say what a comma means.
        if number.mark.is_some_and(|mark| mark.is_comma && mark.may_be_thousands) {
            return Err(refusal("its comma could mark decimals or thousands"));
        }
        Ok(Self(number))
    }
}

impl ClaimedValue {
    /// The verdict, if all the `enclosure` gives the same.
    fn verdict(&self, enclosure: &Enclosure) -> Option<Verdict> {
        let (Self(number), [lower, upper]) = (self, enclosure.exact());
        let against = |truth: &Rational| {
            let lies_in = |[least, most]: Range| least <= *truth && *truth <= most;
            let holds = lies_in(number.allowed(None));
            Verdict {
                holds,
                correct_digits: number
                    .right_digits(&[truth.clone(), truth.clone()], number.most_digits()),
                is_too_wide: !holds && !number.is_bare() && lies_in(number.covered()),
            }
        };
        // The verdict only gets worse on either side of the claimed value.
        let best = against(&number.value.to_rational().clamp(lower, upper));
        [lower, upper].into_iter().all(|end| against(end) == best).then_some(best)
    }

    /// Proves ever more digits, up to `most`, until they decide.
    fn judged<C>(
        &self,
        (options, most): (&Options, u32),
        prove: impl Fn(u32) -> Result<C, CertificateError>,
        verdict: impl Fn(&C) -> Option<Verdict>,
    ) -> Result<(C, Verdict), CertificateError> {
        require_units_of_r0(options)?;
        let needed = if self.0.is_exact() { 0 } else { self.0.most_digits() + SPARE_DIGITS };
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
    /// assert_eq!((verdict.holds, verdict.correct_digits), (false, 6));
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

    /// The same for the largest growth rate at `k`. Where no mode grows, the rate is 0.
    pub fn judge_rate(
        &self,
        dim: u32,
        k: &Decimal,
        options: &Options,
    ) -> Result<(RateCertificate, Verdict), CertificateError> {
        let holds = self.0.allows_zero();
        let if_stable = Some(Verdict { holds, correct_digits: 0, is_too_wide: false });
        self.judged(
            (options, MAX_RATE_DIGITS),
            |digits| certify_rate(dim, k, digits, options),
            |proof| proof.growth_rate().map_or(if_stable, |rate| self.verdict(rate)),
        )
    }
}
