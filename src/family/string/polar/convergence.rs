//! How far from the uniform string its series reaches, and the order that it takes there.

use crate::continuation::{Family, Parameter};
use crate::family::string::family::Strings;
use crate::family::string::target::{Gauge, Target};

/// The terms shrink at least like (dε/this)ʲ. Fitted to the coefficients up to order 20, for D
/// from 5 to 15: the radius of convergence is a quarter larger.
const RADIUS: f64 = 1.8;
/// The digits by which the tension's terms and a derivative's lie above that law.
const LEAD: f64 = 1.0;
/// db₀/dε on the uniform string is about this factor times d to this power, for D from 5 to 15.
const WAIST_RATE: [f64; 2] = [0.32, 0.8];
/// The digits that the finer of two grids has beyond the goal.
const MARGIN: f64 = 3.5;
/// The order up to which the series is cheaper than Newton's method: at the least, for each
/// dimension above 5, and for each digit. Fitted to the times of both, from 1 to 30 digits.
const CHEAP_ORDER: [f64; 3] = [7.0, 0.6, 0.25];
/// The order that a cross-check goes to, where the series is not the cheaper way.
const THOROUGH_ORDER: f64 = 25.0;

/// A target, as the series sees it before anything is solved.
#[derive(Clone, Copy)]
pub(crate) struct Convergence {
    dim: u32,
    /// The digits that each order gains.
    rate: f64,
    /// About b₀, or 0 where Newton's method is not used, so that nothing is lost to the bifurcation.
    pub(super) position: f64,
}

impl Convergence {
    pub fn new(dim: u32, target: &Target) -> Self {
        let (d, Parameter { gauge, value }) = (f64::from(dim - 3), target.parameter::<f64>(()));
        let waist_rate = WAIST_RATE[0] * d.powf(WAIST_RATE[1]);
        let epsilon = value.abs() / if gauge == Gauge::Waist { waist_rate } else { 2.0 };
        let position = if Strings::is_singular(target) { 0.0 } else { waist_rate * epsilon };
        Self { dim, rate: (RADIUS / (d * epsilon)).log10(), position }
    }

    /// The odd order that leaves the fields and their slopes with `digits`.
    pub(super) fn order(&self, digits: f64) -> usize {
        ((digits + LEAD) / self.rate).ceil() as usize | 1
    }

    /// The digits of the quantities that a series of this `order` gives.
    fn digits(&self, order: f64) -> f64 {
        order * self.rate - LEAD - MARGIN - Strings::cancelled_digits(self.dim, self.position)
    }

    fn cheap_order(&self, digits: u32) -> f64 {
        CHEAP_ORDER[0]
            + CHEAP_ORDER[1] * f64::from(self.dim - 5)
            + CHEAP_ORDER[2] * f64::from(digits)
    }

    /// Whether the series gives `digits` for less work than Newton's method.
    pub fn is_cheap(&self, digits: u32) -> bool {
        self.digits(self.cheap_order(digits)) >= f64::from(digits)
    }

    /// As many of `digits` as the series gives with a bearable amount of work.
    pub fn within_reach(&self, digits: u32) -> u32 {
        digits.min(self.digits(THOROUGH_ORDER.max(self.cheap_order(digits))) as u32)
    }
}
