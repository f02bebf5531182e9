//! eˣ of a [`Short`], in fixed point with a guard word.
//!
//! **Method.** With x·log₂e = k + t and 0 ≤ t < 1, three tables give 2 to the first three bytes of t,
//! and Taylor's series gives 2 to the rest. Each factor is kept less 1.
//!
//! **Error.** Every step rounds down, by a few units of the guard word, and t is short of
//! [`WHOLE_BITS`] of them. If that could change the rounding, MPFR is asked instead.

use std::sync::LazyLock;

use rug::Float;
use rug::float::{Constant, Round};
use rug::integer::Order;

use super::short::{Short, WORDS, by_width};
use super::words::{negated, product, shifted_down, shifted_up, sum};

const TABLES: usize = 3;
/// Those of k, with its sign.
const WHOLE_BITS: u32 = 22;
/// In units of 2⁻⁶⁴ of the last place: 2⁸ times the most that the steps can lose.
const DOUBT: u64 = 1 << (WHOLE_BITS + 12);

/// A number from 0 to 1, at the greatest width.
type Fraction = [u64; WORDS + 1];

struct Constants {
    half_log2_e: Fraction,
    /// 2^(j/256ⁱ⁺¹) - 1.
    powers: [Vec<Fraction>; TABLES],
    /// (ln 2)ⁿ/n!, from n = 1 on.
    taylor: Vec<Fraction>,
}

static CONSTANTS: LazyLock<Constants> = LazyLock::new(|| {
    let bits = 64 * (WORDS as u32 + 1);
    let fraction = |value: Float| {
        let mut words = Fraction::default();
        let integer =
            (value << bits).to_integer_round(Round::Down).unwrap_or((0.into(), 0.cmp(&0)));
        integer.0.write_digits(&mut words, Order::Lsf);
        words
    };
    let (ln_two, one) = (Float::with_val(bits + 64, Constant::Log2), Float::with_val(bits + 64, 1));
    let powers = |table: usize| {
        let step = (ln_two.clone() >> (8 * (table + 1))).exp();
        let all = std::iter::successors(Some(one.clone()), |power| Some(power.clone() * &step));
        all.take(256).map(|power| fraction(power - 1)).collect()
    };
    let terms = (1..=terms(WORDS + 1)).scan(one.clone(), |term, n| {
        *term = term.clone() * &ln_two / n as u32;
        Some(fraction(term.clone()))
    });
    Constants {
        half_log2_e: fraction(ln_two.clone().recip() / 2),
        powers: std::array::from_fn(powers),
        taylor: terms.collect(),
    }
});

/// Each gains the bytes that the tables took off.
const fn terms(words: usize) -> usize {
    8 * words / TABLES
}

pub(super) fn exp(x: &Short) -> Option<Short> {
    (x.exponent < WHOLE_BITS as i32 - 1).then(|| by_width!(x.bits, in_words(x)))?
}

fn in_words<const N: usize, const W: usize>(x: &Short) -> Option<Short> {
    let Constants { half_log2_e, powers, taylor } = &*CONSTANTS;
    let cut = |whole: &Fraction| -> [u64; W] { std::array::from_fn(|i| whole[i + WORDS - N]) };
    let (plus, times) = (|x, y| sum(x, y, false).0, |x, y| product(x, y)[1]);

    let scaled = shifted_down(x.highest(), (WHOLE_BITS as i32 - 1 - x.exponent) as u32);
    let size = times(scaled, cut(half_log2_e));
    let power = if x.is_negative { negated(size) } else { size };
    let whole = (power[N] as i64 >> (64 - WHOLE_BITS)) as i32;
    let mut rest = shifted_up(power, WHOLE_BITS);
    let bytes = rest[N].to_be_bytes();
    rest[N] &= u64::MAX >> (8 * TABLES);

    let mut excess = [0; W];
    for coefficient in taylor[..terms(W)].iter().rev() {
        excess = times(plus(excess, cut(coefficient)), rest);
    }
    for (table, byte) in powers.iter().zip(bytes) {
        let other = cut(&table[usize::from(byte)]);
        excess = plus(plus(excess, other), times(excess, other));
    }
    let mut half = shifted_down(excess, 1);
    half[N] |= 1 << 63;
    // Just above a power of two, the true value may lie below it, where the places are finer. It
    // is still far nearer to that power than to any tie.
    let is_clear = Short::dropped(&half, x.bits).abs_diff(1 << 63) > DOUBT;
    let mut power = Short::zero(x.bits, false);
    power.set_rounded(half, whole + 1);
    is_clear.then_some(power)
}
