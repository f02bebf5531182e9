//! The master equation of a growing mode, (8) in `docs/proof.md`. Its parameter is the rate Ω ≥ 0.
//!
//! ```text
//! A = (m + f - 2(m + 2) t f)/r + 2Ω,      B = k² (1 - C/G) - Ω (d - 2(m + 2) t)/r,
//! d = m + 1,    G = 2k² r² x + m d,    C = 2m (m + 2),    t = 1 - m d/G.
//! ```
//!
//! For r ≥ 1, f, G and t grow with r, and 0 < t < 1.

use blackstring_precision::ball::Ball;
use rug::{Integer, Rational};

use super::dyadic::Dyadic;
use super::equation::{BOUND_BITS, CoefficientBounds, Equation, bound};
use super::residual::{Stream, times_power};
use super::step::{Step, StepLimits};

/// An exact wavenumber k, or an exact wavelength 2π/k.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ExactWave {
    Wavenumber(Rational),
    Length(Rational),
}

#[derive(Clone, Debug)]
pub struct RateEquation {
    pub m: u32,
    pub k_squared: Rational,
    /// The length that k² was rounded from, and a bound δ on the relative change by that.
    rounded: Option<(Rational, Ball)>,
}

impl RateEquation {
    /// `dim` must be in `DIMENSIONS`.
    pub fn new(dim: u32, k: &Rational) -> Self {
        Self { m: dim - 4, k_squared: k.clone().square(), rounded: None }
    }

    /// For a length, k² is rounded to so many `bits`, of which there are at least `BOUND_BITS`.
    pub fn of_wave(dim: u32, wave: &ExactWave, bits: u32) -> Self {
        let length = match wave {
            ExactWave::Wavenumber(k) => return Self::new(dim, k),
            ExactWave::Length(length) => length,
        };
        let bits = bits.max(BOUND_BITS);
        let k = Ball::pi(bits).times_power_of_two(1) / Ball::new(length, bits);
        let exact = &k * &k;
        // Any positive number will do, since δ is measured from it.
        let k_squared =
            exact.midpoint().and_then(|centre| centre.to_rational()).unwrap_or(1.into());
        let share = (exact / Ball::new(&k_squared, bits) - Ball::new(1, bits)).abs();
        Self { m: dim - 4, k_squared, rounded: Some((length.clone(), share.with_bits(BOUND_BITS))) }
    }

    /// 8k²δ, which bounds the change of k² (1 - C/G) by that rounding.
    fn well_rounding(&self) -> Ball {
        let of = |(_, share): &(_, Ball)| bound(&self.k_squared).times_power_of_two(3) * share;
        self.rounded.as_ref().map_or(Ball::new(0, BOUND_BITS), of)
    }

    pub fn g(&self, r: &Rational) -> Rational {
        self.x(r) * r * r * &self.k_squared * 2u32 + self.m * (self.m + 1)
    }

    /// k² C/G, which falls.
    fn depth(&self, r: &Rational) -> Rational {
        self.k_squared.clone() * (2 * self.m * (self.m + 2)) / self.g(r)
    }

    /// P is scaled by this power of two, so that its products with Ω and with r stay whole.
    pub fn log2_scale(&self, step: &Step, rate: &Dyadic) -> u32 {
        self.degree() * step.hint.log2_length.min(0).unsigned_abs()
            + rate.exponent.min(0).unsigned_abs()
    }
}

impl Equation for RateEquation {
    fn m(&self) -> u32 {
        self.m
    }

    /// A long wave reaches far.
    fn limits(&self) -> StepLimits {
        StepLimits { steps: 1000, log2_length: 80 }
    }

    fn has_one_zero(&self) -> bool {
        false
    }

    fn is_past_the_well(&self, r: &Rational, rate: &Dyadic) -> bool {
        let rate = rate.ball(BOUND_BITS);
        (bound(&self.depth(r)) + self.well_rounding())
            .is_below(&(bound(&self.k_squared) + &rate * &rate))
    }

    fn coefficient_bounds(&self, step: &Step, rate: &Dyadic) -> CoefficientBounds {
        let (m, start, end, rate) = (self.m, step.start(), step.end(), rate.ball(BOUND_BITS));
        let t = 1 - m * (m + 1) / self.g(&end);
        let least = bound(&(self.f(&start) + m - self.f(&end) * t * (2 * (m + 2))));
        let damping = (&least / bound(&start)).min(&(least / bound(&end)));
        let well = bound(&self.k_squared).max(&bound(&self.depth(&start)));
        CoefficientBounds {
            damping: damping + rate.times_power_of_two(1),
            potential: well + rate * bound(&((m + 3) / start)),
        }
    }

    /// Lemma 9.
    fn rounding(&self, step: &Step, rate: &Dyadic) -> Option<[Ball; 2]> {
        let of_damping = bound(&((self.m + 2) / step.start())) * &self.rounded.as_ref()?.1;
        let of_potential = self.well_rounding() + rate.ball(BOUND_BITS) * &of_damping;
        Some([of_damping, of_potential])
    }

    fn with_bits(&self, bits: u32) -> Option<Box<dyn Equation>> {
        let wave = ExactWave::Length(self.rounded.as_ref()?.0.clone());
        Some(Box::new(Self::of_wave(self.m + 4, &wave, bits)))
    }

    fn powers(&self) -> [u32; 6] {
        [1, 1, self.m, 1, self.m, self.m + 2]
    }

    fn degree(&self) -> u32 {
        2 * self.m + 4
    }

    /// With k² = κ/b in lowest terms, 2^`log2_scale` b² times (12):
    ///
    /// ```text
    /// R = m d U + 2k² r² x [U + (m + 2)(m P - 2V)],      T = ΩP,
    /// U = x [θ²P + m θP + r (2θT + d T - k² r P)] - θ²P,      V = x (θP + r T) - θP.
    /// ```
    fn residual(&self, step: &Step, rate: &Dyadic, stream: &mut Stream, c: Integer) -> Integer {
        let (m, a, scale) = (self.m, step.offset, self.log2_scale(step, rate));
        let (kappa, b) = (self.k_squared.numer(), self.k_squared.denom());
        // No term of R has more factors r or Ω than the scale allows for, so every shift is exact.
        let times_rate = (Integer::from(&rate.mantissa * &c) << scale) << rate.exponent;
        stream.push([c << scale, times_rate]);
        let ([p, t], [theta_p, theta_theta_p]) = (stream.values(), stream.thetas_of_p(a));
        let theta_t = stream.theta_of_t(a);
        let times_r = |memory: &mut [Integer], y: Integer| {
            times_power(memory, a, y) << (step.hint.log2_length * memory.len() as i32)
        };

        let [first_r, second_r, first_x, third_r, second_x, last] = &mut stream.products;
        let inner = (theta_t * 2u32 + &t * (m + 1)) * b - times_r(first_r, p.clone() * kappa);
        let bracket = (theta_p.clone() * m + &theta_theta_p) * b + times_r(second_r, inner);
        let b_u = times_r(first_x, bracket) - theta_theta_p * b;
        let v = times_r(second_x, times_r(third_r, t) + &theta_p) - theta_p;
        let outer = (p * m - v * 2u32) * (m + 2) * b + &b_u;
        b_u * b * (m * (m + 1)) + times_r(last, outer) * kappa * 2u32
    }

    /// The divisor x r² G is least at the start of the step.
    fn defect(&self, step: &Step, rate: &Dyadic, norm: Ball) -> Ball {
        let (r, b) = (step.start(), self.k_squared.denom());
        let divisor = self.x(&r) * &r * &r * self.g(&r) * b * b;
        norm / bound(&(divisor << self.log2_scale(step, rate)))
    }

    /// The numbers are twice as long, and a long k adds products.
    fn relative_work(&self) -> u64 {
        2 + u64::from(self.k_squared.denom().significant_bits() / 256)
    }
}
