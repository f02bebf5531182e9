//! Forward differentiation.

use std::array::from_fn;
use std::ops::{AddAssign, DivAssign, MulAssign, Neg, RemAssign, SubAssign};

use crate::Scalar;
use crate::operators::derive_operators;

/// A value with its first derivatives in `N` directions. Nest two for second derivatives.
///
/// The slopes of `atan` and `asinh` form x², and so need it to lie within the range of `T`.
///
/// ```
/// use blackstring_precision::{Dual, Scalar};
///
/// let x = Dual::<f64, 1>::variable(3.0, 0);
/// assert_eq!(x.powi(3).slopes, [27.0]);
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Dual<T, const N: usize> {
    /// The value.
    pub value: T,
    /// Its derivative in each direction.
    pub slopes: [T; N],
}

impl<T: Scalar, const N: usize> Dual<T, N> {
    /// A value that varies in no direction.
    #[inline]
    pub fn fixed(value: T) -> Self {
        Self::variable(value, N)
    }

    /// The coordinate along `direction`; a direction past the last gives a fixed value.
    #[inline]
    pub fn variable(value: T, direction: usize) -> Self {
        let slopes = from_fn(|i| value.constant((i == direction).into()));
        Self { value, slopes }
    }

    /// The chain rule, given a function's value and derivative at `self.value`.
    #[inline]
    fn chain(&self, value: T, derivative: &T) -> Self {
        let slopes = from_fn(|i| self.slopes[i].times(derivative));
        Self { value, slopes }
    }

    #[inline]
    fn map(self, linear: impl Fn(T) -> T) -> Self {
        Self { value: linear(self.value), slopes: self.slopes.map(linear) }
    }
}

macro_rules! termwise {
    ($($Assign:ident $assign:ident),*) => {$(
        impl<T: Scalar, const N: usize> $Assign<&Self> for Dual<T, N> {
            #[inline]
            fn $assign(&mut self, other: &Self) {
                self.value.$assign(&other.value);
                for (slope, other) in self.slopes.iter_mut().zip(&other.slopes) {
                    slope.$assign(other);
                }
            }
        }
    )*};
}

termwise!(AddAssign add_assign, SubAssign sub_assign);

impl<T: Scalar, const N: usize> MulAssign<&Self> for Dual<T, N> {
    #[inline]
    fn mul_assign(&mut self, other: &Self) {
        for (slope, other_slope) in self.slopes.iter_mut().zip(&other.slopes) {
            *slope *= &other.value;
            *slope += self.value.times(other_slope);
        }
        self.value *= &other.value;
    }
}

impl<T: Scalar, const N: usize> DivAssign<&Self> for Dual<T, N> {
    #[inline]
    fn div_assign(&mut self, other: &Self) {
        self.value /= &other.value;
        for (slope, other_slope) in self.slopes.iter_mut().zip(&other.slopes) {
            *slope -= self.value.times(other_slope);
            *slope /= &other.value;
        }
    }
}

impl<T: Scalar, const N: usize> RemAssign<&Self> for Dual<T, N> {
    fn rem_assign(&mut self, other: &Self) {
        let remainder = self.value.clone() % &other.value;
        let quotient = (self.value.clone() - &remainder) / &other.value;
        for (slope, other_slope) in self.slopes.iter_mut().zip(&other.slopes) {
            *slope -= quotient.times(other_slope);
        }
        self.value = remainder;
    }
}

derive_operators!([T: Scalar, const N: usize] Dual<T, N>);

impl<T: Scalar, const N: usize> Neg for Dual<T, N> {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        self.map(T::neg)
    }
}

impl<T: Scalar, const N: usize> Scalar for Dual<T, N> {
    #[inline]
    fn constant(&self, n: i32) -> Self {
        Self::fixed(self.value.constant(n))
    }

    #[inline]
    fn add_int(self, n: i32) -> Self {
        Self { value: self.value.add_int(n), slopes: self.slopes }
    }

    #[inline]
    fn mul_int(self, n: i32) -> Self {
        self.map(|part| part.mul_int(n))
    }

    #[inline]
    fn div_int(self, n: i32) -> Self {
        self.map(|part| part.div_int(n))
    }

    fn sqrt(&self) -> Self {
        let root = self.value.sqrt();
        let derivative = root.recip().div_int(2);
        self.chain(root, &derivative)
    }

    fn exp(&self) -> Self {
        let power = self.value.exp();
        self.chain(power.clone(), &power)
    }

    fn exp_m1(&self) -> Self {
        self.chain(self.value.exp_m1(), &self.value.exp())
    }

    fn ln(&self) -> Self {
        self.chain(self.value.ln(), &self.value.recip())
    }

    fn ln_1p(&self) -> Self {
        self.chain(self.value.ln_1p(), &self.value.clone().add_int(1).recip())
    }

    fn sin_cos(&self) -> (Self, Self) {
        let (sin, cos) = self.value.sin_cos();
        (self.chain(sin.clone(), &cos), self.chain(cos, &-sin))
    }

    fn atan(&self) -> Self {
        self.chain(self.value.atan(), &self.value.square().add_int(1).recip())
    }

    fn asinh(&self) -> Self {
        self.chain(self.value.asinh(), &self.value.square().add_int(1).sqrt().recip())
    }
}
