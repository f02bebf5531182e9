//! One point of the branch, from a rough solution to one with error bounds.

use std::marker::PhantomData;

use blackstring_precision::{Bits, Dual, Mp, Real, Scalar};

use super::walk::require_non_uniform;
use super::{Checks, Solution, Summary, Target};
use crate::accuracy::{
    Estimate, Goal, Ladder, Level, Options, Precision, Residual, SAFETY, in_precision, tenth_power,
};
use crate::error::Result;
use crate::physics::thermodynamics::{Quantities, Quantity, Reading};
use crate::physics::uniform::bifurcation_loss;
use crate::scheme::{Fields, Layout, Mesh, Refinement};
use crate::solver::{Newton, SolverError, largest};
use crate::spectral::Bases;

/// A solution to start from.
pub(super) struct Seed<L> {
    pub fields: Fields<Mp, L>,
    pub b0: f64,
    /// The digits that it has, as a solution at the target.
    pub digits: f64,
}

/// Refines `seed` to the goal, or as near as it can.
pub(super) fn refine<L: Layout>(
    seed: Seed<L>,
    target: &Target,
    length: &Estimate,
    goal: &Goal,
    options: &Options,
) -> Result<Solution> {
    let problem = Point { dim: seed.fields.dim, b0: seed.b0, target, length, layout: PhantomData };
    let start = Rung {
        fields: seed.fields,
        digits: seed.digits,
        precision: Precision::F64,
        measured: None,
    };
    let (solution, _) = goal.ascend(&problem, (start, seed.digits), options)?;
    solution.ok_or(SolverError::NotFinite.into())
}

struct Point<'a, L> {
    dim: u32,
    b0: f64,
    target: &'a Target,
    length: &'a Estimate,
    layout: PhantomData<L>,
}

struct Rung<L> {
    fields: Fields<Mp, L>,
    /// The digits that its resolution and its iteration should give.
    digits: f64,
    precision: Precision,
    measured: Option<Measured<L>>,
}

/// What every rung has but the seed.
struct Measured<L> {
    tangent: Fields<Mp, L>,
    /// The slopes are derivatives in b₀.
    quantities: Quantities<Dual<Mp, 1>>,
    checks: Option<Checks>,
    usable_digits: f64,
}

/// The quantities of a reading and their derivatives in b₀, in a type that rounds none of them.
pub(super) fn widened<T: Real>(d: i32, reading: &Reading<Dual<T, 1>>) -> Quantities<Dual<Mp, 1>> {
    let rate = &reading.waist[1].slopes[0];
    let widen = |value: &T| Mp::from_real(Bits::new(T::bits(rate.context()) + 32), value);
    let lift = |of: &Dual<T, 1>| Dual {
        value: widen(&of.value),
        slopes: [widen(&of.slopes[0]) / widen(rate)],
    };
    reading.map(lift).quantities(d)
}

/// What an error in the fields is multiplied by in a quantity.
pub(super) fn scale(quantity: Quantity, value: &Mp) -> Mp {
    match quantity {
        Quantity::Lambda => value.clone().mul_int(2).add_int(1).div_int(2),
        _ => value.abs(),
    }
}

impl<L: Layout> Ladder for Point<'_, L> {
    type Rung = Rung<L>;
    type Outcome = Option<Solution>;

    fn lost_digits(&self, digits: f64) -> f64 {
        L::rounding_loss(self.dim, self.b0, digits) + L::amplification(self.dim, self.b0, digits)
    }

    fn cancelled_digits(&self) -> f64 {
        // λ is about b₀ near the uniform string.
        (0.4 / self.b0).log10().max(0.0)
    }

    fn climb<T: Real>(
        &self,
        context: T::Context,
        below: &Rung<L>,
        level: &Level,
    ) -> Result<Rung<L>> {
        let bases = Bases::<T>::new(context);
        let mut old = below.fields.convert::<T>(context);
        old.length = T::from_decimal(context, self.length.value());
        let refinement = Refinement {
            b0: self.b0,
            digits: level.digits,
            final_digits: level.final_digits,
            known_digits: below.digits,
            strictly_finer: level.reported,
        };
        let layout = L::refined(&old, &refinement);
        layout.afford()?;
        let guess = layout.resample(&old, &bases);
        let mesh = L::mesh(&guess, &bases);
        let (system, row) = mesh.system(&self.target.parameter(context));
        let newton = Newton {
            caution: bifurcation_loss(self.b0),
            ..level.newton(L::amplification(self.dim, self.b0, level.digits))
        };
        let mut converged = newton.solve(&system, guess.values(&bases))?;

        let bits = Bits::new(level.precision.bits());
        let stored = |values: &[T]| guess.with_values(values, &bases).convert::<Mp>(bits);
        let fields = stored(&converged.solution);
        let known = below
            .measured
            .as_ref()
            .and_then(|below| below.tangent.convert(context).padded(&guess.layout));
        let for_slopes = Newton { digits: newton.digits - 1.0, ..newton };
        let v = for_slopes.tangent(
            &system,
            &mut converged,
            row,
            known.map(|known| known.values(&bases)),
        )?;
        // Measuring the series as they are stored lets a saved file give the same values again.
        let u = fields.convert(context).values(&bases);
        let reading = mesh.reading(&u, &v);
        require_non_uniform(reading.waist[1].value.to_f64(), reading.ln_ratio().value.to_f64())?;
        let measured = Measured {
            tangent: stored(&v),
            usable_digits: level.usable_digits,
            quantities: widened(guess.d(), &reading),
            checks: level.reported.then(|| Checks::measure(guess.d(), &mesh, &u, &reading)),
        };
        Ok(Rung {
            fields,
            digits: level.digits.min(-converged.log10_residual),
            precision: level.precision,
            measured: Some(measured),
        })
    }

    fn judge(&self, coarse: &Rung<L>, fine: &Rung<L>) -> (Option<Solution>, f64) {
        let solution = self.compare(coarse, fine);
        let digits = solution.as_ref().map_or(0.0, Solution::digits);
        (solution, digits)
    }
}

impl<L: Layout> Point<'_, L> {
    fn compare(&self, coarse: &Rung<L>, fine: &Rung<L>) -> Option<Solution> {
        let (old, new) = (coarse.measured.as_ref()?, fine.measured.as_ref()?);
        let bits = new.quantities.mass.value.context();
        let residue = in_precision!(fine.precision, |T, context| {
            let [coarse, fine] = [coarse, fine].map(|rung| rung.fields.convert::<T>(context));
            Mp::from_real(bits, &L::residue(&coarse, &fine, &Bases::new(context)))
        });
        // One bound serves all: the change of any one quantity can pass through zero by chance.
        let change = |part: fn(&Dual<Mp, 1>) -> &Mp| {
            let of = |(quantity, new): (Quantity, &Dual<Mp, 1>)| {
                (part(new).clone() - part(&old.quantities[quantity])) / scale(quantity, &new.value)
            };
            largest(bits, new.quantities.iter().map(of))
        };
        let [length, length_error] = self.length.parts::<Mp>(bits);
        // What a comparison can miss: the error of L, and what iteration and rounding have left.
        let shared = (length_error / length).mul_int(self.dim as i32)
            + tenth_power::<Mp>(bits, fine.digits.min(new.usable_digits)).mul_int(2);
        let bound = change(|of| &of.value).larger(residue.clone()).mul_int(SAFETY) + shared;
        let slope_bound =
            change(|of| &of.slopes[0]).mul_int(SAFETY).larger(bound.clone().mul_int(10));
        let estimates = |part: fn(&Dual<Mp, 1>) -> &Mp, bound: &Mp| {
            Quantities::from_fn(|quantity| {
                let of = &new.quantities[quantity];
                Estimate::new(part(of), &(scale(quantity, &of.value) * bound))
            })
        };
        let summary = Summary {
            dim: self.dim,
            scheme: L::SCHEME,
            target: self.target.clone(),
            precision: fine.precision,
            quantities: estimates(|of| &of.value, &bound),
            slopes: Some(estimates(|of| &of.slopes[0], &slope_bound)),
            checks: Checks { residue: Residual::new(&residue), ..new.checks.clone()? },
            field_error: Residual::new(&bound),
        };
        Some(Solution { summary, fields: L::wrap(fine.fields.clone()) })
    }
}
