//! Newton's method, with the residual in the working precision and the correction in f64.

use blackstring_precision::Real;

use super::linearised::{DIGITS_A_STEP, Linearised, Preconditioned, Step};
use super::problem::Problem;
use super::updated::{Iterate, Rounding, TakenStep, UpdatedResidual};
use crate::error::{Error, Result, SolverError};
use crate::run::{Control, Krylov, LinearPrecision, both};

const MOST_STEPS: usize = 120;
const MOST_STALLS: usize = 3;
/// The least gain in digits that counts as progress.
const PROGRESS: f64 = 0.25;
/// The digits by which the last step aims past the goal, so that no other has to follow it.
const OVERSHOOT: f64 = 0.3;
/// The digits that a step gains at least while the error is large.
const LEAST_EARLY_GAIN: f64 = 1.5;

/// The settings of an iteration.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Newton {
    /// It has converged when the preconditioned residual, an estimate of the error, is 10^-digits.
    pub digits: f64,
    /// A residual that stalls for good below 10^-`rounding_digits` is accepted.
    pub rounding_digits: f64,
    /// The digits that each linear solve gains beyond the usual, where the Jacobian is nearly singular.
    pub extra_digits: f64,
    /// If it is known, the residual after a small step is updated in a narrow type, not computed anew.
    pub rounding: Rounding,
    pub linear: LinearPrecision,
}

/// A solution, with the Jacobian and the factored preconditioner that linear solves there use.
pub(crate) struct Factored<T> {
    pub solution: Vec<T>,
    /// log₁₀ of the last preconditioned residual.
    pub log10_residual: f64,
    linearised: Linearised<T>,
    krylov: Krylov,
}

impl<T> Factored<T> {
    /// The solution and its residual. The linearisation, which is far larger, is freed.
    pub fn into_parts(self) -> (Vec<T>, f64) {
        (self.solution, self.log10_residual)
    }

    #[cfg(test)]
    pub fn factor_bytes(&self) -> usize {
        self.linearised.preconditioner.bytes()
    }
}

impl Newton {
    /// With linear solves in f64, for a problem that is well conditioned.
    pub fn new(digits: f64, rounding_digits: f64) -> Self {
        Self {
            digits,
            rounding_digits,
            extra_digits: 0.0,
            rounding: Rounding::UNKNOWN,
            linear: LinearPrecision::F64,
        }
    }

    /// Solves F(u) = 0. A guess that has converged already comes back as it is.
    pub fn solve<T: Real>(
        &self,
        problem: &dyn Problem<T>,
        mut u: Vec<T>,
        control: &Control,
    ) -> Result<Factored<T>> {
        let cancel = &control.cancel;
        let linearise = |u: &[T]| Linearised::new(problem, u, self.linear, control);
        let evaluate = |u: &[T]| UpdatedResidual::new(problem, Iterate::Solution { u }, cancel);
        let (updated, linearised) = both(|| evaluate(&u), || linearise(&u));
        let (mut updated, mut linearised) = (updated?, linearised?);
        let mut monitor = Monitor::new(self, control.krylov.unwrap_or(problem.krylov()), control);
        let log10_residual = loop {
            let mut residual = linearised.precondition(&updated.values)?;
            let size = updated.with_uncertainty(&residual);
            let Some(missing) = monitor.missing_digits(size)? else { break size };
            // An error of 10⁻ⁿ leaves 10⁻²ⁿ however well the linear system is solved.
            let useful = (0.5 - size).max(LEAST_EARLY_GAIN);
            let digits = (missing.min(useful) + self.extra_digits).min(DIGITS_A_STEP);
            if linearised.is_stale() {
                // The old factors go first, so that two sets are never held.
                drop(linearised);
                linearised = linearise(&u)?;
                residual = linearised.precondition(&updated.values)?;
            }
            linearised.update(problem, &u, self.linear, digits)?;
            let Some(step) = monitor.correct(&linearised, &mut u, &residual, digits)? else {
                break size;
            };
            linearised.follow(&step);
            let taken = self.taken(&step, &linearised, size - digits);
            updated = updated.after(problem, Iterate::Solution { u: &u }, &taken, cancel)?;
        };
        Ok(Factored { solution: u, log10_residual, linearised, krylov: monitor.krylov })
    }

    fn taken<'a, T>(
        &self,
        step: &'a Step<T>,
        by: &'a Linearised<T>,
        left: f64,
    ) -> TakenStep<'a, T> {
        let rounding = Rounding {
            lost_digits: self.rounding.lost_digits + self.extra_digits,
            ..self.rounding
        };
        TakenStep { step, by, expected: left.max(-self.digits), rounding }
    }

    /// Linearises at `u` and factors the preconditioner, without taking a step.
    pub fn factor<T: Real>(
        &self,
        problem: &dyn Problem<T>,
        u: Vec<T>,
        control: &Control,
    ) -> Result<Factored<T>> {
        Self { digits: f64::NEG_INFINITY, ..*self }.solve(problem, u, control)
    }

    /// The change of the solution with the value that `row` sets.
    pub fn tangent<T: Real>(
        &self,
        problem: &dyn Problem<T>,
        at: &mut Factored<T>,
        row: usize,
        guess: Option<Vec<T>>,
        control: &Control,
    ) -> Result<Vec<T>> {
        let unit = [(row, at.solution[0].constant(1))];
        Ok(self.solve_linear(problem, at, &unit, guess, control)?.0)
    }

    /// Solves J v = b in the working type, given the rows and values of b that are not zero. The
    /// factors in `at` serve any number of these. With v comes log₁₀ of its preconditioned residual.
    pub fn solve_linear<T: Real>(
        &self,
        problem: &dyn Problem<T>,
        at: &mut Factored<T>,
        b: &[(usize, T)],
        guess: Option<Vec<T>>,
        control: &Control,
    ) -> Result<(Vec<T>, f64)> {
        let (u, linearised, cancel) = (&at.solution, &mut at.linearised, &control.cancel);
        let zeros = || vec![u[0].constant(0); u.len()];
        let (mut updated, mut v) = match guess {
            Some(v) => (UpdatedResidual::new(problem, Iterate::Linear { u, v: &v, b }, cancel)?, v),
            None => (UpdatedResidual::less(zeros(), b), zeros()),
        };
        let mut monitor = Monitor::new(self, at.krylov, control);
        loop {
            let residual = linearised.precondition(&updated.values)?;
            let size = updated.with_uncertainty(&residual);
            let Some(digits) = monitor.missing_digits(size)? else { return Ok((v, size)) };
            linearised.update(problem, u, self.linear, digits)?;
            let Some(step) = monitor.correct(linearised, &mut v, &residual, digits)? else {
                return Ok((v, size));
            };
            let taken = self.taken(&step, linearised, size - digits);
            updated = updated.after(problem, Iterate::Linear { u, v: &v, b }, &taken, cancel)?;
        }
    }
}

/// Decides from the residuals whether an iteration goes on.
struct Monitor<'a> {
    settings: &'a Newton,
    control: &'a Control,
    krylov: Krylov,
    first: Option<f64>,
    least_size: f64,
    steps: usize,
    stalls: usize,
}

impl<'a> Monitor<'a> {
    fn new(settings: &'a Newton, krylov: Krylov, control: &'a Control) -> Self {
        let least_size = f64::INFINITY;
        Self { settings, control, krylov, first: None, least_size, steps: 0, stalls: 0 }
    }

    fn is_acceptable(&self, size: f64) -> bool {
        size <= -self.settings.rounding_digits
    }

    /// Above this a stall is the linear solve's, and another try may pass it.
    fn may_be_rounding(&self, size: f64) -> bool {
        size <= -self.settings.rounding.clear_digits
    }

    /// The digits that the next step should gain, or `None` when there is no more to gain. It goes
    /// by log₁₀ of the residual's largest entry.
    fn missing_digits(&mut self, size: f64) -> Result<Option<f64>> {
        let stalled = size > self.least_size - PROGRESS;
        let is_final = self.stalls == MOST_STALLS || self.may_be_rounding(size);
        if size <= -self.settings.digits || (stalled && is_final && self.is_acceptable(size)) {
            return Ok(None);
        }
        self.steps += 1;
        self.stalls += usize::from(stalled);
        // Near a bifurcation a small residual may rise for a step, and still converge.
        let diverges = size > self.least_size + 1.5 && size > -1.0;
        if self.stalls > MOST_STALLS || self.steps > MOST_STEPS || diverges {
            return Err(SolverError::Stagnation { log10_residual: size }.into());
        }
        self.least_size = self.least_size.min(size);
        let first = *self.first.get_or_insert(size);
        self.control.advance((first - self.least_size) / (first + self.settings.digits))?;
        Ok(Some((self.settings.digits + size + OVERSHOOT).clamp(2.0 * PROGRESS, DIGITS_A_STEP)))
    }

    /// Takes a step. A linear solve that stalls at a small residual, after others did not, ends the
    /// iteration: `None`. But unless rounding explains it, GMRES first takes over from BiCGSTAB.
    fn correct<T: Real>(
        &mut self,
        linearised: &Linearised<T>,
        u: &mut [T],
        residual: &Preconditioned,
        digits: f64,
    ) -> Result<Option<Step<T>>> {
        let log10_residual = residual.log10_size;
        let may_switch = self.krylov == Krylov::Bicgstab && self.control.krylov.is_none();
        let is_final = !may_switch || self.may_be_rounding(log10_residual);
        let may_end = self.steps > 1 && is_final && self.is_acceptable(log10_residual);
        match linearised.correct(u, residual, digits, self.krylov) {
            Err(Error::Solver(SolverError::Stagnation { .. })) if may_end => Ok(None),
            Err(Error::Solver(SolverError::Stagnation { .. } | SolverError::Breakdown))
                if may_switch =>
            {
                self.krylov = Krylov::Gmres;
                self.correct(linearised, u, residual, digits)
            }
            Err(Error::Solver(SolverError::Stagnation { .. })) => {
                Err(SolverError::Stagnation { log10_residual }.into())
            }
            other => other.map(Some),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicUsize;
    use std::sync::atomic::Ordering::Relaxed;

    use blackstring_precision::{Bits, Dd, Mp, Scalar};

    use super::*;
    use crate::numerics::solver::{Jacobian, Operator, Sparse};
    use crate::run::CancelToken;

    /// u² = c.
    struct Square(f64);

    struct Slope(f64);

    impl Operator<f64> for Slope {
        fn apply(&self, v: &[f64]) -> Vec<f64> {
            vec![self.0 * v[0]]
        }

        fn approximation(&self) -> Sparse {
            Sparse::from_rows(&[vec![(0, self.0)]], vec![0])
        }
    }

    impl<T: Real> Problem<T> for Square {
        fn residual(&self, u: &[T], _: &CancelToken) -> Result<Vec<T>> {
            Ok(vec![u[0].square() - T::from_real(u[0].context(), &self.0)])
        }

        fn variation(&self, u: &[T], v: &[T], _: &CancelToken) -> Result<Vec<T>> {
            Ok(vec![u[0].times(&v[0]).mul_int(2)])
        }

        fn in_dd(&self) -> &dyn Problem<Dd> {
            self
        }

        fn jacobian(&self, u: &[T], _: LinearPrecision, _: &CancelToken) -> Result<Jacobian<T>> {
            Ok(Jacobian::F64(Box::new(Slope(2.0 * u[0].to_f64()))))
        }
    }

    fn root<T: Real>(iterate: f64, guess: T, digits: f64) -> Result<Factored<T>> {
        Newton::new(digits, digits).solve(&Square(iterate), vec![guess], &Control::default())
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

    /// eᵘ = 3, counting the residuals that it is asked for in MPFR.
    struct Counted(AtomicUsize);

    impl<T: Real> Problem<T> for Counted {
        fn residual(&self, u: &[T], _: &CancelToken) -> Result<Vec<T>> {
            self.0.fetch_add(1, Relaxed);
            Ok(vec![u[0].exp().add_int(-3)])
        }

        fn variation(&self, u: &[T], v: &[T], _: &CancelToken) -> Result<Vec<T>> {
            Ok(vec![u[0].exp() * &v[0]])
        }

        fn in_dd(&self) -> &dyn Problem<Dd> {
            self
        }

        fn jacobian(&self, u: &[T], _: LinearPrecision, _: &CancelToken) -> Result<Jacobian<T>> {
            Ok(Jacobian::F64(Box::new(Slope(u[0].to_f64().exp()))))
        }
    }

    #[test]
    fn narrow_steps_spare_residuals_and_hide_no_error() {
        let three = Mp::int(Bits::new(448), 3);
        for digits in (20..=130).step_by(5).map(f64::from) {
            let [plain, narrow] = [f64::INFINITY, 3.0].map(|lost_digits| {
                let rounding = Rounding { lost_digits, clear_digits: 131.0 };
                let newton = Newton { rounding, ..Newton::new(digits, digits) };
                let (problem, control) = (Counted(0.into()), Control::default());
                let found = newton.solve(&problem, vec![three.constant(1)], &control).unwrap();
                assert!((found.solution[0].clone() - three.ln()).log10_abs() < -digits);
                problem.0.into_inner()
            });
            assert!(narrow < plain, "{narrow} and {plain} residuals for {digits} digits");
        }
    }

    /// (-u₁, u₀) = (1, 0). Every real BiCGSTAB breaks down on a quarter turn.
    struct Turn;

    impl Operator<f64> for Turn {
        fn apply(&self, v: &[f64]) -> Vec<f64> {
            vec![-v[1], v[0]]
        }

        fn approximation(&self) -> Sparse {
            Sparse::from_rows(&[vec![(0, 1.0)], vec![(1, 1.0)]], vec![0, 1])
        }
    }

    impl<T: Real> Problem<T> for Turn {
        fn residual(&self, u: &[T], _: &CancelToken) -> Result<Vec<T>> {
            Ok(vec![(-u[1].clone()).add_int(-1), u[0].clone()])
        }

        fn variation(&self, _: &[T], v: &[T], _: &CancelToken) -> Result<Vec<T>> {
            Ok(vec![-v[1].clone(), v[0].clone()])
        }

        fn in_dd(&self) -> &dyn Problem<Dd> {
            self
        }

        fn jacobian(&self, _: &[T], _: LinearPrecision, _: &CancelToken) -> Result<Jacobian<T>> {
            Ok(Jacobian::F64(Box::new(Self)))
        }
    }

    #[test]
    fn gmres_takes_over_from_a_broken_bicgstab_unless_that_was_asked_for() {
        let solve = |control: &Control| Newton::new(10.0, 10.0).solve(&Turn, vec![0.0; 2], control);
        let mut control = Control::default().for_one_result();
        assert_eq!(solve(&control).unwrap().solution, [0.0, -1.0]);
        assert_eq!(control.krylov_that_ran(), Krylov::Gmres);
        control.krylov = Some(Krylov::Bicgstab);
        assert!(matches!(solve(&control), Err(Error::Solver(SolverError::Breakdown))));
    }

    /// The steps that are asked for, given log₁₀ of each residual's largest entry.
    fn steps(clear_digits: f64, residuals: &[f64]) -> usize {
        let rounding = Rounding { lost_digits: 0.0, clear_digits };
        let (newton, control) =
            (Newton { rounding, ..Newton::new(25.0, 10.0) }, Control::default());
        let mut monitor = Monitor::new(&newton, Krylov::Gmres, &control);
        let goes_on = |size: &&f64| monitor.missing_digits(**size).unwrap().is_some();
        residuals.iter().take_while(goes_on).count()
    }

    #[test]
    fn a_stall_is_accepted_at_once_only_where_rounding_explains_it() {
        assert_eq!(steps(14.0, &[-15.0; 9]), 1);
        assert_eq!(steps(24.0, &[-15.0; 9]), 1 + MOST_STALLS);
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
