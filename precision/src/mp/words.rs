//! Unsigned integers of `W` words, the lowest first.

use std::borrow::Cow;

use gmp_mpfr_sys::gmp::limb_t;

/// GMP's limbs as words, with the highest bit in its place.
#[inline]
pub(super) fn of_limbs(limbs: &[limb_t]) -> Cow<'_, [u64]> {
    #[cfg(target_pointer_width = "64")]
    return Cow::Borrowed(limbs);
    #[cfg(not(target_pointer_width = "64"))]
    {
        let word =
            |pair: &[limb_t]| pair.iter().fold(0, |word, &limb| word >> 32 | u64::from(limb) << 32);
        limbs.rchunks(2).rev().map(word).collect()
    }
}

#[inline(always)]
pub(super) fn is_zero(words: &[u64]) -> bool {
    words.iter().fold(0, |any, word| any | word) == 0
}

/// x + y + `carry`, and the carry out of it.
#[inline(always)]
pub(super) fn sum<const W: usize>(mut x: [u64; W], y: [u64; W], carry: bool) -> ([u64; W], bool) {
    let mut carry = u128::from(carry);
    for i in 0..W {
        carry += u128::from(x[i]) + u128::from(y[i]);
        (x[i], carry) = (carry as u64, carry >> 64);
    }
    (x, carry != 0)
}

/// The ones' complement if `is_flipped`. It has no branch, since signs cannot be predicted.
#[inline(always)]
pub(super) fn flipped<const W: usize>(mut x: [u64; W], is_flipped: bool) -> [u64; W] {
    for word in &mut x {
        *word ^= u64::from(is_flipped).wrapping_neg();
    }
    x
}

#[inline(always)]
pub(super) fn negated<const W: usize>(x: [u64; W]) -> [u64; W] {
    sum(flipped(x, true), [0; W], true).0
}

/// The low and the high half of x·y.
#[inline(always)]
pub(super) fn product<const W: usize>(x: [u64; W], y: [u64; W]) -> [[u64; W]; 2] {
    let (mut low, mut high) = ([0; W], [0; W]);
    // The running sum moves down a word each time, and so stays in registers.
    for i in 0..W {
        let mut carry = u128::from(x[i]) * u128::from(y[0]) + u128::from(high[0]);
        low[i] = carry as u64;
        for j in 1..W {
            carry = (carry >> 64) + u128::from(x[i]) * u128::from(y[j]) + u128::from(high[j]);
            high[j - 1] = carry as u64;
        }
        high[W - 1] = (carry >> 64) as u64;
    }
    [low, high]
}

#[inline(always)]
pub(super) fn shifted_up<const W: usize>(mut x: [u64; W], bits: u32) -> [u64; W] {
    for _ in 0..bits / 64 {
        x = std::array::from_fn(|i| if i == 0 { 0 } else { x[i - 1] });
    }
    for i in (1..W).rev() {
        x[i] = ((u128::from(x[i]) << 64 | u128::from(x[i - 1])) << (bits % 64) >> 64) as u64;
    }
    x[0] <<= bits % 64;
    x
}

/// The lowest bit is set if any other is lost, which is all that rounding has to know of them.
#[inline(always)]
pub(super) fn shifted_down<const W: usize>(mut x: [u64; W], bits: u32) -> [u64; W] {
    let mut lost = 0;
    for _ in 0..(bits / 64).min(W as u32) {
        lost |= x[0];
        x = std::array::from_fn(|i| if i + 1 == W { 0 } else { x[i + 1] });
    }
    lost |= x[0] & ((1 << (bits % 64)) - 1);
    for i in 1..W {
        x[i - 1] = ((u128::from(x[i]) << 64 | u128::from(x[i - 1])) >> (bits % 64)) as u64;
    }
    x[W - 1] >>= bits % 64;
    x[0] |= u64::from(lost != 0);
    x
}

/// The zeros above the highest bit that is set, if there is one.
#[inline(always)]
pub(super) fn leading_zeros(words: &[u64]) -> Option<u32> {
    let empty = words.iter().rev().position(|&word| word != 0)?;
    Some(64 * empty as u32 + words[words.len() - 1 - empty].leading_zeros())
}
