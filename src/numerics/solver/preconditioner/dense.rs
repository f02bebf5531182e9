//! The dense work in one front [[A, B], [C, D]]. All matrices lie column by column.

use blackstring_precision::{Real, View};

use super::inverse::inverse;
use crate::run::Spread;

/// The multiply-adds of a large product that one task takes.
const TASK_WORK: usize = 500_000;
/// A task takes a multiple of this many columns, which fill the product's tiles.
const TASK_COLUMNS: usize = 24;
/// A larger entry of A⁻¹B than this shows that A is nearly singular. That is so for any
/// long stretch of the cone, where two modes fall outwards and so cannot be held at its outer end.
const MOST_GROWTH: f64 = 1e2;
const FALLING_MODES: usize = 2;
const MOST_DELAYS: usize = 32;
/// An entry of A⁻¹ above this leaves the others too few digits to go on with.
const MOST_CANCELLED: f64 = 1e10;

/// A front before its elimination.
pub(super) struct DenseFront {
    /// The rows of A and of D.
    sizes: [usize; 2],
    /// A and C, then B and D. D is left empty until a pivot is delayed: what the children add to it
    /// goes straight into the Schur complement.
    blocks: [[Vec<f64>; 2]; 2],
}

pub(super) struct Elimination {
    /// -C A⁻¹ and [A⁻¹, -A⁻¹B], so that a solve takes two plain products.
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    /// D - C A⁻¹ B.
    pub complement: Vec<f64>,
    /// The rows and columns that were left to the parent, in the rounds in which they were [`moved_back`].
    pub delays: Vec<Vec<[usize; 2]>>,
}

impl DenseFront {
    pub fn new(pivots: usize, border: usize) -> Self {
        let [a, b, c] = [pivots, border, border].map(|length| vec![0.0; pivots * length]);
        Self { sizes: [pivots, border], blocks: [[a, c], [b, Vec::new()]] }
    }

    /// The parts of column `j` in the upper and in the lower block.
    #[inline]
    pub fn column(&mut self, j: usize) -> [&mut [f64]; 2] {
        let ([k, m], side) = (self.sizes, usize::from(j >= self.sizes[0]));
        let ([upper, lower], j) = (&mut self.blocks[side], j - side * k);
        [&mut upper[j * k..][..k], lower.get_mut(j * m..(j + 1) * m).unwrap_or_default()]
    }

    /// There is none in a D that is left empty.
    #[inline]
    pub fn entry(&mut self, i: usize, j: usize) -> Option<&mut f64> {
        let [down, right] = [i, j].map(|place| usize::from(place >= self.sizes[0]));
        let [i, j] = [i - down * self.sizes[0], j - right * self.sizes[0]];
        self.blocks[right][down].get_mut(i + j * self.sizes[down])
    }

    /// Eliminates the rows and columns of A, or all but a few.
    ///
    /// An entry of C A⁻¹ above `most_multiplier` also leaves the cone's two modes to the parent. Along
    /// a deep cone, a growth that no single front shows can compound in the row that holds the target.
    pub fn eliminate(mut self, most_multiplier: f64) -> Elimination {
        let mut delays = Vec::new();
        loop {
            let ([k, m], [[a, c], [b, d]]) = (self.sizes, &self.blocks);
            if k == 0 {
                let complement = if d.is_empty() { vec![0.0; m * m] } else { d.clone() };
                return Elimination { lower: Vec::new(), upper: Vec::new(), complement, delays };
            }
            let (mut lower, mut upper) = (vec![0.0; m * k], inverse(a, k));
            let negated: Vec<f64> = upper.iter().map(|entry| -entry).collect();
            upper.resize(k * (k + m), 0.0);
            let coupled = &mut upper[k * k..];
            multiply(coupled, &negated, b, k);
            multiply(&mut lower, c, &negated, k);
            let done: usize = delays.iter().map(Vec::len).sum();
            let compounds = done < FALLING_MODES
                && most_multiplier.is_finite()
                && !is_below(&lower, most_multiplier);
            if is_below(coupled, MOST_GROWTH) && !compounds || done == MOST_DELAYS {
                let mut complement = vec![0.0; m * m];
                multiply(&mut complement, c, coupled, k);
                complement.iter_mut().zip(d).for_each(|(sum, entry)| *sum += entry);
                return Elimination { lower, upper, complement, delays };
            }
            let poor = poor_pivots(upper, k, k.min(MOST_DELAYS - done));
            self = self.without(&poor);
            delays.push(poor);
        }
    }

    /// With some rows and columns of A moved to the start of the border.
    fn without(mut self, poor: &[[usize; 2]]) -> Self {
        let [k, m] = self.sizes;
        let mut front = Self::new(k - poor.len(), m + poor.len());
        front.blocks[1][1] = vec![0.0; (m + poor.len()).pow(2)];
        let [rows, columns] = [0, 1].map(|side| moved_back(&Vec::from_iter(0..k), poor, side));
        for (j, column) in columns.into_iter().chain(k..k + m).enumerate() {
            let ([upper, lower], [old_upper, old_lower]) = (front.column(j), self.column(column));
            let (delayed, border) = lower.split_at_mut(poor.len());
            upper.iter_mut().chain(delayed).zip(&rows).for_each(|(to, &row)| *to = old_upper[row]);
            border[..old_lower.len()].copy_from_slice(old_lower);
        }
        front
    }
}

/// The rows (`side` 0) or the columns of A, with the `poor` ones last.
pub(super) fn moved_back<X: Copy>(all: &[X], poor: &[[usize; 2]], side: usize) -> Vec<X> {
    let kept = (0..all.len()).filter(|&at| poor.iter().all(|pair| pair[side] != at));
    kept.chain(poor.iter().map(|pair| pair[side])).map(|at| all[at]).collect()
}

/// At least one row and column of A, and as many as keep A⁻¹B large. A without those of the largest
/// entry of A⁻¹ is far from singular, and one step of elimination gives its `upper`.
fn poor_pivots(mut upper: Vec<f64>, k: usize, most: usize) -> Vec<[usize; 2]> {
    let mut poor = Vec::new();
    loop {
        let at = (0..k * k).max_by_key(|&at| upper[at].abs().to_bits()).unwrap_or(0);
        let (row, column, pivot) = (at / k, at % k, upper[at]);
        poor.push([row, column]);
        if poor.len() == most || !(pivot.is_normal() && pivot.abs() < MOST_CANCELLED) {
            return poor;
        }
        let multipliers: Vec<f64> = upper[row * k..][..k].iter().map(|x| x / pivot).collect();
        for entries in upper.chunks_exact_mut(k) {
            let factor = entries[column];
            entries.iter_mut().zip(&multipliers).for_each(|(entry, x)| *entry -= factor * x);
        }
        upper[row * k..][..k].fill(0.0);
        // Nothing is left of A⁻¹ only if it has underflowed.
        if is_below(&upper[k * k..], MOST_GROWTH) || is_below(&upper[..k * k], f64::MIN_POSITIVE) {
            return poor;
        }
    }
}

/// With no early exit, so that it vectorises.
pub(super) fn is_below(entries: &[f64], most: f64) -> bool {
    entries.iter().fold(true, |is_below, entry| is_below & (entry.abs() < most))
}

/// `out` = `left` · `right`, with sums of so many `terms`.
fn multiply(out: &mut [f64], left: &[f64], right: &[f64], terms: usize) {
    // Read row by row, each is its transpose.
    let rows = left.len() / terms;
    let part = |(out, right): (&mut [f64], &[f64])| {
        f64::product(View::new(right, terms), View::new(left, rows), out);
    };
    if out.len() * terms < 2 * TASK_WORK {
        return part((out, right));
    }
    let columns = TASK_WORK.div_ceil(left.len()).next_multiple_of(TASK_COLUMNS);
    out.chunks_mut(columns * rows).zip(right.chunks(columns * terms)).spread(part);
}

#[cfg(test)]
mod tests {
    use super::*;

    fn eliminated(rows: [[f64; 3]; 3]) -> Elimination {
        let mut front = DenseFront::new(2, 1);
        (0..8).for_each(|at| *front.entry(at / 3, at % 3).unwrap() = rows[at / 3][at % 3]);
        front.eliminate(f64::INFINITY)
    }

    #[test]
    fn a_front_gives_its_factors_and_its_complement() {
        let found = eliminated([[0.0, 1.0, 3.0], [2.0, 0.0, 1.0], [4.0, 1.0, 0.0]]);
        assert_eq!(found.upper, [0.0, 1.0, 0.5, 0.0, -0.5, -3.0]);
        assert_eq!((found.lower, found.complement), (vec![-1.0, -2.0], vec![-5.0]));
    }

    #[test]
    fn a_small_pivot_is_left_to_the_parent() {
        let found = eliminated([[0.0, 2.0, 4.0], [1e-9, 0.0, 1.0], [3.0, 1.0, 0.0]]);
        assert_eq!((found.delays, found.upper), (vec![vec![[1, 0]]], vec![0.5, 0.0, -2.0]));
        assert_eq!(found.complement, [1e-9, 3.0, 1.0, -2.0]);
    }
}
