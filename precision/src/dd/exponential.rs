//! The exponential and the logarithm, from xprec's arithmetic.
//!
//! xprec's own cannot be inlined, so they never get [hardware FMA](super::fused). They also panic
//! on arguments that lie halfway between two entries of their table.
//!
//! **Method.** With x = (256·m + j)·ln 2/256 + y and |y| < 2⁻⁹·⁵, eˣ = 2ᵐ·(1 + t)(1 + p). A table
//! gives t = 2^(j/256) - 1, and nine terms of Taylor's series give p = eʸ - 1. Keeping both less one
//! makes eˣ - 1 accurate near 0. The logarithm corrects an `f64` estimate by one Newton step.
//!
//! **Error.** The series is cut below 2⁻¹⁰⁷·|p|, and the reduction errs by about 2⁻¹¹⁴. The rest is
//! rounding: a few units of 2⁻¹⁰⁶, relative to the result.

use std::array::from_fn;
use std::f64::consts::{LN_2, SQRT_2};
use std::sync::LazyLock;

use rug::Float;
use rug::float::Constant;
use xprec::Df64;
use xprec::arith::{add_dd, addfast_dd, addfast_dq, addfast_qq, mul_dd, mul_pow2, square_q};

use super::{Dd, exponent};
use crate::Real;

/// The table's entries for each factor of two.
const STEPS: i32 = 256;
/// Past this, eˣ lies outside the range of `f64`.
const LARGEST_ARGUMENT: f64 = 746.0;
/// Within this of 0, 2ᵐ is a normal number.
const LARGEST_PLAIN_ARGUMENT: f64 = 700.0;

/// Constants, rounded from MPFR.
pub(super) struct Table {
    /// 2^(j/256) - 1, from j = -128 on.
    powers: [Df64; STEPS as usize],
    /// ln 2/256, as a sum.
    step: [f64; 3],
    /// 1/n!, from n = 0 on.
    taylor: [Df64; 10],
}

pub(super) static TABLE: LazyLock<Table> = LazyLock::new(|| {
    const BITS: u32 = 192;
    let round = |value: Float| Dd::from_float((), &value).0;
    let step = Float::with_val(BITS, Constant::Log2) / STEPS;
    let mut rest = step.clone();
    Table {
        powers: from_fn(|j| round((step.clone() * (j as i32 - STEPS / 2)).exp_m1())),
        step: from_fn(|_| {
            let part = rest.to_f64();
            rest -= part;
            part
        }),
        taylor: from_fn(|n| round(Float::with_val(BITS, Float::factorial(n as u32)).recip())),
    }
});

/// Gives m, t and p, where eˣ = 2ᵐ·(1 + t)(1 + p).
#[inline(always)]
fn split(x: Df64, table: &Table) -> (i32, Df64, Df64) {
    // Adding this rounds to an integer, and leaves that in the low bits.
    const SHIFT: f64 = (3_u64 << 51) as f64;
    let shifted = x.hi().mul_add(f64::from(STEPS) / LN_2, SHIFT);
    let (n, index) = (shifted - SHIFT, shifted.to_bits() as i32 + STEPS / 2);
    let [first, second, third] = table.step;
    // The first FMA is exact: its result is a multiple of 2⁻⁶² below 2⁻⁹.
    let (y, excess) = (add_dd((-n).mul_add(first, x.hi()), x.lo()), mul_dd(n, second));
    let head = add_dd(y.hi(), -excess.hi());
    let y = addfast_dd(head.hi(), head.lo() + (y.lo() - n.mul_add(third, excess.lo())));

    // p = y + y²·((c₂ + c₃y) + y²·(c₄ + y·(c₅ + tail))). The tail needs only an f64.
    let (c, h, square) = (&table.taylor, y.hi(), square_q(y));
    let tail = h * c[9].hi().mul_add(h, c[8].hi()).mul_add(h, c[7].hi()).mul_add(h, c[6].hi());
    let high = add_small_product(c[4], y, addfast_dd(c[5].hi(), c[5].lo() + tail));
    let sum = add_small_product(add_small_product(c[2], y, c[3]), square, high);
    let t = table.powers[index.rem_euclid(STEPS) as usize];
    (index.div_euclid(STEPS), t, add_small_product(y, square, sum))
}

/// `large + x·y`, where the product is too small to cancel it, which saves most renormalisation.
#[inline(always)]
fn add_small_product(large: Df64, x: Df64, y: Df64) -> Df64 {
    let product = mul_dd(x.hi(), y.hi());
    let error = x.lo().mul_add(y.hi(), x.hi().mul_add(y.lo(), product.lo()));
    let sum = addfast_dd(large.hi(), product.hi());
    addfast_dd(sum.hi(), sum.lo() + (large.lo() + error))
}

/// (1 + t)(1 + p) - 1.
#[inline(always)]
fn compound(t: Df64, p: Df64) -> Df64 {
    addfast_qq(t, add_small_product(p, t, p))
}

#[inline(always)]
pub(super) fn exp(x: Df64, table: &Table) -> Df64 {
    if x.hi().is_nan() || x.hi().abs() > LARGEST_ARGUMENT {
        return Df64::new(x.hi().exp());
    }
    let (m, t, p) = split(x, table);
    let base = addfast_dq(1.0, t);
    let power = add_small_product(base, base, p);
    if x.hi().abs() < LARGEST_PLAIN_ARGUMENT {
        mul_pow2(power, f64::from_bits(((m + 1023) as u64) << 52))
    } else {
        Dd(power).ldexp(m).0
    }
}

#[inline(always)]
pub(super) fn exp_m1(x: Df64, table: &Table) -> Df64 {
    // Here m = 0.
    if x.hi().abs() < 0.34 {
        let (_, t, p) = split(x, table);
        compound(t, p)
    } else {
        exp(x, table) - 1.0
    }
}

#[inline(always)]
pub(super) fn ln(x: Df64, table: &Table) -> Df64 {
    if !(x.hi() > 0.0 && x.hi().is_finite()) {
        return Df64::new(x.hi().ln());
    }
    // x = 2ᵐ·f with f between 1/√2 and √2, so that f - 1 is exact and m·ln 2 is not cancelled.
    let lift = if x.hi() < 1e-300 { 128 } else { 0 };
    let m = exponent(x.hi().ldexp(lift - 1) * SQRT_2) + 1 - lift;
    let (hi, lo) = (x.hi().ldexp(-m), x.lo().ldexp(-m));
    let rest = ln_near_one(add_dd(hi - 1.0, lo), table);
    let step = addfast_dd(table.step[0], table.step[1]);
    addfast_qq(step * f64::from(m * STEPS), rest)
}

#[inline(always)]
pub(super) fn ln_1p(x: Df64, table: &Table) -> Df64 {
    if (-0.29..0.41).contains(&x.hi()) { ln_near_one(x, table) } else { ln(x + 1.0, table) }
}

/// ln(1 + x), for 1 + x between about 1/√2 and √2.
#[inline(always)]
fn ln_near_one(x: Df64, table: &Table) -> Df64 {
    let estimate = x.hi().ln_1p();
    let (m, t, p) = split(Df64::new(estimate), table);
    // At the top of the range, the estimate can round to the first entry of the next octave.
    let reached = if m == 0 { compound(t, p) } else { mul_pow2(compound(t, p), 2.0) + 1.0 };
    // ln(1 + x) = estimate + ln(1 + δ), and δ is a rounding error of the estimate.
    let delta = (x - reached).hi() / (1.0 + reached.hi());
    addfast_dd(estimate, (-0.5 * delta).mul_add(delta, delta))
}
