//! `f64` as a [`Real`].

use rug::Float;

use crate::{Dd, Real, Scalar, View, product};

macro_rules! forward {
    ($($function:ident),*) => {$(
        #[inline]
        fn $function(&self) -> Self {
            f64::$function(*self)
        }
    )*};
}

impl Scalar for f64 {
    #[inline]
    fn constant(&self, n: i32) -> Self {
        n.into()
    }

    #[inline]
    fn add_int(self, n: i32) -> Self {
        self + f64::from(n)
    }

    #[inline]
    fn mul_int(self, n: i32) -> Self {
        self * f64::from(n)
    }

    #[inline]
    fn div_int(self, n: i32) -> Self {
        self / f64::from(n)
    }

    forward!(sqrt, exp, exp_m1, ln, ln_1p, atan);

    #[inline]
    fn asinh(&self) -> Self {
        // The standard library forms 2x, which can overflow.
        if f64::abs(*self) > 1e300 {
            (f64::abs(*self).ln() + std::f64::consts::LN_2).copysign(*self)
        } else {
            f64::asinh(*self)
        }
    }

    #[inline]
    fn sin_cos(&self) -> (Self, Self) {
        f64::sin_cos(*self)
    }
}

impl Real for f64 {
    type Context = ();

    fn context(&self) {}

    fn bits((): ()) -> u32 {
        f64::MANTISSA_DIGITS
    }

    fn from_float((): (), value: &Float) -> Self {
        value.to_f64()
    }

    #[inline]
    fn from_real<S: Real>((): (), value: &S) -> Self {
        value.to_f64()
    }

    fn to_float(&self) -> Float {
        Float::with_val(f64::MANTISSA_DIGITS, *self)
    }

    #[inline]
    fn to_f64(&self) -> f64 {
        *self
    }

    #[inline]
    fn to_dd(&self) -> Dd {
        Dd::from_parts(*self, 0.0)
    }

    #[inline]
    fn ldexp(self, n: i32) -> Self {
        // Three factors span the whole range, and each is a normal number.
        let power = |n: i32| f64::from_bits(((n + 1023) as u64) << 52);
        let n = n.clamp(-2200, 2200);
        self * power(n / 3) * power(n / 3) * power(n - 2 * (n / 3))
    }

    #[inline]
    fn is_finite(&self) -> bool {
        f64::is_finite(*self)
    }

    fn product(a: View<'_, Self>, b: View<'_, Self>, out: &mut [Self]) {
        product::checked(product::double, a, b, out);
    }
}
