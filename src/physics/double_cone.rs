//! The double cone, which the waist tends to: a = b = -σ ln w and c = (1 - σ) ln w, plus constants.

use blackstring_precision::Real;

/// σ = 1 - 1/√(D-2). The waist's coordinate size is about exp(-b₀/σ).
pub(crate) fn sigma(dim: u32) -> f64 {
    1.0 - f64::from(dim - 2).sqrt().recip()
}

/// -d ln R_min / db₀ near pinch-off.
pub(crate) fn pinch_rate(dim: u32) -> f64 {
    1.0 / sigma(dim) - 1.0
}

/// The digits by which an error grows on its way in to the waist, like w^{3-√(D-2)} for D > 11.
pub(crate) fn inward_growth(dim: u32, b0: f64) -> f64 {
    (f64::from(dim - 2).sqrt() - 3.0).max(0.0) * b0 / sigma(dim) * std::f64::consts::LOG10_E
}

/// The exponent and ω in X - X* ∝ R_min^{(D-2)/2} cos(ω ln R_min + φ), which holds for D < 10.
pub(crate) fn spiral<T: Real>(context: T::Context, dim: u32) -> Option<[T; 2]> {
    let dim = dim as i32;
    let frequency = || T::int(context, (dim - 2) * (10 - dim)).sqrt().div_int(2);
    (dim < 10).then(|| [T::ratio(context, dim - 2, 2), frequency()])
}
