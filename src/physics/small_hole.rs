//! A hole much smaller than the circle: Schwarzschild's, to leading order. Lengths are over L.
//!
//! All of it is rough. It gives first guesses, limits and forecasts, and never a result.

use std::f64::consts::{PI, TAU};

use super::uniform::rough_wavenumber;

/// In D = 5 the axis falls short of L only at the second order, by this times the square of the
/// mass. Fitted to a hole of mass 1e-3.
const SECOND_ORDER_GAP: f64 = 0.0312;

/// α, b and γ - ln x at s = ln(w/w₀), where the horizon is at w₀ in isotropic coordinates.
pub(crate) fn fields(d: i32, s: f64) -> [f64; 3] {
    let d = f64::from(d);
    let b = 2.0 / d * (-d * s).exp().ln_1p();
    [(d * s / 2.0).tanh().ln(), b, b]
}

#[derive(Clone, Copy)]
pub(crate) struct SmallHole {
    dim: u32,
    /// The areal radius.
    radius: f64,
}

impl SmallHole {
    /// The one whose horizon is e^`position` times as long as its axis.
    pub fn at(dim: u32, position: f64) -> Self {
        Self { dim, radius: (PI * (-position).exp() + first_order_gap(dim)).recip() }
    }

    pub fn of_mass(dim: u32, mass: f64) -> Self {
        let unit = Self { dim, radius: 1.0 }.mass();
        Self { dim, radius: (mass / unit).powf(f64::from(dim - 3).recip()) }
    }

    /// The one whose axis falls short of L by `gap`.
    pub fn of_gap(dim: u32, gap: f64) -> Self {
        match dim {
            5 => Self::of_mass(dim, (gap / SECOND_ORDER_GAP).sqrt()),
            _ => Self { dim, radius: gap / first_order_gap(dim) },
        }
    }

    pub fn position(self) -> f64 {
        (PI * self.radius / (1.0 - first_order_gap(self.dim) * self.radius).max(0.1)).ln()
    }

    /// w₀.
    pub fn arc(self) -> f64 {
        self.radius / 4_f64.powf(f64::from(self.dim - 3).recip())
    }

    /// 1 - `axis_length`.
    pub fn gap(self) -> f64 {
        match self.dim {
            5 => SECOND_ORDER_GAP * self.mass().powi(2),
            _ => first_order_gap(self.dim) * self.radius,
        }
    }

    /// (d+1) Ω_{d+1} ρ^d / (d Ω_d L), in units of r₀.
    pub fn mass(self) -> f64 {
        let (d, length) = (self.dim as i32 - 3, TAU / rough_wavenumber(self.dim));
        let wallis = |ratio: f64, n: i32| ratio * f64::from(n - 1) / f64::from(n);
        let spheres =
            (2..=d).filter(|n| (d - n) % 2 == 0).fold(if d % 2 == 0 { PI } else { 2.0 }, wallis);
        f64::from(d + 1) / f64::from(d) * spheres * (self.radius * length).powi(d) / length
    }

    /// -log₁₀ of the size of its field at half the circle's length.
    pub fn faintness(self) -> f64 {
        -f64::from(self.dim - 3) * (2.0 * self.radius).log10()
    }

    /// d² ζ(d) ρ^d / 2.
    pub fn tension(self) -> f64 {
        let d = self.dim as i32 - 3;
        let zeta: f64 = (1..100).map(|n| f64::from(n).powi(-d)).sum();
        f64::from(d * d) / 2.0 * zeta * self.radius.powi(d)
    }
}

/// (1 - `axis_length`)/ρ = 2 · 4^{-1/d} (1 - ∫₁^∞ ((1 + u^{-d})^{2/d} - 1) du), by the binomial series.
fn first_order_gap(dim: u32) -> f64 {
    let (d, mut binomial, mut integral) = (f64::from(dim - 3), 1.0, 0.0);
    for j in (1..200).map(f64::from) {
        binomial *= (2.0 / d - j + 1.0) / j;
        integral += binomial / (d * j - 1.0);
    }
    2.0 * (1.0 - integral) / 4_f64.powf(d.recip())
}

/// Ω of a chain of point masses whose displacements gain this `phase` from each to the next. The `mass`
/// is over that of the uniform string, on a circle of this `length`. With d = D - 3 and r_h the radius of a
/// horizon of that mass, Ω² = d (d + 1) r_h^d L^{-d-2} Σ (1 - cos j·phase)/j^{d+2}.
#[cfg(feature = "plot")]
pub(crate) fn chain_rate(dim: u32, (mass, length): (f64, f64), phase: f64) -> f64 {
    let (d, power) = (f64::from(dim - 3), dim as i32 - 1);
    // The areas of two unit spheres in a row have the ratio ∫ sinᵈθ dθ, from 0 to π.
    let areas = (2..=dim - 3)
        .rev()
        .step_by(2)
        .fold(if dim % 2 == 1 { std::f64::consts::PI } else { 2.0 }, |ratio, j| {
            ratio * f64::from(j - 1) / f64::from(j)
        });
    let strength = mass * length * d / ((d + 1.0) * areas);
    let sum: f64 =
        (1..2000).map(|j| (1.0 - (f64::from(j) * phase).cos()) / f64::from(j).powi(power)).sum();
    (d * (d + 1.0) * strength * sum / length.powi(power)).sqrt()
}
