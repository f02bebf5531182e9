//! Somebody's value of L_GL, of k_GL or of a growth rate, proved or refuted.

use std::str::FromStr;

use rug::Rational;
use serde::Serialize;

use crate::compare::claimed_quantity;
use crate::error::{Error, Result, shown};
use crate::written::{Range, Written, parse};

/// The digits by which a proof passes the claim, so that a second one is rarely needed.
const SPARE_DIGITS: u32 = 4;

/// A value with its allowed error, read like a cell of [`compare`](crate::compare).
///
/// `7.1713` may be off by one unit of its last digit, and `7.1713(5)` or `7.1713 ± 5e-4` by their
/// own error. A whole number, a fraction and a zero are exact.
///
/// A name may come first, as in `k_gl=0.876`: `l_gl`, `k_gl`, `k_gl^2` or `growth_rate`.
#[derive(Clone, Debug)]
pub struct ClaimedValue {
    number: Written,
    pub(super) of: Option<&'static str>,
}

/// What a proof says of a [`ClaimedValue`]. Both statements are proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Verdict {
    /// The name of the quantity that it was held against.
    pub of: &'static str,
    /// Whether the true value lies within its error, and it has a right digit or the true value is zero.
    pub holds: bool,
    /// How many of its digits are right.
    pub correct_digits: u32,
    /// Whether it fails only because its own error is so wide that no digit is right.
    #[serde(skip)]
    pub is_too_wide: bool,
    /// Another name, under which a false value that has none would hold.
    #[serde(skip)]
    pub holds_as: Option<&'static str>,
}

impl FromStr for ClaimedValue {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let refusal =
            |cause: &str| Error::BadInput(format!("the claim is \"{}\": {cause}", shown(text)));
        let (name, value) =
            text.split_once('=').map_or((None, text), |(name, value)| (Some(name), value));
        let unknown = || refusal("its name must be l_gl, k_gl, k_gl^2 or growth_rate");
        let of = name.map(|name| claimed_quantity(name).ok_or_else(unknown)).transpose()?;
        let number = parse(value).map_err(|cause| refusal(&cause))?;
        // No table is around it to say what a comma means.
        if number.mark.is_some_and(|mark| mark.is_comma && mark.may_be_thousands) {
            return Err(refusal("its comma could mark decimals or thousands"));
        }
        Ok(Self { number, of })
    }
}

impl ClaimedValue {
    /// The verdict, if all the `enclosure` of the quantity `of` gives the same. With none, the true
    /// value is zero. The `required` digits replace its own error.
    pub(super) fn verdict(
        &self,
        of: &'static str,
        enclosure: Option<Range>,
        required: Option<u32>,
    ) -> Option<Verdict> {
        let number = &self.number;
        let of_zero = Verdict {
            of,
            holds: number.allows_zero(),
            correct_digits: 0,
            is_too_wide: false,
            holds_as: None,
        };
        let Some([lower, upper]) = &enclosure else { return Some(of_zero) };
        let against = |truth: &Rational| {
            let lies_in = |[least, most]: Range| least <= *truth && *truth <= most;
            let holds = lies_in(number.allowed(required));
            Verdict {
                holds,
                correct_digits: number.right_digits(
                    &[truth.clone(), truth.clone()],
                    number.most_digits().max(required.unwrap_or(0)),
                ),
                is_too_wide: !holds
                    && required.is_none()
                    && !number.is_bare()
                    && lies_in(number.covered()),
                ..of_zero
            }
        };
        // The verdict only gets worse on either side of the claimed value.
        let best = against(&number.value.to_rational().clamp(lower, upper));
        [lower, upper].into_iter().all(|end| against(end) == best).then_some(best)
    }

    /// The digits to prove next, if these have left the verdict open.
    pub(super) fn next_digits(&self, digits: u32) -> u32 {
        let needed =
            if self.number.is_exact() { 0 } else { self.number.most_digits() + SPARE_DIGITS };
        if digits < needed { needed.min(8 * digits) } else { 2 * digits }
    }
}
