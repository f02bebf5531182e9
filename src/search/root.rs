//! The solution at which a function vanishes, given two positions about it.
//!
//! Each new point lies at the root of the polynomial, so the digits of the place double from round
//! to round. The last solution stands for the one that was sought, with bounds that cover both.

use std::ops::ControlFlow::{Break, Continue};

use blackstring_precision::{Mp, Real, Scalar};

use super::function::Function;
use super::survey::{PointRequest, Survey};
use super::surveyed::Surveyed;
use crate::accuracy::{Estimate, Goal, Residual, retry_at_more_digits};
use crate::continuation::Name;
use crate::error::{Error, Result};
use crate::solution::Finished;

/// The digits by which the uncertainty of the place lies below the error that is asked for.
const MARGIN: f64 = 1.0;
/// What that uncertainty is multiplied by in a bound. The solved point really is that far from the
/// root, and printing adds an error too. With this factor both stay within half the bound.
const UNCERTAINTY_SAFETY: f64 = 4.0;
/// No quantity over its scale has a second derivative in the position as large as this.
const MOST_SECOND_DERIVATIVE: i32 = 100;
/// A bound on the derivative of any field with respect to the position. It turns an uncertainty of
/// the place into one of the fields.
const FIELD_RATE: i32 = 4;
/// A round that starts at a distance δ from the root ends at about this times δ². So its point is
/// solved to that accuracy, and no further.
const CONVERGENCE: f64 = 0.01;
/// Newton's method can impose the mass directly where d ln M/d(position) is at least this, and no
/// other quantity changes much faster than the position does.
const LEAST_HELD_SLOPE: f64 = 0.01;
const MOST_HELD_RATE: f64 = 8.0;
/// Nor where the mass has lost more digits than this: its error would move the solution too far.
const MOST_HELD_CANCELLATION: f64 = 2.0;

/// Where a function vanishes, and the most by which that may be off.
pub(super) struct Root {
    pub position: Mp,
    pub uncertainty: f64,
    /// The size of the function's slope there.
    pub slope: f64,
    /// The sample before it.
    index: usize,
}

/// With bounds that hold for every solution within `uncertainty` of its position.
fn widened<F: Surveyed>(point: &Finished<F>, uncertainty: &Mp) -> Finished<F> {
    let (mut summary, bits) = (point.summary.clone(), uncertainty.context());
    let slopes = point.summary.slopes.as_ref().unwrap_or(&point.summary.quantities);
    let values = F::map(&summary.quantities, |of| Mp::from_decimal(bits, of.value()));
    let is_shared = F::cancelled_digits(summary.dim, F::position(&summary.quantities)) <= 0.0;
    summary.quantities = F::Quantity::table(|quantity| {
        let [[value, error], [slope, slope_error]] =
            [&point.summary.quantities, slopes].map(|of| of[quantity].parts::<Mp>(bits));
        let rate =
            slope.abs() + slope_error + (value.abs() * uncertainty).mul_int(MOST_SECOND_DERIVATIVE);
        // Where no digits cancel, a file has one bound for its fields and all its quantities.
        let rate = if is_shared { rate.larger(F::scale(quantity, &values)) } else { rate };
        Estimate::new(&value, &(rate * uncertainty + error))
    });
    let field_error = Mp::from_decimal(bits, summary.field_error.value());
    summary.field_error = Residual::new(&(uncertainty.clone().mul_int(FIELD_RATE) + field_error));
    Finished { summary, fields: point.fields.clone() }
}

impl<F: Surveyed> Survey<F> {
    /// The largest change of any quantity over itself, for each unit of position near `root`.
    fn relative_rate(&self, Root { position, index, .. }: &Root) -> f64 {
        let point = &self.samples[index + 1].point;
        let slopes = point.slopes.as_ref().unwrap_or(&point.quantities);
        let rate =
            |quantity| (slopes[quantity].to_f64() / point.quantities[quantity].to_f64()).abs();
        // λ is in proportion to the distance from the uniform string.
        let has_origin = F::is_exact(&self.samples[0].point.target);
        F::Quantity::all()
            .map(rate)
            .fold(if has_origin { position.to_f64().recip() } else { 1.0 }, f64::max)
    }

    /// Adds points until the root within `bracket` is known so well that no quantity is uncertain by
    /// more than 10^-`digits` of itself. With no `digits`, until no other root can be taken for it.
    pub(super) fn root(
        &mut self,
        function: &dyn Function<F>,
        [low, high]: &[Mp; 2],
        digits: Option<f64>,
    ) -> Result<Root> {
        self.settle(|survey| {
            let (nodes, zero) = (survey.nodes(function), survey.wide(0.0));
            let inside = (0..nodes.len() - 1)
                .filter(|&index| nodes[index + 1].position > *low && nodes[index].position < *high);
            let pieces = inside.map(|index| {
                let piece = survey.interpolant(&nodes, index);
                let [from, to] = piece.ends.each_ref().map(|end| end.position.clone());
                (index, [from.larger(low.clone()), to.smaller(high.clone())], piece)
            });
            let mut changes = pieces.filter(|(_, [from, to], piece)| {
                (piece.at(from)[0] < zero) != (piece.at(to)[0] < zero)
            });
            let Some((index, ends, piece)) = changes.next() else {
                return Err(Error::SchemeFailed(
                    "the points of the branch contradict each other".into(),
                ));
            };
            let position = piece.zero(0, ends);
            if !survey.is_resolved(index) {
                let ends = piece.ends.each_ref().map(|end| &end.position);
                return Ok(Continue(survey.within(&position, ends, f64::INFINITY).into()));
            }
            let [_, slope, second] = piece.at(&position).map(|part| part.to_f64().abs());
            // The slope keeps its size over this distance.
            let scale = (slope / second).min(1.0);
            let uncertainty = 2.0 * piece.error(&position) / slope;
            let root = Root { position, uncertainty, slope, index };
            let wanted = digits.map_or(scale / 8.0, |digits| {
                (0.1_f64.powf(digits) / survey.relative_rate(&root)).min(scale / 100.0)
            });
            if uncertainty <= wanted {
                return Ok(Break(root));
            }
            let is_late =
                (root.position.clone() - &nodes[index].position).to_f64() > piece.width() / 2.0;
            let needed = |uncertainty: f64| {
                survey.digits_for(&nodes, index + usize::from(is_late), slope * uncertainty / 4.0)
            };
            // Advice on the memory must hold for the last round too.
            survey.afford(&Self::target(&root.position, 1)?, survey.goal(needed(wanted)))?;
            let digits = needed((CONVERGENCE * uncertainty.min(scale).powi(2) / scale).max(wanted));
            Ok(Continue(vec![PointRequest { position: root.position, digits }]))
        })
    }

    /// Whether the mass changes fast enough near `root` to fix the place.
    pub(super) fn is_held_by_mass(&self, root: &Root) -> bool {
        let cancelled = F::cancelled_digits(self.request.dim, root.position.to_f64());
        root.slope >= LEAST_HELD_SLOPE
            && self.relative_rate(root) <= MOST_HELD_RATE
            && cancelled <= MOST_HELD_CANCELLATION
    }

    /// The solution of the mass e^`ln_mass` near `root`, by a row that holds the mass. That spares all
    /// further rounds, if it reaches the goal.
    pub(super) fn held_by_mass(&self, ln_mass: &Mp, root: &Root) -> Result<Option<Finished<F>>> {
        let (goal, control) = (self.request.goal, self.request.control.part(0.5, 1.0));
        let near = Self::target(&root.position, 1)?;
        let Some(rough_solution) = self.rough_solution(&near, &control)? else { return Ok(None) };
        // The error of the mass moves the solution along the branch, by that over the slope.
        let lost = (-root.slope.log10()).ceil().max(1.0) as u32;
        let mut solver = self.solver.aiming_at(goal.raised(lost)).under(control);
        solver.setting.ln_mass = Some(ln_mass.clone());
        let mut found = match solver.finish(rough_solution.as_ref(), &near) {
            Err(Error::Solver(_) | Error::CheckFailed { .. }) => return Ok(None),
            other => other?,
        };
        let [[position, error], [_, mass_error]] = [F::POSITION, F::LN_MASS]
            .map(|kind| F::measure(kind, &found.summary.quantities, self.bits));
        // The model of rounding leaves that shift out, and the bounds must cover the new target too.
        let shift = error + mass_error / self.wide(root.slope);
        found.summary.target = Self::target(&position, -shift.log10_abs() as u32)?;
        let found = widened(&found, &shift);
        let is_it =
            (position - &root.position).to_f64().abs() <= 2.0 * root.uncertainty + shift.to_f64();
        Ok((is_it && F::digits(&found.summary.quantities) >= f64::from(goal.required))
            .then_some(found))
    }

    /// The solution at the root within `bracket`, to the caller's goal. A `known` one saves work if it is that.
    pub(super) fn solution(
        &mut self,
        function: &dyn Function<F>,
        bracket: &[Mp; 2],
        known: Option<&Finished<F>>,
    ) -> Result<Finished<F>> {
        let (goal, control) = (self.request.goal, self.request.control.part(0.5, 1.0));
        // Widening its bounds can cost a solution its last digit. One more in the solve alone mends that.
        let found = retry_at_more_digits(goal.required, |more| {
            let control = if more == 0 { control.clone() } else { control.quiet() };
            let root = self.root(
                function,
                bracket,
                Some(f64::from(goal.digits + more.saturating_sub(1)) + MARGIN),
            )?;
            let target = Self::target(&root.position, goal.digits + more)?;
            let aim = Goal { digits: goal.digits + more, ..goal };
            let (found, _) = self.solve(&target, aim, known, control)?;
            let aside = (F::parameter::<Mp>(&target, self.bits).value - root.position).abs();
            let found = widened(
                &found,
                &((aside + self.wide(root.uncertainty)) * self.wide(UNCERTAINTY_SAFETY)),
            );
            let digits = F::digits(&found.summary.quantities);
            Ok(Some((found, digits)))
        })?;
        found.map_err(|reached| goal.shortfall(reached))
    }
}

/// The first solution at which `function` vanishes. There must be one.
pub(crate) fn first_root<F: Surveyed>(
    survey: &mut Survey<F>,
    function: &dyn Function<F>,
    known: Option<&Finished<F>>,
) -> Result<Finished<F>> {
    match survey.bracket(function, None, 1)? {
        Ok(bracket) => survey.solution(function, &bracket, known),
        Err(_) => Err(Error::SchemeFailed("no solution meets the condition".into())),
    }
}

/// The digits of the points that bracket a root beside the origin, and the most of those points.
const BRACKET_DIGITS: f64 = 10.0;
const MOST_PROBES: usize = 12;

/// The solution at which `function` turns positive, where it vanishes at the origin and is negative
/// right after it. That dip may be too faint for the lattice to show.
pub(crate) fn root_after_dip<F: Surveyed>(
    survey: &mut Survey<F>,
    function: &dyn Function<F>,
) -> Result<Finished<F>> {
    let (mut position, mut ends) = (survey.lattice[2], [None, None]);
    for _ in 0..MOST_PROBES {
        survey.add([PointRequest { position: survey.wide(position), digits: BRACKET_DIGITS }])?;
        for node in survey.nodes(function) {
            let value = node.parts[0].to_f64();
            if value < -node.errors[0]
                || value > node.errors[0] && ends[1].as_ref().is_none_or(|end| node.position < *end)
            {
                ends[usize::from(value > 0.0)] = Some(node.position);
            }
        }
        match &ends {
            [Some(low), Some(high)] => {
                return survey.solution(function, &[low.clone(), high.clone()], None);
            }
            [None, _] => position /= 2.0,
            _ => position *= 1.5,
        }
    }
    Err(Error::SchemeFailed("no solution meets the condition".into()))
}
