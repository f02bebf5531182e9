//! A perturbation of the uniform string that goes as e^{Ωt + ikz}.
//!
//! With n = D - 4, y = r⁻ⁿ, f = 1 - y and H = 2k²r² + n(n+1)y, one function g holds all of it:
//!
//! ```text
//! (f p g')' = p [Ω²/f + k² - 2n(n+2) k² y/H] g,      p = r^{1-n}/H².
//! ```
//!
//! The mode is g = f^{Ω/n} w, with w analytic on the horizon. For a long wave w is nearly constant,
//! and its slope would be lost to rounding. So the unknowns are χ = -w'/(k² r w) and σ = Ω/k, which
//! are of order one for every k. `scripts/derive` checks all of this against Einstein's equations.

use blackstring_precision::{Real, Scalar};

use crate::numerics::collocation::inputs;

inputs! {
    /// The uniform string at one radius. `e` is (1 - y²/r²)/f.
    pub(crate) struct Site<X> { n: X, r: X, y: X, f: X, e: X }
}

impl<T: Real> Site<T> {
    /// At r = 1 + `height`.
    pub fn new(n: &T, height: &T) -> Self {
        let (ln_r, powers) = (height.ln_1p(), n.clone().add_int(1).mul_int(2));
        let ln_y = -ln_r.times(n);
        let f = -ln_y.exp_m1();
        let e = if f > f.constant(0) { -(-ln_r * powers).exp_m1() / &f } else { powers / n };
        Self { n: n.clone(), r: height.clone().add_int(1), y: ln_y.exp(), f, e }
    }
}

impl<X> Site<X> {
    pub fn map<Y>(&self, function: impl Fn(&X) -> Y) -> Site<Y> {
        let Self { n, r, y, f, e } = self;
        Site { n: function(n), r: function(r), y: function(y), f: function(f), e: function(e) }
    }
}

/// The damping A and the source B of the master equation, as f w'' + (A - f) w'/r = k² B w.
pub(crate) fn coefficients<S: Scalar>(at: &Site<S>, k: &S, sigma: &S) -> [S; 2] {
    let Site { n, r, y, f, e } = at;
    let twice_rate = k.times(sigma).mul_int(2);
    let (near, far) = (n.clone().add_int(1) * n * y, k.times(r).square().mul_int(2));
    let over_h = n.clone().add_int(2) / (near.clone() + &far);
    let damping = f.times(&over_h) * (near - far) + (twice_rate.clone() + n) * y;
    let source = sigma.square() * e - (n.clone() - twice_rate) * over_h.mul_int(2) * y;
    [damping, source.add_int(1)]
}

/// The same as a Riccati equation for χ.
pub(crate) fn riccati<S: Scalar>(at: &Site<S>, [k, sigma, chi, slope]: [&S; 4]) -> S {
    let [damping, source] = coefficients(at, k, sigma);
    (at.r.times(slope) - k.times(&at.r).square() * chi.square()) * &at.f + damping * chi + source
}

/// χ of the decaying mode far out, in the WKB approximation.
pub(crate) fn far_out<S: Scalar>(n: &S, r: &S, k: &S, sigma: &S) -> S {
    let (half, weight) = (n.clone().add_int(2).div_int(2), sigma.square().add_int(1));
    weight.clone() / ((k.times(r).square() * weight + half.square()).sqrt() + half)
}

/// h_tt, f h_tr, f² h_rr and f h_rz, each over f^{Ω/n}, in the gauge h_θθ = h_zz = h_tz = 0. They
/// are linear in w and in w'. The last goes as sin kz, and the others as cos kz.
pub(crate) fn perturbation<S: Scalar>(
    at: &Site<S>,
    [k, rate]: [&S; 2],
    [w, w_slope]: [&S; 2],
) -> [S; 4] {
    let Site { n, r, y, f, .. } = at;
    let (d, n_2, x) = (n.clone().add_int(1), n.clone().add_int(2), k.times(r).square());
    let (near, k_squared) = (d.times(n) * y, k.square());
    let h = x.clone().mul_int(2) + &near;
    // r f g'/f^{Ω/n}
    let slope = rate.times(y) * w + r.times(f) * w_slope;
    let inertia =
        rate.square() / &k_squared * &d * (x.clone().mul_int(4) + near.clone().mul_int(2));
    let of_wave = x.clone().mul_int(2) * (n_2.times(f) + n);
    let of_mass = (n.square() * y + n - n.clone().mul_int(3).add_int(2) * f) * n * y;
    let h_tt = ((inertia + of_wave + of_mass) * w + (d.times(&n_2) * f * &slope).mul_int(4)) / &h;
    let h_tr = (d.times(&slope) - (near + &x) * w) * rate / (k_squared * r);
    let h_rr = n.times(y) * w - slope.clone().mul_int(2);
    let h_rz = (x * w + d * slope) / k.times(r);
    [h_tt, h_tr, h_rr, h_rz].map(|component| component * y / &h)
}

/// Ω of a long wave, to second order in k (arXiv:1003.3636).
#[cfg(feature = "plot")]
pub(crate) fn hydrodynamic_rate(n: f64, k: f64) -> f64 {
    k / (n + 1.0).sqrt() - (n + 2.0) * k * k / (n * (n + 1.0))
}

/// Ω in many dimensions, to first order in 1/n.
#[cfg(feature = "plot")]
pub(crate) fn large_dimension_rate(n: f64, k: f64) -> f64 {
    let x = k / n.sqrt();
    x - x * x - x * (1.0 + 2.0 * x - 2.0 * x * x) / (2.0 * n)
}
