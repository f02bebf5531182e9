//! What a written number claims, and how many of its digits are right.

use rug::Rational;

use crate::accuracy::{leading_place, power_of_ten};
use crate::solution::Exact;

/// The least and the greatest value.
pub(crate) type Range = [Rational; 2];

/// A decimal point or comma.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DecimalMark {
    pub is_comma: bool,
    /// As in 1,000 and 1.000.
    pub may_be_thousands: bool,
}

/// What a number may be off by.
#[derive(Clone, Debug)]
pub(super) enum Accuracy {
    /// A whole number, a fraction or a zero.
    Exact,
    /// One unit of its last digit.
    LastDigit,
    /// As in 1.2345(6).
    Error(Rational),
    /// The error that Mathematica's mark gives, as in 1.5`20.
    Precision(Rational),
}

#[derive(Clone, Debug)]
pub(crate) struct Written {
    pub value: Exact,
    /// The power of ten of its last digit. A fraction has none.
    pub(super) last_place: Option<i32>,
    pub(super) accuracy: Accuracy,
    pub mark: Option<DecimalMark>,
}

impl Written {
    /// The same value with an error from elsewhere, such as another column.
    pub fn with_error(self, error: Rational) -> Self {
        Self { accuracy: Accuracy::Error(error), ..self }
    }

    /// Whether it has an error in brackets, or after ±.
    pub fn has_error(&self) -> bool {
        matches!(self.accuracy, Accuracy::Error(_))
    }

    /// Whether only its last digit says what it may be off by.
    pub fn is_bare(&self) -> bool {
        matches!(self.accuracy, Accuracy::LastDigit)
    }

    pub fn is_exact(&self) -> bool {
        self.error() == 0
    }

    /// What it says that it may be off by.
    pub fn error(&self) -> Rational {
        match (&self.accuracy, self.last_place) {
            (Accuracy::Error(error) | Accuracy::Precision(error), _) => error.clone(),
            (Accuracy::LastDigit, Some(place)) => power_of_ten(place),
            _ => Rational::new(),
        }
    }

    /// The smaller of that error and a unit of its last digit.
    pub fn resolution(&self) -> Rational {
        self.last_place.map(power_of_ten).into_iter().fold(self.error(), Rational::min)
    }

    /// Its significant digits down to the place of `unit`. A unit of zero leaves all.
    fn digits_down_to(&self, unit: &Rational) -> u32 {
        match self.value.to_rational() {
            value if value == 0 => 0,
            _ if *unit == 0 => u32::MAX,
            value => (leading_place(&value) + 1 - leading_place(unit)).max(0).unsigned_abs(),
        }
    }

    /// The significant digits that it claims.
    pub fn length(&self) -> u32 {
        self.digits_down_to(&self.error())
    }

    /// The significant digits that it shows or claims, and so the most that can be right.
    pub fn most_digits(&self) -> u32 {
        self.digits_down_to(&self.resolution())
    }

    /// The values against which it has `digits` right: those within 10^-`digits` of it, relatively.
    /// Its first digit and its last are also right within one unit.
    fn right_to(&self, digits: u32) -> Range {
        let value = self.value.to_rational();
        let size = value.clone().abs();
        let shown = self.last_place.map(|place| self.digits_down_to(&power_of_ten(place)));
        let is_rounded = digits == 1 || (shown == Some(digits) && !self.is_exact());
        let error = match size != 0 && is_rounded {
            true => power_of_ten(leading_place(&size) + 1 - digits as i32),
            false => power_of_ten(-(digits as i32)) * &size,
        };
        // One unit below 1e2 is 9e1, and not zero.
        let least = match size != 0 && digits == 1 {
            true => (size.clone() - &error).max(error.clone() * 9u32 / 10u32),
            false => size.clone() - &error,
        };
        let most = size + error;
        if value < 0 { [-most, -least] } else { [least, most] }
    }

    /// The values that its own error covers, however wide that is.
    pub fn covered(&self) -> Range {
        let value = self.value.to_rational();
        [value.clone() - self.error(), value + self.error()]
    }

    /// Whether it holds for a quantity that vanishes. Zero has no digit that it could have right.
    pub fn allows_zero(&self) -> bool {
        let [least, most] = self.covered();
        !self.is_bare() && least <= 0 && most >= 0
    }

    /// The values against which it passes: within its error, and with a right digit. The `required`
    /// digits replace its error, unless it is exact.
    pub fn allowed(&self, required: Option<u32>) -> Range {
        if let Some(digits) = required.filter(|_| !self.is_exact()) {
            return self.right_to(digits);
        }
        let ([least, most], [low, high]) = (self.covered(), self.right_to(1));
        [least.max(low), most.min(high)]
    }

    /// The digits, up to `most`, that it has right against every value of the `truth`.
    pub fn right_digits(&self, truth: &Range, most: u32) -> u32 {
        let value = self.value.to_rational();
        if value == 0 {
            return 0;
        }
        let distance = (value.clone() - &truth[0]).max(truth[1].clone() - &value);
        if distance == 0 {
            return most;
        }
        let relative = leading_place(&(value / distance)).max(0).unsigned_abs().min(most);
        let [least, greatest] = self.right_to(relative + 1);
        let has_one_more = relative < most && least <= truth[0] && truth[1] <= greatest;
        relative + u32::from(has_one_more)
    }
}
