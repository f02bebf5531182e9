//! From exact points to places beside one waist.

use std::collections::BTreeMap;
use std::f64::consts::{LN_10, LOG2_10};
use std::sync::{Mutex, PoisonError};

use blackstring_precision::{Bits, Mp, Real, Scalar};
use rayon::prelude::*;
use rug::{Float, Rational};

use super::coordinates::{Exact, Points, Unit};
use crate::accuracy::{Estimate, Residual};
use crate::certificate::certify;
use crate::error::{Error, Result};
use crate::run::CancelToken;

/// The power of ten of the largest z/r₀. Each costs one more digit of L.
const MOST_Z_EXPONENT: f64 = 300.0;
/// The most digits of L that are spent on telling on which side of the horizon a point lies.
const MOST_LENGTH_DIGITS: u32 = 1000;
/// By these, the error of a place stays below that of the fields.
const GUARD_DIGITS: f64 = 6.0;
/// Stands for infinity: the fields fall like ln(r)/r or faster, so here they are below every bound.
const LN_FARTHEST_R: i32 = 1000;

/// ln r for a string or x for a hole, and the distance from the nearest waist or middle of an axis, over L.
pub(crate) type Place = [Mp; 2];

/// What it takes to place the points of one table.
pub(crate) struct Ruler {
    units: [Unit; 2],
    /// The length of each column's unit: in r₀ for r, and in L for z.
    scales: [Rational; 2],
    bits: u32,
    is_radial: bool,
}

/// Checks that all `points` can be placed, and computes L to the digits that they need. That is
/// more than a solution has, for a z far out or near a thin waist, whose size is e^`ln_waist` L.
pub(crate) fn ruler(
    points: &Points,
    dim: u32,
    ln_waist: f64,
    field_error: &Residual,
    cancel: &CancelToken,
) -> Result<Ruler> {
    let units = points.units();
    let wanted = (GUARD_DIGITS - field_error.log10()).clamp(8.0, 160.0);
    let waist = (-ln_waist / LN_10).max(0.0);
    let for_z =
        if units[1] == Unit::R0 { waist + largest_z_exponent(points, cancel)? } else { 0.0 };
    // Beside the horizon, r - 1 is the square of a distance.
    let for_r = if units[0] == Unit::L { 2.0 * waist } else { 0.0 };
    let digits = (wanted + for_z.max(for_r)).ceil() as u32;
    let one = || Rational::from(1);
    let scales = match units {
        [Unit::L, along] if !points.is_radial() => {
            let length = length_bounds(dim, digits)?.0;
            [length.clone(), if along == Unit::L { one() } else { length.recip() }]
        }
        [Unit::L, Unit::L] => [length_outside_horizon(points, dim, digits, cancel)?, one()],
        [Unit::L, _] => {
            let length = length_outside_horizon(points, dim, digits, cancel)?;
            [length.clone(), length.recip()]
        }
        [_, Unit::L] => [one(), one()],
        _ => [one(), length_bounds(dim, digits)?.0.recip()],
    };
    Ok(Ruler {
        units,
        scales,
        bits: (wanted * LOG2_10) as u32 + 128,
        is_radial: points.is_radial(),
    })
}

/// The differences from the horizon and from the waist are taken exactly, and rounded afterwards.
pub(crate) fn place([r, z]: &[Exact; 2], ruler: &Ruler) -> Place {
    let bits = Bits::new(ruler.bits);
    let rounded = |exact: Rational| Mp::from_rational(bits, &exact);
    let r = r.to_rational() * &ruler.scales[0];
    let farthest = || Mp::int(bits, LN_FARTHEST_R).exp();
    let outwards = match ruler.units[0] {
        Unit::Inverse if !ruler.is_radial && r == 0 => farthest(),
        Unit::Inverse if !ruler.is_radial => rounded(r.recip() - 1).smaller(farthest()),
        _ if !ruler.is_radial => rounded(r).smaller(farthest()),
        Unit::Inverse if r == 0 => Mp::int(bits, LN_FARTHEST_R),
        Unit::Inverse => rounded(r.recip() - 1).ln_1p(),
        Unit::R0 | Unit::L => rounded(r - 1).ln_1p(),
    };
    [outwards, rounded(past_middle(z, ruler).abs())]
}

/// The signed distance from the nearest waist or middle of an axis, over L.
pub(super) fn past_middle(z: &Exact, ruler: &Ruler) -> Rational {
    (z.to_rational() * &ruler.scales[1]).rem_floor() - Rational::from((1, 2))
}

fn largest_z_exponent(points: &Points, cancel: &CancelToken) -> Result<f64> {
    let exponent =
        |[_, z]: &[Exact; 2]| Mp::from_rational(Bits::new(64), &z.to_rational()).log10_abs();
    let checked = |point| cancel.check().map(|()| exponent(point));
    let exponents: Vec<f64> = points.rows().par_iter().map(checked).collect::<Result<_>>()?;
    if let Some(row) = exponents.iter().position(|&exponent| exponent > MOST_Z_EXPONENT + 1e-9) {
        let allowed = format!("at most 1e{MOST_Z_EXPONENT} in size; z/L has no such limit");
        return Err(points.out_of_range(row, 1, allowed));
    }
    Ok(exponents.into_iter().fold(0.0, f64::max))
}

/// Proved bounds on L, the lower one first. They are kept, since each point of a folder asks for them.
pub(super) fn length_bounds(dim: u32, digits: u32) -> Result<(Rational, Rational)> {
    static PROVED: Mutex<BTreeMap<[u32; 2], (Rational, Rational)>> = Mutex::new(BTreeMap::new());
    // A proof runs on all threads, so the lock is not held meanwhile.
    let proved = || PROVED.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(bounds) = proved().get(&[dim, digits]) {
        return Ok(bounds.clone());
    }
    let failed = |cause: &dyn std::fmt::Display| Error::SchemeFailed(format!("L_GL: {cause}"));
    let certificate = certify(dim, digits).map_err(|cause| failed(&cause))?;
    let exact = |bound: &str| bound.parse::<Exact>().map(|bound| bound.to_rational());
    let bounds = (exact(certificate.l_gl().lower())?, exact(certificate.l_gl().upper())?);
    proved().insert([dim, digits], bounds.clone());
    Ok(bounds)
}

/// L to at least `digits`, from its proved bounds.
pub(crate) fn length(dim: u32, digits: u32) -> Result<Estimate> {
    let (lower, upper) = length_bounds(dim, digits + 1)?;
    let bits = 4 * digits + 128;
    let wide = |value: Rational| Mp::from_rational(Bits::new(bits), &value);
    Ok(Estimate::new(&wide((lower.clone() + &upper) / 2), &wide(upper - lower)))
}

/// A lower bound on L by which every r/L lies outside the horizon. Only an r/L that shares all
/// `digits` with the horizon's calls for a second, longer L.
fn length_outside_horizon(
    points: &Points,
    dim: u32,
    mut digits: u32,
    cancel: &CancelToken,
) -> Result<Rational> {
    let radii =
        points.rows().iter().take_while(|_| !cancel.is_cancelled()).map(|[r, _]| r.to_rational());
    let least = radii.enumerate().min_by(|one, other| one.1.cmp(&other.1));
    loop {
        cancel.check()?;
        let (lower, upper) = length_bounds(dim, digits)?;
        let Some((row, r)) = least.as_ref().filter(|(_, r)| r.clone() * &lower < 1) else {
            return Ok(lower);
        };
        if r.clone() * upper < 1 {
            let horizon = Float::with_val(64, lower.recip());
            let horizon = horizon.to_string_radix_round(10, Some(8), rug::float::Round::Up);
            let allowed = format!("at least the horizon's, just below {horizon}");
            return Err(points.out_of_range(*row, 0, allowed));
        }
        if digits >= MOST_LENGTH_DIGITS {
            let allowed = format!("told from the horizon's by {digits} digits; give r instead");
            return Err(points.out_of_range(*row, 0, allowed));
        }
        let written = f64::from(r.denom().significant_bits()) / LOG2_10 + GUARD_DIGITS;
        digits = (2 * digits).max(written as u32).min(MOST_LENGTH_DIGITS);
    }
}
