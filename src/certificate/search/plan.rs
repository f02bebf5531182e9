//! Chooses the steps of an integration, and the terms and bits of each.
//!
//! At a k that is off by δ, ψ is the decaying mode plus δ times a growing one. The steps must go on
//! until the second wins, and keep the checker's error bound below it.

use std::f64::consts::{LOG2_10, LOG2_E};

use super::estimate;
use crate::certificate::check::{Equation, Hint, Step};
use crate::certificate::error::CertificateError;
use crate::certificate::meter::Meter;

/// Bits to spare, for the factors of order one that the estimates leave out.
const SLACK: f64 = 24.0;

/// The relative accuracy that tells a value below 16 from a bound 1/16 of a decimal place away,
/// with 8 bits to spare.
pub fn target_bits(places: u32) -> u32 {
    (f64::from(places) * LOG2_10) as u32 + 16
}

/// What the choice depends on: the equation, and roughly k_GL.
pub struct ShootingPlan {
    pub equation: Equation,
    pub k: f64,
}

/// The start and the length of a step.
#[derive(Clone, Copy)]
struct Span {
    r: f64,
    h: f64,
}

impl ShootingPlan {
    pub fn new(equation: Equation, meter: &Meter) -> Result<Self, CertificateError> {
        Ok(Self { equation, k: estimate::k_squared(equation, meter)?.sqrt() })
    }

    /// Steps that resolve a relative change of 2^-`bits` in k, at a k that has `correct_bits`.
    pub fn steps(&self, bits: u32, correct_bits: u32) -> Result<Vec<Step>, CertificateError> {
        let bits = f64::from(bits);
        let spans = self.spans(bits + SLACK);
        // The residual sums `terms` roundings, each with a weight of up to terms³.
        let guard = SLACK + 4.0 * (bits + 3.0 * self.m()).log2();
        // An error made now grows at the checker's rate over all the steps that are left.
        let mut accuracy = bits + guard;
        accuracy += spans.iter().map(|&s| self.bound_growth(s) - self.mode_growth(s)).sum::<f64>();

        let mut hints = Vec::new();
        for span in spans {
            // The recurrence divides by r^{3m}, which amplifies rounding towards r - h, and the
            // residual multiplies by it again towards r + h.
            let noise = 3.0 * self.m() * ((span.r + span.h) / (span.r - span.h)).log2();
            let step_bits = (accuracy + noise).max(0.0).ceil();
            hints.push(Hint {
                log2_length: span.h.log2().round() as i32,
                terms: self.terms(span, step_bits, f64::from(correct_bits)),
                bits: step_bits as i32,
            });
            accuracy -= self.bound_growth(span);
        }
        Step::chain(&hints)
    }

    fn m(&self) -> f64 {
        f64::from(self.equation.m)
    }

    /// The distance from r to the nearest pole of V, which limits the Taylor series.
    fn reach(&self, r: f64) -> f64 {
        let m = self.m();
        r - ((m + 2.0) / (2.0 * m + 2.0)).powf(1.0 / m)
    }

    /// Steps of at most a quarter of the reach, until the growing mode has gained `bits` bits on
    /// the decaying one. Longer steps need more terms than they save.
    fn spans(&self, bits: f64) -> Vec<Span> {
        let (mut spans, mut r, mut gained) = (Vec::new(), 1.0, 0.0);
        while gained < bits {
            let mut h = (self.reach(r) / 4.0).log2().floor().exp2();
            while r % h != 0.0 {
                h /= 2.0;
            }
            spans.push(Span { r, h });
            r += h;
            gained += 2.0 * self.k.hypot(self.m() / (2.0 * r)) * h * LOG2_E;
        }
        spans
    }

    /// The bits that the growing mode gains on a step, at least: its rate λ has λ² + λ d/r = k².
    fn mode_growth(&self, Span { r, h }: Span) -> f64 {
        let damping = (self.m() + 1.0) / (2.0 * r);
        (self.k.hypot(damping) - damping) * h * LOG2_E
    }

    /// The bits that the checker's error bound gains on a step: κh, as in Lemma 6.
    fn bound_growth(&self, Span { r, h }: Span) -> f64 {
        if r == 1.0 {
            return 0.0;
        }
        let m = self.m();
        let q = 2.0 * (m + 1.0) * r.powf(m) - (m + 2.0);
        let depth = f64::from(self.equation.w()) / (r * q).powi(2);
        (depth.max(self.k * self.k) / (1.0 - r.powf(-m))).sqrt() * h * LOG2_E
    }

    /// The terms after which the coefficients are below 2^-`bits`, by Cauchy's estimate on the best
    /// of several circles.
    fn terms(&self, Span { r, h }: Span, bits: f64, correct_bits: f64) -> u32 {
        let on_circle = |radius: f64| {
            let decaying = -self.k * (r - radius - 1.0) * LOG2_E;
            let growing = self.k * (r + radius - 1.0) * LOG2_E - correct_bits;
            (bits + decaying.max(growing)) / (radius / h).log2()
        };
        let circles = (8..=16).map(|sixteenths| self.reach(r) * f64::from(sixteenths) / 16.0);
        circles.map(on_circle).fold(f64::INFINITY, f64::min) as u32 + 4
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::certificate::limits::{DIMENSIONS, MAX_DIGITS};
    use crate::certificate::meter::UNWATCHED;

    #[test]
    fn the_largest_plans_stay_within_the_limits_on_hints() {
        for dim in DIMENSIONS {
            let plan = Meter::run(UNWATCHED, |meter| ShootingPlan::new(Equation::new(dim), meter))
                .unwrap();
            let bits = target_bits(MAX_DIGITS + 1);
            for correct_bits in [bits, bits / 2] {
                assert_eq!(plan.steps(bits, correct_bits).err(), None, "D = {dim}");
            }
            assert!(plan.steps(2 * bits, bits).is_err(), "D = {dim}");
        }
    }
}
