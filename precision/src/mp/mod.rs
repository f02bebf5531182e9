//! MPFR numbers, with the precision chosen at run time.

mod exponential;
mod short;
mod words;

use std::any::Any;
use std::cmp::Ordering;
use std::fmt;
use std::ops::{AddAssign, DivAssign, MulAssign, Neg, RemAssign, SubAssign};

use rug::integer::Order;
use rug::{Float, Integer, Rational};

use crate::operators::derive_operators;
use crate::{Dd, Real, Scalar, View, product};
use short::Short;

/// A shift of the exponent that cannot take a [`Short`] out of the range of MPFR.
const SMALL_SHIFT: u32 = 1 << 24;

/// The length of an MPFR significand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Bits(u32);

impl Bits {
    /// `bits`, raised to 2 or lowered to 2²⁴ if it lies outside these.
    pub fn new(bits: u32) -> Self {
        Self(bits.clamp(2, 1 << 24))
    }

    /// Whether numbers of this length are kept off the heap, and so are several times faster.
    pub(crate) fn is_inline(self) -> bool {
        self.0 <= short::MOST_BITS
    }

    /// As a [`Short`] has them, if one holds them and they are at least `least`.
    fn short(self, least: u32) -> Option<u16> {
        (self.is_inline() && self.0 >= least).then_some(self.0 as u16)
    }
}

/// An MPFR number. It carries its own precision, and a result has that of the wider operand.
///
/// Up to 448 bits it is kept off the heap, and sums, products and exponentials take a shorter way
/// to the bits that MPFR gives.
pub struct Mp(Store);

enum Store {
    Inline(Short),
    Heap(Float),
}

use Store::{Heap, Inline};

impl Mp {
    /// The nearest number of so many `bits`.
    pub fn from_rational(bits: Bits, value: &Rational) -> Self {
        Self::new(Float::with_val(bits.0, value))
    }

    #[inline(never)]
    fn new(float: Float) -> Self {
        Self(Short::of(&float).map_or(Heap(float), Inline))
    }

    #[inline(always)]
    fn from_short(short: Short) -> Self {
        if short.is_in_range() { Self(Inline(short)) } else { Self::on_heap(short) }
    }

    #[cold]
    fn on_heap(short: Short) -> Self {
        Self(Heap(Float::clone(&short.as_float())))
    }

    /// Rounds ± `integer` · 2^`scale`, whose lowest word comes first.
    pub(crate) fn from_words(bits: Bits, integer: &[u64], scale: i32, is_negative: bool) -> Self {
        if let Some(bits) = bits.short(0).filter(|_| scale.unsigned_abs() < SMALL_SHIFT) {
            return Self(Inline(Short::new(integer, scale, bits, is_negative)));
        }
        let size = Float::with_val(bits.0, Integer::from_digits(integer, Order::Lsf)) << scale;
        Self::new(if is_negative { -size } else { size })
    }

    #[inline]
    pub(crate) fn with_float<R>(&self, read: impl FnOnce(&Float) -> R) -> R {
        match &self.0 {
            Inline(short) => read(&short.as_float()),
            Heap(float) => read(float),
        }
    }

    /// Reads the sign and the significand, whose lowest word comes first, of a finite number.
    #[inline]
    pub(crate) fn with_words(&self, read: impl FnOnce(bool, &[u64])) {
        match &self.0 {
            Inline(short) => read(short.is_negative, &short.words),
            Heap(float) => {
                let significand = float.get_significand();
                let limbs = significand.as_ref().map_or(&[][..], |integer| integer.as_limbs());
                read(float.is_sign_negative(), &words::of_limbs(limbs));
            }
        }
    }

    /// The e of a size from 2ᵉ⁻¹ to 2ᵉ, unless it is zero or not finite.
    #[inline]
    pub(crate) fn exponent(&self) -> Option<i32> {
        match &self.0 {
            Inline(short) => (!short.is_zero()).then_some(short.exponent),
            Heap(float) => float.get_exp(),
        }
    }

    /// The work of MPFR itself, at a precision of at least `bits`.
    #[inline(never)]
    fn update(&mut self, bits: Bits, change: &dyn Fn(&mut Float)) {
        let mut float = match std::mem::replace(&mut self.0, Inline(Short::zero(2, false))) {
            Inline(short) => Float::clone(&short.as_float()),
            Heap(float) => float,
        };
        if bits.0 > float.prec() {
            float.set_prec(bits.0);
        }
        change(&mut float);
        *self = Self::new(float);
    }

    fn updated(mut self, change: &dyn Fn(&mut Float)) -> Self {
        self.update(Bits(0), change);
        self
    }

    /// `n` as a factor or a term, if that rounds nothing.
    #[inline]
    fn short_int(bits: Bits, n: i32) -> Option<Short> {
        Some(Short::exact(n.unsigned_abs().into(), 0, bits.short(i32::BITS)?, n < 0))
    }

    fn short_double(bits: Bits, value: f64) -> Option<Short> {
        let bits = bits.short(f64::MANTISSA_DIGITS).filter(|_| value.is_finite())?;
        let (integer, scale, sign) = num_traits::Float::integer_decode(value);
        Some(Short::exact(integer, scale.into(), bits, sign < 0))
    }
}

impl Clone for Mp {
    #[inline(never)]
    fn clone(&self) -> Self {
        match &self.0 {
            Inline(short) => Self(Inline(*short)),
            Heap(float) => Self(Heap(float.clone())),
        }
    }
}

impl fmt::Debug for Mp {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.with_float(|float| formatter.debug_tuple("Mp").field(float).finish())
    }
}

impl PartialEq for Mp {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Mp {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.with_float(|own| other.with_float(|other| own.partial_cmp(other)))
    }
}

macro_rules! assign {
    ($($Assign:ident $assign:ident $(|$x:ident, $y:ident| $short:expr)?),*) => {$(
        impl $Assign<&Self> for Mp {
            // Not inlined: the copies would slow the build.
            #[inline(never)]
            fn $assign(&mut self, other: &Self) {
                $(if let (Inline($x), Inline($y)) = (&mut self.0, &other.0) {
                    $short;
                    if !$x.is_in_range() {
                        *self = Self::on_heap(*$x);
                    }
                    return;
                })?
                self.update(other.context(), &|own| other.with_float(|other| own.$assign(other)));
            }
        }
    )*};
}

assign!(
    AddAssign add_assign |x, y| x.add(y, false),
    SubAssign sub_assign |x, y| x.add(y, true),
    MulAssign mul_assign |x, y| x.multiply(y),
    DivAssign div_assign,
    RemAssign rem_assign
);
derive_operators!([] Mp);

impl Neg for Mp {
    type Output = Self;
    fn neg(self) -> Self {
        match self.0 {
            Inline(short) => Self(Inline(Short { is_negative: !short.is_negative, ..short })),
            Heap(float) => Self(Heap(-float)),
        }
    }
}

macro_rules! forward {
    ($($function:ident),*) => {$(
        fn $function(&self) -> Self {
            Self::new(self.to_float().$function())
        }
    )*};
}

impl Scalar for Mp {
    fn constant(&self, n: i32) -> Self {
        Self::int(self.context(), n)
    }

    fn add_int(self, n: i32) -> Self {
        match Self::short_int(self.context(), n) {
            _ if n == 0 => self,
            Some(n) => self + Self(Inline(n)),
            None => self.updated(&|own| *own += n),
        }
    }

    fn mul_int(self, n: i32) -> Self {
        match Self::short_int(self.context(), n) {
            _ if n > 0 && n.count_ones() == 1 => self.ldexp(n.ilog2() as i32),
            Some(n) => self * Self(Inline(n)),
            None => self.updated(&|own| *own *= n),
        }
    }

    fn div_int(self, n: i32) -> Self {
        if n > 0 && n.count_ones() == 1 {
            return self.ldexp(-(n.ilog2() as i32));
        }
        self.updated(&|own| *own /= n)
    }

    forward!(sqrt, exp_m1, ln, ln_1p, atan, asinh);

    fn exp(&self) -> Self {
        let short = if let Inline(short) = &self.0 { exponential::exp(short) } else { None };
        short.map_or_else(|| Self::new(self.to_float().exp()), Self::from_short)
    }

    fn sin_cos(&self) -> (Self, Self) {
        let (sin, cos) = self.to_float().sin_cos(Float::new(self.context().0));
        (Self::new(sin), Self::new(cos))
    }

    #[inline(never)]
    fn times(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            (&Inline(mut x), Inline(y)) => {
                x.multiply(y);
                Self::from_short(x)
            }
            (Heap(x), Heap(y)) => Self::new(Float::with_val(x.prec().max(y.prec()), x * y)),
            _ => self.clone() * other,
        }
    }
}

impl Real for Mp {
    type Context = Bits;

    #[inline]
    fn context(&self) -> Bits {
        match &self.0 {
            Inline(short) => Bits(short.bits.into()),
            Heap(float) => Bits(float.prec()),
        }
    }

    fn bits(context: Bits) -> u32 {
        context.0
    }

    fn from_float(context: Bits, value: &Float) -> Self {
        Self::new(Float::with_val(context.0, value))
    }

    fn from_real<S: Real>(context: Bits, value: &S) -> Self {
        converted(context, value).unwrap_or_else(|| Self::from_float(context, &value.to_float()))
    }

    fn int(context: Bits, n: i32) -> Self {
        let long = || Self::new(Float::with_val(context.0, n));
        Self::short_int(context, n).map_or_else(long, Self::from_short)
    }

    fn to_float(&self) -> Float {
        self.with_float(Float::clone)
    }

    fn to_f64(&self) -> f64 {
        match &self.0 {
            // Below this range it would be rounded twice.
            Inline(short) if short.exponent.abs() < 1000 => short.fraction().ldexp(short.exponent),
            _ => self.with_float(Float::to_f64),
        }
    }

    fn to_dd(&self) -> Dd {
        let hi = self.to_f64();
        match Self::short_double(self.context(), hi).filter(|_| hi.is_normal()) {
            Some(short) => Dd::from_parts(hi, (self.clone() - Self(Inline(short))).to_f64()),
            None => self.with_float(|float| Dd::from_float((), float)),
        }
    }

    fn ldexp(self, n: i32) -> Self {
        match self.0 {
            Inline(short) if short.is_zero() => self,
            Inline(short) if n.unsigned_abs() < SMALL_SHIFT => {
                Self::from_short(Short { exponent: short.exponent + n, ..short })
            }
            _ => self.updated(&|own| *own <<= n),
        }
    }

    #[inline]
    fn is_finite(&self) -> bool {
        !matches!(&self.0, Heap(float) if !float.is_finite())
    }

    fn log10_abs(&self) -> f64 {
        let (fraction, exponent) = match &self.0 {
            Inline(short) => (short.fraction(), short.exponent),
            Heap(float) => float.to_f64_exp(),
        };
        fraction.abs().log10() + f64::from(exponent) * std::f64::consts::LOG10_2
    }

    fn abs(&self) -> Self {
        match &self.0 {
            Inline(short) => Self(Inline(Short { is_negative: false, ..*short })),
            Heap(float) => Self(Heap(float.clone().abs())),
        }
    }

    fn product(a: View<'_, Self>, b: View<'_, Self>, out: &mut [Self]) {
        product::checked(product::multiple, a, b, out);
    }
}

/// The conversions that need no heap.
fn converted(bits: Bits, value: &dyn Any) -> Option<Mp> {
    let short = match (value.downcast_ref(), value.downcast_ref(), value.downcast_ref::<Dd>()) {
        (Some(&double), ..) => Mp::short_double(bits, double)?,
        (_, Some(Mp(Inline(own))), _) => {
            let (words, bits) = (own.significand(), bits.short(0)?);
            Short::new(words, own.exponent - 64 * words.len() as i32, bits, own.is_negative)
        }
        (.., Some(pair)) => match pair.parts() {
            (hi, 0.0) => Mp::short_double(bits, hi)?,
            (hi, lo) => {
                let mut sum = Mp::short_double(bits, hi)?;
                sum.add(&Mp::short_double(bits, lo)?, false);
                sum
            }
        },
        _ => return None,
    };
    Some(Mp::from_short(short))
}
