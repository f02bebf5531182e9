//! Double-double numbers: the `xprec` crate as a [`Real`].

mod exponential;
#[macro_use]
mod fused;

use std::ops::{AddAssign, DivAssign, MulAssign, Neg, RemAssign, SubAssign};

use rug::Float;
use xprec::{Df64, arith};

use crate::operators::derive_operators;
use crate::real::GUARD_BITS;
use crate::{Real, Scalar, View, product};

/// The unevaluated sum of two `f64`: about 31 digits, between 1e-290 and 1e300.
///
/// Arithmetic that overflows or meets an infinity gives some non-finite value, most often a NaN.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Dd(Df64);

const BITS: u32 = 106;

impl Dd {
    /// The sum `hi + lo`.
    #[inline]
    pub(crate) fn from_parts(hi: f64, lo: f64) -> Self {
        if lo == 0.0 { Self(Df64::new(hi)) } else { Self(arith::add_dd(hi, lo)) }
    }

    /// The sum `hi + lo`, where |hi| ≥ |lo|.
    #[inline]
    pub(crate) fn from_ordered_parts(hi: f64, lo: f64) -> Self {
        Self(arith::addfast_dd(hi, lo))
    }

    /// The high and the low part.
    #[inline]
    pub(crate) fn parts(self) -> (f64, f64) {
        (self.0.hi(), self.0.lo())
    }

    fn through_mpfr(&self, function: impl FnOnce(Float) -> Float) -> Self {
        let mut wide = self.to_float();
        wide.set_prec(wide.prec().max(2 * BITS));
        Self::from_float((), &function(wide))
    }
}

/// ⌊log₂|x|⌋ for a normal number, and -1023 below those.
#[inline]
fn exponent(x: f64) -> i32 {
    (x.abs().to_bits() >> 52) as i32 - 1023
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

assign!(AddAssign add_assign, SubAssign sub_assign);

impl MulAssign<&Self> for Dd {
    #[inline]
    fn mul_assign(&mut self, other: &Self) {
        self.0 = fused!(arith::mul_qq, self.0, other.0);
    }
}

impl DivAssign<&Self> for Dd {
    #[inline]
    fn div_assign(&mut self, other: &Self) {
        self.0 = fused!(divide, self.0, other.0);
    }
}

#[inline(always)]
fn divide(mut x: Df64, mut y: Df64) -> Df64 {
    // xprec multiplies by 1/y, whose low part would underflow.
    if y.hi().abs() > 1e280 {
        let scale = 1.0.ldexp(-128);
        (x, y) = (arith::mul_pow2(x, scale), arith::mul_pow2(y, scale));
    }
    arith::div_qq(x, y)
}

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
        Self(fused!(arith::mul_qd, self.0, n.into()))
    }

    #[inline]
    fn div_int(self, n: i32) -> Self {
        Self(fused!(arith::div_qd, self.0, n.into()))
    }

    #[inline]
    fn sqrt(&self) -> Self {
        Self(fused!(|x, ()| arith::sqrt_q(x), self.0, ()))
    }

    fn exp(&self) -> Self {
        Self(fused!(exponential::exp, self.0, &exponential::TABLE))
    }

    fn exp_m1(&self) -> Self {
        Self(fused!(exponential::exp_m1, self.0, &exponential::TABLE))
    }

    fn ln(&self) -> Self {
        Self(fused!(exponential::ln, self.0, &exponential::TABLE))
    }

    fn ln_1p(&self) -> Self {
        Self(fused!(exponential::ln_1p, self.0, &exponential::TABLE))
    }

    fn sin_cos(&self) -> (Self, Self) {
        // xprec's argument reduction loses digits on large arguments, and panics on a NaN.
        if self.0.hi().abs() < 8.0 {
            let (sin, cos) = self.0.sin_cos();
            // Its π/2 has 160 bits, too few right beside a zero other than the origin.
            if self.0.hi().abs() < 1.0 || (sin.hi() * cos.hi()).abs() > 1e-14 {
                return (Self(sin), Self(cos));
            }
        }
        (self.through_mpfr(Float::sin), self.through_mpfr(Float::cos))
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
        // The rest is exact at the value's own width, so a subnormal one is rounded only once.
        Self::from_parts(hi, (value.clone() - hi).to_f64())
    }

    #[inline]
    fn from_real<S: Real>((): (), value: &S) -> Self {
        value.to_dd()
    }

    fn to_float(&self) -> Float {
        // The parts can lie any distance apart, as in 1 + 1e-100.
        let (hi, lo) = self.parts();
        let gap = if lo == 0.0 { 0 } else { exponent(hi).abs_diff(exponent(lo)) };
        let float = Float::with_val((gap + f64::MANTISSA_DIGITS).max(BITS + GUARD_BITS), hi);
        if lo == 0.0 { float } else { float + lo }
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
