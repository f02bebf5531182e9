//! How the solutions of a growing mode's equation behave near the largest rate.
//!
//! Out to the radius where the two terms of G are equal, both modes are nearly constant. Beyond it
//! they are e^{-Ωr} r^ν times the Bessel functions K_ν(κr) and I_ν(κr), with ν = D/2 and κ² = k² + Ω².

use std::f64::consts::{LOG2_E, PI};

use rug::{Float, Rational};

use super::plan::{ShootingPlan, Span};
use crate::certificate::check::{Equation, ExactWave, RateEquation};

/// From this k on there is no well in any dimension, so that no step is taken.
const LARGEST_K: f64 = 100.0;
/// The bits that a rounded k has beyond those of the rate.
const SPARE_BITS: u32 = 96;

pub struct RatePlan {
    equation: RateEquation,
    k: f64,
    rate: f64,
    /// -log₂ Ω, which an f64 holds even where it cannot hold Ω.
    smallness: f64,
    /// The modulus of the zeros of G.
    zeros: f64,
}

impl RatePlan {
    /// Near a `rate` that is wanted to so many `digits`, or without one for the test of stability.
    pub fn new(dim: u32, wave: &ExactWave, rate: Option<&Rational>, digits: u32) -> Self {
        let smallness = rate.map_or(0.0, |rate| -Float::with_val(64, rate).log2().to_f64());
        // A small rate is a small difference of k from k_GL.
        let bits = SPARE_BITS + 4 * digits + smallness.clamp(0.0, 1e4) as u32;
        let (equation, m) = (RateEquation::of_wave(dim, wave, bits), f64::from(dim - 4));
        let k = equation.k_squared.to_f64().sqrt().min(LARGEST_K);
        let zeros = (m * (m + 1.0) / (2.0 * k * k)).powf(1.0 / (m + 2.0));
        // No mode grows as fast as k, whatever a file claims.
        let rate = rate.map_or(0.0, Rational::to_f64).min(k);
        Self { equation, k, rate, smallness: smallness.max(0.0), zeros }
    }

    fn m(&self) -> f64 {
        f64::from(self.equation.m)
    }

    /// The sizes of the decaying and the growing mode, by Debye's expansion.
    fn modes(&self, r: f64) -> [f64; 2] {
        let nu = self.m() / 2.0 + 2.0;
        let root = nu.hypot(self.k.hypot(self.rate) * r);
        let decay = nu - root + nu * ((nu + root) / (2.0 * nu)).ln();
        let power = 2.0 * nu * (r / self.zeros.max(1.0)).ln().max(0.0);
        [decay, power - decay].map(|logarithm| (logarithm - self.rate * r) * LOG2_E)
    }

    /// t = 1 - m d/G.
    fn t(&self, r: f64) -> f64 {
        1.0 / (1.0 + (self.zeros / r).powf(self.m() + 2.0))
    }

    fn f(&self, r: f64) -> f64 {
        1.0 - r.powf(-self.m())
    }

    /// The κ of Lemma 8.
    fn kappa(&self, r: f64) -> f64 {
        let m = self.m();
        let well = (2.0 * (m + 2.0) / (m + 1.0) * (1.0 - self.t(r))).max(1.0);
        ((self.k * self.k * well + self.rate * (m + 3.0) / r) / self.f(r)).sqrt()
    }
}

impl ShootingPlan for RatePlan {
    fn equation(&self) -> &dyn Equation {
        &self.equation
    }

    /// The mode is analytic at the zeros of G, but the rounding in its recurrence is not. The other
    /// singular points lie on the unit circle, and at r = 0.
    fn reach(&self, r: f64) -> f64 {
        let (m, (sine, cosine)) = (self.m(), (PI / (self.m() + 2.0)).sin_cos());
        let to_zero = (r - self.zeros * cosine).hypot(self.zeros * sine);
        to_zero.min(r - 1.0 + 2.0 / (m + 2.0))
    }

    /// The equation feels Ω only through Ω² far out, and the norm of Lemma 8 divides by κ.
    fn weakness(&self) -> f64 {
        3.0 * self.smallness
    }

    fn separation(&self, Span { r, h }: Span) -> f64 {
        let [start, end] = [r, r + h].map(|r| self.modes(r));
        (end[1] - end[0]) - (start[1] - start[0])
    }

    fn mode_growth(&self, Span { r, h }: Span) -> f64 {
        self.modes(r + h)[1] - self.modes(r)[1]
    }

    /// A change of κ between steps costs its ratio too.
    fn bound_growth(&self, Span { r, h }: Span) -> f64 {
        if r == 1.0 {
            return 0.0;
        }
        let (m, end) = (self.m(), r + h);
        let least = m + self.f(r) - 2.0 * (m + 2.0) * self.t(end) * self.f(end);
        let mu = (-least / r - 2.0 * self.rate).max(0.0) / self.f(r);
        (self.kappa(r) + mu) * h * LOG2_E + (self.kappa(r) / self.kappa(end)).log2().abs()
    }

    fn sizes(&self, r: f64, radius: f64) -> [f64; 2] {
        [self.modes(r - radius)[0], self.modes(r + radius)[1]]
    }
}
