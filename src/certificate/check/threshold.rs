//! The master equation of the threshold, (2) in `docs/proof.md`. Its parameter is k².
//!
//! ```text
//! (r^d f ψ')' / r^d = (k² + V) ψ,     V = -W / (r Q)²,
//! d = m + 1,    Q = 2d x - (m + 2),    W = 2m³(m + 2).
//! ```
//!
//! For r ≥ 1, f and Q grow with r, and the depth -V falls.

use blackstring_precision::ball::Ball;
use rug::{Integer, Rational};

use super::dyadic::Dyadic;
use super::equation::{BOUND_BITS, CoefficientBounds, Equation, bound};
use super::residual::{Stream, times_power};
use super::step::{Step, StepLimits};

#[derive(Clone, Copy, Debug)]
pub struct ThresholdEquation {
    pub m: u32,
}

impl ThresholdEquation {
    /// `dim` must be in `DIMENSIONS`.
    pub fn new(dim: u32) -> Self {
        Self { m: dim - 4 }
    }

    pub fn w(self) -> u32 {
        2 * self.m.pow(3) * (self.m + 2)
    }

    pub fn q(self, r: &Rational) -> Rational {
        self.x(r) * (2 * (self.m + 1)) - (self.m + 2)
    }

    /// -V(r), which is positive.
    pub fn depth(self, r: &Rational) -> Rational {
        self.w() / (self.q(r) * r).square()
    }

    /// R is cubic in x, and each factor x is scaled to make it whole.
    pub fn log2_scale(self, step: &Step) -> u32 {
        3 * self.shifts(step).1
    }

    /// (up, down) with x = 2^(up - down) (a + s)^m, one of them zero.
    fn shifts(self, step: &Step) -> (u32, u32) {
        let exponent = step.hint.log2_length * self.m as i32;
        (exponent.max(0).unsigned_abs(), exponent.min(0).unsigned_abs())
    }
}

impl Equation for ThresholdEquation {
    fn m(&self) -> u32 {
        self.m
    }

    fn limits(&self) -> StepLimits {
        StepLimits { steps: 100, log2_length: 12 }
    }

    /// Lemma 1.
    fn has_one_zero(&self) -> bool {
        true
    }

    fn is_past_the_well(&self, r: &Rational, k_squared: &Dyadic) -> bool {
        bound(&self.depth(r)).is_below(&k_squared.ball(BOUND_BITS))
    }

    /// A = (m + f)/r. The two terms of B = k² + V have opposite signs, and -V falls.
    fn coefficient_bounds(&self, step: &Step, k_squared: &Dyadic) -> CoefficientBounds {
        CoefficientBounds {
            damping: bound(&(self.m / step.end())),
            potential: k_squared.ball(BOUND_BITS).max(&bound(&self.depth(&step.start()))),
        }
    }

    fn powers(&self) -> [u32; 6] {
        [2, self.m, self.m, self.m, self.m, 0]
    }

    fn degree(&self) -> u32 {
        3 * self.m + 2
    }

    /// 2^`log2_scale` times (11):
    ///
    /// ```text
    /// R = Q² [x (θ²P + m θP - (a + s)² T) - θ²P] + W x P,      T = Σ ⌊k² h² c_n⌋ sⁿ.
    /// ```
    fn residual(
        &self,
        step: &Step,
        k_squared: &Dyadic,
        stream: &mut Stream,
        c: Integer,
    ) -> Integer {
        let (m, a, (up, down)) = (self.m, step.offset, self.shifts(step));
        // A negative shift rounds down.
        let shift = k_squared.exponent + 2 * step.hint.log2_length;
        let rounded = Integer::from(&k_squared.mantissa * &c) << shift;
        stream.push([c, rounded]);
        let ([p, t], [theta_p, theta_theta_p]) = (stream.values(), stream.thetas_of_p(a));

        // Both give 2^down times the product, so terms without x are shifted to match.
        let times_x = |memory: &mut [Integer], y: Integer| times_power(memory, a, y) << up;
        let times_q = |memory: &mut [Integer], y: Integer| {
            times_x(memory, y.clone()) * (2 * (m + 1)) - ((y * (m + 2)) << down)
        };

        let [square, first_x, first_q, second_q, second_x, _] = &mut stream.products;
        let inner = theta_p * m + &theta_theta_p - times_power(square, a, t);
        let bracket = times_x(first_x, inner) - (theta_theta_p << down);
        let potential = times_x(second_x, p) * self.w();
        times_q(second_q, times_q(first_q, bracket)) + (potential << (2 * down))
    }

    /// The divisor x r² Q² is least at the start of the step, and each floor in T moves a
    /// coefficient by less than 1.
    fn defect(&self, step: &Step, _: &Dyadic, norm: Ball) -> Ball {
        let r = step.start();
        let divisor = (self.x(&r) * (self.q(&r) * &r).square()) << self.log2_scale(step);
        norm / bound(&divisor) + bound(&(step.hint.terms / step.length().square()))
    }

    fn relative_work(&self) -> u64 {
        1
    }
}
