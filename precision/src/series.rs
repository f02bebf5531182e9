//! Truncated power series.

use std::ops::{AddAssign, DivAssign, MulAssign, Neg, RemAssign, SubAssign};

use crate::Scalar;
use crate::operators::derive_operators;

/// Σ uⱼ εʲ, known up to an order. A result has the lower order of its operands.
///
/// ```
/// use blackstring_precision::{Scalar, Series};
///
/// let geometric = Series::new(1.0, [-1.0], 5).recip();
/// assert_eq!(geometric.square().term(5), 6.0);
/// ```
#[derive(Clone, Debug)]
pub struct Series<T> {
    /// Never empty. Those that are left out are zero, so that a constant costs little.
    terms: Vec<T>,
    order: usize,
}

impl<T: Scalar> Series<T> {
    /// From its value at ε = 0 and the terms after that. Terms that are not given are zero.
    pub fn new(value: T, higher: impl IntoIterator<Item = T>, order: usize) -> Self {
        Self { terms: [value].into_iter().chain(higher.into_iter().take(order)).collect(), order }
    }

    /// The highest power that is known.
    pub fn order(&self) -> usize {
        self.order
    }

    /// The coefficient of εʲ, or zero past the order.
    pub fn term(&self, j: usize) -> T {
        self.terms.get(j).cloned().unwrap_or_else(|| self.terms[0].constant(0))
    }

    /// Applies `function` to each power and its coefficient. It must take zero to zero.
    pub fn map<U>(&self, mut function: impl FnMut(usize, &T) -> U) -> Series<U> {
        let terms = self.terms.iter().enumerate().map(|(j, term)| function(j, term)).collect();
        Series { terms, order: self.order }
    }

    /// ε · d/dε, which keeps the order.
    pub fn rate(&self) -> Self {
        self.map(|j, term| term.clone().mul_int(j as i32))
    }

    /// The sum of the known terms at `epsilon`.
    pub fn at(&self, epsilon: &T) -> T {
        self.terms.iter().rev().fold(epsilon.constant(0), |sum, term| sum * epsilon + term)
    }

    pub(crate) fn is_constant(&self) -> bool {
        self.terms.len() == 1
    }

    pub(crate) fn last_of_product(&self, other: &Self) -> T {
        convolved(&self.terms, &other.terms, self.order.min(other.order))
    }

    /// Cuts the series to `order`, if that is lower, and writes out up to `count` terms.
    fn fit(&mut self, order: usize, count: usize) {
        self.order = self.order.min(order);
        while self.terms.len() < count {
            self.terms.push(self.terms[0].constant(0));
        }
        self.terms.truncate(self.order + 1);
    }

    /// The terms that a function of it has.
    fn reach(&self) -> usize {
        if self.is_constant() { 1 } else { self.order + 1 }
    }

    /// The series that starts with `value`, and whose term j follows from those before it.
    fn recurrence(&self, value: T, mut next: impl FnMut(usize, &[T]) -> T) -> Self {
        let mut terms = Vec::with_capacity(self.reach());
        terms.push(value);
        for j in 1..self.reach() {
            terms.push(next(j, &terms));
        }
        Self { terms, order: self.order }
    }

    /// f(u) from f(u₀) and f'(u), by the chain rule.
    fn chain(&self, value: T, derivative: &Self) -> Self {
        let rate = self.rate();
        self.recurrence(value, |j, _| {
            convolved(&rate.terms, &derivative.terms, j).div_int(j as i32)
        })
    }

    fn each(mut self, linear: impl Fn(T) -> T) -> Self {
        self.terms = self.terms.into_iter().map(linear).collect();
        self
    }
}

/// Σ oneᵢ · otherⱼ₋ᵢ, over the terms that both have.
#[inline]
fn convolved<T: Scalar>(one: &[T], other: &[T], j: usize) -> T {
    let places = (j + 1).saturating_sub(other.len())..one.len().min(j + 1);
    let products = places.map(|i| one[i].times(&other[j - i]));
    products.reduce(|sum, product| sum + product).unwrap_or_else(|| one[0].constant(0))
}

macro_rules! termwise {
    ($($Assign:ident $assign:ident),*) => {$(
        impl<T: Scalar> $Assign<&Self> for Series<T> {
            fn $assign(&mut self, other: &Self) {
                self.fit(other.order, other.terms.len());
                for (term, other) in self.terms.iter_mut().zip(&other.terms) {
                    term.$assign(other);
                }
            }
        }
    )*};
}

termwise!(AddAssign add_assign, SubAssign sub_assign);

impl<T: Scalar> MulAssign<&Self> for Series<T> {
    fn mul_assign(&mut self, other: &Self) {
        if let [factor] = &other.terms[..] {
            self.fit(other.order, 1);
            self.terms.iter_mut().for_each(|term| *term *= factor);
        } else {
            *self = self.times(other);
        }
    }
}

impl<T: Scalar> DivAssign<&Self> for Series<T> {
    fn div_assign(&mut self, other: &Self) {
        self.fit(other.order, other.reach());
        for j in 0..self.terms.len() {
            if j > 0 && other.terms.len() > 1 {
                let known = convolved(&self.terms[..j], &other.terms, j);
                self.terms[j] -= known;
            }
            self.terms[j] /= &other.terms[0];
        }
    }
}

impl<T: Scalar> RemAssign<&Self> for Series<T> {
    fn rem_assign(&mut self, other: &Self) {
        let remainder = self.term(0) % &other.terms[0];
        let quotient = (self.term(0) - &remainder) / &other.terms[0];
        *self -= other.map(|_, term| term.times(&quotient));
        self.terms[0] = remainder;
    }
}

derive_operators!([T: Scalar] Series<T>);

impl<T: Scalar> Neg for Series<T> {
    type Output = Self;
    fn neg(self) -> Self {
        self.each(T::neg)
    }
}

impl<T: Scalar> Scalar for Series<T> {
    fn constant(&self, n: i32) -> Self {
        Self { terms: vec![self.terms[0].constant(n)], order: self.order }
    }

    fn add_int(mut self, n: i32) -> Self {
        self.terms[0] = self.term(0).add_int(n);
        self
    }

    fn mul_int(self, n: i32) -> Self {
        self.each(|term| term.mul_int(n))
    }

    fn div_int(self, n: i32) -> Self {
        self.each(|term| term.div_int(n))
    }

    fn times(&self, other: &Self) -> Self {
        let order = self.order.min(other.order);
        let powers = 0..=order.min(self.terms.len() + other.terms.len() - 2);
        Self { terms: powers.map(|j| convolved(&self.terms, &other.terms, j)).collect(), order }
    }

    fn sqrt(&self) -> Self {
        self.recurrence(self.terms[0].sqrt(), |j, root| {
            (self.term(j) - convolved(root, root, j)).div_int(2) / &root[0]
        })
    }

    fn exp(&self) -> Self {
        let rate = self.rate();
        self.recurrence(self.terms[0].exp(), |j, power| {
            convolved(&rate.terms, power, j).div_int(j as i32)
        })
    }

    fn exp_m1(&self) -> Self {
        let mut power = self.exp();
        power.terms[0] = self.terms[0].exp_m1();
        power
    }

    fn ln(&self) -> Self {
        self.chain(self.terms[0].ln(), &self.recip())
    }

    fn ln_1p(&self) -> Self {
        self.chain(self.terms[0].ln_1p(), &self.clone().add_int(1).recip())
    }

    fn sin_cos(&self) -> (Self, Self) {
        let ((sin, cos), rate) = (self.terms[0].sin_cos(), self.rate());
        let mut cosine = Self::new(cos, [], self.order);
        let sine = self.recurrence(sin, |j, sine| {
            let [rise, fall] = [&cosine.terms[..], sine].map(|of| convolved(&rate.terms, of, j));
            cosine.terms.push(-fall.div_int(j as i32));
            rise.div_int(j as i32)
        });
        (sine, cosine)
    }

    fn atan(&self) -> Self {
        self.chain(self.terms[0].atan(), &self.square().add_int(1).recip())
    }

    fn asinh(&self) -> Self {
        self.chain(self.terms[0].asinh(), &self.square().add_int(1).sqrt().recip())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn formula<S: Scalar>(u: &S) -> S {
        let (sin, cos) = u.sin_cos();
        let mixed = (u.exp_m1() - u.ln_1p()) / (u.sqrt() + cos) * sin.atan();
        (mixed + u.ln().asinh().div_int(3) + u.clone().mul_int(7) % u.square()).exp()
    }

    #[test]
    fn an_expansion_sums_to_the_function_and_misses_by_the_next_power() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..50 {
            let terms = [random.f64() - 0.5, random.f64() - 0.5];
            let miss = |order, epsilon: f64| {
                let u = Series::new(0.93, terms, order);
                (formula(&u).at(&epsilon) - formula(&u.at(&epsilon))).abs()
            };
            assert!(miss(20, 0.02) < 1e-13 && miss(3, 1e-4) < 1e-12);
        }
    }

    #[test]
    fn a_result_has_the_lower_order() {
        let product = Series::new(1.0, [1.0; 6], 6) * Series::new(2.0, [], 2);
        assert_eq!((product.order(), product.term(2), product.term(3)), (2, 2.0, 0.0));
    }
}
