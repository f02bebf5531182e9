//! The highest term of a power series, without the work for the others.

use std::fmt;
use std::ops::{AddAssign, DivAssign, MulAssign, Neg, RemAssign, SubAssign};
use std::sync::{Arc, LazyLock};

use crate::operators::derive_operators;
use crate::{Scalar, Series};

type Whole<T> = Arc<LazyLock<Series<T>, Box<dyn FnOnce() -> Series<T> + Send>>>;

/// A [`Series`] whose lower terms are computed only if something needs them. All operands must
/// have one order, of at least 1.
///
/// The term of order n of a quadratic formula then takes O(n) operations, and not O(n²).
///
/// ```
/// use blackstring_precision::{LastTerm, Scalar, Series};
///
/// let u = LastTerm::from(Series::new(1.0, [1.0; 5], 5));
/// assert_eq!(u.square().mul_int(2).term(), &12.0);
/// ```
#[derive(Clone)]
pub struct LastTerm<T> {
    term: T,
    whole: Whole<T>,
    /// Whether it does not depend on ε.
    is_constant: bool,
}

impl<T: Scalar> From<Series<T>> for LastTerm<T> {
    fn from(series: Series<T>) -> Self {
        let (term, is_constant) = (series.term(series.order()), series.is_constant());
        Self::new(term, is_constant, move || series)
    }
}

impl<T: Scalar> LastTerm<T> {
    /// The coefficient of the highest power.
    pub fn term(&self) -> &T {
        &self.term
    }

    fn new(term: T, is_constant: bool, whole: impl FnOnce() -> Series<T> + Send + 'static) -> Self {
        Self { term, is_constant, whole: Arc::new(LazyLock::new(Box::new(whole))) }
    }

    fn series(&self) -> &Series<T> {
        &self.whole
    }

    fn unary(&self, term: T, map: impl FnOnce(Series<T>) -> Series<T> + Send + 'static) -> Self {
        let whole = self.whole.clone();
        Self::new(term, self.is_constant, move || map(Series::clone(&whole)))
    }

    fn binary(&self, other: &Self, term: T, join: fn(&Series<T>, &Series<T>) -> Series<T>) -> Self {
        let (one, two) = (self.whole.clone(), other.whole.clone());
        Self::new(term, self.is_constant && other.is_constant, move || join(&one, &two))
    }
}

impl<T: fmt::Debug> fmt::Debug for LastTerm<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("LastTerm").field(&self.term).finish()
    }
}

impl<T: Scalar> AddAssign<&Self> for LastTerm<T> {
    fn add_assign(&mut self, other: &Self) {
        *self = self.binary(other, self.term.clone() + &other.term, |x, y| x.clone() + y);
    }
}

impl<T: Scalar> SubAssign<&Self> for LastTerm<T> {
    fn sub_assign(&mut self, other: &Self) {
        *self = self.binary(other, self.term.clone() - &other.term, |x, y| x.clone() - y);
    }
}

impl<T: Scalar> MulAssign<&Self> for LastTerm<T> {
    fn mul_assign(&mut self, other: &Self) {
        let term = match (self.is_constant, other.is_constant) {
            (true, _) => self.series().term(0) * &other.term,
            (_, true) => other.series().term(0) * &self.term,
            _ => self.series().last_of_product(other.series()),
        };
        *self = self.binary(other, term, Series::times);
    }
}

impl<T: Scalar> DivAssign<&Self> for LastTerm<T> {
    fn div_assign(&mut self, other: &Self) {
        *self = (self.series().clone() / other.series()).into();
    }
}

impl<T: Scalar> RemAssign<&Self> for LastTerm<T> {
    fn rem_assign(&mut self, other: &Self) {
        *self = (self.series().clone() % other.series()).into();
    }
}

derive_operators!([T: Scalar] LastTerm<T>);

impl<T: Scalar> Neg for LastTerm<T> {
    type Output = Self;
    fn neg(self) -> Self {
        self.unary(-self.term.clone(), Series::neg)
    }
}

macro_rules! in_full {
    ($($function:ident),*) => {$(
        fn $function(&self) -> Self {
            self.series().$function().into()
        }
    )*};
}

impl<T: Scalar> Scalar for LastTerm<T> {
    fn constant(&self, n: i32) -> Self {
        let whole = self.whole.clone();
        Self::new(self.term.constant(0), true, move || whole.constant(n))
    }

    fn add_int(self, n: i32) -> Self {
        self.unary(self.term.clone(), move |series| series.add_int(n))
    }

    fn mul_int(self, n: i32) -> Self {
        self.unary(self.term.clone().mul_int(n), move |series| series.mul_int(n))
    }

    fn div_int(self, n: i32) -> Self {
        self.unary(self.term.clone().div_int(n), move |series| series.div_int(n))
    }

    in_full!(sqrt, exp, exp_m1, ln, ln_1p, atan, asinh);

    fn sin_cos(&self) -> (Self, Self) {
        let (sin, cos) = self.series().sin_cos();
        (sin.into(), cos.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn formula<S: Scalar>(u: S, v: S) -> S {
        let cubic = (u.square() - v.clone().div_int(3)).add_int(2) * &v * u.constant(5);
        -cubic.mul_int(2) + u.constant(3) * (u.times(&v).exp() / &u + v.sin_cos().1)
    }

    #[test]
    fn it_is_the_last_term_of_the_whole_series() {
        let mut random = fastrand::Rng::with_seed(4);
        for order in 1..9 {
            let [u, v] =
                [1.0, 0.5].map(|at| Series::new(at, (0..order).map(|_| random.f64()), order));
            let found = formula(LastTerm::from(u.clone()), LastTerm::from(v.clone()));
            assert!((found.term() / formula(u, v).term(order) - 1.0).abs() < 1e-12);
        }
    }
}
