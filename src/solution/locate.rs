//! The first solution of a branch that meets a condition which no row can hold well.
//!
//! Newton's method runs along the branch, on whole solutions at given positions. The last of them
//! stands for the one that was sought, with bounds that cover both.

use std::sync::Arc;

use blackstring_precision::{Bits, Dual, Mp, Real, Scalar};

use super::finished::{Finished, Sketch};
use super::kind::Kind;
use super::solver::Solver;
use crate::accuracy::{Estimate, Goal, Residual};
use crate::continuation::{Name, Record, Table};
use crate::error::{Error, Result, SolverError};

/// The longest step in the position. It is short enough to skip no turn of a spiral.
const MOST_STEP: f64 = 0.3;
/// A rough solution shows neither a slope below the first of these, nor a distance below the second.
const ROUGH: [f64; 2] = [0.02, 0.01];
const FIRST_DIGITS: f64 = 6.0;
/// The digits that a solution may have beyond those asked for.
const MOST_EXTRA_DIGITS: f64 = 16.0;
/// Newton's method with the curvature of a secant converges with about this order.
const ORDER: f64 = 2.4;
/// No excess, and no quantity over its scale, has a second derivative in the position as large as this.
const MOST_BEND: i32 = 100;
/// The weight of Newton's step in a bound. The step is the distance itself, so with less than this
/// and the rounding of the print, an error would pass half its bound.
const DOUBT_SAFETY: i32 = 4;
/// The most that a field changes with the position.
const FIELD_RATE: i32 = 4;
/// The digits to which a peak that falls short is found.
const PEAK_DIGITS: f64 = 8.0;
const MOST_ROUNDS: usize = 80;

/// A family with a target at any position.
pub(crate) trait Positioned: Kind {
    /// The one nearest to `position` that has this many decimal `places`.
    fn at_position(position: &Mp, places: u32) -> Result<Self::Target>;

    /// The nearest place to `wanted` that a step `from` a position may go to.
    fn confined(_dim: u32, wanted: Mp, _from: &Mp) -> Mp {
        wanted
    }

    /// -log₁₀ of the distance over which slopes change by their own size, where that is below 1.
    fn nearness(_position: f64) -> f64 {
        0.0
    }
}

/// A function of the quantities that starts below zero, and rises until it has passed zero or a peak.
pub(crate) trait Excess<F: Kind>: Sync {
    fn of(&self, quantities: &Table<F, Dual<Mp, 1>>) -> Dual<Mp, 1>;
}

impl<F: Kind, E: Fn(&Table<F, Dual<Mp, 1>>) -> Dual<Mp, 1> + Sync> Excess<F> for E {
    fn of(&self, quantities: &Table<F, Dual<Mp, 1>>) -> Dual<Mp, 1> {
        self(quantities)
    }
}

pub(crate) enum Located<F: Kind> {
    Root(Finished<F>),
    /// The solution where the excess peaks below zero.
    Peak(Finished<F>),
}

/// Where [`locate`] starts, and the excess's second derivative there.
pub(crate) struct Start<'a, F: Kind> {
    pub position: f64,
    pub bend: f64,
    pub sketch: Option<&'a dyn Sketch<F>>,
}

/// As near as rough solutions get.
pub(crate) struct Approach<F: Kind> {
    pub sketch: Arc<dyn Sketch<F>>,
    /// Whether the root is right there.
    pub has_arrived: bool,
    /// The excess's second derivative.
    bend: f64,
}

impl<F: Positioned> Approach<F> {
    /// Stays at a rough solution, whose excess may be lost in its errors.
    pub fn at(sketch: Arc<dyn Sketch<F>>) -> Self {
        Self { sketch, has_arrived: false, bend: 0.0 }
    }

    pub fn position(&self) -> f64 {
        F::gauge(F::POSITION, self.sketch.quantities()).value
    }

    pub fn start(&self) -> Start<'_, F> {
        Start { position: self.position(), bend: self.bend, sketch: Some(self.sketch.as_ref()) }
    }

    /// The excess and its slope.
    pub fn excess(&self, excess: &dyn Excess<F>) -> [f64; 2] {
        let wide = |value: &f64| Mp::from_real(Bits::new(64), value);
        let widened =
            |of: &Dual<f64, 1>| Dual { value: wide(&of.value), slopes: [wide(&of.slopes[0])] };
        let Dual { value, slopes: [slope] } = excess.of(&F::map(self.sketch.quantities(), widened));
        [value.to_f64(), slope.to_f64()]
    }

    /// Walks on until the excess vanishes or levels off.
    pub fn walk(mut self, solver: &Solver<F>, excess: &dyn Excess<F>) -> Result<Self> {
        for _ in 0..MOST_ROUNDS {
            let ([value, slope], from) = (self.excess(excess), self.position());
            let step = (-value / slope).clamp(-MOST_STEP, MOST_STEP);
            if slope < ROUGH[0] || step.abs() < ROUGH[1] {
                return Ok(Self { has_arrived: slope >= ROUGH[0], ..self });
            }
            let target = F::at_position(&Mp::from_real(Bits::new(64), &(from + step)), 6)?;
            self.sketch = solver.advance(self.sketch.as_ref(), &target)?;
            self.bend = (self.excess(excess)[1] - slope) / step;
        }
        Err(SolverError::WalkTooLong.into())
    }
}

/// The excess at one solution.
struct Reading {
    position: Mp,
    /// Each with its error.
    value: [Mp; 2],
    slope: [Mp; 2],
}

impl Reading {
    fn new<F: Kind>(point: &Record<F>, excess: &dyn Excess<F>, bits: Bits) -> Option<Self> {
        let parts = [&point.quantities, point.slopes.as_ref()?]
            .map(|of| F::map(of, |estimate| estimate.parts::<Mp>(bits)));
        let along = |slope: &dyn Fn(F::Quantity) -> Mp| {
            excess.of(&F::Quantity::table(|quantity| Dual {
                value: parts[0][quantity][0].clone(),
                slopes: [slope(quantity)],
            }))
        };
        // Twice the first-order error.
        let [error, slope_error] = parts.each_ref().map(|parts| {
            let moved = |moved| {
                along(&|quantity| parts[quantity][1].clone().mul_int((quantity == moved).into()))
            };
            F::Quantity::all().fold(Mp::int(bits, 0), |sum, quantity| {
                sum + moved(quantity).slopes[0].abs().mul_int(2)
            })
        });
        let Dual { value, slopes: [slope] } = along(&|quantity| parts[1][quantity][0].clone());
        let slope_error = slope_error + error.clone().mul_int(MOST_BEND);
        Some(Self {
            position: F::parameter(&point.target, bits).value,
            value: [value, error],
            slope: [slope, slope_error],
        })
    }

    /// A bound on the distance to the root, if the slope surely keeps its sign that far.
    fn doubt(&self) -> Option<Mp> {
        let least_slope = self.slope[0].clone() - &self.slope[1];
        let doubt = ((self.value[0].abs() + &self.value[1]) / &least_slope).mul_int(DOUBT_SAFETY);
        (doubt.abs().mul_int(MOST_BEND) < least_slope).then_some(doubt)
    }
}

/// With bounds that hold for every solution within `doubt` of its position.
fn widened<F: Kind>(point: &Finished<F>, doubt: &Mp) -> Finished<F> {
    let (mut summary, bits) = (point.summary.clone(), doubt.context());
    let slopes = point.summary.slopes.as_ref().unwrap_or(&point.summary.quantities);
    let values = F::map(&summary.quantities, |of| Mp::from_decimal(bits, of.value()));
    let is_shared = F::cancelled_digits(summary.dim, F::position(&summary.quantities)) <= 0.0;
    summary.quantities = F::Quantity::table(|quantity| {
        let [[value, error], [slope, slope_error]] =
            [&point.summary.quantities, slopes].map(|of| of[quantity].parts::<Mp>(bits));
        let rate = slope.abs() + slope_error + (value.abs() * doubt).mul_int(MOST_BEND);
        // Where no digits cancel, a file has one bound for its fields and all its quantities.
        let rate = if is_shared { rate.larger(F::scale(quantity, &values)) } else { rate };
        Estimate::new(&value, &(rate * doubt + error))
    });
    let field_error = Mp::from_decimal(bits, summary.field_error.value());
    summary.field_error = Residual::new(&(doubt.clone().mul_int(FIELD_RATE) + field_error));
    Finished { summary, fields: point.fields.clone() }
}

/// From `start`, or from a `known` solution that is near it.
pub(crate) fn locate<F: Positioned>(
    solver: &Solver<F>,
    start: &Start<'_, F>,
    known: Option<&Finished<F>>,
    excess: &dyn Excess<F>,
) -> Result<Located<F>> {
    let (goal, control) = (solver.setting.goal, &solver.setting.control);
    let (nearness, wanted) = (F::nearness(start.position), f64::from(goal.digits));
    // The excess is then a small difference, and its slope is small too.
    let (bits, lost) = (Bits::new(8 * (goal.digits + nearness as u32) + 400), 2.0 * nearness);
    let most = (wanted + lost + MOST_EXTRA_DIGITS)
        .min(f64::from(F::MOST_DIGITS) + MOST_EXTRA_DIGITS / 2.0);
    let at_known = known.map(|known| F::measure(F::POSITION, &known.summary.quantities, bits));
    let mut position =
        at_known.map_or(Mp::from_real(bits, &start.position), |[position, _]| position);
    let (mut bend, mut digits) =
        (Mp::from_real(bits, &start.bend), FIRST_DIGITS.min(wanted + 2.0) + lost);
    let (mut known, mut last, mut best) = (known.cloned(), None::<Reading>, None::<Finished<F>>);
    for round in 0..MOST_ROUNDS {
        let [from, to] = [round, round + 1].map(|done| 1.0 - 0.75_f64.powi(done as i32));
        let goal = Goal { digits: digits.ceil() as u32, required: 1, ..goal };
        let (solver, target) = (
            solver.under(control.part(from, to)).aiming_at(goal),
            F::at_position(&position, goal.digits + 4)?,
        );
        let point = match (&known, start.sketch) {
            (None, Some(sketch)) => solver.finish(sketch, &target)?,
            (known, _) => solver.solve(&target, known.as_ref())?,
        };
        let here = Reading::new(&point.summary, excess, bits).ok_or(SolverError::NotFinite)?;
        let ([value, error], [slope, slope_error]) = (&here.value, &here.slope);
        if let Some(found) = here.doubt().map(|doubt| widened(&point, &doubt)) {
            if F::digits(&found.summary.quantities) >= wanted {
                return Ok(Located::Root(found));
            }
            best = Some(found);
        }
        if let Some(last) = last.as_ref().filter(|last| {
            (slope.clone() - &last.slope[0]).abs()
                > (slope_error.clone() + &last.slope[1]).mul_int(30)
        }) {
            bend = (slope.clone() - &last.slope[0]) / (here.position.clone() - &last.position);
        }

        // The parabola's rising root, or its peak where it has none.
        let (zero, discriminant) =
            (value.constant(0), slope.square() - (value.times(&bend)).mul_int(2));
        let falls_short = discriminant < zero && *value < zero;
        let steepness = if discriminant > zero { discriminant.sqrt() } else { slope.abs() };
        let step = if falls_short {
            -slope.clone() / &bend
        } else {
            value.clone().mul_int(-2) / (steepness.clone() + slope)
        };
        let longest = Mp::from_real(bits, &MOST_STEP);
        let step = match step.is_finite() {
            true => step.larger(-longest.clone()).smaller(longest),
            false => longest,
        };
        position = F::confined(solver.setting.dim, step.clone() + &here.position, &here.position);
        let rise = slope.times(&step).abs();
        let is_at_peak = falls_short
            && rise.log10_abs() < -PEAK_DIGITS
            && (rise + error).mul_int(4) < value.abs();
        let is_at_end = step.to_f64() > 1e-4 && (position.clone() - &here.position).to_f64() < 1e-6;
        if is_at_peak || is_at_end && value.clone() + error < zero {
            return Ok(Located::Peak(point));
        }
        // The digits of the next position, and the error that its solution may have in its excess.
        let gained = (-ORDER * (step.log10_abs() + nearness)).min(wanted + 1.5);
        let allowed = match falls_short {
            true => (value.log10_abs() - 3.0).min(-PEAK_DIGITS - 3.0),
            false => {
                steepness.log10_abs()
                    + (-gained - nearness)
                        .min(steepness.log10_abs() - 4.0)
                        .max(-wanted - nearness - 1.5)
            }
        };
        let reached = F::digits(&point.summary.quantities);
        // The excess may have more digits than other quantities do, and those need theirs too.
        let own = if falls_short { 0.0 } else { gained.min(wanted + 1.0) };
        let next = (reached + error.log10_abs() - allowed).max(own).clamp(digits, most.max(digits));
        // Rounding, or the limit on the digits, hides which way to go.
        if value.abs() <= *error && (digits >= most || reached < digits - 1.0) {
            break;
        }
        (digits, known, last) = (
            if value.abs() <= *error { next.max(digits + 1.0).min(most) } else { next },
            Some(point),
            Some(here),
        );
    }
    let advice = "the target is too near a turning point for these digits or this precision";
    let best = best.ok_or(Error::DigitsNotReached { wanted: goal.required, reached: 0, advice })?;
    goal.accept(F::digits(&best.summary.quantities)).map(|()| Located::Root(best))
}
