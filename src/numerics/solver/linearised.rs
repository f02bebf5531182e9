//! A Jacobian with its preconditioner, and the steps that they give.

use std::f64::consts::LOG2_10;

use blackstring_precision::Real;

use super::preconditioner::Preconditioner;
use super::problem::{Jacobian, Operator, Problem};
use super::vectors::log10_size;
use super::{bicgstab, gmres};
use crate::error::{Result, SolverError};
use crate::run::{Control, Krylov, LinearPrecision};

/// How far u may move before the preconditioner is factored again.
const STALE_FACTORS: f64 = 0.1;
/// The digits that one linear solve can gain with an f64 preconditioner.
pub(super) const DIGITS_A_STEP: f64 = 10.0;

pub(super) struct Linearised<T> {
    jacobian: Jacobian<T>,
    pub preconditioner: Preconditioner,
    /// How far u has moved since each was made.
    jacobian_drift: f64,
    preconditioner_drift: f64,
    control: Control,
}

/// M⁻¹ F(u) = `direction` · 2^`exponent`, split so that f64 can hold it.
pub(super) struct Preconditioned {
    direction: Vec<f64>,
    exponent: i32,
    /// Of the largest entry.
    pub log10_size: f64,
}

/// J⁻¹ F(u), split in the same way.
pub(super) struct Step<T> {
    pub direction: Vec<T>,
    pub exponent: i32,
    pub log10_size: f64,
}

impl<T: Real> Linearised<T> {
    pub fn new(
        problem: &dyn Problem<T>,
        u: &[T],
        precision: LinearPrecision,
        control: &Control,
    ) -> Result<Self> {
        let cancel = &control.cancel;
        let jacobian = problem.jacobian(u, precision, cancel)?;
        let approximation = match &jacobian {
            Jacobian::F64(operator) => operator.approximation(),
            Jacobian::Working(operator) => operator.approximation(),
        };
        let preconditioner = Preconditioner::new(approximation, precision, cancel)?;
        Ok(Self {
            jacobian,
            preconditioner,
            jacobian_drift: 0.0,
            preconditioner_drift: 0.0,
            control: control.clone(),
        })
    }

    pub fn is_stale(&self) -> bool {
        self.preconditioner_drift > STALE_FACTORS
    }

    /// log₁₀ of how far u has moved since the Jacobian was made.
    pub fn log10_drift(&self) -> f64 {
        self.jacobian_drift.log10()
    }

    pub fn in_f64(&self) -> Option<&dyn Operator<f64>> {
        match &self.jacobian {
            Jacobian::F64(jacobian) => Some(jacobian.as_ref()),
            Jacobian::Working(_) => None,
        }
    }

    pub fn follow(&mut self, step: &Step<T>) {
        let size = 10f64.powf(step.log10_size);
        self.jacobian_drift += size;
        self.preconditioner_drift += size;
    }

    /// Renews the Jacobian if it is too old to gain `digits`.
    pub fn update(
        &mut self,
        problem: &dyn Problem<T>,
        u: &[T],
        linear: LinearPrecision,
        digits: f64,
    ) -> Result<()> {
        if self.log10_drift() > -digits - 3.0 {
            self.jacobian = problem.jacobian(u, linear, &self.control.cancel)?;
            self.jacobian_drift = 0.0;
        }
        Ok(())
    }

    pub fn precondition(&self, values: &[T]) -> Result<Preconditioned> {
        if !values.iter().all(T::is_finite) {
            return Err(SolverError::NotFinite.into());
        }
        // Logarithms are slow, and needed only past the range of f64.
        let most = match log10_size(values) {
            most if most.abs() < f64::from(f64::MAX_10_EXP - 1) => most,
            _ => values.iter().map(T::log10_abs).fold(f64::NEG_INFINITY, f64::max),
        };
        let exponent = if most.is_finite() { (most * LOG2_10) as i32 } else { 0 };
        let scaled = values.iter().map(|value| value.clone().ldexp(-exponent).to_f64());
        let direction = self.preconditioner.solve(scaled.collect());
        let log10_size = log10_size(&direction) + f64::from(exponent) / LOG2_10;
        if log10_size.is_nan() || log10_size == f64::INFINITY {
            return Err(SolverError::Preconditioner.into());
        }
        Ok(Preconditioned { direction, exponent, log10_size })
    }

    /// Subtracts J⁻¹ F from `u`, to `digits`.
    pub fn correct(
        &self,
        u: &mut [T],
        residual: &Preconditioned,
        digits: f64,
        krylov: Krylov,
    ) -> Result<Step<T>> {
        let (context, exponent) = (u[0].context(), residual.exponent);
        let direction = match &self.jacobian {
            Jacobian::F64(jacobian) => {
                widened(context, self.iterate((), jacobian.as_ref(), residual, digits, krylov)?)
            }
            Jacobian::Working(jacobian) => {
                self.iterate(context, jacobian.as_ref(), residual, digits, krylov)?
            }
        };
        u.iter_mut().zip(&direction).for_each(|(u, step)| *u -= step.clone().ldexp(exponent));
        let log10_size = log10_size(&direction) + f64::from(exponent) / LOG2_10;
        Ok(Step { direction, exponent, log10_size })
    }

    /// Preconditioning from the left makes the iteration's residual an estimate of the error.
    fn iterate<L: Real>(
        &self,
        context: L::Context,
        jacobian: &dyn Operator<L>,
        residual: &Preconditioned,
        digits: f64,
        krylov: Krylov,
    ) -> Result<Vec<L>> {
        let apply = |v: &[L]| {
            self.control.cancel.check()?;
            let product = jacobian.apply(v).into_iter().map(|entry| entry.to_f64()).collect();
            Ok(widened(context, self.preconditioner.solve(product)))
        };
        let b = widened(context, residual.direction.clone());
        let digits = digits.min(DIGITS_A_STEP);
        self.control.record(krylov);
        match krylov {
            Krylov::Bicgstab => bicgstab::solve(&apply, &b, digits),
            Krylov::Gmres => gmres::solve(&apply, &b, digits),
        }
    }
}

fn widened<T: Real>(context: T::Context, values: Vec<f64>) -> Vec<T> {
    values.into_iter().map(|value| T::from_real(context, &value)).collect()
}
