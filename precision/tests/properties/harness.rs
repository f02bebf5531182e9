//! Random numbers of any type, and errors measured against wider MPFR.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::ops::Range;

use blackstring_precision::Real;
use rug::integer::Order;
use rug::{Float, Integer};

/// Defines one test for each type from a function that takes a [`Trial`].
macro_rules! for_every_type {
    ($($property:ident),*) => {$(
        mod $property {
            use blackstring_precision::{Bits, Dd, Mp};

            use crate::harness::Trial;

            #[test]
            fn f64() {
                super::$property(&mut Trial::<f64>::new(()));
            }

            #[test]
            fn dd() {
                super::$property(&mut Trial::<Dd>::new(()));
            }

            #[test]
            fn mpfr() {
                for bits in [64, 128, 201, 256, 512, 1300] {
                    super::$property(&mut Trial::<Mp>::new(Bits::new(bits)));
                }
            }
        }
    )*};
}

pub(crate) use for_every_type;

/// One number type under test.
pub struct Trial<T: Real> {
    pub context: T::Context,
    pub bits: u32,
    pub random: fastrand::Rng,
    /// The binary exponents at which the type has its full precision.
    pub range: Range<i32>,
    worst: BTreeMap<&'static str, f64>,
}

impl<T: Real> Trial<T> {
    pub fn new(context: T::Context) -> Self {
        let bits = T::bits(context);
        let range = match bits {
            53 => -1021..1024,
            106 => -963..997,
            _ => -3000..3000,
        };
        let random = fastrand::Rng::with_seed(bits.into());
        Self { context, bits, random, range, worst: BTreeMap::new() }
    }

    /// The tolerance for f64, for double-double or for MPFR, whichever is under test.
    pub fn pick<U>(&self, double: U, double_double: U, multiple: U) -> U {
        match self.bits {
            53 => double,
            106 => double_double,
            _ => multiple,
        }
    }

    /// `value`, with room for a reference result.
    pub fn wide(&self, value: &T) -> Float {
        let mut float = value.to_float();
        float.set_prec(float.prec() + self.bits + 64);
        float
    }

    /// A number of either sign and of size about 2ᵉ, with e among `exponents` and all bits random.
    pub fn number(&mut self, exponents: Range<i32>) -> T {
        let words: Vec<_> = (0..self.bits / 64 + 2).map(|_| self.random.u64(1..)).collect();
        let mut float = Float::with_val(self.bits + 64, Integer::from_digits(&words, Order::Lsf));
        float <<= self.random.i32(exponents) - float.get_exp().unwrap();
        T::from_float(self.context, &if self.random.bool() { float } else { -float })
    }

    /// `centre`, off by anything from its own size to less than a rounding.
    pub fn near(&mut self, centre: &T) -> T {
        self.number(-(self.bits as i32) - 20..0) * centre + centre
    }

    /// A number from anywhere in the range, or from where functions are hard to evaluate.
    pub fn argument(&mut self) -> T {
        let centre = match self.random.u8(..8) {
            0 | 1 => return self.number(self.range.clone()),
            2 => return self.number(-120..60),
            3 | 4 => return self.number(-10..11),
            5 => T::int(self.context, if self.random.bool() { 1 } else { -1 }),
            6 => T::pi(self.context).mul_int(self.random.i32(-8..9)).div_int(4),
            // The ends of the intervals that the exponential reduces its argument to.
            _ => T::int(self.context, 2).ln().mul_int(self.random.i32(-600..600)).div_int(512),
        };
        self.near(&centre)
    }

    /// Asserts a relative error of at most `units`·2⁻ᵖ. Beyond the range, asserts what is left.
    pub fn check(&mut self, name: &'static str, got: &T, want: &Float, units: f64, at: &dyn Debug) {
        let exponent = want.get_exp().unwrap_or(0);
        if !want.is_finite() || (exponent > 1025 && self.range.end <= 1024) {
            assert!(!got.is_finite(), "{name} at {at:?}: {got:?} for {want}");
        } else if exponent < self.range.start {
            let small = got.to_float().abs() <= Float::with_val(2, 1) << self.range.start;
            assert!(small, "{name} at {at:?}: {got:?} for {want}");
        } else if exponent < self.range.end {
            self.check_against(name, got, want, want, units, at);
        }
    }

    /// Asserts an error of at most `units`·2⁻ᵖ·|`scale`|.
    pub fn check_against(
        &mut self,
        name: &'static str,
        got: &T,
        want: &Float,
        scale: &Float,
        units: f64,
        at: &dyn Debug,
    ) {
        let bits = self.bits;
        assert_eq!(got.context(), self.context, "{name} changes the precision");
        let error = Float::with_val(64, &got.to_float() - want);
        let error = if error.is_zero() { 0.0 } else { ((error / scale) << bits).to_f64().abs() };
        assert!(error <= units, "{name}, {bits} bits, at {at:?}: {got:?} is off by {error} units");
        let worst = self.worst.entry(name).or_default();
        *worst = worst.max(error);
    }
}

impl<T: Real> Drop for Trial<T> {
    fn drop(&mut self) {
        if !self.worst.is_empty() {
            println!("{} bits: {:.1?}", self.bits, self.worst);
        }
    }
}
