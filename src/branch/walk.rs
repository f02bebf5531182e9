//! Continuation along the branch, in f64 and at a few digits.

use blackstring_precision::{Bits, Dual};

use super::refine::Seed;
use crate::accuracy::Options;
use crate::error::{Error, Result};
use crate::physics::thermodynamics::Reading;
use crate::physics::uniform::bifurcation_loss;
use crate::scheme::{Fields, Layout, Mesh, Parameter};
use crate::solver::{Newton, SolverError};
use crate::spectral::Bases;

/// The digits down to which the coefficients of a rough solution are not noise.
const SEED_DIGITS: f64 = 3.0;
/// The b₀ up to which the threshold mode is a good enough guess.
const FIRST_B0: f64 = 0.1;
/// How often a step may be halved.
const MOST_FAILURES: u32 = 6;
const MOST_STEPS: usize = 400;

/// A rough solution, with its derivative in b₀.
#[derive(Clone)]
pub(super) struct Walker<L> {
    pub fields: Fields<f64, L>,
    tangent: Fields<f64, L>,
    /// The slopes are derivatives in b₀.
    pub reading: Reading<Dual<f64, 1>>,
}

/// Fails unless the waist is thinner than the bulge by about as much as b₀ says.
pub(super) fn require_non_uniform(b0: f64, ln_ratio: f64) -> std::result::Result<(), SolverError> {
    if b0 > 0.0 && ln_ratio > 0.02 * b0 { Ok(()) } else { Err(SolverError::FellOntoUniform) }
}

impl<L: Layout> Walker<L> {
    /// The first point, no further along than `goal`.
    pub fn start(dim: u32, length: f64, goal: Parameter<f64>) -> Result<Self> {
        let bases = Bases::new(());
        // ln(1 + 2λ) is between b₀ and 3b₀ here.
        let b0 = match goal {
            Parameter::Waist(b0) => b0,
            Parameter::Ratio(ratio) => ratio / 2.0,
        }
        .min(FIRST_B0);
        let attempt = |digits| {
            let guess = L::first_guess(dim, length, b0, digits, &bases)?;
            Self::correct(&guess, Parameter::Waist(b0), b0, &bases)
        };
        // There is no step to halve, but a finer grid has another preconditioner.
        (1..4).fold(attempt(L::walk_digits(dim)), |found, more| {
            found.or_else(|_| attempt(L::walk_digits(dim) + f64::from(more)))
        })
    }

    /// The point of a known solution.
    pub fn resume(solution: &Fields<f64, L>, b0: f64) -> Result<Self> {
        let bases = Bases::new(());
        let guess = L::predict([solution; 2], [b0; 2], L::walk_digits(solution.dim), &bases);
        Self::correct(&guess, Parameter::Waist(b0), b0, &bases)
    }

    pub fn b0(&self) -> f64 {
        self.reading.waist[1].value
    }

    pub fn seed(&self) -> Seed<L> {
        Seed { fields: self.fields.convert(Bits::new(53)), b0: self.b0(), digits: SEED_DIGITS }
    }

    fn correct(
        guess: &Fields<f64, L>,
        parameter: Parameter<f64>,
        b0: f64,
        bases: &Bases<f64>,
    ) -> Result<Self> {
        let mesh = L::mesh(guess, bases);
        let (system, row) = mesh.system(&parameter);
        // Even a rough solution has to show how it departs from the uniform string.
        let caution = bifurcation_loss(b0);
        let digits = L::walk_digits(guess.dim) + caution;
        let newton = Newton { caution, ..Newton::new(digits, digits - 1.0) };
        let mut converged = newton.solve(&system, guess.values(bases))?;
        let rough = Newton { digits: (digits - 2.0).max(2.0), rounding_digits: 1.0, ..newton };
        let mut tangent = rough.tangent(&system, &mut converged, row, None)?;
        let u = &converged.solution;
        let rate = mesh.reading(u, &tangent).waist[1].slopes[0];
        tangent.iter_mut().for_each(|slope| *slope /= rate);
        let reading = mesh.reading(u, &tangent);
        require_non_uniform(reading.waist[1].value, reading.ln_ratio().value)?;
        Ok(Self {
            fields: guess.with_values(u, bases),
            tangent: guess.with_values(&tangent, bases),
            reading,
        })
    }

    /// The b₀ at which the tangent meets `goal`.
    pub fn aim(&self, goal: Parameter<f64>) -> f64 {
        match goal {
            Parameter::Waist(b0) => b0,
            Parameter::Ratio(ratio) => {
                let here = self.reading.ln_ratio();
                self.b0() + (ratio - here.value) / here.slopes[0]
            }
        }
    }

    /// Walks to `goal`, forwards or backwards, halving a step that fails.
    pub fn advance(mut self, goal: Parameter<f64>, options: &Options) -> Result<Self> {
        let (bases, dim) = (Bases::new(()), self.fields.dim);
        let mut failures = 0_u32;
        for _ in 0..MOST_STEPS {
            let (from, aim) = (self.b0(), self.aim(goal));
            if (aim - from).abs() < 1e-3 * from.min(1.0) {
                return Ok(self);
            }
            let stride = L::stride(dim, from) / f64::from(1 << failures);
            let to = aim.clamp((from - stride).max(from / 2.0), from + stride);
            let parameter = if to == aim { goal } else { Parameter::Waist(to) };
            L::admit(dim, to)?;
            options
                .announce(format_args!("walking the branch: beta_c = {:.1e}", (-2.0 * to).exp()));
            let digits = L::walk_digits(dim) + f64::from(failures / 2);
            let guess = L::predict([&self.fields, &self.tangent], [from, to], digits, &bases);
            match Self::correct(&guess, parameter, to, &bases) {
                Ok(next) if to == aim => return Ok(next),
                Ok(next) => (self, failures) = (next, failures.saturating_sub(1)),
                Err(Error::Solver(_)) if failures < MOST_FAILURES => failures += 1,
                Err(error) => return Err(error),
            }
        }
        Err(SolverError::Stagnation { log10_residual: 0.0 }.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_return_to_the_uniform_string_is_an_error() {
        assert_eq!(require_non_uniform(0.1, 0.25), Ok(()));
        for (b0, ln_ratio) in [(0.1, 1e-9), (0.0, 0.0), (0.1, -0.25), (0.1, f64::NAN)] {
            assert_eq!(require_non_uniform(b0, ln_ratio), Err(SolverError::FellOntoUniform));
        }
    }
}
