//! MPFR numbers, with the precision chosen at run time.

use std::ops::{AddAssign, DivAssign, MulAssign, Neg, RemAssign, SubAssign};

use rug::Float;

use crate::operators::derive_operators;
use crate::{Dd, Real, Scalar, View, product};

/// The length of an MPFR significand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Bits(u32);

impl Bits {
    /// `bits`, raised to 2 or lowered to 2²⁴ if it lies outside these.
    pub fn new(bits: u32) -> Self {
        Self(bits.clamp(2, 1 << 24))
    }
}

/// An MPFR number. It carries its own precision, and a result has that of the wider operand.
#[derive(Debug, PartialEq, PartialOrd)]
pub struct Mp(pub(crate) Float);

impl Clone for Mp {
    #[inline(never)]
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }

    fn clone_from(&mut self, other: &Self) {
        self.0.clone_from(&other.0);
    }
}

macro_rules! assign {
    ($($Assign:ident $assign:ident),*) => {$(
        impl $Assign<&Self> for Mp {
            // Not inlined: MPFR's own call costs far more, and the copies would slow the build.
            #[inline(never)]
            fn $assign(&mut self, other: &Self) {
                if other.0.prec() > self.0.prec() {
                    self.0.set_prec(other.0.prec());
                }
                self.0.$assign(&other.0);
            }
        }
    )*};
}

assign!(
    AddAssign add_assign, SubAssign sub_assign, MulAssign mul_assign,
    DivAssign div_assign, RemAssign rem_assign
);
derive_operators!([] Mp);

impl Neg for Mp {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

macro_rules! forward {
    ($($function:ident),*) => {$(
        fn $function(&self) -> Self {
            Self(self.0.clone().$function())
        }
    )*};
}

impl Scalar for Mp {
    fn constant(&self, n: i32) -> Self {
        Self::int(self.context(), n)
    }

    fn add_int(self, n: i32) -> Self {
        Self(self.0 + n)
    }

    fn mul_int(self, n: i32) -> Self {
        Self(self.0 * n)
    }

    fn div_int(self, n: i32) -> Self {
        Self(self.0 / n)
    }

    forward!(sqrt, exp, exp_m1, ln, ln_1p, atan, asinh);

    fn sin_cos(&self) -> (Self, Self) {
        let (sin, cos) = self.0.clone().sin_cos(Float::new(self.0.prec()));
        (Self(sin), Self(cos))
    }

    fn times(&self, other: &Self) -> Self {
        Self(Float::with_val(self.0.prec().max(other.0.prec()), &self.0 * &other.0))
    }
}

impl Real for Mp {
    type Context = Bits;

    fn context(&self) -> Bits {
        Bits(self.0.prec())
    }

    fn bits(context: Bits) -> u32 {
        context.0
    }

    fn from_float(context: Bits, value: &Float) -> Self {
        Self(Float::with_val(context.0, value))
    }

    fn from_real<S: Real>(context: Bits, value: &S) -> Self {
        let mut float = value.to_float();
        float.set_prec(context.0);
        Self(float)
    }

    fn int(context: Bits, n: i32) -> Self {
        Self(Float::with_val(context.0, n))
    }

    fn to_float(&self) -> Float {
        self.0.clone()
    }

    fn to_f64(&self) -> f64 {
        self.0.to_f64()
    }

    fn to_dd(&self) -> Dd {
        Dd::from_float((), &self.0)
    }

    fn ldexp(self, n: i32) -> Self {
        Self(self.0 << n)
    }

    fn is_finite(&self) -> bool {
        self.0.is_finite()
    }

    fn log10_abs(&self) -> f64 {
        let (fraction, exponent) = self.0.to_f64_exp();
        fraction.abs().log10() + f64::from(exponent) * std::f64::consts::LOG10_2
    }

    fn abs(&self) -> Self {
        Self(self.0.clone().abs())
    }

    fn product(a: View<'_, Self>, b: View<'_, Self>, out: &mut [Self]) {
        product::checked(product::multiple, a, b, out);
    }
}
