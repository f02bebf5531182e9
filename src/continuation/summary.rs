//! What refinement gives.

use blackstring_precision::Mp;
use serde::{Deserialize, Serialize};

use super::checks::Checks;
use super::family::{Estimates, Family};
use super::fields::Fields;
use super::layout::Layout;
use super::quantities::Name;
use crate::accuracy::{Estimate, Named, Residual};
use crate::run::{Krylov, Precision, Scheme};

/// All that is known of a solution but its metric. Each family has a name for it, such as
/// [`Summary`](crate::Summary).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SummaryOf<T, Q> {
    /// The dimension of spacetime.
    pub dim: u32,
    /// The scheme that it was computed with.
    pub scheme: Scheme,
    /// The type that it was computed in.
    pub precision: Precision,
    /// The linear iteration that ran. Files of older formats do not say.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub krylov: Option<Krylov>,
    /// The place on the branch that was asked for.
    pub target: T,
    /// The quantities.
    pub quantities: Q,
    /// Their derivatives along the branch, where they are known: for a string, in b₀ = -ln(β_c)/2.
    pub slopes: Option<Q>,
    /// The checks.
    pub checks: Checks,
    /// A bound on the absolute error of the fields at any point.
    pub field_error: Residual,
}

pub(crate) type Record<F> = SummaryOf<<F as Family>::Target, Estimates<F>>;

/// A solution, on the layout of its scheme.
#[derive(Clone, Debug)]
pub(crate) struct Solved<L: Layout> {
    pub summary: Record<L::Family>,
    pub fields: Fields<Mp, L>,
}

/// dM/dT at fixed L. There is none where the bound on the slope of T nearly admits a pole.
pub(crate) fn specific_heat<F: Family>(point: &Record<F>) -> Option<Estimate> {
    let slopes = point.slopes.as_ref()?;
    let [mass, temperature] = [&slopes[F::COMMON.mass], &slopes[F::COMMON.temperature]];
    let is_clear = temperature.digits() > 1.0 && temperature.to_f64() != 0.0;
    is_clear.then(|| {
        Estimate::propagated([mass, temperature], |[mass, temperature]| mass / temperature)
    })
}

pub(crate) fn named<F: Family>(all: &Estimates<F>) -> Named {
    F::Quantity::all().map(|quantity| (quantity.name().into(), all[quantity].clone())).collect()
}
