//! One point of a branch, from a rough solution to one with error bounds.

use std::marker::PhantomData;
use std::ops::Add;

use blackstring_precision::{Bits, Dual, Mp, Real, Scalar};

use super::checks::Checks;
use super::family::{Family, Parameter, Table, along_branch};
use super::fields::Fields;
use super::layout::Layout;
use super::quantities::Name;
use super::scheme::{Discretisation, Mesh, Refinement, Resolution};
use super::setting::Setting;
use super::summary::{Solved, SummaryOf};
use crate::accuracy::{Budget, Cost, Estimate, Ladder, Level, Residual, ascend, tenth_power};
use crate::error::{Result, SolverError};
use crate::numerics::solver::{Newton, largest};
use crate::numerics::spectral::Bases;
use crate::run::{Control, Precision, in_precision};

/// The digits that the tangent is solved to fewer than the solution, and that its bound has fewer.
pub(crate) const SLOPE_LOSS: f64 = 1.0;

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
    let point = Point { cost: PointCost::new(setting.dim, position), target, setting };
    let start = Rung { fields, digits, precision: Precision::F64, measured: None };
    let ((solved, expected_residue), _) =
        ascend(&point, setting.goal, (start, digits), &setting.control)?;
    solved.summary.checks.require_residue(&expected_residue).map(|()| solved)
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
        L::rounding_loss(dim, position, digits) + L::amplification(dim, position, digits)
    }

    fn cancelled_digits(&self) -> f64 {
        L::Family::cancelled_digits(self.dim, self.position)
    }

    fn forecast(&self, level: &Level) -> u64 {
        L::forecast(self.dim, self.position, level.digits).memory(level)
    }
}

struct Point<'a, L: Layout> {
    cost: PointCost<L>,
    target: &'a <L::Family as Family>::Target,
    setting: &'a Setting,
}

struct Rung<L: Layout> {
    fields: Fields<Mp, L>,
    /// The digits that its resolution and its iteration should give.
    digits: f64,
    precision: Precision,
    measured: Option<Measured<L>>,
}

/// What every rung has but the seed.
struct Measured<L: Layout> {
    /// The start of the next rung's tangent.
    tangent: Option<Fields<Mp, L>>,
    /// The slopes are derivatives in the position.
    quantities: Table<L::Family, Dual<Mp, 1>>,
    /// The zeroth law and the constraint, on a rung that may be reported.
    laws: Option<[Mp; 2]>,
    /// The digits that its resolution, its iteration and rounding should leave.
    digits: f64,
}

impl<L: Discretisation> Ladder for Point<'_, L> {
    type Rung = Rung<L>;
    type Grid = L;
    /// With the residue that was to be expected.
    type Outcome = (Solved<L>, Mp);

    fn cost(&self) -> &dyn Cost {
        &self.cost
    }

    fn grid(&self, below: &Rung<L>, level: &Level) -> Result<(L, u64)> {
        let refinement = Refinement {
            position: self.cost.position,
            digits: level.digits,
            final_digits: level.final_digits,
            known_digits: below.digits,
            strictly_finer: level.is_reported(),
        };
        let layout = L::refined(&below.fields, &refinement)?;
        let memory = layout.memory(level);
        Ok((layout, memory))
    }

    fn climb<T: Real>(
        &self,
        context: T::Context,
        below: &Rung<L>,
        layout: L,
        level: &Level,
        control: &Control,
    ) -> Result<Rung<L>> {
        let (&PointCost { dim, position, .. }, cancel) = (&self.cost, &control.cancel);
        let (bases, bits) = (Bases::<T>::new(context), Bits::new(level.precision.bits()));
        let length = T::from_decimal(context, self.setting.length.value());
        let guess = layout.resample(&Fields { length, ..below.fields.convert(context) }, &bases);
        cancel.check()?;
        let mesh = L::mesh(&guess, &bases);
        let parameter = match &self.setting.ln_mass {
            Some(value) => {
                Parameter { gauge: L::Family::LN_MASS, value: T::from_real(context, value) }
            }
            None => L::Family::parameter(self.target, context),
        };
        let (system, row) = mesh.system(&parameter, cancel)?;
        let newton = Newton {
            caution: L::Family::singular_loss(position),
            ..level.newton(L::amplification(dim, position, level.digits))
        };
        let share = if self.setting.has_slopes() { 0.5 } else { 0.9 };
        let mut converged =
            newton.solve(&system, guess.values(&bases), &control.part(0.1, share))?;

        let for_slopes = Newton { digits: newton.digits - SLOPE_LOSS, ..newton };
        let v = if self.setting.has_slopes() {
            let known = below.measured.as_ref().and_then(|below| below.tangent.as_ref());
            let known = known.and_then(|known| known.convert(context).padded(&layout));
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
            tangent,
            quantities: along_branch::<L::Family, T>(&quantities),
            laws: level.is_reported().then(|| mesh.laws(&u, cancel)).transpose()?,
            digits: digits.min(level.usable_digits),
        };
        Ok(Rung { fields, digits, precision: level.precision, measured: Some(measured) })
    }

    fn judge(
        &self,
        coarse: &Rung<L>,
        fine: &Rung<L>,
        control: &Control,
    ) -> Result<(Self::Outcome, f64)> {
        control.cancel.check()?;
        let outcome = self.compare(coarse, fine).ok_or(SolverError::NotFinite)?;
        let digits = L::Family::digits(&outcome.0.summary.quantities);
        Ok((outcome, digits))
    }
}

impl<L: Discretisation> Point<'_, L> {
    /// The tangent from a coarse grid. It falls outwards along the cone with the pinch, and so do the
    /// grid's errors. Those of the iteration do not, so that runs to the full digits.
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
        let unmoved = Newton { digits: f64::NEG_INFINITY, ..*newton };
        let mut at = unmoved.solve(&system, outline.values(bases), control)?;
        let tangent =
            outline.with_values(&newton.tangent(&system, &mut at, row, None, control)?, bases);
        Ok(tangent.padded(&solution.layout).ok_or(SolverError::NotFinite)?.values(bases))
    }

    fn compare(&self, coarse: &Rung<L>, fine: &Rung<L>) -> Option<(Solved<L>, Mp)> {
        let (old, new) = (coarse.measured.as_ref()?, fine.measured.as_ref()?);
        let (Setting { dim, length, remainder, .. }, [zeroth_law, constraint]) =
            (self.setting, new.laws.as_ref()?);
        let values = L::Family::map(&new.quantities, |of| of.value.clone());
        let bits = values[L::Family::PINCH].context();
        let residue = in_precision!(fine.precision, |T, context| {
            let [coarse, fine] = [coarse, fine].map(|rung| rung.fields.convert::<T>(context));
            Mp::from_real(bits, &L::residue(&coarse, &fine, &Bases::new(context)))
        });
        // One bound serves all: the change of any one quantity can pass through zero by chance.
        let change = |part: fn(&Dual<Mp, 1>) -> &Mp| {
            let of = |quantity| {
                let gap = part(&new.quantities[quantity]).clone() - part(&old.quantities[quantity]);
                gap / L::Family::scale(quantity, &values)
            };
            largest(bits, <L::Family as Family>::Quantity::all().map(of))
        };
        // The quantities go like a power of L, the D-th at the most.
        let [length, length_error] = length.parts::<Mp>(bits);
        let inherited = (length_error / length).mul_int(*dim as i32);
        let budget = |measured: Mp, digits: f64| {
            Budget { measured, inherited: inherited.clone(), modelled: tenth_power(bits, digits) }
                .total()
        };
        let bound = budget(change(|of| &of.value).larger(residue.clone()), new.digits);
        let slope_bound = Budget::derived(change(|of| &of.slopes[0]), Mp::int(bits, 0))
            .total()
            .larger(tenth_power::<Mp>(bits, -SLOPE_LOSS) * &bound);
        let estimates = |part: fn(&Dual<Mp, 1>) -> &Mp, bound: &Mp, remainder: Option<f64>| {
            <L::Family as Family>::Quantity::table(|quantity| {
                let has_limit = L::Family::COMMON.all().contains(&quantity);
                let left =
                    remainder.filter(|_| has_limit).map(|left| tenth_power::<Mp>(bits, -left));
                let error = L::Family::scale(quantity, &values) * bound;
                Estimate::new(
                    part(&new.quantities[quantity]),
                    &left.into_iter().fold(error, Mp::add),
                )
            })
        };
        let summary = SummaryOf {
            dim: *dim,
            scheme: L::SCHEME,
            target: self.target.clone(),
            precision: fine.precision,
            krylov: Some(self.setting.control.krylov_that_ran()),
            quantities: estimates(|of| &of.value, &bound, *remainder),
            slopes: self
                .setting
                .has_slopes()
                .then(|| estimates(|of| &of.slopes[0], &slope_bound, None)),
            checks: Checks::new::<L::Family>(
                *dim,
                &new.quantities,
                [zeroth_law, constraint, &residue],
            ),
            field_error: Residual::new(&bound),
        };
        let expected_residue = budget(change(|of| &of.value), old.digits);
        Some((Solved { summary, fields: fine.fields.clone() }, expected_residue))
    }
}
