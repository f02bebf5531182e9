//! A residual that is updated after small steps in a narrow type, so that the working type is seldom needed.
//!
//! For a step δ, F(u - δ) = F(u) - J(u - δ/2) δ + O(δ³), and the product needs only the digits
//! that are to be gained. Where these are few, the Jacobian that gave the step will do.

use blackstring_precision::{Dd, Real};

use super::linearised::{Linearised, Preconditioned, Step};
use super::problem::Problem;
use crate::error::Result;
use crate::run::CancelToken;

/// log₁₀ of the most that the equations multiply δ² or δ³ by.
const NONLINEAR_FACTOR: f64 = 3.0;
/// The digits by which the uncertainty must lie below the residual that it goes into.
const CLEARANCE: f64 = 0.5;

pub(super) struct UpdatedResidual<T> {
    pub values: Vec<T>,
    /// log₁₀ of the error in the unknowns that the products may hide.
    log10_uncertainty: f64,
}

/// What a model says of rounding.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rounding {
    /// The digits of any type that it costs.
    pub lost_digits: f64,
    /// Past these digits the working type's own rounding may show. An update would hide it from the
    /// bounds, so the residual is then computed anew.
    pub clear_digits: f64,
}

impl Rounding {
    /// Every residual is then in the working type.
    pub const UNKNOWN: Self = Self { lost_digits: f64::INFINITY, clear_digits: 0.0 };
}

/// A step that has been taken.
pub(super) struct TakenStep<'a, T> {
    pub step: &'a Step<T>,
    pub by: &'a Linearised<T>,
    /// log₁₀ of the error that it should leave, or of the least that matters.
    pub expected: f64,
    pub rounding: Rounding,
}

/// The iterate whose residual is taken.
#[derive(Clone, Copy)]
pub(super) enum Iterate<'a, T> {
    /// F(u).
    Solution { u: &'a [T] },
    /// J(u) v - b, where `b` lists the rows that are not zero.
    Linear { u: &'a [T], v: &'a [T], b: &'a [(usize, T)] },
}

impl<T: Real> UpdatedResidual<T> {
    /// In the working type.
    pub fn new(
        problem: &dyn Problem<T>,
        iterate: Iterate<'_, T>,
        cancel: &CancelToken,
    ) -> Result<Self> {
        Ok(match iterate {
            Iterate::Solution { u } => Self::exact(problem.residual(u, cancel)?),
            Iterate::Linear { u, v, b } => Self::less(problem.variation(u, v, cancel)?, b),
        })
    }

    fn exact(values: Vec<T>) -> Self {
        Self { values, log10_uncertainty: f64::NEG_INFINITY }
    }

    pub fn less(mut values: Vec<T>, b: &[(usize, T)]) -> Self {
        b.iter().for_each(|(row, value)| values[*row] -= value);
        Self::exact(values)
    }

    /// log₁₀ of the largest entry of these values, once they are preconditioned.
    pub fn with_uncertainty(&self, residual: &Preconditioned) -> f64 {
        residual.log10_size.max(self.log10_uncertainty)
    }

    /// The values after a step, in the narrowest type that is accurate enough.
    pub fn after(
        mut self,
        problem: &dyn Problem<T>,
        iterate: Iterate<'_, T>,
        taken: &TakenStep<'_, T>,
        cancel: &CancelToken,
    ) -> Result<Self> {
        let TakenStep { step, by, expected, rounding: Rounding { lost_digits, clear_digits } } =
            *taken;
        let (size, context) = (step.log10_size, self.values[0].context());
        let (Iterate::Solution { u } | Iterate::Linear { u, .. }) = iterate;
        let has_moved = matches!(iterate, Iterate::Solution { .. });
        let uncertainty = |digits: f64, log10_neglected: f64| {
            let own = size + (lost_digits - digits).max(log10_neglected + NONLINEAR_FACTOR);
            Some(own.max(self.log10_uncertainty).max(-clear_digits))
                .filter(|uncertainty| uncertainty + CLEARANCE <= expected)
        };
        let in_f64 = uncertainty(f64::digits(()), by.log10_drift()).zip(by.in_f64());
        let in_dd =
            uncertainty(Dd::digits(()), if has_moved { 2.0 * size } else { f64::NEG_INFINITY });
        let changes: Vec<Dd> = if let Some((uncertainty, jacobian)) = in_f64 {
            self.log10_uncertainty = uncertainty;
            let direction: Vec<f64> = step.direction.iter().map(T::to_f64).collect();
            jacobian.apply(&direction).iter().map(f64::to_dd).collect()
        } else if let Some(uncertainty) = in_dd.filter(|_| T::bits(context) > Dd::bits(())) {
            self.log10_uncertainty = uncertainty;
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
            return Self::new(problem, iterate, cancel);
        };
        for (value, change) in self.values.iter_mut().zip(&changes) {
            *value -= T::from_real(context, change).ldexp(step.exponent);
        }
        Ok(self)
    }
}
