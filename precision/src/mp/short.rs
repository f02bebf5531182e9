//! Finite numbers of up to 448 bits, kept off the heap.
//!
//! Each operation rounds to nearest, with ties to even, and so gives the same bits as MPFR.

use std::hint::select_unpredictable;
use std::mem::MaybeUninit;

use gmp_mpfr_sys::{gmp, mpfr};
use rug::Float;
use rug::float::BorrowFloat;

use super::words::{self, flipped, leading_zeros, negated, shifted_down, shifted_up, sum};

pub(super) const WORDS: usize = 7;
/// MPFR must be able to read the words as its own limbs.
pub(super) const MOST_BITS: u32 = if gmp::LIMB_BITS == 64 { 64 * WORDS as u32 } else { 0 };
/// No operation on exponents within this range leaves that of MPFR.
const MOST_EXPONENT: u32 = 1 << 28;
const TOP_BIT: u64 = 1 << 63;

/// ± 0.`words` · 2^`exponent`.
#[derive(Clone, Copy)]
pub(super) struct Short {
    /// The highest bit is set, unless all are zero. Those past the precision are zero.
    pub words: [u64; WORDS],
    pub exponent: i32,
    pub bits: u16,
    pub is_negative: bool,
}

/// Calls `$kernel` for the N words that `$bits` take, and for W = N + 1 with a guard word.
macro_rules! by_width {
    ($bits:expr, $kernel:ident($($argument:expr),*)) => {
        match $bits.div_ceil(64) {
            1 => $kernel::<1, 2>($($argument),*),
            2 => $kernel::<2, 3>($($argument),*),
            3 => $kernel::<3, 4>($($argument),*),
            4 => $kernel::<4, 5>($($argument),*),
            5 => $kernel::<5, 6>($($argument),*),
            6 => $kernel::<6, 7>($($argument),*),
            _ => $kernel::<7, 8>($($argument),*),
        }
    };
}

pub(super) use by_width;

impl Short {
    #[inline]
    pub fn zero(bits: u16, is_negative: bool) -> Self {
        Self { words: [0; WORDS], exponent: 0, bits, is_negative }
    }

    /// Rounds ± `integer` · 2^`scale`.
    #[inline]
    pub fn new(integer: &[u64], scale: i32, bits: u16, is_negative: bool) -> Self {
        let mut short = Self::zero(bits, is_negative);
        by_width!(bits, fill(&mut short, integer, scale));
        short
    }

    /// ± `integer` · 2^`scale`, where `bits` are enough for it.
    #[inline]
    pub fn exact(integer: u64, scale: i32, bits: u16, is_negative: bool) -> Self {
        let mut short = Self::zero(bits, is_negative);
        if integer != 0 {
            short.words[WORDS - 1] = integer << integer.leading_zeros();
            short.exponent = scale + 64 - integer.leading_zeros() as i32;
        }
        short
    }

    pub fn of(float: &Float) -> Option<Self> {
        if float.prec() > MOST_BITS || !float.is_finite() {
            return None;
        }
        let mut short = Self::zero(float.prec() as u16, float.is_sign_negative());
        if let (Some(significand), Some(exponent)) = (float.get_significand(), float.get_exp()) {
            let words = words::of_limbs(significand.as_limbs());
            short.words[WORDS - words.len()..].copy_from_slice(&words);
            short.exponent = exponent;
        }
        short.is_in_range().then_some(short)
    }

    pub fn as_float(&self) -> BorrowFloat<'_> {
        let kind = if self.is_zero() { mpfr::ZERO_KIND } else { mpfr::REGULAR_KIND };
        let kind = if self.is_negative { -kind } else { kind };
        let significand = self.significand().as_ptr().cast_mut().cast();
        let mut raw = MaybeUninit::uninit();
        // SAFETY: the words are a valid significand of this precision, which outlives the borrow.
        // Nothing writes through a `BorrowFloat`.
        unsafe {
            let (exponent, bits) = (self.exponent.into(), self.bits.into());
            mpfr::custom_init_set(raw.as_mut_ptr(), kind, exponent, bits, significand);
            BorrowFloat::from_raw(raw.assume_init())
        }
    }

    #[inline]
    pub fn significand(&self) -> &[u64] {
        &self.words[WORDS - usize::from(self.bits.div_ceil(64))..]
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        self.words[WORDS - 1] == 0
    }

    /// Only such a number may enter an operation.
    #[inline]
    pub fn is_in_range(&self) -> bool {
        self.exponent.unsigned_abs() <= MOST_EXPONENT
    }

    /// The significand as a number from 1/2 to 1, or 0.
    #[inline]
    pub fn fraction(&self) -> f64 {
        let is_inexact = !words::is_zero(&self.words[..WORDS - 1]);
        // Halved, since the conversion of a signed integer is the quick one.
        let top = self.words[WORDS - 1];
        let halved = (top >> 1 | top & 1 | u64::from(is_inexact)) as i64;
        let size = halved as f64 / TOP_BIT as f64;
        if self.is_negative { -size } else { size }
    }

    /// Adds or subtracts `other`, at the wider precision.
    #[inline]
    pub fn add(&mut self, other: &Self, subtracts: bool) {
        let is_negative = other.is_negative != subtracts;
        let bits = self.bits.max(other.bits);
        self.bits = bits;
        match (self.is_zero(), other.is_zero()) {
            (true, true) => self.is_negative &= is_negative,
            (true, false) => *self = Self { bits, is_negative, ..*other },
            (false, true) => {}
            (false, false) => by_width!(bits, add(self, other, is_negative)),
        }
    }

    #[inline]
    pub fn multiply(&mut self, other: &Self) {
        self.bits = self.bits.max(other.bits);
        self.is_negative ^= other.is_negative;
        if self.is_zero() || other.is_zero() {
            *self = Self::zero(self.bits, self.is_negative);
        } else {
            by_width!(self.bits, multiply(self, other));
        }
    }

    /// The highest `W` words, with zeros past the last.
    #[inline(always)]
    pub fn highest<const W: usize>(&self) -> [u64; W] {
        std::array::from_fn(|i| if i + WORDS < W { 0 } else { self.words[i + WORDS - W] })
    }

    /// What rounding drops of `x`, in units of 2⁻⁶⁴ of the last place.
    #[inline(always)]
    pub fn dropped<const W: usize>(x: &[u64; W], bits: u16) -> u64 {
        ((u128::from(x[1]) << 64 | u128::from(x[0])) >> (bits.wrapping_neg() % 64)) as u64
    }

    /// Takes the size 0.`x` · 2^`exponent`, where the highest bit is set and the lowest word is a guard.
    #[inline(always)]
    pub fn set_rounded<const W: usize>(&mut self, mut x: [u64; W], exponent: i32) {
        let unit = 1 << (self.bits.wrapping_neg() % 64);
        // An odd last place breaks a tie upwards, as anything behind the tie does.
        let breaks_tie = x[0] & (unit - 1) | x[1] & unit != 0;
        let goes_up = Self::dropped(&x, self.bits) | u64::from(breaks_tie) > TOP_BIT;
        let carry;
        (x[1], carry) = (x[1] & !(unit - 1)).overflowing_add(unit * u64::from(goes_up));
        self.words[WORDS + 1 - W..].copy_from_slice(&x[1..]);
        self.exponent = exponent;
        if carry {
            self.carry_from(WORDS + 2 - W);
        }
    }

    #[cold]
    fn carry_from(&mut self, first: usize) {
        for word in &mut self.words[first..] {
            *word = word.wrapping_add(1);
            if *word != 0 {
                return;
            }
        }
        self.words[WORDS - 1] = TOP_BIT;
        self.exponent += 1;
    }
}

/// Gives `out`, which is zero, the size `integer` · 2^`scale`.
fn fill<const N: usize, const W: usize>(out: &mut Short, integer: &[u64], scale: i32) {
    let Some(zeros) = leading_zeros(integer) else { return };
    let (length, shift) = (integer.len() - zeros as usize / 64, zeros % 64);
    let word = |i: usize| integer.get((length + i).wrapping_sub(W + 1)).copied().unwrap_or(0);
    let mut x: [u64; W] = shifted_up(std::array::from_fn(|i| word(i + 1)), shift);
    let next = u128::from(word(0)) << shift;
    let is_inexact = next as u64 != 0 || !words::is_zero(&integer[..length.saturating_sub(W + 1)]);
    x[0] |= (next >> 64) as u64 | u64::from(is_inexact);
    out.set_rounded(x, scale + 64 * length as i32 - shift as i32);
}

/// `other` has the sign `is_negative`.
#[inline(never)]
fn add<const N: usize, const W: usize>(own: &mut Short, other: &Short, is_negative: bool) {
    let size = |term: &Short| i128::from(term.exponent) << 64 | i128::from(term.words[WORDS - 1]);
    let (is_smaller, subtracts) = (size(own) < size(other), own.is_negative != is_negative);
    let (x, y) = (
        select_unpredictable(is_smaller, other, own),
        select_unpredictable(is_smaller, &*own, other),
    );
    // One bit down, to make room for a carry.
    let lesser = shifted_down(y.highest::<W>(), x.exponent.abs_diff(y.exponent) + 1);
    let (mut total, carry) =
        sum(shifted_down(x.highest(), 1), flipped(lesser, subtracts), subtracts);
    let exponent = x.exponent + 1;
    own.is_negative ^= subtracts & is_smaller;
    if carry != subtracts {
        (total, own.is_negative) = (negated(total), !own.is_negative);
    }
    if total[W - 1] != 0 {
        let zeros = total[W - 1].leading_zeros();
        return own.set_rounded(shifted_up(total, zeros % 64), exponent - zeros as i32);
    }
    *own = Short::zero(own.bits, own.is_negative && !words::is_zero(&total));
    fill::<N, W>(own, &{ total }, exponent - 64 * W as i32);
}

#[inline(never)]
fn multiply<const N: usize, const W: usize>(own: &mut Short, other: &Short) {
    let [low, high] = words::product::<N>(own.highest(), other.highest());
    let guard = low[N - 1] | u64::from(!words::is_zero(&low[..N - 1]));
    let total: [u64; W] = std::array::from_fn(|i| if i == 0 { guard } else { high[i - 1] });
    let zeros = u32::from(high[N - 1] < TOP_BIT);
    own.set_rounded(shifted_up(total, zeros), own.exponent + other.exponent - zeros as i32);
}
