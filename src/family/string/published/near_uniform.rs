//! The uniform string and the points right beside it.
//!
//! The Jacobian is singular at the bifurcation, but the branch passes through it analytically.
//! So these points are interpolated between the uniform string and solutions a little way out.

use blackstring_precision::{Bits, Dual, Mp, Real, Scalar};

use super::guess;
use super::layout::Published;
use super::resolution::expected;
use crate::accuracy::{Budget, Cost, Estimate, Residual, rounding_floor, tenth_power};
use crate::continuation::{
    Checks, Equations, Estimates, Family, Fields, Interpolation, Layout, Mesh, Name, PointCost,
    Setting, Solved, SummaryOf, Walker, along_branch, refine,
};
use crate::error::{Result, SolverError};
use crate::family::string::family::Strings;
use crate::family::string::quantities::Quantity;
use crate::family::string::target::Target;
use crate::numerics::solver::largest;
use crate::numerics::spectral::{Bases, lagrange_weights};
use crate::run::{Precision, in_precision};

const MOST_NODES: u32 = 60;
/// A slope has this many digits fewer than the nodes, which are 1e-4 apart.
const SLOPE_LOSS: f64 = 4.0;

/// A solution that the interpolation passes through.
struct Anchor {
    departure: Mp,
    quantities: Estimates<Strings>,
    fields: Fields<Mp, Published>,
    field_error: Mp,
    precision: Precision,
}

pub(super) fn near_uniform(setting: &Setting, target: &Target) -> Result<Solved<Published>> {
    // Interpolation this close to an end magnifies errors by about 2 a node.
    let inner = setting.aiming_at(setting.goal.raised(1 + setting.goal.digits / 10));
    let planned = f64::from(setting.goal.digits) / SLOPE_LOSS + 2.0;
    let mut nodes = vec![uniform(&inner)?];
    let mut best: Option<(Solved<Published>, f64)> = None;
    for count in 1..=MOST_NODES {
        let [from, to] = [count - 1, count].map(|done| f64::from(done) / planned);
        let (part, stop) =
            (inner.under(inner.control.part(from, to)), target.at_ten_thousandths(count)?);
        let (goal, quiet) = (stop.parameter(()), part.control.quiet());
        let walker = Walker::<Published>::start(part.dim, part.length.to_f64(), goal, &quiet)?
            .advance(goal, &quiet)?;
        let Solved { summary, fields } = refine(walker.seed(), &stop, &part)?;
        let position = Strings::position(&summary.quantities);
        summary.checks.require_within::<Strings>(&summary.field_error, position)?;
        let bits = Bits::new(summary.precision.bits() + 64);
        let field_error = Mp::from_decimal(bits, summary.field_error.value());
        let (SummaryOf { quantities, precision, .. }, departure) =
            (summary, departure(&stop, bits));
        nodes.push(Anchor { departure, quantities, fields, field_error, precision });
        if count == 1 {
            continue;
        }
        let next = interpolate(&nodes, target, setting)?;
        let digits = Strings::digits(&next.summary.quantities)
            .min(SLOPE_LOSS - next.summary.checks.first_law.log10());
        let stalled = best.as_ref().is_some_and(|best| digits <= best.1 + 1.0);
        best = best.filter(|best| best.1 > digits).or(Some((next, digits)));
        if stalled || digits >= f64::from(setting.goal.digits) {
            break;
        }
    }
    best.map(|best| best.0).ok_or(SolverError::NotFinite.into())
}

fn departure(target: &Target, bits: Bits) -> Mp {
    Mp::from_rational(bits, &target.departure())
}

/// The quantities are exact by their definition; the paper's fields are constants.
fn uniform(Setting { dim, length, goal, .. }: &Setting) -> Result<Anchor> {
    let wanted = f64::from(goal.digits);
    let lost = PointCost::<Published>::new(*dim, 0.0).lost_digits(wanted);
    let precision = goal.precision.unwrap_or_else(|| Precision::cheapest(wanted + 1.0 + lost));
    let (digits, bits) =
        (wanted.min(precision.digits() - lost).max(2.0), Bits::new(precision.bits()));
    let fields = guess::uniform(expected(*dim, 0.0, 1.0), Mp::from_decimal(bits, length.value()));
    let budget = Budget {
        modelled: tenth_power(bits, digits),
        ..Budget::derived(Mp::int(bits, 0), Mp::int(bits, 0))
    };
    Ok(Anchor {
        departure: Mp::int(bits, 0),
        quantities: Quantity::table(|quantity| {
            Estimate::exact((quantity != Quantity::Lambda).into())
        }),
        fields,
        field_error: budget.total(),
        precision,
    })
}

/// The polynomial through all `nodes`. Its error is judged by the one through all but the last.
fn interpolate(nodes: &[Anchor], target: &Target, setting: &Setting) -> Result<Solved<Published>> {
    let (uniform, first) = (&nodes[0], &nodes[1]);
    let (precision, bits) = (first.precision, first.departure.context());
    let places: Vec<_> =
        nodes.iter().map(|node| Dual::fixed(Mp::from_real(bits, &node.departure))).collect();
    let place = Dual::<Mp, 1>::variable(departure(target, bits), 0);
    let unpack = |Dual { value, slopes: [slope] }| (value, slope);
    let (weights, rates): (Vec<Mp>, Vec<Mp>) =
        lagrange_weights(&places, &place).into_iter().map(unpack).unzip();
    let fewer = lagrange_weights(&places[..nodes.len() - 1], &place).into_iter();
    let fewer: Vec<Mp> = fewer.map(|weight| weight.value).collect();

    let combine = |weights: &[Mp], term: &dyn Fn(&Mp, &Anchor) -> Mp| {
        let terms = weights.iter().zip(nodes).map(|(weight, node)| term(weight, node));
        terms.fold(Mp::int(bits, 0), |sum, term| sum + term)
    };
    // Differences from the uniform string are interpolated: next to its 1, a tiny one would be lost.
    let of = |node: &Anchor, quantity| Mp::from_decimal(bits, node.quantities[quantity].value());
    let value = |weights: &[Mp], quantity: Quantity| {
        combine(weights, &|weight, node| (of(node, quantity) - of(uniform, quantity)) * weight)
    };
    let changes = Quantity::all().map(|of| value(&weights, of) - value(&fewer, of));
    let truncation = largest(bits, changes);
    let quantities = Quantity::table(|quantity| {
        let inherited = combine(&weights, &|weight, node| {
            Mp::from_decimal(bits, node.quantities[quantity].error()) * weight.abs()
        });
        let value = value(&weights, quantity) + of(uniform, quantity);
        let modelled = rounding_floor(value.clone(), precision);
        Estimate::new(&value, &Budget { measured: truncation.clone(), inherited, modelled }.total())
    });

    let (bases, cancel) = (Bases::new(bits), &setting.control.cancel);
    let on_layout = |node: &Anchor| {
        cancel.check().map(|()| first.fields.layout.resample(&node.fields.convert(bits), &bases))
    };
    let all: Vec<Fields<Mp, Published>> = nodes.iter().map(on_layout).collect::<Result<_>>()?;
    let [fields, tangent, rougher] = [&weights, &rates, &fewer].map(|weights| {
        let mut sum = all[0].clone();
        sum.add_multiple(&weights[0].clone().add_int(-1), &all[0]);
        all.iter().zip(weights).skip(1).for_each(|(node, weight)| sum.add_multiple(weight, node));
        sum
    });
    let residue = Published::residue(&rougher, &fields, &bases);
    // Moving to one layout costs no more than the error of the solution that it belongs to.
    let inherited = combine(&weights, &|weight, node| {
        (node.field_error.clone() + &first.field_error) * weight.abs()
    });
    let bound = Budget::derived(residue.clone() + truncation, inherited).total();
    let checks = in_precision!(precision, |T, context| {
        let (fields, bases) = (fields.convert::<T>(context), Bases::new(context));
        let (mesh, u) = (Published::mesh(&fields, &bases), fields.values(&bases));
        let found = mesh.quantities(&u, &tangent.convert(context).values(&bases));
        let [zeroth_law, constraint] = mesh.laws(&u, cancel)?;
        let found = along_branch::<Strings, T>(&found);
        Checks::new::<Strings>(setting.dim, &found, [&zeroth_law, &constraint, &residue])
    });
    let summary = SummaryOf {
        dim: setting.dim,
        scheme: Published::SCHEME,
        precision,
        krylov: Some(setting.control.krylov_that_ran()),
        target: target.clone(),
        quantities: if target.departure() == 0 { uniform.quantities.clone() } else { quantities },
        slopes: None,
        checks,
        field_error: Residual::new(&bound),
    };
    Ok(Solved { summary, fields: fields.convert(Bits::new(precision.bits())) })
}
