//! How the solutions of the threshold's equation behave near k_GL.

use std::f64::consts::LOG2_E;

use super::estimate;
use super::plan::{ShootingPlan, Span};
use crate::certificate::check::{Equation, ThresholdEquation};
use crate::certificate::error::CertificateError;
use crate::certificate::meter::Meter;

pub struct ThresholdPlan {
    equation: ThresholdEquation,
    /// k_GL, to [`estimate::BITS`] bits.
    pub k: f64,
}

impl ThresholdPlan {
    pub fn new(dim: u32, meter: &Meter) -> Result<Self, CertificateError> {
        let equation = ThresholdEquation::new(dim);
        Ok(Self { equation, k: estimate::k_squared(equation, meter)?.sqrt() })
    }

    fn m(&self) -> f64 {
        f64::from(self.equation.m)
    }
}

impl ShootingPlan for ThresholdPlan {
    fn equation(&self) -> &dyn Equation {
        &self.equation
    }

    /// The poles of V lie on a circle inside the horizon.
    fn reach(&self, r: f64) -> f64 {
        let m = self.m();
        r - ((m + 2.0) / (2.0 * m + 2.0)).powf(1.0 / m)
    }

    fn weakness(&self) -> f64 {
        0.0
    }

    fn separation(&self, Span { r, h }: Span) -> f64 {
        2.0 * self.k.hypot(self.m() / (2.0 * (r + h))) * h * LOG2_E
    }

    /// Its rate λ has λ² + λ d/r = k².
    fn mode_growth(&self, Span { r, h }: Span) -> f64 {
        let damping = (self.m() + 1.0) / (2.0 * r);
        (self.k.hypot(damping) - damping) * h * LOG2_E
    }

    fn bound_growth(&self, Span { r, h }: Span) -> f64 {
        if r == 1.0 {
            return 0.0;
        }
        let m = self.m();
        let q = 2.0 * (m + 1.0) * r.powf(m) - (m + 2.0);
        let depth = f64::from(self.equation.w()) / (r * q).powi(2);
        (depth.max(self.k * self.k) / (1.0 - r.powf(-m))).sqrt() * h * LOG2_E
    }

    fn sizes(&self, r: f64, radius: f64) -> [f64; 2] {
        [1.0 + radius - r, r + radius - 1.0].map(|distance| self.k * distance * LOG2_E)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::certificate::limits::{DIMENSIONS, MAX_DIGITS};
    use crate::certificate::meter::UNWATCHED;
    use crate::certificate::search::plan::target_bits;

    #[test]
    fn the_largest_plans_stay_within_the_limits_on_hints() {
        for dim in DIMENSIONS {
            let plan = Meter::run(UNWATCHED, |meter| ThresholdPlan::new(dim, meter)).unwrap();
            let bits = target_bits(MAX_DIGITS + 1);
            for correct_bits in [bits, bits / 2] {
                assert_eq!(plan.steps(bits, correct_bits).err(), None, "D = {dim}");
            }
            assert!(plan.steps(2 * bits, bits).is_err(), "D = {dim}");
        }
    }
}
