//! How far from the uniform string its series reaches, and the order that it takes there.

use super::layout::Polar;
use crate::accuracy::{Cost, Goal};
use crate::continuation::{Parameter, PointCost};
use crate::family::string::target::{ParameterKind, Target};
use crate::run::Precision;

/// The terms shrink at least like (dε/this)ʲ. Fitted to the coefficients up to order 20, for D
/// from 5 to 15.
const RADIUS: f64 = 2.0;
/// The digits by which the tension's terms and a derivative's lie above that law.
const LEAD: f64 = 0.7;
/// db₀/dε on the uniform string is about this factor times d to this power, for D from 5 to 15.
const WAIST_RATE: f64 = 0.32;
const WAIST_POWER: f64 = 0.8;
/// The digits that the finer of two grids has beyond the goal.
const MARGIN: f64 = 3.5;
/// The series stops at this ε, up to which its λ has a visibly smaller bound than Newton's.
const MOST_EPSILON: f64 = 0.09;
/// The order that a cross-check goes to, where the series is not the cheaper way.
const THOROUGH_ORDER: f64 = 25.0;

/// The order up to which the series is cheaper than Newton's method. Fitted to the times of both,
/// for D from 5 to 15 and from 1 to 30 digits.
mod cheap_order {
    pub const LEAST: f64 = 9.0;
    pub const A_DIGIT: f64 = 0.25;
    /// For each dimension above 5: in f64 and dd, and in MPFR, which slows the series more.
    pub const A_DIMENSION: f64 = 0.75;
    pub const A_DIMENSION_IN_MPFR: f64 = 0.35;
    /// Where the digits that Newton's method loses to the bifurcation take it to MPFR.
    pub const BEFORE_MPFR: f64 = 6.0;
}

/// A target, as the series sees it before anything is solved.
#[derive(Clone, Copy)]
pub(crate) struct Convergence {
    dim: u32,
    /// About ε and b₀.
    epsilon: f64,
    b0: f64,
}

impl Convergence {
    pub fn new(dim: u32, target: &Target) -> Self {
        let Parameter { kind, value } = target.parameter::<f64>(());
        let waist_rate = WAIST_RATE * f64::from(dim - 3).powf(WAIST_POWER);
        let epsilon = value.abs() / if kind == ParameterKind::Waist { waist_rate } else { 2.0 };
        Self { dim, epsilon, b0: waist_rate * epsilon }
    }

    /// The digits that each order gains.
    fn rate(&self) -> f64 {
        (RADIUS / (f64::from(self.dim - 3) * self.epsilon)).log10()
    }

    /// The odd order that leaves the fields and their slopes with `digits`.
    pub(super) fn order(&self, digits: f64) -> usize {
        ((digits + LEAD) / self.rate()).ceil() as usize | 1
    }

    /// The digits of the quantities that a series of this `order` gives.
    fn digits(&self, order: f64) -> f64 {
        order * self.rate() - LEAD - MARGIN
    }

    /// Whether a solve is expected to end in MPFR, if it loses the digits of this `position`.
    fn needs_mpfr(&self, position: f64, goal: Goal) -> bool {
        let cost = PointCost::<Polar>::new(self.dim, position);
        let wanted = f64::from(goal.digits) + cost.cancelled_digits();
        let sufficient = Precision::cheapest(wanted + 1.0 + cost.lost_digits(wanted + MARGIN));
        matches!(goal.precision.unwrap_or(sufficient), Precision::Mpfr(_))
    }

    fn cheap_order(&self, goal: Goal) -> f64 {
        use cheap_order::*;
        let [own, newton] = [0.0, self.b0].map(|position| self.needs_mpfr(position, goal));
        let of_dimension =
            if own { A_DIMENSION_IN_MPFR } else { A_DIMENSION } * f64::from(self.dim - 5);
        let saved = if newton && !own { BEFORE_MPFR } else { 0.0 };
        LEAST + A_DIGIT * f64::from(goal.digits) + of_dimension + saved
    }

    /// Whether `solve` takes the series here for any goal.
    pub(super) fn is_near(&self) -> bool {
        self.epsilon <= MOST_EPSILON
    }

    /// Whether the series meets `goal` for less work than Newton's method.
    pub(super) fn is_cheap(&self, goal: Goal) -> bool {
        self.is_near() && self.digits(self.cheap_order(goal)) >= f64::from(goal.digits)
    }

    /// As many of the digits of `goal` as the series gives with a bearable amount of work.
    pub fn within_reach(&self, goal: Goal) -> u32 {
        goal.digits.min(self.digits(THOROUGH_ORDER.max(self.cheap_order(goal))) as u32)
    }
}
