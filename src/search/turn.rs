//! One turning point of a branch, to any digits.

use std::ops::ControlFlow::{Break, Continue};

use blackstring_precision::{Dual, Mp, Real};

use super::interpolant::Interpolant;
use super::survey::{PointRequest, Survey};
use super::surveyed::Surveyed;
use crate::continuation::{Estimates, Name, Table};
use crate::error::{Error, Result};
use crate::physics::double_cone::turn_ratio;

/// Where nothing oscillates, no quantity turns past this pinch.
const LAST_PINCH: f64 = 1e-4;
/// The points about a turning point, on each side, and the longest step between them.
const POINTS_A_SIDE: i32 = 3;
const MOST_STEP: f64 = 0.1;
/// The error of a slope between those points falls like this power of their step.
const ORDER: f64 = 8.0;
/// The digits that tell the signs of the slopes, beyond those that the slopes are small by.
const SIGN_DIGITS: f64 = 3.0;

fn only<F: Surveyed>(quantity: F::Quantity) -> impl Fn(&Table<F, Dual<Mp, 1>>) -> Dual<Mp, 1> {
    move |of| of[quantity].clone()
}

impl<F: Surveyed> Survey<F> {
    /// The piece on which `quantity` turns for the time of this `number`, and where.
    fn turn(&mut self, quantity: F::Quantity, number: usize) -> Result<(usize, Mp)> {
        self.settle(|survey| {
            let Some([_, last]) = survey.run().filter(|[first, last]| first < last) else {
                return Ok(Continue(survey.onwards(f64::INFINITY)));
            };
            let (dim, outline) = (survey.request.dim, survey.outline(&only::<F>(quantity)));
            if let Some(turn) = outline.extrema.iter().filter(|of| of.is_turn).nth(number - 1) {
                return Ok(Break((turn.index, turn.position.clone())));
            }
            let pinch = survey.samples[last].point.quantities[F::PINCH].to_f64();
            if turn_ratio(dim).is_none() && pinch < LAST_PINCH {
                let (name, family) = (quantity.name(), F::NAME);
                let cause = format!(
                    "the {name} of the {family}s in D = {dim} has no turning point {number}"
                );
                return Err(Error::OutOfReach(cause));
            }
            Ok(Continue(survey.onwards(f64::INFINITY)))
        })
    }

    fn piece(&self, quantity: F::Quantity, index: usize) -> Interpolant {
        self.interpolant(&self.nodes(&only::<F>(quantity)), index)
    }

    /// All quantities where `quantity` turns for the time of this `number`, from 1. They come from
    /// points of about so many `digits` around it. The place has fewer, as the curvature is small.
    pub fn turning_point(
        &mut self,
        quantity: F::Quantity,
        number: usize,
        digits: f64,
    ) -> Result<Estimates<F>> {
        let least_step = 0.1_f64.powf(digits / ORDER).min(MOST_STEP);
        let mut step = f64::INFINITY;
        loop {
            let (index, position) = self.turn(quantity, number)?;
            let piece = self.piece(quantity, index);
            let uncertainty = piece.uncertainty_of_turn(&position);
            let next = uncertainty.max(least_step).min(MOST_STEP);
            if next > step / 2.0 {
                let there = |of| self.piece(of, index).estimate(&position, uncertainty);
                return Ok(F::Quantity::table(there));
            }
            step = next;
            let smallness = -(piece.at(&position)[2].to_f64().abs() * step).log10();
            let digits = (-(ORDER + 1.0) * step.log10())
                .min(digits - step.log10())
                .max(smallness + SIGN_DIGITS);
            let places = (-POINTS_A_SIDE..POINTS_A_SIDE)
                .map(|at| self.wide((f64::from(at) + 0.5) * step) + &position);
            // An older point among the new ones needs their digits too.
            let reach = f64::from(POINTS_A_SIDE) * step;
            let older = self.samples.iter().map(|sample| sample.position.clone());
            let older = older.filter(|at| (at.clone() - &position).to_f64().abs() < reach);
            let is_inside = |at: &Mp| at.to_f64() > self.lattice[0];
            let requests = places
                .filter(is_inside)
                .chain(older)
                .map(|position| PointRequest { position, digits });
            let requests: Vec<_> = requests.filter(|request| !self.has(request)).collect();
            if !requests.is_empty() {
                self.add(requests)?;
            }
        }
    }
}
