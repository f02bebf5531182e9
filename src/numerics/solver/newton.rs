//! Newton's method, with the residual in the working precision and the correction in f64.

use std::f64::consts::LOG2_10;

use blackstring_precision::Real;
use rayon::prelude::*;

use super::preconditioner::Preconditioner;
use super::problem::{Jacobian, Operator, Problem, largest};
use super::{bicgstab, gmres};
use crate::error::{Error, Result, SolverError};
use crate::run::{CancelToken, Control, LinearPrecision, both};

const MOST_STEPS: usize = 120;
const ENTRIES_A_TASK: usize = 2048;
const MOST_STALLS: usize = 3;
/// The digits that one linear solve can gain with an f64 preconditioner.
const DIGITS_A_STEP: f64 = 10.0;
/// The least gain in digits that counts as progress.
const PROGRESS: f64 = 0.25;
/// How far u may move before the preconditioner is factored again.
const STALE_FACTORS: f64 = 0.1;

/// The settings of an iteration.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Newton {
    /// It has converged when the preconditioned residual, an estimate of the error, is 10^-digits.
    pub digits: f64,
    /// A residual that stalls below 10^-`rounding_digits` has met rounding, and is accepted.
    pub rounding_digits: f64,
    /// The digits that each linear solve gains beyond the usual, where the Jacobian is nearly singular.
    pub caution: f64,
    pub linear: LinearPrecision,
}

/// A converged iteration, with the linearisation that further solves can use.
pub(crate) struct Converged<T> {
    pub solution: Vec<T>,
    /// log₁₀ of the last preconditioned residual.
    pub log10_residual: f64,
    linearised: Linearised<T>,
}

impl<T> Converged<T> {
    /// The solution and its residual. The linearisation, which is far larger, is freed.
    pub fn into_parts(self) -> (Vec<T>, f64) {
        (self.solution, self.log10_residual)
    }
}

struct Linearised<T> {
    jacobian: Jacobian<T>,
    preconditioner: Preconditioner,
    /// How far u has moved since the Jacobian, and since the preconditioner, was made.
    drift: [f64; 2],
    has_outliers: bool,
    cancel: CancelToken,
}

/// M⁻¹ F(u) = `direction` · 2^`exponent`, split so that f64 can hold it.
struct Residual {
    direction: Vec<f64>,
    exponent: i32,
    log10_size: f64,
}

impl Newton {
    /// With BiCGSTAB in f64, for a problem that is well conditioned.
    pub fn new(digits: f64, rounding_digits: f64) -> Self {
        Self { digits, rounding_digits, caution: 0.0, linear: LinearPrecision::F64 }
    }

    /// Solves F(u) = 0. A guess that has converged already comes back as it is.
    pub fn solve<T: Real>(
        &self,
        problem: &dyn Problem<T>,
        mut u: Vec<T>,
        control: &Control,
    ) -> Result<Converged<T>> {
        let cancel = &control.cancel;
        let linearise = |u: &[T]| Linearised::new(problem, u, self.linear, cancel);
        let (values, linearised) = both(|| problem.residual(&u, cancel), || linearise(&u));
        let (mut values, mut linearised) = (values?, linearised?);
        let mut watch = Watch::new(self, control);
        loop {
            let residual = linearised.precondition(values)?;
            let Some(missing) = watch.missing_digits(&residual)? else {
                let log10_residual = residual.log10_size;
                return Ok(Converged { solution: u, log10_residual, linearised });
            };
            // An error of 10⁻ⁿ leaves 10⁻²ⁿ however well the linear system is solved.
            let digits =
                (missing.min(0.5 - residual.log10_size).max(1.5) + self.caution).min(DIGITS_A_STEP);
            let residual = if linearised.drift[1] > STALE_FACTORS {
                // The old factors go first, so that two sets are never held.
                drop(linearised);
                linearised = linearise(&u)?;
                linearised.precondition(problem.residual(&u, cancel)?)?
            } else {
                linearised.update(problem, &u, self.linear, digits)?;
                residual
            };
            let Some(step) =
                watch.excuse(linearised.correct(&mut u, &residual, digits), &residual)?
            else {
                return Ok(Converged {
                    solution: u,
                    log10_residual: residual.log10_size,
                    linearised,
                });
            };
            linearised.drift = linearised.drift.map(|drift| drift + step);
            values = problem.residual(&u, cancel)?;
        }
    }

    /// Solves J v = e, where e is 1 in `row`: the change of the solution with that row's value.
    pub fn tangent<T: Real>(
        &self,
        problem: &dyn Problem<T>,
        at: &mut Converged<T>,
        row: usize,
        guess: Option<Vec<T>>,
        control: &Control,
    ) -> Result<Vec<T>> {
        let (u, linearised) = (&at.solution, &mut at.linearised);
        linearised.update(problem, u, self.linear, self.digits.min(DIGITS_A_STEP))?;
        let variation = |v: &Vec<T>| problem.variation(u, v, &control.cancel);
        let zeros = || vec![u[0].constant(0); u.len()];
        let mut values = guess.as_ref().map_or_else(|| Ok(zeros()), variation)?;
        let mut v = guess.unwrap_or_else(zeros);
        let mut watch = Watch::new(self, control);
        loop {
            values[row] -= u[0].constant(1);
            let residual = linearised.precondition(values)?;
            let Some(digits) = watch.missing_digits(&residual)? else { return Ok(v) };
            if watch.excuse(linearised.correct(&mut v, &residual, digits), &residual)?.is_none() {
                return Ok(v);
            }
            values = variation(&v)?;
        }
    }
}

/// Judges the true residuals of an iteration.
struct Watch<'a> {
    settings: &'a Newton,
    control: &'a Control,
    first: Option<f64>,
    least: f64,
    steps: usize,
    stalls: usize,
}

impl<'a> Watch<'a> {
    fn new(settings: &'a Newton, control: &'a Control) -> Self {
        Self { settings, control, first: None, least: f64::INFINITY, steps: 0, stalls: 0 }
    }

    /// The digits that the next step should gain, or `None` when there is no more to gain.
    fn missing_digits(&mut self, residual: &Residual) -> Result<Option<f64>> {
        let size = residual.log10_size;
        let stalled = size > self.least - PROGRESS;
        if size <= -self.settings.digits || (stalled && size <= -self.settings.rounding_digits) {
            return Ok(None);
        }
        self.steps += 1;
        self.stalls += usize::from(stalled);
        // Near a bifurcation a small residual may rise for a step, and still converge.
        let diverges = size > (self.least + 1.5).max(-1.0);
        if self.stalls > MOST_STALLS || self.steps > MOST_STEPS || diverges {
            return Err(SolverError::Stagnation { log10_residual: size }.into());
        }
        self.least = self.least.min(size);
        let first = *self.first.get_or_insert(size);
        self.control.advance((first - self.least) / (first + self.settings.digits))?;
        Ok(Some((self.settings.digits + size + 0.5).clamp(1.0, DIGITS_A_STEP)))
    }

    /// A linear solve that stalls at a small residual, after others did not, has met rounding: `None`.
    fn excuse(&self, step: Result<f64>, residual: &Residual) -> Result<Option<f64>> {
        let log10_residual = residual.log10_size;
        let is_rounding = self.steps > 1 && log10_residual <= -self.settings.rounding_digits;
        match step {
            Err(Error::Solver(SolverError::Stagnation { .. })) => match is_rounding {
                true => Ok(None),
                false => Err(SolverError::Stagnation { log10_residual }.into()),
            },
            other => other.map(Some),
        }
    }
}

impl<T: Real> Linearised<T> {
    fn new(
        problem: &dyn Problem<T>,
        u: &[T],
        precision: LinearPrecision,
        cancel: &CancelToken,
    ) -> Result<Self> {
        let jacobian = problem.jacobian(u, precision, cancel)?;
        let approximation = match &jacobian {
            Jacobian::F64(operator) => operator.approximation(),
            Jacobian::Working(operator) => operator.approximation(),
        };
        let preconditioner = Preconditioner::new(approximation, cancel)?;
        Ok(Self {
            jacobian,
            preconditioner,
            drift: [0.0; 2],
            has_outliers: problem.has_outliers(),
            cancel: cancel.clone(),
        })
    }

    /// Renews the Jacobian if it is too old to gain `digits`.
    fn update(
        &mut self,
        problem: &dyn Problem<T>,
        u: &[T],
        linear: LinearPrecision,
        digits: f64,
    ) -> Result<()> {
        if self.drift[0].log10() > -digits - 3.0 {
            self.jacobian = problem.jacobian(u, linear, &self.cancel)?;
            self.drift[0] = 0.0;
        }
        Ok(())
    }

    fn precondition(&self, values: Vec<T>) -> Result<Residual> {
        if !values.iter().all(T::is_finite) {
            return Err(SolverError::NotFinite.into());
        }
        let most = values
            .par_iter()
            .with_min_len(ENTRIES_A_TASK)
            .map(T::log10_abs)
            .reduce(|| f64::NEG_INFINITY, f64::max);
        let exponent = if most.is_finite() { (most * LOG2_10) as i32 } else { 0 };
        let scaled = values
            .into_par_iter()
            .with_min_len(ENTRIES_A_TASK)
            .map(|value| value.ldexp(-exponent).to_f64());
        let direction = self.preconditioner.solve(scaled.collect());
        let size = largest((), direction.iter().copied());
        if !size.is_finite() {
            return Err(SolverError::Preconditioner.into());
        }
        Ok(Residual {
            direction,
            exponent,
            log10_size: size.log10() + f64::from(exponent) / LOG2_10,
        })
    }

    /// Subtracts J⁻¹ F from `u`, and returns the size of that step.
    fn correct(&self, u: &mut [T], residual: &Residual, digits: f64) -> Result<f64> {
        let context = u[0].context();
        let step = match &self.jacobian {
            Jacobian::F64(jacobian) => {
                widened(context, &self.krylov((), jacobian.as_ref(), residual, digits)?)
            }
            Jacobian::Working(jacobian) => {
                self.krylov(context, jacobian.as_ref(), residual, digits)?
            }
        };
        let size = largest((), step.iter().map(T::to_f64)).ldexp(residual.exponent);
        u.iter_mut().zip(step).for_each(|(u, step)| *u -= step.ldexp(residual.exponent));
        Ok(size)
    }

    /// Preconditioning from the left makes BiCGSTAB's residual an estimate of the error.
    fn krylov<L: Real>(
        &self,
        context: L::Context,
        jacobian: &dyn Operator<L>,
        residual: &Residual,
        digits: f64,
    ) -> Result<Vec<L>> {
        let apply = |v: &[L]| {
            self.cancel.check()?;
            let product = jacobian.apply(v).iter().map(L::to_f64).collect();
            Ok(widened(context, &self.preconditioner.solve(product)))
        };
        let b = widened(context, &residual.direction);
        match self.has_outliers {
            true => gmres::solve(apply, &b, digits),
            false => bicgstab::solve(apply, &b, digits),
        }
    }
}

fn widened<T: Real>(context: T::Context, values: &[f64]) -> Vec<T> {
    values.iter().map(|value| T::from_real(context, value)).collect()
}

#[cfg(test)]
mod tests {
    use blackstring_precision::{Bits, Mp, Scalar};

    use super::*;
    use crate::numerics::solver::Sparse;

    /// u² = c.
    struct Square(f64);

    struct Slope(f64);

    impl Operator<f64> for Slope {
        fn apply(&self, v: &[f64]) -> Vec<f64> {
            vec![self.0 * v[0]]
        }

        fn approximation(&self) -> Sparse {
            Sparse { rows: vec![vec![(0, self.0)]], sites: vec![0] }
        }
    }

    impl<T: Real> Problem<T> for Square {
        fn residual(&self, u: &[T], _: &CancelToken) -> Result<Vec<T>> {
            Ok(vec![u[0].square() - T::from_real(u[0].context(), &self.0)])
        }

        fn variation(&self, u: &[T], v: &[T], _: &CancelToken) -> Result<Vec<T>> {
            Ok(vec![u[0].times(&v[0]).mul_int(2)])
        }

        fn jacobian(&self, u: &[T], _: LinearPrecision, _: &CancelToken) -> Result<Jacobian<T>> {
            Ok(Jacobian::F64(Box::new(Slope(2.0 * u[0].to_f64()))))
        }
    }

    fn root<T: Real>(of: f64, guess: T, digits: f64) -> Result<Converged<T>> {
        Newton::new(digits, digits).solve(&Square(of), vec![guess], &Control::default())
    }

    #[test]
    fn corrections_in_f64_reach_digits_below_its_range() {
        let two = Mp::int(Bits::new(1500), 2);
        let mut converged = root(2.0, two.constant(1), 400.0).unwrap();
        assert!((converged.solution[0].clone() - two.sqrt()).log10_abs() < -399.0);
        let (newton, control) = (Newton::new(400.0, 400.0), Control::default());
        let slope = newton.tangent(&Square(2.0), &mut converged, 0, None, &control).unwrap();
        assert!((slope[0].times(&two.sqrt()).mul_int(2).add_int(-1)).log10_abs() < -398.0);
    }

    #[test]
    fn a_converged_guess_comes_back_as_it_is() {
        let guess = 2.0 + 1e-13;
        assert_eq!(root(4.0, guess, 10.0).unwrap().solution, [guess]);
    }

    #[test]
    fn no_root_is_stagnation_and_a_nan_is_not_finite() {
        assert!(matches!(
            root(-1.0, 0.7, 10.0),
            Err(Error::Solver(SolverError::Stagnation { .. }))
        ));
        assert!(matches!(root(f64::NAN, 0.7, 10.0), Err(Error::Solver(SolverError::NotFinite))));
    }
}
