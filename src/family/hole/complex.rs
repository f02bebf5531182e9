//! The little complex arithmetic that the map between the charts takes. The crate num-complex needs
//! `Zero` and `One`, which a `Real` does not have.

use std::ops::{Add, Div, Mul, Sub};

use blackstring_precision::Real;

#[derive(Clone, Debug)]
pub(super) struct Complex<T> {
    pub re: T,
    pub im: T,
}

impl<T: Real> Complex<T> {
    pub fn real(re: T) -> Self {
        Self { im: re.constant(0), re }
    }

    pub fn norm_squared(&self) -> T {
        self.re.square() + self.im.square()
    }

    pub fn scaled(&self, factor: &T) -> Self {
        Self { re: self.re.times(factor), im: self.im.times(factor) }
    }

    pub fn plus(self, real: &T) -> Self {
        Self { re: self.re + real, ..self }
    }

    pub fn exp(&self) -> Self {
        let (im, re) = self.im.sin_cos();
        Self { re, im }.scaled(&self.re.exp())
    }

    pub fn sinh(&self) -> Self {
        let ((sin, cos), growth) = (self.im.sin_cos(), self.re.exp_m1());
        let shrink = growth.clone().add_int(1).recip();
        let sinh = (growth.times(&shrink) + growth).div_int(2);
        Self { re: cos * &sinh, im: (sinh + shrink) * sin }
    }

    /// The root in the first quadrant, of a number that only rounding can take below the real axis.
    pub fn root(&self) -> Self {
        let larger = (self.norm_squared().sqrt() + self.re.abs()).div_int(2).sqrt();
        let smaller = self.im.abs().div_int(2) / &larger;
        match self.re > self.re.constant(0) {
            true => Self { re: larger, im: smaller },
            false => Self { re: smaller, im: larger },
        }
    }

    /// In the first quadrant. A small number keeps its digits.
    pub fn asinh(&self) -> Self {
        let (one, square) = (self.re.constant(1), self * self);
        let z = self + &(&square / &square.clone().plus(&one).root().plus(&one));
        let excess = z.norm_squared() + z.re.clone().mul_int(2);
        let half_angle = (z.im / (excess.clone().add_int(1).sqrt() + z.re.add_int(1))).atan();
        Self { re: excess.ln_1p().div_int(2), im: half_angle.mul_int(2) }
    }
}

impl<T: Real> Add for &Complex<T> {
    type Output = Complex<T>;

    fn add(self, other: Self) -> Complex<T> {
        Complex { re: self.re.clone() + &other.re, im: self.im.clone() + &other.im }
    }
}

impl<T: Real> Sub for &Complex<T> {
    type Output = Complex<T>;

    fn sub(self, other: Self) -> Complex<T> {
        Complex { re: self.re.clone() - &other.re, im: self.im.clone() - &other.im }
    }
}

impl<T: Real> Mul for &Complex<T> {
    type Output = Complex<T>;

    fn mul(self, other: Self) -> Complex<T> {
        Complex {
            re: self.re.times(&other.re) - self.im.times(&other.im),
            im: self.re.times(&other.im) + self.im.times(&other.re),
        }
    }
}

impl<T: Real> Div for &Complex<T> {
    type Output = Complex<T>;

    fn div(self, other: Self) -> Complex<T> {
        let conjugate = Complex { re: other.re.clone(), im: -other.im.clone() };
        (self * &conjugate).scaled(&other.norm_squared().recip())
    }
}
