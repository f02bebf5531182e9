//! The steps of an integration, and the limits on their cost.

use rug::Rational;
use serde::Deserialize;

use crate::certificate::error::CertificateError;
use crate::certificate::limits::within;

/// How to take one step. A poor hint can make a proof fail, but never makes a false one succeed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Hint {
    /// The step has the length h = 2^`log2_length`.
    pub log2_length: i32,
    /// The number of coefficients of the polynomial.
    pub terms: u32,
    /// The coefficients are multiples of 2^-`bits`.
    pub bits: i32,
}

/// The interval r = h (a + s), 0 ≤ s ≤ 1, with a whole number a.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    /// a.
    pub offset: u32,
    pub hint: Hint,
}

/// The most steps of an integration, and the largest `log2_length`.
#[derive(Clone, Copy)]
pub struct StepLimits {
    pub steps: usize,
    pub log2_length: i32,
}

impl Step {
    /// Lays the steps end to end from r = 1, and refuses hints past the limits.
    pub fn chain(hints: &[Hint], limits: StepLimits) -> Result<Vec<Self>, CertificateError> {
        within("the number of steps", hints.len(), 1..=limits.steps)?;
        let mut steps = Vec::new();
        let mut r = Rational::from(1);
        for &hint in hints {
            within("a step's log2_length", hint.log2_length, -12..=limits.log2_length)?;
            within("a step's number of terms", hint.terms, 2..=20_000)?;
            within("a step's number of bits", hint.bits, 0..=36_000)?;
            let offset = r >> hint.log2_length;
            let Some(offset) = offset.numer().to_u32().filter(|_| offset.is_integer()) else {
                return Err(CertificateError::Malformed(format!(
                    "step {} does not start at a multiple of its length",
                    steps.len() + 1
                )));
            };
            let step = Self { offset, hint };
            r = step.end();
            steps.push(step);
        }
        Ok(steps)
    }

    pub fn length(&self) -> Rational {
        Rational::from(1) << self.hint.log2_length
    }

    pub fn start(&self) -> Rational {
        self.length() * self.offset
    }

    pub fn end(&self) -> Rational {
        self.start() + self.length()
    }

    pub fn starts_on_horizon(&self) -> bool {
        self.start() == 1
    }
}
