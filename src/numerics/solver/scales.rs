//! The units in which the linear iteration measures each unknown.

use std::borrow::Cow;
use std::sync::Arc;

use blackstring_precision::Real;

use super::vectors::largest;

/// For each unknown, the factor by which its errors tend to exceed the others'. By default all are 1.
///
/// The iteration runs on the unknowns over these. Otherwise its vectors would cancel by the ratio
/// of the scales, and their rounding would grow by as much again.
#[derive(Clone, Default)]
pub(crate) struct Scales(Option<Arc<[f64]>>);

impl FromIterator<f64> for Scales {
    fn from_iter<I: IntoIterator<Item = f64>>(scales: I) -> Self {
        Self(Some(scales.into_iter().collect()))
    }
}

impl Scales {
    pub(super) fn divide(&self, mut errors: Vec<f64>) -> Vec<f64> {
        if let Some(all) = &self.0 {
            errors.iter_mut().zip(&**all).for_each(|(error, scale)| *error /= scale);
        }
        errors
    }

    pub(super) fn multiply<'a, T: Real>(&self, v: impl Into<Cow<'a, [T]>>) -> Cow<'a, [T]> {
        let mut v = v.into();
        if let Some(all) = &self.0 {
            for (v, scale) in v.to_mut().iter_mut().zip(&**all) {
                *v *= T::from_real(v.context(), scale);
            }
        }
        v
    }

    /// The digits to gain beyond those asked for: what is left may lie where the scale is largest,
    /// though the `errors` do not.
    pub(super) fn hidden_digits(&self, errors: &[f64]) -> f64 {
        let Some(all) = &self.0 else { return 0.0 };
        let most = |values: &[f64]| largest((), values.iter().copied());
        (most(&self.divide(errors.to_vec())) * most(all) / most(errors)).log10()
    }
}
