//! One point of a branch, from a rough solution to one with error bounds.

use std::marker::PhantomData;

use blackstring_precision::{Bits, Mp, Real};

use super::bounds::{Bounded, Measured, SLOPE_LOSS};
use super::family::{Family, Parameter, along_branch};
use super::fields::Fields;
use super::layout::Layout;
use super::scheme::{Discretisation, Mesh, Refinement, Resolution};
use super::setting::Setting;
use super::summary::Solved;
use crate::accuracy::{Cost, Level, Refinable, refine_to_goal};
use crate::error::{Result, SolverError};
use crate::numerics::solver::Newton;
use crate::numerics::spectral::Bases;
use crate::run::Control;

/// The digits of the grid that gives a limit its tangent.
const OUTLINE_DIGITS: f64 = 6.0;

/// A solution to start from.
pub(crate) struct Seed<L> {
    pub fields: Fields<Mp, L>,
    pub position: f64,
    /// The digits that it has, as a solution at the target.
    pub digits: f64,
}

/// Refines `seed` to the goal, or as near as it can.
pub(crate) fn refine<L: Discretisation>(
    seed: Seed<L>,
    target: &<L::Family as Family>::Target,
    setting: &Setting,
) -> Result<Solved<L>> {
    let Seed { fields, position, digits } = seed;
    let point = PointProblem { cost: PointCost::new(setting.dim, position), target, setting };
    let start = PointSolution { digits, tangent: None, found: Found::Seed(fields) };
    refine_to_goal(&point, setting.goal, (start, digits), &setting.control)?.0.checked()
}

/// What a point costs, in digits and in memory.
pub(crate) struct PointCost<L> {
    dim: u32,
    position: f64,
    layout: PhantomData<L>,
}

impl<L> PointCost<L> {
    pub fn new(dim: u32, position: f64) -> Self {
        Self { dim, position, layout: PhantomData }
    }
}

impl<L: Resolution> Cost for PointCost<L> {
    fn lost_digits(&self, digits: f64) -> f64 {
        let Self { dim, position, .. } = *self;
        L::rounding_loss(dim, position, digits) + L::amplification(dim, position)
    }

    fn cancelled_digits(&self) -> f64 {
        L::Family::cancelled_digits(self.dim, self.position)
    }

    fn forecast(&self, level: &Level) -> u64 {
        L::forecast(self.dim, self.position, level.digits).memory(level)
    }
}

struct PointProblem<'a, L: Layout> {
    cost: PointCost<L>,
    target: &'a <L::Family as Family>::Target,
    setting: &'a Setting,
}

struct PointSolution<L: Layout> {
    found: Found<L>,
    /// The start of the next grid's tangent.
    tangent: Option<Fields<Mp, L>>,
    /// The digits that its resolution and its iteration should give.
    digits: f64,
}

enum Found<L: Layout> {
    Seed(Fields<Mp, L>),
    Solved(Measured<L>),
}

impl<L: Layout> PointSolution<L> {
    fn fields(&self) -> &Fields<Mp, L> {
        let (Found::Seed(fields) | Found::Solved(Measured { fields, .. })) = &self.found;
        fields
    }
}

impl<L: Discretisation> Refinable for PointProblem<'_, L> {
    type Solution = PointSolution<L>;
    type Grid = L;
    type Outcome = Bounded<L>;

    fn cost(&self) -> &dyn Cost {
        &self.cost
    }

    fn grid(&self, below: &PointSolution<L>, level: &Level) -> Result<(L, u64)> {
        let refinement = Refinement {
            position: self.cost.position,
            digits: level.digits,
            final_digits: level.final_digits,
            known_digits: below.digits,
            strictly_finer: level.is_reported(),
        };
        let layout = L::refined(below.fields(), &refinement)?;
        let memory = layout.memory(level);
        Ok((layout, memory))
    }

    fn solve_on<T: Real>(
        &self,
        context: T::Context,
        below: &PointSolution<L>,
        layout: L,
        level: &Level,
        control: &Control,
    ) -> Result<PointSolution<L>> {
        let (&PointCost { dim, position, .. }, cancel) = (&self.cost, &control.cancel);
        let (bases, bits) = (Bases::<T>::new(context), Bits::new(level.precision.bits()));
        let length = T::from_decimal(context, self.setting.length.value());
        let guess = layout.resample(&Fields { length, ..below.fields().convert(context) }, &bases);
        cancel.check()?;
        let mesh = L::mesh(&guess, &bases);
        let parameter = match &self.setting.ln_mass {
            Some(value) => {
                Parameter { kind: L::Family::LN_MASS, value: T::from_real(context, value) }
            }
            None => L::Family::parameter(self.target, context),
        };
        let (system, row) = mesh.system(&parameter, cancel)?;
        let newton = Newton {
            extra_digits: L::Family::singular_loss(position),
            ..level.newton(L::amplification(dim, position))
        };
        let share = if self.setting.has_slopes() { 0.5 } else { 0.9 };
        let mut converged =
            newton.solve(&system, guess.values(&bases), &control.part(0.1, share))?;

        let for_slopes = Newton { digits: newton.digits - SLOPE_LOSS, ..newton };
        let v = if self.setting.has_slopes() {
            let known =
                below.tangent.as_ref().and_then(|known| known.convert(context).padded(&layout));
            let (known, control) =
                (known.map(|known| known.values(&bases)), control.part(share, 0.9));
            Some(for_slopes.tangent(&system, &mut converged, row, known, &control)?)
        } else {
            None
        };
        let (u, log10_residual) = converged.into_parts();
        drop(system);

        let stored = |values: &[T]| {
            cancel.check().map(|()| guess.with_values(values, &bases).convert::<Mp>(bits))
        };
        let (fields, tangent) = (stored(&u)?, v.as_deref().map(stored).transpose()?);
        // Measuring the series as they are stored lets a saved file give the same values again.
        let solution = fields.convert(context);
        let u = solution.values(&bases);
        let v = match v {
            Some(v) => v,
            None if level.is_reported() => {
                self.outlined_tangent(&solution, &for_slopes, &bases, &control.quiet())?
            }
            None => vec![T::int(context, 0); u.len()],
        };
        cancel.check()?;
        let quantities = mesh.quantities(&u, &v);
        L::Family::require_on_branch(&L::Family::map(&quantities, |of| of.value.to_f64()))?;
        let digits = level.digits.min(-log10_residual);
        let measured = Measured {
            fields,
            precision: level.precision,
            from_fields: None,
            quantities: along_branch::<L::Family, T>(&quantities),
            laws: level.is_reported().then(|| mesh.laws(&u, cancel)).transpose()?,
            digits: digits.min(level.usable_digits),
        };
        Ok(PointSolution { found: Found::Solved(measured), tangent, digits })
    }

    fn compare(
        &self,
        coarse: &PointSolution<L>,
        fine: &PointSolution<L>,
        control: &Control,
    ) -> Result<(Self::Outcome, f64)> {
        control.cancel.check()?;
        let (Found::Solved(old), Found::Solved(new)) = (&coarse.found, &fine.found) else {
            return Err(SolverError::NotFinite.into());
        };
        Bounded::new([old, new], None, self.target, self.setting).map(Bounded::with_digits)
    }
}

impl<L: Discretisation> PointProblem<'_, L> {
    /// The tangent at a limit, for the first law alone. A coarse grid serves, since the tangent and
    /// that grid's errors both shrink with the pinch. The iteration's errors do not, so it runs in full.
    fn outlined_tangent<T: Real>(
        &self,
        solution: &Fields<T, L>,
        newton: &Newton,
        bases: &Bases<T>,
        control: &Control,
    ) -> Result<Vec<T>> {
        let refinement = Refinement {
            position: self.cost.position,
            digits: OUTLINE_DIGITS,
            final_digits: OUTLINE_DIGITS,
            known_digits: newton.digits,
            strictly_finer: false,
        };
        let outline = L::refined(solution, &refinement)?.resample(solution, bases);
        let parameter = L::Family::parameter(self.target, bases.context);
        let (system, row) = L::mesh(&outline, bases).system(&parameter, &control.cancel)?;
        let mut at = newton.factor(&system, outline.values(bases), control)?;
        let tangent =
            outline.with_values(&newton.tangent(&system, &mut at, row, None, control)?, bases);
        Ok(tangent.padded(&solution.layout).ok_or(SolverError::NotFinite)?.values(bases))
    }
}
