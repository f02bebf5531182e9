//! A residual that follows small steps in a narrow type, so that the working type is seldom needed.
//!
//! For a step δ, F(u - δ) = F(u) - J(u - δ/2) δ + O(δ³), and the product needs only the digits
//! that are to be gained. Where these are few, the Jacobian that gave the step will do.

use blackstring_precision::{Dd, Real};

use super::linearised::{Linearised, Step};
use super::problem::Problem;
use crate::error::Result;
use crate::run::CancelToken;

/// log₁₀ of the most that the equations multiply δ² or δ³ by.
const NONLINEAR_FACTOR: f64 = 3.0;
/// The digits by which the doubt must lie below the residual that it goes into.
const CLEARANCE: f64 = 0.5;

pub(super) struct Running<T> {
    pub values: Vec<T>,
    /// log₁₀ of the error in the unknowns that the products may hide.
    pub log10_doubt: f64,
}

/// What a model says of rounding.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rounding {
    /// The digits of any type that it costs.
    pub lost_digits: f64,
    /// Past these digits the working type's own may show. Only a true residual measures that, and
    /// the bounds count on it.
    pub clear_digits: f64,
}

impl Rounding {
    /// Every residual is then in the working type.
    pub const UNKNOWN: Self = Self { lost_digits: f64::INFINITY, clear_digits: 0.0 };
}

/// A step that has been taken.
pub(super) struct Taken<'a, T> {
    pub step: &'a Step<T>,
    pub by: &'a Linearised<T>,
    /// log₁₀ of the error that it should leave, or of the least that matters.
    pub expected: f64,
    pub rounding: Rounding,
}

/// What the values are.
#[derive(Clone, Copy)]
pub(super) enum Of<'a, T> {
    /// F(u).
    Solution { u: &'a [T] },
    /// J(u) v - e, where e is 1 in `row`.
    Tangent { u: &'a [T], v: &'a [T], row: usize },
}

impl<T: Real> Running<T> {
    /// In the working type.
    pub fn new(problem: &dyn Problem<T>, of: Of<'_, T>, cancel: &CancelToken) -> Result<Self> {
        Ok(match of {
            Of::Solution { u } => Self::exact(problem.residual(u, cancel)?),
            Of::Tangent { u, v, row } => Self::less_unit(problem.variation(u, v, cancel)?, row),
        })
    }

    fn exact(values: Vec<T>) -> Self {
        Self { values, log10_doubt: f64::NEG_INFINITY }
    }

    pub fn less_unit(mut values: Vec<T>, row: usize) -> Self {
        values[row] = values[row].clone().add_int(-1);
        Self::exact(values)
    }

    /// The values after a step, in the narrowest type that leaves no doubt about them.
    pub fn after(
        mut self,
        problem: &dyn Problem<T>,
        of: Of<'_, T>,
        taken: &Taken<'_, T>,
        cancel: &CancelToken,
    ) -> Result<Self> {
        let Taken { step, by, expected, rounding: Rounding { lost_digits, clear_digits } } = *taken;
        let (size, context) = (step.log10_size, self.values[0].context());
        let (Of::Solution { u } | Of::Tangent { u, .. }) = of;
        let has_moved = matches!(of, Of::Solution { .. });
        let doubt = |digits: f64, log10_neglected: f64| {
            let own = size + (lost_digits - digits).max(log10_neglected + NONLINEAR_FACTOR);
            Some(own.max(self.log10_doubt).max(-clear_digits))
                .filter(|doubt| doubt + CLEARANCE <= expected)
        };
        let in_f64 = doubt(f64::digits(()), by.log10_drift()).zip(by.in_f64());
        let in_dd = doubt(Dd::digits(()), if has_moved { 2.0 * size } else { f64::NEG_INFINITY });
        let changes: Vec<Dd> = if let Some((doubt, jacobian)) = in_f64 {
            self.log10_doubt = doubt;
            let direction: Vec<f64> = step.direction.iter().map(T::to_f64).collect();
            jacobian.apply(&direction).iter().map(f64::to_dd).collect()
        } else if let Some(doubt) = in_dd.filter(|_| T::bits(context) > Dd::bits(())) {
            self.log10_doubt = doubt;
            let [mut middle, direction] =
                [u, &step.direction].map(|all| -> Vec<Dd> { all.iter().map(T::to_dd).collect() });
            if has_moved {
                middle
                    .iter_mut()
                    .zip(&direction)
                    .for_each(|(u, step_part)| *u += step_part.ldexp(step.exponent - 1));
            }
            problem.in_dd().variation(&middle, &direction, cancel)?
        } else {
            drop(self);
            return Self::new(problem, of, cancel);
        };
        for (value, change) in self.values.iter_mut().zip(&changes) {
            *value -= T::from_real(context, change).ldexp(step.exponent);
        }
        Ok(self)
    }
}
