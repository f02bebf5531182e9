//! The uniform string and the points right beside it.
//!
//! The Jacobian is singular at the bifurcation, but the branch passes through it analytically.
//! So these points are interpolated between the uniform string and solutions a little way out.

use blackstring_precision::{Bits, Mp, Real, Scalar};
use rug::{Float, Rational};

use super::setting::Setting;
use super::{Checks, Solution, Summary, Target};
use crate::accuracy::{Estimate, Precision, Residual, SAFETY, in_precision, rounding_floor};
use crate::error::Result;
use crate::physics::thermodynamics::{Quantities, Quantity};
use crate::scheme::{Fields, Layout, Mesh};
use crate::solver::largest;
use crate::spectral::{Bases, lagrange_weights};

const MOST_NODES: u32 = 60;

pub(super) fn is_near_uniform(target: &Target) -> bool {
    target.departure() < Rational::from((1, 100_000))
}

/// The checks that take no second solution and no derivative along the branch.
fn checks_of<L: Layout>(fields: &Fields<Mp, L>, precision: Precision) -> Checks {
    in_precision!(precision, |T, context| {
        let (fields, bases) = (fields.convert::<T>(context), Bases::new(context));
        let (mesh, u) = (L::mesh(&fields, &bases), fields.values(&bases));
        let reading = mesh.reading(&u, &vec![T::int(context, 0); u.len()]);
        Checks::measure(fields.d(), &mesh, &u, &reading)
    })
}

impl<L: Layout> Setting<L> {
    pub(super) fn near_uniform(&self, target: &Target) -> Result<Solution> {
        if target.departure() == 0 {
            return Ok(self.uniform(target));
        }
        // Interpolation this close to an end magnifies errors by about 2 a node.
        let inner = self.aiming_at(self.goal.raised(1 + self.goal.digits / 10).requiring(1));
        let mut nodes = vec![inner.uniform(&target.at_ten_thousandths(0)?)];
        let mut best: Option<Solution> = None;
        for count in 1..=MOST_NODES {
            nodes.push(inner.solve(&target.at_ten_thousandths(count)?)?);
            let Some(next) = (count > 1).then(|| interpolate::<L>(&nodes, target)).flatten() else {
                continue;
            };
            let stalled = best.as_ref().is_some_and(|best| next.digits() <= best.digits() + 1.0);
            let done = stalled || next.digits() >= f64::from(self.goal.digits);
            best = best.filter(|best| best.digits() > next.digits()).or(Some(next));
            if done {
                break;
            }
        }
        best.ok_or(crate::SolverError::NotFinite.into())
    }

    /// The quantities are exact by their definition; the fields are sampled from the closed form.
    fn uniform(&self, target: &Target) -> Solution {
        let wanted = f64::from(self.goal.digits);
        let amplification = L::amplification(self.dim, 0.0, wanted);
        let lost = amplification + L::rounding_loss(self.dim, 0.0, wanted);
        let precision =
            self.goal.precision.unwrap_or_else(|| Precision::cheapest(wanted + 1.0 + lost));
        let (digits, bits) =
            (wanted.min(precision.digits() - lost).max(2.0), Bits::new(precision.bits()));
        let (fields, residue) = in_precision!(precision, |T, context| {
            let (length, bases) =
                (|| T::from_decimal(context, self.length.value()), Bases::new(context));
            let [coarse, fine] =
                [1.0, 3.0].map(|more| L::uniform(self.dim, length(), digits + more, &bases));
            (fine.convert::<Mp>(bits), Mp::from_real(bits, &L::residue(&coarse, &fine, &bases)))
        });
        let checks = Checks { residue: Residual::new(&residue), ..checks_of(&fields, precision) };
        // The fluxes magnify the errors of the fields, and only Smarr's relation shows it here.
        let smarr = Mp::from_decimal(bits, checks.smarr.value());
        let bound =
            residue.larger(smarr).mul_int(SAFETY) + rounding_floor(Mp::int(bits, 64), precision);
        let summary = Summary {
            dim: self.dim,
            scheme: L::SCHEME,
            precision,
            target: target.clone(),
            quantities: Quantities::from_fn(|quantity| {
                Estimate::exact((quantity != Quantity::Lambda).into())
            }),
            slopes: None,
            checks,
            field_error: Residual::new(&bound),
        };
        Solution { summary, fields: L::wrap(fields) }
    }
}

/// The polynomial through all `nodes`. Its error is judged by the one through all but the last.
fn interpolate<L: Layout>(nodes: &[Solution], target: &Target) -> Option<Solution> {
    let precision = nodes[1].summary.precision;
    let bits = Bits::new(precision.bits() + 64);
    let place = |target: &Target| {
        Mp::from_float(bits, &Float::with_val(Mp::bits(bits), target.departure()))
    };
    let places: Vec<Mp> = nodes.iter().map(|node| place(&node.summary.target)).collect();
    let weights = lagrange_weights(&places, &place(target));
    let mut dropped = lagrange_weights(&places[..nodes.len() - 1], &place(target));
    dropped.push(Mp::int(bits, 0));

    let combine = |weights: &[Mp], term: &dyn Fn(&Mp, &Summary) -> Mp| {
        weights
            .iter()
            .zip(nodes)
            .fold(Mp::int(bits, 0), |sum, (weight, node)| sum + term(weight, &node.summary))
    };
    // As a departure from the uniform string, whose 1 would round a tiny one away.
    let uniform =
        |quantity: Quantity| Mp::from_decimal(bits, nodes[0].quantities()[quantity].value());
    let value = |weights: &[Mp], quantity: Quantity| {
        combine(weights, &|weight, node| {
            (Mp::from_decimal(bits, node.quantities[quantity].value()) - uniform(quantity)) * weight
        })
    };
    let changes =
        Quantity::ALL.iter().map(|&quantity| value(&weights, quantity) - value(&dropped, quantity));
    let truncation = largest(bits, changes).mul_int(SAFETY);
    let floor = rounding_floor(Mp::int(bits, 1), precision);
    let quantities = Quantities::from_fn(|quantity| {
        let inherited = combine(&weights, &|weight, node| {
            Mp::from_decimal(bits, node.quantities[quantity].error()) * weight.abs()
        });
        let value = value(&weights, quantity) + uniform(quantity);
        Estimate::new(&value, &(inherited + &truncation + value.times(&floor)))
    });

    let bases = Bases::new(bits);
    let layout = &L::unwrap(&nodes[1].fields)?.layout;
    let on_layout =
        |node: &Solution| Some(layout.resample(&L::unwrap(&node.fields)?.convert(bits), &bases));
    let all: Vec<Fields<Mp, L>> = nodes.iter().map(on_layout).collect::<Option<_>>()?;
    let [fields, fewer] = [&weights, &dropped].map(|weights| {
        let mut sum = all[0].clone();
        sum.add_multiple(&weights[0].clone().add_int(-1), &all[0]);
        all.iter().zip(weights).skip(1).for_each(|(node, weight)| sum.add_multiple(weight, node));
        sum
    });
    let residue = L::residue(&fewer, &fields, &bases);
    let field_error = |node: &Summary| Mp::from_decimal(bits, node.field_error.value());
    // Moving to one layout costs no more than the error of the solution that it belongs to.
    let inherited = combine(&weights, &|weight, node| {
        (field_error(node) + field_error(&nodes[1].summary)) * weight.abs()
    });
    let bound = inherited + residue.clone().mul_int(SAFETY) + truncation;
    let fields = fields.convert(Bits::new(precision.bits()));
    let checks = Checks {
        first_law: nodes[1].checks().first_law.clone(),
        residue: Residual::new(&residue),
        ..checks_of(&fields, precision)
    };
    let summary = Summary {
        target: target.clone(),
        quantities,
        slopes: None,
        checks,
        field_error: Residual::new(&bound),
        ..nodes[1].summary.clone()
    };
    Some(Solution { summary, fields: L::wrap(fields) })
}
