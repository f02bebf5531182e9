//! How an iteration measures its error.
//!
//! Only a part of an error is magnified in the results, and that part is mostly the smaller. So
//! the largest entry may fall short of the goal by some digits, as long as that part does not.

use blackstring_precision::Real;

use super::problem::Problem;
use super::vectors::log10_size;

/// The digits by which the magnified part must pass the goal. The preconditioned residual is only
/// an estimate of the error, and a part of it can be small by chance.
const CAUTION: f64 = 1.0;

pub(super) struct Norm<'a, T> {
    pub problem: &'a dyn Problem<T>,
    /// See [`super::Newton::spared_digits`].
    pub spared_digits: f64,
}

impl<T: Real> Norm<'_, T> {
    /// log₁₀ of the norm. It is at most that of the largest entry.
    pub fn log10_of(&self, error: &[f64]) -> f64 {
        let size = log10_size(error);
        let part = (self.spared_digits > 0.0).then(|| self.problem.magnified_part(error));
        match part.flatten() {
            Some(part) if size.is_finite() => {
                (part.log10() + CAUTION).clamp(size - self.spared_digits, size)
            }
            _ => size,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::collocation::{Array, System};
    use crate::numerics::spectral::{Axis, Stencil};

    #[test]
    fn digits_are_spared_only_as_far_as_the_magnified_part_has_them() {
        let array = Array::sequence([[Axis::lobatto(3), Axis::SINGLE]])[0];
        let line = array.sampler::<f64>([Stencil::pick(1..3), Stencil::pick([0])]);
        let [plain, lined] =
            [0, 1].map(|lines| System::new(vec![]).magnifying([&line].into_iter().take(lines)));
        for (problem, error, expected) in [
            (&plain, [1.0, 0.0, 0.0], 0.0),
            (&lined, [1.0, 0.5, 0.5], -5.0),
            (&lined, [1.0, 0.5, 0.5001], -3.0),
            (&lined, [1.0, 0.5, -0.5], 0.0),
        ] {
            let found = Norm { problem, spared_digits: 5.0 }.log10_of(&error);
            assert!((found - expected).abs() < 1e-9, "{error:?}");
        }
        assert!(
            Norm { problem: &lined, spared_digits: 5.0 }.log10_of(&[f64::NAN, 0.0, 0.0]).is_nan()
        );
    }
}
