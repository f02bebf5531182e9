//! The operations that `Mp` does by itself give the same bits as MPFR.

use blackstring_precision::{Bits, Dd, Mp, Real, Scalar};
use rug::integer::Order;
use rug::{Float, Integer};

const WIDTHS: [u32; 16] = [2, 31, 32, 53, 63, 64, 65, 106, 128, 192, 201, 256, 320, 384, 448, 449];

/// Long runs of ones and of zeros bring out the carries and the ties.
fn number(random: &mut fastrand::Rng, bits: u32) -> Float {
    let mut word = |_| match random.u8(..6) {
        0 => 0,
        1 => u64::MAX,
        2 => 1 << random.u32(..64),
        3 => u64::MAX << random.u32(..64),
        _ => random.u64(..),
    };
    let words: Vec<u64> = (0..bits / 64 + 2).map(&mut word).collect();
    let mut float = Float::with_val(bits, Integer::from_digits(&words, Order::Lsf));
    let exponent = match random.u8(..40) {
        0 => return Float::with_val(bits, [0.0, -0.0, f64::INFINITY, f64::NAN][random.usize(..4)]),
        1 => random.i32(-(1 << 30) + 9..(1 << 30) - 9),
        2 => random.i32(-1100..1100),
        3..8 => [-1, 1][random.usize(..2)] * (bits as i32 + random.i32(-3..3)),
        8..20 => random.i32(-200..30),
        _ => random.i32(-2..3),
    };
    float >>= float.get_exp().unwrap_or(0);
    (if random.bool() { float } else { -float }) << exponent
}

fn exact(float: &Float) -> Mp {
    Mp::from_float(Bits::new(float.prec()), float)
}

#[track_caller]
fn assert_same(found: Mp, wanted: Float, at: impl std::fmt::Debug) {
    let found = found.to_float();
    let is_same = found.as_ord() == wanted.as_ord() || found.is_nan() && wanted.is_nan();
    assert!(is_same && found.prec() == wanted.prec(), "{found:x} for {wanted:x} at {at:x?}");
}

fn compare(rounds: usize) {
    let mut random = fastrand::Rng::with_seed(7);
    for bits in WIDTHS.into_iter().cycle().take(rounds * WIDTHS.len()) {
        let other = if random.u8(..4) == 0 { WIDTHS[random.usize(..WIDTHS.len())] } else { bits };
        let (x, mut y) = (number(&mut random, bits), number(&mut random, other));
        if random.u8(..4) == 0 {
            y = (y >> random.u32(..bits + 9)) + &x;
        }
        let (wide, at, own) = (bits.max(other), (&x, &y), || exact(&x));
        assert_same(own() + exact(&y), Float::with_val(wide, &x + &y), at);
        assert_same(own() - exact(&y), Float::with_val(wide, &x - &y), at);
        assert_same(own() * exact(&y), Float::with_val(wide, &x * &y), at);
        assert_same(own().times(&exact(&y)), Float::with_val(wide, &x * &y), at);
        assert_same(own() / exact(&y), Float::with_val(wide, &x / &y), at);
        assert_eq!(own().partial_cmp(&exact(&y)), x.partial_cmp(&y));
        assert_same(own().exp(), x.clone().exp(), &x);

        let n = [random.i32(-4..9), random.i32(..)][random.usize(..2)];
        assert_same(own().add_int(n), x.clone() + n, (&x, n));
        assert_same(own().mul_int(n), x.clone() * n, (&x, n));
        assert_same(own().div_int(n), x.clone() / n, (&x, n));
        assert_same(own().ldexp(n), x.clone() << n, (&x, n));
        assert_same(own().constant(n), Float::with_val(bits, n), n);

        let (context, double, pair) = (Bits::new(other), x.to_f64(), Dd::from_float((), &x));
        assert_same(Mp::from_real(context, &own()), Float::with_val(other, &x), &x);
        assert_same(Mp::from_real(context, &double), Float::with_val(other, double), &x);
        assert_same(Mp::from_real(context, &pair), Float::with_val(other, pair.to_float()), &x);
        assert!(x.is_nan() || own().to_f64().to_bits() == double.to_bits(), "{x:x}");
        assert!(x.is_nan() || own().to_dd() == pair, "{x:x}");
    }
}

#[test]
fn inline_numbers_round_as_mpfr_does() {
    compare(20_000);
}

#[test]
fn a_subnormal_low_part_is_rounded_once() {
    // 2.5 units of the least f64, and a little more that 53 bits would drop.
    let rest: Float = (Float::with_val(256, 2.5) + (Float::with_val(256, 1) >> 80u32)) >> 1074u32;
    let x: Float = (Float::with_val(256, 1) >> 1000u32) + rest;
    let wanted: Float = (Float::with_val(256, 1) >> 1000u32) + (Float::with_val(256, 3) >> 1074u32);
    for pair in [Dd::from_float((), &x), exact(&x).to_dd()] {
        assert!(pair.to_float() == wanted, "{pair:?}");
    }
}

#[test]
#[ignore = "takes a minute"]
fn inline_numbers_round_as_mpfr_does_in_a_long_sweep() {
    compare(500_000);
}
