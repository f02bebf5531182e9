//! The bounds and the checks of a string from its series, by two orders and two resolutions.

use blackstring_precision::{Bits, Dual, Mp, Real, Scalar};

use super::layout::Polar;
use crate::accuracy::{Budget, Estimate, Level, Residual, tenth_power};
use crate::continuation::{
    Checks, Equations, Family, Fields, Interpolation, Layout, Mesh, Name, Setting, Solved,
    SummaryOf, along_branch,
};
use crate::error::Result;
use crate::family::string::family::Strings;
use crate::family::string::quantities::{Quantities, Quantity};
use crate::family::string::target::Target;
use crate::numerics::solver::largest;
use crate::numerics::spectral::Bases;
use crate::run::{CancelToken, Precision, in_precision};

/// A slope's bound is at least this many times that of the quantities, as with Newton's method.
const SLOPE_FACTOR: i32 = 10;

/// Quantities with their slopes in b₀.
type Sloped = Quantities<Dual<Mp, 1>>;

/// What one order and one resolution give.
pub(super) struct Reading {
    pub fields: Fields<Mp, Polar>,
    /// The sums of the series, and the same quantities as the sampled fields give them.
    pub summed: Sloped,
    sampled: Sloped,
    /// The zeroth law and the constraint, where it may be reported.
    laws: Option<[Mp; 2]>,
    /// The digits that its order, its resolution and rounding should leave.
    pub digits: f64,
    precision: Precision,
}

impl Reading {
    pub fn new<T: Real>(
        (fields, tangent): (Fields<Mp, Polar>, &Fields<T, Polar>),
        summed: Sloped,
        level: &Level,
        bases: &Bases<T>,
        cancel: &CancelToken,
    ) -> Result<Self> {
        let (mesh, u) = (Polar::mesh(tangent, bases), fields.convert(bases.context).values(bases));
        cancel.check()?;
        Ok(Self {
            sampled: along_branch::<Strings, T>(&mesh.quantities(&u, &tangent.values(bases))),
            laws: level.is_reported().then(|| mesh.laws(&u, cancel)).transpose()?,
            digits: level.digits.min(level.usable_digits),
            precision: level.precision,
            fields,
            summed,
        })
    }
}

/// The finer solution with its bounds, and the residue that was to be expected.
pub(super) fn compare(
    [old, new]: [&Reading; 2],
    target: &Target,
    Setting { dim, length, control, .. }: &Setting,
) -> Option<(Solved<Polar>, Mp)> {
    let ([zeroth_law, constraint], bits) =
        (new.laws.as_ref()?, Bits::new(new.precision.bits() + 64));
    let values = Strings::map(&new.summed, |of| of.value.clone());
    let residue = in_precision!(new.precision, |T, context| {
        let [coarse, fine] = [old, new].map(|of| of.fields.convert::<T>(context));
        Mp::from_real(bits, &Polar::residue(&coarse, &fine, &Bases::new(context)))
    });
    let change = |[old, new]: [&Sloped; 2], part: fn(&Dual<Mp, 1>) -> &Mp| {
        let of = |of| (part(&new[of]).clone() - part(&old[of])) / Strings::scale(of, &values);
        largest(bits, Quantity::all().map(of))
    };
    // `verify` reads the quantities off the fields, so the bound has to cover that way too.
    let summed = [&old.summed, &new.summed];
    let mut moved =
        change(summed, |of| &of.value).larger(change([&old.sampled, &new.sampled], |of| &of.value));
    // λ is no difference of two radii here: it is as good as the ratio of ε to b₀.
    let is_uniform = target.departure() == 0;
    if !is_uniform {
        moved = moved.larger((old.summed.lambda.value.clone() / &values.lambda).add_int(-1).abs());
    }
    // The quantities go like a power of L, the D-th at the most.
    let [length, length_error] = length.parts::<Mp>(bits);
    let inherited = (length_error / length).mul_int(*dim as i32);
    let budget = |measured: Mp, digits: f64| {
        Budget { measured, inherited: inherited.clone(), modelled: tenth_power(bits, digits) }
            .total()
    };
    let bound = budget(moved.clone().larger(residue.clone()), new.digits);
    let slope_bound = Budget::derived(change(summed, |of| &of.slopes[0]), Mp::int(bits, 0))
        .total()
        .larger(bound.clone().mul_int(SLOPE_FACTOR));
    let quantity = |of: Quantity| match of {
        _ if is_uniform => Estimate::exact((of != Quantity::Lambda).into()),
        Quantity::Lambda => Estimate::new(&values[of], &values[of].times(&bound)),
        _ => Estimate::new(&values[of], &(Strings::scale(of, &values) * &bound)),
    };
    let slope = |of| {
        Estimate::new(&new.summed[of].slopes[0], &(Strings::scale(of, &values) * &slope_bound))
    };
    let summary = SummaryOf {
        dim: *dim,
        scheme: Polar::SCHEME,
        precision: new.precision,
        krylov: Some(control.krylov_that_ran()),
        target: target.clone(),
        quantities: Quantity::table(quantity),
        slopes: Some(Quantity::table(slope)),
        checks: Checks::new::<Strings>(*dim, &new.sampled, [zeroth_law, constraint, &residue]),
        field_error: Residual::new(&bound),
    };
    Some((Solved { summary, fields: new.fields.clone() }, budget(moved, old.digits)))
}
