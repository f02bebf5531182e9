//! Chooses the steps of an integration, and the terms and bits of each.
//!
//! At a parameter that is off by δ, ψ is the decaying mode plus δ times a growing one. The steps
//! must go on until the second wins, and keep the checker's error bound below it.

use std::f64::consts::LOG2_10;

use crate::certificate::check::{Equation, Hint, Step};
use crate::certificate::error::CertificateError;

/// Bits to spare, for the factors of order one that the estimates leave out.
const SLACK: f64 = 24.0;

/// The relative accuracy that tells a value below 16 from a bound 1/16 of a decimal place away,
/// with 8 bits to spare.
pub fn target_bits(places: u32) -> u32 {
    (f64::from(places) * LOG2_10) as u32 + 16
}

/// The start and the length of a step.
#[derive(Clone, Copy)]
pub struct Span {
    pub r: f64,
    pub h: f64,
}

/// Roughly how the solutions of an equation behave near its eigenvalue. Sizes are in bits.
pub trait ShootingPlan {
    fn equation(&self) -> &dyn Equation;

    /// The distance from r to the nearest singular point, which limits the Taylor series.
    fn reach(&self, r: f64) -> f64;

    /// By how much the growing mode starts below δ.
    fn weakness(&self) -> f64;

    /// What the growing mode gains on the decaying one in a step.
    fn separation(&self, span: Span) -> f64;

    /// What the growing mode gains in a step, at least.
    fn mode_growth(&self, span: Span) -> f64;

    /// What the checker's error bound gains in a step, as in Lemma 8.
    fn bound_growth(&self, span: Span) -> f64;

    /// The most that the decaying and the growing mode reach on a circle about r.
    fn sizes(&self, r: f64, radius: f64) -> [f64; 2];

    /// Steps that resolve a relative change of 2^-`bits` in a parameter that has `correct_bits`.
    fn steps(&self, bits: u32, correct_bits: u32) -> Result<Vec<Step>, CertificateError> {
        let (bits, degree) =
            (f64::from(bits) + self.weakness(), f64::from(self.equation().degree()));
        let spans = self.spans(bits + SLACK);
        // The residual sums `terms` roundings, each with a weight of up to terms³.
        let guard = SLACK + 4.0 * (bits + degree).log2();
        // An error made now grows at the checker's rate over all the steps that are left.
        let mut accuracy = bits + guard;
        accuracy += spans.iter().map(|&s| self.bound_growth(s) - self.mode_growth(s)).sum::<f64>();

        let mut hints = Vec::new();
        for span in spans {
            // The recurrence divides by a power of r, which amplifies rounding towards r - h, and
            // the residual multiplies by it again towards r + h.
            let noise = degree * ((span.r + span.h) / (span.r - span.h)).log2();
            let step_bits = (accuracy + noise).max(0.0).ceil();
            hints.push(Hint {
                log2_length: span.h.log2().round() as i32,
                terms: self.terms(span, step_bits, f64::from(correct_bits)),
                bits: step_bits as i32,
            });
            accuracy -= self.bound_growth(span);
        }
        Step::chain(&hints, self.equation().limits())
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
            gained += self.separation(Span { r, h });
            r += h;
        }
        spans
    }

    /// The terms after which the coefficients are below 2^-`bits`, by Cauchy's estimate on the best
    /// of several circles.
    fn terms(&self, Span { r, h }: Span, bits: f64, correct_bits: f64) -> u32 {
        let on_circle = |radius: f64| {
            let [decaying, growing] = self.sizes(r, radius);
            (bits + decaying.max(growing - correct_bits)) / (radius / h).log2()
        };
        let circles = (8..=16).map(|sixteenths| self.reach(r) * f64::from(sixteenths) / 16.0);
        (circles.map(on_circle).fold(f64::INFINITY, f64::min) as u32).saturating_add(4)
    }
}
