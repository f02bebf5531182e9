//! Double-double numbers: the `xprec` crate as a [`Real`].

use std::ops::{AddAssign, DivAssign, MulAssign, Neg, RemAssign, SubAssign};

use rug::Float;
use xprec::{Df64, arith};

use crate::operators::derive_operators;
use crate::real::GUARD_BITS;
use crate::{Real, Scalar, View, product};

/// The unevaluated sum of two `f64`: about 31 digits, between 1e-290 and 1e300.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Dd(Df64);

const BITS: u32 = 106;

impl Dd {
    /// The sum `hi + lo`.
    #[inline]
    pub(crate) fn from_parts(hi: f64, lo: f64) -> Self {
        if lo == 0.0 { Self(Df64::new(hi)) } else { Self(arith::add_dd(hi, lo)) }
    }

    /// The high and the low part.
    #[inline]
    pub(crate) fn parts(self) -> (f64, f64) {
        (self.0.hi(), self.0.lo())
    }

    fn through_mpfr(&self, function: impl FnOnce(Float) -> Float) -> Self {
        let wide = Float::with_val(2 * BITS, self.0.hi()) + self.0.lo();
        Self::from_float((), &function(wide))
    }
}

macro_rules! assign {
    ($($Assign:ident $assign:ident),*) => {$(
        impl $Assign<&Self> for Dd {
            #[inline]
            fn $assign(&mut self, other: &Self) {
                self.0.$assign(other.0);
            }
        }
    )*};
}

assign!(AddAssign add_assign, SubAssign sub_assign, MulAssign mul_assign, DivAssign div_assign);

impl RemAssign<&Self> for Dd {
    fn rem_assign(&mut self, other: &Self) {
        *self = self.through_mpfr(|x| x % other.to_float());
    }
}

derive_operators!([] Dd);

impl Neg for Dd {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl Scalar for Dd {
    #[inline]
    fn constant(&self, n: i32) -> Self {
        Self(Df64::new(n.into()))
    }

    #[inline]
    fn add_int(self, n: i32) -> Self {
        Self(self.0 + f64::from(n))
    }

    #[inline]
    fn mul_int(self, n: i32) -> Self {
        Self(self.0 * f64::from(n))
    }

    #[inline]
    fn div_int(self, n: i32) -> Self {
        Self(self.0 / f64::from(n))
    }

    fn sqrt(&self) -> Self {
        Self(self.0.sqrt())
    }

    fn exp(&self) -> Self {
        Self(self.0.exp())
    }

    fn exp_m1(&self) -> Self {
        Self(self.0.exp_m1())
    }

    fn ln(&self) -> Self {
        // xprec's logarithm has a small absolute error, which near 1 is a large relative one.
        if (0.5..2.0).contains(&self.0.hi()) {
            Self((self.0 - 1.0).ln_1p())
        } else {
            Self(self.0.ln())
        }
    }

    fn ln_1p(&self) -> Self {
        if self.0.hi().abs() < 0.5 { Self(self.0.ln_1p()) } else { self.add_int(1).ln() }
    }

    fn sin_cos(&self) -> (Self, Self) {
        // xprec's argument reduction loses digits on large arguments, and panics on a NaN.
        if self.0.hi().abs() < 8.0 {
            let (sin, cos) = self.0.sin_cos();
            (Self(sin), Self(cos))
        } else {
            (self.through_mpfr(Float::sin), self.through_mpfr(Float::cos))
        }
    }

    fn atan(&self) -> Self {
        if self.is_finite() { Self(self.0.atan()) } else { self.through_mpfr(Float::atan) }
    }

    fn asinh(&self) -> Self {
        self.through_mpfr(Float::asinh)
    }
}

impl Real for Dd {
    type Context = ();

    fn context(&self) {}

    fn bits((): ()) -> u32 {
        BITS
    }

    fn from_float((): (), value: &Float) -> Self {
        let hi = value.to_f64();
        if !hi.is_finite() {
            return hi.to_dd();
        }
        Self::from_parts(hi, Float::with_val(f64::MANTISSA_DIGITS, value - hi).to_f64())
    }

    #[inline]
    fn from_real<S: Real>((): (), value: &S) -> Self {
        value.to_dd()
    }

    fn to_float(&self) -> Float {
        Float::with_val(BITS + GUARD_BITS, self.0.hi()) + self.0.lo()
    }

    #[inline]
    fn to_f64(&self) -> f64 {
        self.0.hi()
    }

    #[inline]
    fn to_dd(&self) -> Dd {
        *self
    }

    #[inline]
    fn ldexp(self, n: i32) -> Self {
        Self::from_parts(self.0.hi().ldexp(n), self.0.lo().ldexp(n))
    }

    #[inline]
    fn is_finite(&self) -> bool {
        self.0.hi().is_finite() && self.0.lo().is_finite()
    }

    fn product(a: View<'_, Self>, b: View<'_, Self>, out: &mut [Self]) {
        product::checked(product::double_double, a, b, out);
    }
}
