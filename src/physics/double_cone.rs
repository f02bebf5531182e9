//! The double cone, which the waist tends to: a = b = -σ ln w and c = (1 - σ) ln w, plus constants.

use blackstring_precision::{Dual, Real, Scalar};

/// The dimension in which the two exponents of the cone are equal.
pub(crate) const DOUBLE_ROOT: u32 = 10;
/// The dimension in which the waist of a string lacks the slower of them.
pub(crate) const SOFT_WAIST: u32 = 11;

/// σ = 1 - 1/√(D-2). The waist's coordinate size is about exp(-b₀/σ).
pub(crate) fn sigma(dim: u32) -> f64 {
    1.0 - f64::from(dim - 2).sqrt().recip()
}

/// -d ln R_min / db₀ near pinch-off.
pub(crate) fn pinch_rate(dim: u32) -> f64 {
    1.0 / sigma(dim) - 1.0
}

/// dR/dℓ along the horizon.
#[cfg(feature = "plot")]
pub(crate) fn horizon_slope(dim: u32) -> f64 {
    (f64::from(dim - 4) / f64::from(dim - 2)).sqrt()
}

/// The exponent in X - X* ∝ R_min^exponent · cos(ω ln R_min + φ), for D ≤ 10, as a number `like` this.
pub(crate) fn decay_exponent<S: Scalar>(like: &S, dim: u32) -> S {
    like.constant(dim as i32 - 2).div_int(2)
}

/// The power of R_min by which the slowest departure from the cone falls, in any dimension.
pub(crate) fn slowest_exponent(dim: u32) -> f64 {
    real_exponents(&1.0, dim).map_or(decay_exponent(&1.0, dim), |[slow, _]| slow)
}

/// The slow and the fast exponent of X - X* ∝ R_min^exponent, which are real and distinct for D > 10.
pub(crate) fn real_exponents<S: Scalar>(like: &S, dim: u32) -> Option<[S; 2]> {
    let gap = (dim > 10)
        .then(|| like.constant((dim as i32 - 2) * (dim as i32 - 10)).sqrt().div_int(2))?;
    Some([decay_exponent(like, dim) - &gap, decay_exponent(like, dim) + gap])
}

/// The factor by which X - X* shrinks from one turning point to the next, for D < 10.
pub(crate) fn turn_ratio(dim: u32) -> Option<f64> {
    Some((-std::f64::consts::PI * slowest_exponent(dim) / frequency(&1.0, dim)?).exp())
}

/// ω, which is real for D < 10.
pub(crate) fn frequency<S: Scalar>(like: &S, dim: u32) -> Option<S> {
    let dim = dim as i32;
    (dim < 10).then(|| like.constant((dim - 2) * (10 - dim)).sqrt().div_int(2))
}

/// The phase of such an oscillation, from -π to π.
pub(crate) fn principal_angle<T: Real, const N: usize>(angle: Dual<T, N>) -> Dual<T, N> {
    let turns = (angle.value.to_f64() / std::f64::consts::TAU).round() as i32;
    let whole = T::pi(angle.value.context()).mul_int(2 * turns);
    angle - Dual::fixed(whole)
}

/// Kretschmann's scalar times R⁴ on the horizon, which is 4d²(d-1)/(d+1).
#[cfg(feature = "plot")]
pub(crate) fn kretschmann(dim: u32) -> f64 {
    let d = f64::from(dim - 3);
    4.0 * d * d * (d - 1.0) / (d + 1.0)
}

/// The Ω/κ below which its growth rates fill a band, for D < 10.
#[cfg(feature = "plot")]
pub(crate) fn band_edge(dim: u32) -> Option<f64> {
    (dim < 10).then(|| (f64::from(11 - dim).sqrt() - 1.0) / 2.0)
}
