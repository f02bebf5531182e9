//! Continuation along a branch, in f64 and at a few digits.

use std::ops::ControlFlow::{Break, Continue};

use blackstring_precision::{Bits, Dual};

use super::family::{Family, Parameter, Table};
use super::fields::Fields;
use super::layout::Layout;
use super::refine::Seed;
use super::scheme::{Discretisation, Mesh};
use crate::accuracy::{Outcome, Task, run_attempts};
use crate::error::{Result, SolverError};
use crate::numerics::solver::Newton;
use crate::numerics::spectral::Bases;
use crate::physics::double_cone::DOUBLE_ROOT;
use crate::run::{Control, Stage};

/// The digits down to which the coefficients of a rough solution are not noise.
pub(crate) const SEED_DIGITS: f64 = 3.0;
/// A walk has arrived within this share of a step, or of half a unit of position.
const ARRIVAL: f64 = 2e-3;

type WalkEnd<L> = Parameter<<<L as Layout>::Family as Family>::ParameterKind, f64>;

/// A rough solution, with its derivative in the position.
#[derive(Clone)]
pub(crate) struct Walker<L: Layout> {
    fields: Fields<f64, L>,
    tangent: Fields<f64, L>,
    position: f64,
    /// The slopes are derivatives in the position.
    pub quantities: Table<L::Family, Dual<f64, 1>>,
}

impl<L: Discretisation> Walker<L> {
    /// The first point on the way to `goal`.
    pub fn start(dim: u32, length: f64, goal: WalkEnd<L>, control: &Control) -> Result<Self> {
        let position = L::start(dim, goal);
        Self::begin(dim, position, control, |digits| {
            L::first(dim, length, position, digits, control)
        })
    }

    /// The point of a known solution.
    pub fn resume(known: &Fields<f64, L>, position: f64, control: &Control) -> Result<Self> {
        let guess = |digits| Ok(L::predict([known; 2], [position; 2], digits, &Bases::new(())));
        Self::begin(known.dim, position, control, guess)
    }

    fn begin(
        dim: u32,
        position: f64,
        control: &Control,
        guess: impl Fn(f64) -> Result<Fields<f64, L>>,
    ) -> Result<Self> {
        let (bases, here) = (Bases::new(()), Self::at(position));
        let found = run_attempts(&Task::Begin(L::walk_digits(dim)), |attempt| {
            Self::correct(&guess(attempt.digits)?, here, position, &bases, control).map(Break)
        });
        found?.ok_or(SolverError::WalkTooLong.into())
    }

    fn at(position: f64) -> WalkEnd<L> {
        Parameter { kind: L::Family::POSITION, value: position }
    }

    pub fn seed(&self) -> Seed<L> {
        let fields = self.fields.convert(Bits::new(53));
        Seed { fields, position: self.position, digits: SEED_DIGITS }
    }

    fn correct(
        guess: &Fields<f64, L>,
        parameter: WalkEnd<L>,
        position: f64,
        bases: &Bases<f64>,
        control: &Control,
    ) -> Result<Self> {
        let (mesh, control) = (L::mesh(guess, bases), control.quiet());
        let (system, row) = mesh.system(&parameter, &control.cancel)?;
        // Near the uniform string, more digits are needed to tell the two branches apart.
        let extra_digits = L::Family::singular_loss(position);
        let digits = L::walk_digits(guess.dim) + extra_digits;
        // Above D = 10 a rough linear solve can throw a step far off, since the cone magnifies its residual.
        let of_cone = if guess.dim > DOUBLE_ROOT { 1.0 } else { 0.0 };
        let newton = |digits, rounding_digits| Newton {
            extra_digits: extra_digits + of_cone,
            ..Newton::new(digits, rounding_digits)
        };
        let mut converged =
            newton(digits, digits - 1.0).solve(&system, guess.values(bases), &control)?;
        let rough = newton((digits - 2.0).max(2.0), 1.0);
        let mut tangent = rough.tangent(&system, &mut converged, row, None, &control)?;
        let u = &converged.solution;
        let found = mesh.quantities(u, &tangent);
        L::Family::require_on_branch(&L::Family::map(&found, |of| of.value))?;
        let of_quantities = || L::Family::parameter_of(L::Family::POSITION, &found);
        let Dual { value: position, slopes: [rate] } =
            mesh.position(u, &tangent).unwrap_or_else(of_quantities);
        tangent.iter_mut().for_each(|slope| *slope /= rate);
        Ok(Self {
            fields: guess.with_values(u, bases),
            tangent: guess.with_values(&tangent, bases),
            position,
            quantities: L::Family::map(&found, |of| Dual { slopes: [of.slopes[0] / rate], ..*of }),
        })
    }

    /// Walks to `goal`, forwards or backwards. Its parameter must be monotonic on the way.
    pub fn advance(mut self, goal: WalkEnd<L>, control: &Control) -> Result<Self> {
        let (bases, dim, start) = (Bases::new(()), self.fields.dim, self.position);
        let arrived = run_attempts(&Task::Walk(L::walk_digits(dim)), |attempt| {
            let (from, aim) =
                (self.position, L::Family::aim_from(self.position, &self.quantities, goal));
            let [back, ahead] = L::strides(dim, from).map(|stride| stride * attempt.share());
            if (aim - from).abs() < ARRIVAL * back.min(0.5) {
                return Ok(Break(()));
            }
            let to = aim.max(from - back).min(from + ahead);
            let stage = Stage::Walking { to: L::Family::describe(to) };
            control.part((from - start) / (aim - start), 1.0).begin(stage)?;
            let guess =
                L::predict([&self.fields, &self.tangent], [from, to], attempt.digits, &bases);
            let parameter = if to == aim { goal } else { Self::at(to) };
            self = Self::correct(&guess, parameter, to, &bases, control)?;
            Ok(if to == aim { Break(()) } else { Continue(Outcome::Solved) })
        });
        arrived?.map(|()| self).ok_or(SolverError::WalkTooLong.into())
    }
}
