//! Functions of the quantities, along a branch.

use blackstring_precision::{Bits, Dual, Mp, Real, Scalar};

use super::interpolant::Node;
use super::surveyed::Surveyed;
use crate::continuation::{Name, Record, Table};

/// A smooth function of a solution's quantities.
pub(crate) trait Function<F: Surveyed>: Sync {
    fn of(&self, quantities: &Table<F, Dual<Mp, 1>>) -> Dual<Mp, 1>;
}

impl<F: Surveyed, E: Fn(&Table<F, Dual<Mp, 1>>) -> Dual<Mp, 1> + Sync> Function<F> for E {
    fn of(&self, quantities: &Table<F, Dual<Mp, 1>>) -> Dual<Mp, 1> {
        self(quantities)
    }
}

/// The function at a point that has slopes, with twice the errors of first order.
pub(super) fn node<F: Surveyed>(
    point: &Record<F>,
    position: &Mp,
    function: &dyn Function<F>,
) -> Node {
    let bits: Bits = position.context();
    let slopes = point.slopes.as_ref().unwrap_or(&point.quantities);
    let is_origin = F::is_exact(&point.target);
    let parts = F::Quantity::table(|quantity| {
        let [own, slope] = [&point.quantities, slopes].map(|of| of[quantity].parts::<Mp>(bits));
        // Both sides of the bifurcation are the same solutions, so what is not tied to a side is even.
        let is_even =
            is_origin && quantity != F::COMMON.r_max && F::COMMON.all().contains(&quantity);
        [own, if is_even { [0; 2].map(|zero| Mp::int(bits, zero)) } else { slope }]
    });
    let along = |slope: &dyn Fn(F::Quantity) -> Mp| {
        function.of(&F::Quantity::table(|quantity| Dual {
            value: parts[quantity][0][0].clone(),
            slopes: [slope(quantity)],
        }))
    };
    let mut errors = [0.0; 2];
    for moved in F::Quantity::all() {
        let rate = along(&|quantity| Mp::int(bits, (quantity == moved).into())).slopes[0].abs();
        let [[value, error], [slope, slope_error]] = parts[moved].clone();
        // The rate itself changes by about its own share of the quantity's error.
        let drift = if error > error.constant(0) {
            error.times(&(slope / value).abs())
        } else {
            error.constant(0)
        };
        errors[0] += 2.0 * rate.times(&error).to_f64();
        errors[1] += 2.0 * (rate * (slope_error + drift)).to_f64();
    }
    let Dual { value, slopes: [slope] } = along(&|quantity| parts[quantity][1][0].clone());
    Node { position: position.clone(), parts: [value, slope], errors }
}
