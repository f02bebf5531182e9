//! Chebyshev series in one variable, Σ cₖ Tₖ(ξ).

use blackstring_precision::Real;

use super::series::polynomials;
use super::{Axis, Bases};

#[derive(Clone, Debug)]
pub(crate) struct Polynomial<T>(Vec<T>);

impl<T: Real> Polynomial<T> {
    /// Through two or more `values` at Gauss's nodes.
    pub fn through(values: &[T], bases: &Bases<T>) -> Self {
        Self(bases.coefficients([Axis::gauss(values.len()), Axis::SINGLE], values).into_entries())
    }

    pub fn at(&self, xi: &T) -> T {
        let terms = polynomials(xi, self.0.len()).into_iter().zip(&self.0);
        terms.fold(xi.constant(0), |sum, (polynomial, coefficient)| sum + polynomial * coefficient)
    }

    /// The size of the last two coefficients, which stands for that of all that were cut off.
    pub fn tail(&self) -> T {
        self.0.iter().rev().take(2).fold(self.0[0].constant(0), |sum, last| sum + last.abs())
    }

    pub fn derivative(&self) -> Self {
        let mut slopes = vec![self.0[0].constant(0); self.0.len() + 1];
        for k in (1..self.0.len()).rev() {
            slopes[k - 1] = self.0[k].clone().mul_int(2 * k as i32) + &slopes[k + 1];
        }
        slopes[0] = slopes[0].clone().div_int(2);
        Self(slopes)
    }

    /// The one that vanishes at ξ = -1.
    pub fn integral(&self) -> Self {
        let zero = self.0[0].constant(0);
        let own = |k: usize| self.0.get(k).unwrap_or(&zero).clone().mul_int(1 + i32::from(k == 0));
        let higher = (1..=self.0.len()).map(|k| (own(k - 1) - own(k + 1)).div_int(2 * k as i32));
        let mut integral = Self([zero.clone()].into_iter().chain(higher).collect());
        integral.0[0] = -integral.at(&zero.constant(-1));
        integral
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_exponential_has_its_slope_and_its_integral() {
        let bases = Bases::<f64>::new(());
        let values: Vec<f64> = bases.get(Axis::gauss(16)).nodes.iter().map(|xi| xi.exp()).collect();
        let (series, exact) = (Polynomial::through(&values, &bases), 0.3_f64.exp());
        assert!((series.at(&0.3) - exact).abs() < 1e-14 && series.tail() < 1e-14);
        assert!((series.derivative().at(&0.3) - exact).abs() < 1e-13);
        assert!((series.integral().at(&0.3) - exact + (-1.0_f64).exp()).abs() < 1e-14);
    }
}
