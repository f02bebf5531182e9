//! The bounds and the checks of a solution, from two resolutions.

use std::ops::Add;

use blackstring_precision::{Dual, Mp, Real, Scalar};

use super::checks::Checks;
use super::family::{Family, Table};
use super::fields::Fields;
use super::layout::Layout;
use super::quantities::Name;
use super::scheme::Interpolation;
use super::setting::Setting;
use super::summary::{Solved, SummaryOf};
use crate::accuracy::{Budget, Estimate, Residual, tenth_power};
use crate::error::{Result, SolverError};
use crate::numerics::solver::largest;
use crate::numerics::spectral::Bases;
use crate::run::{Precision, in_precision};

/// The tangent is solved to this many digits fewer than the solution, and its bound is as much wider.
pub(crate) const SLOPE_LOSS: f64 = 1.0;

/// Quantities with their derivatives in the position.
pub(crate) type Sloped<F> = Table<F, Dual<Mp, 1>>;

/// What one resolution gives.
pub(crate) struct Measured<L: Layout> {
    pub fields: Fields<Mp, L>,
    pub precision: Precision,
    pub quantities: Sloped<L::Family>,
    /// The same as the fields give them, if `quantities` have another source.
    pub from_fields: Option<Sloped<L::Family>>,
    /// The zeroth law and the constraint, on a grid that may be reported.
    pub laws: Option<[Mp; 2]>,
    /// The digits that its resolution, its iteration and rounding should leave.
    pub digits: f64,
}

/// The finer of two solutions, with its bounds.
pub(crate) struct Bounded<L: Layout> {
    pub solved: Solved<L>,
    /// The bound of the fields, before it is rounded.
    pub bound: Mp,
    /// The change of the fields that the change of the quantities leads one to expect.
    expected_residue: Mp,
}

impl<L: Interpolation> Bounded<L> {
    /// `other_change` is a relative change between the two that the bound must cover too.
    pub fn new(
        [old, new]: [&Measured<L>; 2],
        other_change: Option<Mp>,
        target: &<L::Family as Family>::Target,
        Setting { dim, length, remainder, control, .. }: &Setting,
    ) -> Result<Self> {
        let [zeroth_law, constraint] = new.laws.as_ref().ok_or(SolverError::NotFinite)?;
        let values = L::Family::map(&new.quantities, |of| of.value.clone());
        let bits = values[L::Family::PINCH].context();
        let residue = in_precision!(new.precision, |T, context| {
            let [coarse, fine] = [old, new].map(|of| of.fields.convert::<T>(context));
            Mp::from_real(bits, &L::residue(&coarse, &fine, &Bases::new(context)))
        });
        // One bound serves all: the change of any one quantity can pass through zero by chance.
        let change = |[old, new]: [&Sloped<L::Family>; 2], part: fn(&Dual<Mp, 1>) -> &Mp| {
            let of = |of| (part(&new[of]).clone() - part(&old[of])) / L::Family::scale(of, &values);
            largest(bits, <L::Family as Family>::Quantity::all().map(of))
        };
        let both = [&old.quantities, &new.quantities];
        // `verify` reads the quantities off the fields, so the bound has to cover that way too.
        let read = old.from_fields.as_ref().zip(new.from_fields.as_ref()).map(Into::into);
        let changes = [both].into_iter().chain(read).map(|pair| change(pair, |of| &of.value));
        let moved = largest(bits, changes.chain(other_change));
        // The quantities go like a power of L, the D-th at the most.
        let [length, length_error] = length.parts::<Mp>(bits);
        let inherited = (length_error / length).mul_int(*dim as i32);
        let budget = |measured: Mp, digits: f64| {
            Budget { measured, inherited: inherited.clone(), modelled: tenth_power(bits, digits) }
                .total()
        };
        let bound = budget(moved.clone().larger(residue.clone()), new.digits);
        let slope_bound = Budget::derived(change(both, |of| &of.slopes[0]), Mp::int(bits, 0))
            .total()
            .larger(tenth_power::<Mp>(bits, -SLOPE_LOSS) * &bound);
        let estimates = |part: fn(&Dual<Mp, 1>) -> &Mp, bound: &Mp| {
            <L::Family as Family>::Quantity::table(|quantity| {
                let has_limit = L::Family::COMMON.all().contains(&quantity);
                // In many dimensions mass and tension are small, and so is what is left of them.
                let size = values[quantity].abs().smaller(Mp::int(bits, 1));
                let left = remainder.clone().filter(|_| has_limit).map(|left| left * size);
                let error =
                    left.into_iter().fold(L::Family::scale(quantity, &values) * bound, Mp::add);
                Estimate::new(part(&new.quantities[quantity]), &error)
            })
        };
        let checked = new.from_fields.as_ref().unwrap_or(&new.quantities);
        let summary = SummaryOf {
            dim: *dim,
            scheme: L::SCHEME,
            target: target.clone(),
            precision: new.precision,
            krylov: Some(control.krylov_that_ran()),
            quantities: estimates(|of| &of.value, &bound),
            slopes: remainder.is_none().then(|| estimates(|of| &of.slopes[0], &slope_bound)),
            checks: Checks::new::<L::Family>(*dim, checked, [zeroth_law, constraint, &residue]),
            field_error: Residual::new(&bound),
        };
        let solved = Solved { summary, fields: new.fields.clone() };
        Ok(Self { solved, bound, expected_residue: budget(moved, old.digits) })
    }

    /// With the digits that its bounds cover.
    pub fn with_digits(self) -> (Self, f64) {
        let digits = L::Family::digits(&self.solved.summary.quantities);
        (self, digits)
    }

    /// Fails if the fields changed by far more than the quantities did.
    pub fn checked(self) -> Result<Solved<L>> {
        self.solved.summary.checks.require_residue(&self.expected_residue).map(|()| self.solved)
    }
}
