//! The balance laws that give the charges from the fields at any distance.
//!
//! With g = α + dγ, W = eᵍ, and ⟨·⟩ the mean over y, the equation for α gives the first law below.
//! The other two equations and the constraint Gˣₓ - Gʸᵧ give the second:
//!
//! ```text
//! d/dx ⟨W α_x⟩ = 0,        d/dx ⟨W b_x⟩ = ⟨W S⟩
//! ```
//!
//! Far out, these two means are the [`Fluxes`](super::exterior::Fluxes) P and Q.

use blackstring_precision::Scalar;

/// S = 2d α_y γ_y + d(d-1) γ_y² + 2 b_y g_y, from the derivatives of α, b and γ in y.
#[inline]
pub(crate) fn source<S: Scalar>(d: i32, [alpha, b, gamma]: [&S; 3]) -> S {
    let g = gamma.clone().mul_int(d) + alpha;
    let sphere = gamma.clone().mul_int(d - 1) + alpha.clone().mul_int(2);
    (sphere * gamma).mul_int(d) + (g * b).mul_int(2)
}
