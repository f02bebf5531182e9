//! The dense work in one front [[A, B], [C, D]], stored column by column.

use blackstring_precision::clear_vector_registers;
use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};
use rayon::prelude::*;

use super::inverse::BlockInverse;

/// The columns of a large front that one task takes.
const PANEL: usize = 96;
/// A larger entry of A⁻¹B than this shows that A is nearly singular. That is so for any
/// long stretch of the cone, where two modes fall outwards and so cannot be held at its outer end.
const MOST_GROWTH: f64 = 1e2;
const FALLING_MODES: usize = 2;
const MOST_DELAYS: usize = 32;

pub(super) struct Elimination {
    /// The columns of -C A⁻¹ and the rows of [A⁻¹, -A⁻¹B], so that a solve takes two plain products.
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    /// Each row and column that was left to the parent, after a swap with the last of A.
    pub swaps: Vec<[usize; 2]>,
}

impl Elimination {
    /// Eliminates the first `candidates` rows and columns, or all but a few, and leaves D - C A⁻¹ B.
    ///
    /// An entry of C A⁻¹ above `most_multiplier` also leaves the cone's two modes to the parent. Along
    /// a deep cone, a growth that no single front shows can compound in the row that holds the target.
    pub fn new(front: &mut [f64], size: usize, candidates: usize, most_multiplier: f64) -> Self {
        let mut swaps = Vec::new();
        loop {
            let k = candidates - swaps.len();
            if k == 0 {
                return Self { lower: Vec::new(), upper: Vec::new(), swaps };
            }
            let [lower, upper] = factors(front, size, k);
            let is_tame = upper.chunks_exact(size).all(|row| is_below(&row[k..], MOST_GROWTH));
            let compounds = swaps.len() < FALLING_MODES
                && most_multiplier.is_finite()
                && lower.iter().any(|entry| entry.abs() > most_multiplier);
            if is_tame && !compounds || swaps.len() == MOST_DELAYS {
                update(front, k, MatRef::from_row_major_slice(&upper, k, size));
                return Self { lower, upper, swaps };
            }
            // A without the row and the column of the largest entry of A⁻¹ is far from singular.
            let places = (0..k).flat_map(|i| i * size..i * size + k);
            let at = places.max_by(|&i, &j| upper[i].abs().total_cmp(&upper[j].abs())).unwrap_or(0);
            let [row, column] = [at % size, at / size];
            (0..size).for_each(|j| front.swap(row + j * size, k - 1 + j * size));
            (0..size).for_each(|i| front.swap(i + column * size, i + (k - 1) * size));
            swaps.push([row, column]);
        }
    }
}

/// With no early exit, so that it vectorises.
pub(super) fn is_below(entries: &[f64], most: f64) -> bool {
    entries.iter().fold(true, |is_below, entry| is_below & (entry.abs() < most))
}

fn factors(front: &[f64], size: usize, k: usize) -> [Vec<f64>; 2] {
    let (a, b, c, _) = MatRef::from_column_major_slice(front, size, size).split_at(k, k);
    let inverse = BlockInverse::of(a);
    let inverse = inverse.as_ref();
    let (mut lower, mut upper) = (vec![0.0; (size - k) * k], vec![0.0; k * size]);
    let (mut own, coupled) =
        MatMut::from_row_major_slice_mut(&mut upper, k, size).split_at_col_mut(k);
    own.copy_from(inverse);
    let negated = |out: MatMut<'_, f64>, left: MatRef<'_, f64>, right: MatRef<'_, f64>| {
        matmul(out, Accum::Replace, left, right, -1.0, Par::Seq);
        clear_vector_registers();
    };
    let multipliers = MatMut::from_column_major_slice_mut(&mut lower, size - k, k);
    let left = || negated(multipliers, c, inverse);
    let right = || negated(coupled, inverse, b);
    if size > 2 * PANEL {
        rayon::join(left, right);
    } else {
        left();
        right();
    }
    [lower, upper]
}

/// D += C · (-A⁻¹B).
fn update(front: &mut [f64], k: usize, upper: MatRef<'_, f64>) {
    let size = upper.ncols();
    let (left, right) = front.split_at_mut(k * size);
    let (_, c) = MatRef::from_column_major_slice(left, size, k).split_at_row(k);
    let add = |(index, panel): (usize, &mut [f64])| {
        let width = panel.len() / size;
        let (_, d) = MatMut::from_column_major_slice_mut(panel, size, width).split_at_row_mut(k);
        matmul(d, Accum::Add, c, upper.subcols(k + index * PANEL, width), 1.0, Par::Seq);
        clear_vector_registers();
    };
    if size > 2 * PANEL {
        right.par_chunks_mut(PANEL * size).enumerate().for_each(add);
    } else {
        add((0, right));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_global_parallelism_is_never_read() {
        // From here on a read panics, in this test and in every other of the library.
        faer::disable_global_parallelism();
        let mut front = [0.0, 2.0, 4.0, 1.0, 0.0, 1.0, 3.0, 1.0, 9.0];
        let elimination = Elimination::new(&mut front, 3, 2, f64::INFINITY);
        assert_eq!(elimination.upper, [0.0, 0.5, -0.5, 1.0, 0.0, -3.0]);
        assert_eq!(front[8], 4.0);
    }
}
