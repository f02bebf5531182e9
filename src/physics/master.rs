//! The one equation that the threshold mode obeys, in the Schwarzschild radius r.

use blackstring_precision::Scalar;

/// The coefficients of ψ, ψ' and ψ'' in (r^d f ψ')'/r^d - Vψ, which equals k²ψ.
///
/// With m = d - 1 and q = r⁻ᵐ: f = 1 - q, and V = -2m³(m+2) q² / (r² (2d - (m+2)q)²).
pub(crate) fn coefficients<S: Scalar>(d: i32, r: &S) -> [S; 3] {
    let m = d - 1;
    let q = r.powi(-m);
    let well = q.clone() / (q.clone().mul_int(-m - 2).add_int(2 * d) * r);
    [well.square().mul_int(2 * m * m * m * (m + 2)), (-q.clone()).add_int(d) / r, (-q).add_int(1)]
}
