//! A finished solution.

use blackstring_precision::Real;
use serde::{Deserialize, Serialize};

use super::{Checks, Target};
use crate::accuracy::{Estimate, Precision, Residual, Scheme};
use crate::physics::double_cone::sigma;
use crate::physics::thermodynamics::Quantities;
use crate::scheme::{AnyFields, with_fields};

/// A black string: its quantities with their error bounds, its checks, and its metric.
#[derive(Clone, Debug)]
pub struct Solution {
    pub(crate) summary: Summary,
    pub(crate) fields: AnyFields,
}

/// All that is known of a [`Solution`] but its metric.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Summary {
    /// The dimension of spacetime.
    pub dim: u32,
    /// The scheme that it was computed with.
    pub scheme: Scheme,
    /// The type that it was computed in.
    pub precision: Precision,
    /// The place on the branch that was asked for.
    pub target: Target,
    /// The quantities.
    pub quantities: Quantities<Estimate>,
    /// Their derivatives in b₀ = -ln(β_c)/2, except at the uniform string and right beside it.
    pub slopes: Option<Quantities<Estimate>>,
    /// The checks.
    pub checks: Checks,
    /// A bound on the absolute error of A, B and C at any point.
    pub field_error: Residual,
}

impl Solution {
    /// Everything but the metric.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// The quantities.
    pub fn quantities(&self) -> &Quantities<Estimate> {
        &self.summary.quantities
    }

    /// The checks.
    pub fn checks(&self) -> &Checks {
        &self.summary.checks
    }

    /// L, to the few digits that a picture needs.
    pub(crate) fn length(&self) -> f64 {
        with_fields!(&self.fields, |fields| fields.length.to_f64())
    }

    /// The fewest digits that any quantity has.
    pub fn digits(&self) -> f64 {
        self.quantities()
            .iter()
            .map(|(_, estimate)| estimate.digits())
            .fold(f64::INFINITY, f64::min)
    }
}

impl Summary {
    /// b₀ = -ln(β_c)/2.
    pub(crate) fn b0(&self) -> f64 {
        -self.quantities.beta_c.to_f64().ln() / 2.0
    }

    /// ln(w/L) at a point well inside the waist.
    pub(crate) fn ln_waist(&self) -> f64 {
        -self.b0().clamp(0.0, 200.0) / sigma(self.dim) - 3.0
    }
}
