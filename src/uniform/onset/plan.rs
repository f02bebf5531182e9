//! The grid that digits and an order take, and what it costs.
//!
//! A grid that falls short shows in the comparison, and is followed by a finer one. The loss to
//! rounding enters the bounds, and `tests/library/onset.rs` holds it.

use std::f64::consts::LN_10;

use super::line::LineGrid;
use crate::run::{Precision, footprint};

/// The first interval ends at this over d. The nearest singularity is at about x = iπ/2d, where
/// the gradient of the volume e^{α+dc} vanishes.
const FIRST_END: f64 = 1.1;
/// The numbers that a node holds in the working type, and those that each harmonic adds.
const NUMBERS_PER_NODE: f64 = 220.0;
const NUMBERS_PER_HARMONIC: f64 = 22.0;
/// The points of an interval. Each order adds some, since its poles are stronger. Fitted to runs at
/// 4 to 60 digits and orders to 20, for D from 5 to 100.
const LEAST_POINTS: f64 = 3.0;
const POINTS_PER_DIGIT: f64 = 1.3;
const POINTS_PER_ORDER: f64 = 0.55;
/// The digits by which e^{-2kx} is below the error at the edge.
const LEAST_EDGE_MARGIN: f64 = 3.0;
const EDGE_MARGIN_PER_ORDER: f64 = 0.05;
/// The digits that rounding costs beyond log₁₀ d. Fitted to the errors of f64 against finer runs,
/// for D from 5 to 100 and orders to 20.
const LEAST_LOSS: f64 = 1.2;
const LOSS_PER_ORDER: f64 = 0.27;

/// What an [`Expansion`](super::Expansion) is computed on.
#[derive(Clone, Debug)]
pub(crate) struct SeriesPlan {
    pub(super) grid: LineGrid,
    /// The highest power of ε. It is odd.
    pub order: usize,
    pub(super) digits: f64,
}

/// k_GL to a few percent.
pub(super) fn rough_k(d: f64) -> f64 {
    (d - 1.25).sqrt()
}

/// The digits of a number type that rounding costs in the coefficients of an `order`.
pub(super) fn lost_digits(d: f64, order: usize) -> f64 {
    LEAST_LOSS + d.log10() + LOSS_PER_ORDER * order as f64
}

impl SeriesPlan {
    /// The terms up to the order `resolved` get all `digits`.
    fn new(d: f64, order: usize, resolved: usize, digits: f64, reach: f64) -> Self {
        let margin = LEAST_EDGE_MARGIN + EDGE_MARGIN_PER_ORDER * resolved as f64;
        let edge = 1.0 + (digits + margin) * LN_10 / (2.0 * rough_k(d));
        let points = LEAST_POINTS + POINTS_PER_DIGIT * digits + POINTS_PER_ORDER * resolved as f64;
        let grid = LineGrid::new(FIRST_END / d, edge.max(reach), points.ceil() as usize);
        Self { grid, order, digits }
    }

    /// For `digits` in each coefficient up to an even `order`. The mean is settled one order later.
    pub(super) fn for_coefficients(d: f64, order: usize, digits: f64) -> Self {
        Self::new(d, order + 1, order, digits, 0.0)
    }

    /// For `digits` in the sum of the fields, out to x = `reach`. Its higher terms are small.
    pub fn for_fields(d: f64, order: usize, digits: f64, reach: f64) -> Self {
        Self::new(d, order, 2, digits, reach)
    }

    /// The bytes that it takes: the profiles, the operators, and the factors in f64.
    pub fn memory(&self, precision: Precision) -> u64 {
        let (nodes, points) = (self.grid.nodes() as f64, self.grid.points as f64);
        let harmonics = (self.order + 1) as f64;
        let profiles = 6.0 * (harmonics + 2.0).powi(2) / 4.0;
        let numbers = nodes * (NUMBERS_PER_NODE + NUMBERS_PER_HARMONIC * harmonics + profiles);
        let factors = 8.0 * nodes * (points + 10.0) * (5.0 + 4.0 * harmonics);
        footprint((numbers + 6.0 * points * points) * precision.bytes() + factors)
    }
}
