//! The uniform string and its growing mode on slices that cross the horizon.
//!
//! With v = t + ∫ dr/f, the ingoing Kerr-Schild time is τ = v - r, and with y = 1 - f the metric is
//!
//! ```text
//! ds² = -f dτ² + 2y dτ dr + (1 + y) dr² + dz² + r² dΩ².
//! ```
//!
//! The mode of [`perturbation`](super::growth::perturbation) has poles on the horizon. The change of
//! coordinates ξ = (N/f) cos kz dr, with N = f h_rz/k, removes them and h_rz. See Lemma 10 of docs/proof.md.

use blackstring_precision::{Dual, Scalar};

use super::growth::Site;

/// h_ττ, h_τr, h_rr and h_θθ after that change, over e^{Ωτ} cos kz.
///
/// `h` is h_tt, f h_tr, f² h_rr and f h_rz over e^{Ωτ}. `slope` differentiates in r, and `over_f`
/// divides by f, which on the horizon divides exactly.
pub(crate) fn regular<S: Scalar>(
    Site { n, r, y, f, .. }: &Site<S>,
    [k, rate]: [&S; 2],
    [tt, tr, rr, rz]: [S; 4],
    [slope, over_f]: [&dyn Fn(&S) -> S; 2],
) -> [S; 4] {
    let (shift, f_slope) = (rz / k, n.times(y) / r);
    let turning = f_slope.times(&shift);
    let vv = tt.clone() - &turning;
    let vr = over_f(&(tr.clone() - &tt + rate.times(&shift) + &turning));
    let of_shift = (slope(&shift) - rate.times(&shift)) * f - turning;
    let rr = over_f(&over_f(&(tt + rr + (of_shift - tr).mul_int(2))));
    [vv.clone(), vv.clone() + &vr, vv + vr.mul_int(2) + rr, shift.mul_int(2) * r]
}

/// The lapse, the shift βʳ, g_rr, g_θθ, K_rr and K_θθ, and K_rz over the derivative of βʳ in z.
///
/// The `metric` is g_ττ, g_τr, g_rr and g_θθ, with their derivatives in τ and in r. The sign is that
/// of K_ij = (L_β g_ij - ∂_τ g_ij)/2α.
pub(crate) fn split<S: Scalar>([tt, tr, rr, sphere]: [Dual<S, 2>; 4]) -> [S; 7] {
    let shift = tr.clone() / &rr;
    let lapse = (tr.value * &shift.value - tt.value).sqrt();
    let twice = lapse.clone().mul_int(2);
    let carried = |of: &Dual<S, 2>| shift.value.times(&of.slopes[1]) - &of.slopes[0];
    let radial = (carried(&rr) + rr.value.times(&shift.slopes[1]).mul_int(2)) / &twice;
    let (angular, mixed) = (carried(&sphere) / &twice, rr.value.clone() / twice);
    [lapse, shift.value, rr.value, sphere.value, radial, angular, mixed]
}
