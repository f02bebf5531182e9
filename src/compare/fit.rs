//! The place on a segment where some cells agree best with it.
//!
//! A cell's misfit is its distance from the truth, over what it may be off by. The misfit of a place
//! is the largest of its cells', so a row passes if some place has a misfit of at most 1.

use blackstring_precision::{Mp, Real, Scalar};

use super::row::{Cell, Row};
use super::segment::{QuantityCurve, Segment};

/// Enough to halve a segment down to the last digit that a cell may have.
const MOST_ITERATIONS: usize = 400;
/// The search ends when no step could change the misfit by this share of itself, or of a last digit.
const TOLERANCE: f64 = 1e-3;

/// A cell, and the curve of its quantity on one segment.
pub(super) struct Pair<'a> {
    pub cell: &'a Cell,
    pub curve: &'a QuantityCurve,
}

/// The cells of a row, perhaps `without` one, if the segment has all their quantities.
pub(super) fn pairs<'a>(
    row: &'a Row,
    without: Option<usize>,
    segment: &'a Segment,
) -> Option<Vec<Pair<'a>>> {
    let pair = |index: usize| {
        let curve = segment.curve(row.cells[index].quantity)?;
        Some(Pair { cell: &row.cells[index], curve })
    };
    (0..row.cells.len()).filter(|&index| Some(index) != without).map(pair).collect()
}

impl Pair<'_> {
    /// The signed misfit at `place` and its slope, for a cell that may be off by `slack` more.
    fn misfit(&self, place: &Mp, slack: f64) -> [f64; 2] {
        let [value, slope, _] = self.curve.interpolant.at(place);
        let gap = (value - &self.cell.centre).to_f64();
        [gap, slope.to_f64()].map(|part| part / (self.cell.margins[usize::from(gap > 0.0)] + slack))
    }

    /// How fast the misfit changes with the place.
    pub fn sharpness(&self, place: &Mp) -> f64 {
        self.misfit(place, 0.0)[1].abs()
    }

    /// A lower bound on the misfit, from the range of the curve.
    pub fn least_misfit(&self) -> f64 {
        let centre = (self.cell.centre.clone() - &self.curve.interpolant.ends[0].parts[0]).to_f64();
        let [least, most] = self.curve.range;
        let rounding = 4.0 * f64::EPSILON * centre.abs();
        ((least - centre - rounding) / self.cell.margins[1])
            .max((centre - most - rounding) / self.cell.margins[0])
            .max(0.0)
    }
}

/// The step s that minimises the largest |a + b s|, over all lines [a, b].
fn minimax(lines: &[[f64; 2]]) -> f64 {
    let sloped = lines.iter().filter(|line| line[1] != 0.0);
    let rising: Vec<_> = sloped.map(|line| line.map(|part| part * line[1].signum())).collect();
    // It lies where the highest line is as far above zero as the lowest is below.
    let crossing = |one: &[f64; 2], other: &[f64; 2]| -(one[0] + other[0]) / (one[1] + other[1]);
    let last =
        |one| rising.iter().map(|other| crossing(one, other)).fold(f64::NEG_INFINITY, f64::max);
    rising.iter().map(last).reduce(f64::min).unwrap_or(0.0)
}

/// The place of least misfit, and that misfit, in an interval where every quantity is monotonic. It
/// takes `minimax` steps, and bisects when these leave the bracket or converge slowly.
fn best_between(pairs: &[Pair<'_>], slacks: &[f64], [low, high]: [&Mp; 2]) -> (Mp, f64) {
    let (mut bracket, mut is_tried) = ([low.clone(), high.clone()], [false; 2]);
    let mut place = (low.clone() + high).div_int(2);
    let (mut best, mut last_step) = ((place.clone(), f64::INFINITY), f64::INFINITY);
    let last_digit = pairs.iter().map(|pair| pair.cell.last_digit).fold(1.0, f64::min);
    for _ in 0..MOST_ITERATIONS {
        let lines: Vec<[f64; 2]> =
            pairs.iter().zip(slacks).map(|(pair, slack)| pair.misfit(&place, *slack)).collect();
        let (misfit, step) =
            (lines.iter().map(|line| line[0].abs()).fold(0.0, f64::max), minimax(&lines));
        if misfit <= best.1 {
            best = (place.clone(), misfit);
        }
        let side = usize::from(step < 0.0);
        (bracket[side], is_tried[side]) = (place.clone(), true);
        let room = (bracket[1].clone() - &bracket[0]).to_f64();
        let moving = lines.iter().filter(|line| line[1] != 0.0);
        let [size, slope] = moving.fold([last_digit, 0.0], |most, line| {
            [0, 1].map(|part| most[part].max(line[part].abs()))
        });
        if step.abs().min(room) * slope <= TOLERANCE * size {
            break;
        }
        place = match (step.abs() < room, is_tried[1 - side]) {
            (true, _) if step.abs() < 0.7 * last_step => {
                place + Mp::from_real(low.context(), &step)
            }
            // The step points past an end. Try just inside that end, since the slope may vanish on
            // it.
            (false, false) => {
                is_tried[1 - side] = true;
                (place - &bracket[1 - side]).ldexp(-150) + &bracket[1 - side]
            }
            _ => (bracket[0].clone() + &bracket[1]).div_int(2),
        };
        last_step = step.abs();
    }
    best
}

fn best(segment: &Segment, pairs: &[Pair<'_>], slacks: &[f64]) -> (Mp, f64) {
    let each =
        segment.cuts.windows(2).map(|ends| best_between(pairs, slacks, [&ends[0], &ends[1]]));
    each.min_by(|one, other| one.1.total_cmp(&other.1))
        .unwrap_or((segment.cuts[0].clone(), f64::INFINITY))
}

/// How well some cells fit a segment.
pub(super) struct Fit {
    pub place: Mp,
    pub misfit: f64,
    /// What the errors of the segment may add to that.
    pub uncertainty: f64,
    /// No place on the segment has a smaller misfit than this.
    pub least: f64,
}

impl Fit {
    pub fn new(segment: &Segment, pairs: &[Pair<'_>]) -> Self {
        let by_range = pairs.iter().map(Pair::least_misfit).fold(0.0, f64::max);
        let moving: Vec<&Pair<'_>> =
            pairs.iter().filter(|pair| pair.curve.tail.is_none()).collect();
        if !segment.is_resolved && !moving.is_empty() {
            // The curves are only rough lines, so place each cell alone, and take the median.
            let alone =
                |pair: &&Pair<'_>| best(segment, std::slice::from_ref(*pair), &[0.0]).0.to_f64();
            let mut places: Vec<f64> = moving.iter().map(alone).collect();
            places.sort_by(f64::total_cmp);
            let place = Mp::from_real(segment.cuts[0].context(), &places[places.len() / 2]);
            return Self { place, misfit: by_range, uncertainty: f64::INFINITY, least: by_range };
        }
        let (place, misfit) = best(segment, pairs, &vec![0.0; pairs.len()]);
        let of_pair =
            |pair: &Pair<'_>| pair.curve.interpolant.error(&place) / pair.cell.least_margin();
        let uncertainty = pairs.iter().map(of_pair).fold(0.0, f64::max);
        let mut least = by_range.max(misfit - uncertainty);
        if uncertainty > 1.0 && least <= 1.0 {
            // One cell of many digits makes the uncertainty large, though the others may rule the segment out.
            let slacks: Vec<f64> =
                pairs.iter().map(|pair| pair.curve.interpolant.largest_error()).collect();
            least = Some(best(segment, pairs, &slacks).1)
                .filter(|&misfit| misfit > 1.0)
                .unwrap_or(least);
        }
        Self { place, misfit, uncertainty, least }
    }

    /// An interval about the best place that covers all of the segment on which the cells pass.
    pub fn span(&self, pairs: &[Pair<'_>]) -> [Mp; 2] {
        let width = pairs[0].curve.interpolant.width();
        let slopes = pairs.iter().map(|pair| pair.sharpness(&self.place));
        let slope = slopes.fold(1.0 / width, f64::max);
        [-1.0, 1.0].map(|sign| {
            let at = |distance: f64| {
                Mp::from_real(self.place.context(), &(sign * distance)) + &self.place
            };
            let fails = |&distance: &f64| {
                let misfit = |pair: &Pair<'_>| pair.misfit(&at(distance), 0.0)[0].abs();
                pairs.iter().any(|pair| misfit(pair) > 1.0 + self.uncertainty)
            };
            let distances =
                std::iter::successors(Some(0.1 / slope), |distance| Some(1.3 * distance));
            let end =
                at(distances.take_while(|&distance| distance < width).find(fails).unwrap_or(width));
            let [first, last] =
                pairs[0].curve.interpolant.ends.each_ref().map(|end| end.position.clone());
            end.larger(first).smaller(last)
        })
    }
}
