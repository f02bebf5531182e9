//! A finished solution.

use super::{Checks, Target};
use crate::accuracy::{Estimate, Precision, Residual, Scheme};
use crate::physics::thermodynamics::Quantities;
use crate::scheme::{AnyFields, Fields, Layout, with_fields};

/// A black string: its quantities with their error bounds, its checks, and its metric.
#[derive(Clone, Debug)]
pub struct Solution {
    pub(crate) target: Target,
    pub(crate) precision: Precision,
    pub(crate) quantities: Quantities<Estimate>,
    /// The derivatives in b₀. They are not computed at the uniform string or right beside it.
    pub(crate) slopes: Option<Quantities<Estimate>>,
    pub(crate) checks: Checks,
    pub(crate) field_error: Residual,
    pub(crate) fields: AnyFields,
}

impl Solution {
    /// The dimension of spacetime.
    pub fn dim(&self) -> u32 {
        with_fields!(&self.fields, |fields| fields.dim)
    }

    /// The scheme that it was computed with.
    pub fn scheme(&self) -> Scheme {
        fn of<T, L: Layout>(_: &Fields<T, L>) -> Scheme {
            L::SCHEME
        }
        with_fields!(&self.fields, |fields| of(fields))
    }

    /// The type that it was computed in.
    pub fn precision(&self) -> Precision {
        self.precision
    }

    /// The place on the branch that was asked for.
    pub fn target(&self) -> &Target {
        &self.target
    }

    /// The quantities.
    pub fn quantities(&self) -> &Quantities<Estimate> {
        &self.quantities
    }

    /// The checks.
    pub fn checks(&self) -> &Checks {
        &self.checks
    }

    /// A bound on the absolute error of A, B and C at any point.
    pub fn field_error(&self) -> &Residual {
        &self.field_error
    }

    /// The fewest digits that any quantity has.
    pub fn digits(&self) -> f64 {
        self.quantities.iter().map(|(_, estimate)| estimate.digits()).fold(f64::INFINITY, f64::min)
    }
}
