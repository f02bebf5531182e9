//! The dense work in one front [[A, B], [C, D]], stored column by column.

use blackstring_precision::clear_vector_registers;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::lu::partial_pivoting::{factor, inverse};
use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, MatRef, Par};
use rayon::prelude::*;

/// The columns of a large front that one task takes.
const PANEL: usize = 96;
/// A larger entry of A⁻¹B than this shows that A is nearly singular. That is so for any
/// long stretch of the cone, where two modes fall outwards and so cannot be held at its outer end.
const MOST_GROWTH: f64 = 1e2;
const FALLING_MODES: usize = 2;
const MOST_DELAYS: usize = 32;
/// The entries from which on a product is worth two threads.
const SHARED_ENTRIES: usize = 50_000;

pub(super) struct Elimination {
    /// -C A⁻¹ and [A⁻¹, -A⁻¹B], so that a solve takes two plain products.
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    /// Each row and column that was left to the parent, after a swap with the last of A.
    pub swaps: Vec<[usize; 2]>,
}

impl Elimination {
    /// Eliminates the first `candidates` rows and columns, or all but a few, and leaves D - C A⁻¹ B.
    ///
    /// An entry of C A⁻¹ above `most_multiplier` also leaves the cone's two modes to the parent.
    pub fn new(front: &mut [f64], size: usize, candidates: usize, most_multiplier: f64) -> Self {
        let mut swaps = Vec::new();
        loop {
            let k = candidates - swaps.len();
            if k == 0 {
                return Self { lower: Vec::new(), upper: Vec::new(), swaps };
            }
            let [lower, upper] = factors(front, size, k);
            let is_tame =
                upper[k * k..].iter().fold(true, |tame, entry| tame & (entry.abs() < MOST_GROWTH));
            let compounds = swaps.len() < FALLING_MODES
                && most_multiplier.is_finite()
                && lower.iter().any(|entry| entry.abs() > most_multiplier);
            if is_tame && !compounds || swaps.len() == MOST_DELAYS {
                update(front, size, k, &upper[k * k..]);
                return Self { lower, upper, swaps };
            }
            // A without the row and the column of the largest entry of A⁻¹ is far from singular.
            let at =
                (0..k * k).max_by(|&i, &j| upper[i].abs().total_cmp(&upper[j].abs())).unwrap_or(0);
            let [row, column] = [at / k, at % k];
            (0..size).for_each(|j| front.swap(row + j * size, k - 1 + j * size));
            (0..size).for_each(|i| front.swap(i + column * size, i + (k - 1) * size));
            swaps.push([row, column]);
        }
    }
}

fn factors(front: &[f64], size: usize, k: usize) -> [Vec<f64>; 2] {
    let (a, b, c, _) = MatRef::from_column_major_slice(front, size, size).split_at(k, k);
    let inverse = inverse_of(a);
    let (mut lower, mut upper) = (vec![0.0; (size - k) * k], vec![0.0; k * size]);
    let (own, coupled) = upper.split_at_mut(k * k);
    MatMut::from_column_major_slice_mut(own, k, k).copy_from(&inverse);
    let negated = |out: &mut [f64], left: MatRef<'_, f64>, right: MatRef<'_, f64>| {
        let out = MatMut::from_column_major_slice_mut(out, left.nrows(), right.ncols());
        matmul(out, Accum::Replace, left, right, -1.0, Par::Seq);
        clear_vector_registers();
    };
    let mut left = || negated(&mut lower, c, inverse.as_ref());
    let mut right = || negated(coupled, inverse.as_ref(), b);
    if size > 2 * PANEL {
        rayon::join(left, right);
    } else {
        left();
        right();
    }
    [lower, upper]
}

/// faer's shorter calls take their threads from a global, which any other crate can change.
fn inverse_of(a: MatRef<'_, f64>) -> Mat<f64> {
    let k = a.nrows();
    let to_factor = factor::lu_in_place_scratch::<usize, f64>(k, k, Par::Seq, Default::default());
    let to_invert = inverse::inverse_scratch::<usize, f64>(k, Par::Seq);
    let mut memory = MemBuffer::new(to_factor.or(to_invert));
    let stack = MemStack::new(&mut memory);

    let (mut lu, mut order, mut inverse_order) = (a.to_owned(), vec![0usize; k], vec![0; k]);
    let (_, rows) = factor::lu_in_place(
        lu.as_mut(),
        &mut order,
        &mut inverse_order,
        Par::Seq,
        stack,
        Default::default(),
    );
    let mut result = Mat::zeros(k, k);
    inverse::inverse(result.as_mut(), lu.as_ref(), lu.as_ref(), rows, Par::Seq, stack);
    result
}

/// D += C · `coupled`.
fn update(front: &mut [f64], size: usize, k: usize, coupled: &[f64]) {
    let (left, right) = front.split_at_mut(k * size);
    let (_, c) = MatRef::from_column_major_slice(left, size, k).split_at_row(k);
    let panels = right.par_chunks_mut(PANEL * size).zip(coupled.par_chunks(PANEL * k));
    panels.for_each(|(panel, coupled)| {
        let width = panel.len() / size;
        let (_, d) = MatMut::from_column_major_slice_mut(panel, size, width).split_at_row_mut(k);
        matmul(d, Accum::Add, c, MatRef::from_column_major_slice(coupled, k, width), 1.0, Par::Seq);
        clear_vector_registers();
    });
}

/// y += M x. The fronts near the root have nothing to run beside, so they are shared by rows.
pub(super) fn add_product(y: &mut [f64], matrix: &[f64], x: &[f64]) {
    let n = y.len();
    if matrix.len() > SHARED_ENTRIES {
        let (upper, lower) = y.split_at_mut(n / 2);
        rayon::join(|| add_rows(upper, 0, n, matrix, x), || add_rows(lower, n / 2, n, matrix, x));
    } else if n > 0 {
        add_rows(y, 0, n, matrix, x);
    }
}

/// The rows from `first` on, of a matrix that has `n`. Four columns at a time spare most stores to y.
fn add_rows(y: &mut [f64], first: usize, n: usize, matrix: &[f64], x: &[f64]) {
    let (fours, rest) = x.as_chunks::<4>();
    for (columns, x) in matrix.chunks_exact(4 * n).zip(fours) {
        let [a, b, c, d] = [0, 1, 2, 3].map(|column| &columns[column * n + first..][..y.len()]);
        for (i, y) in y.iter_mut().enumerate() {
            *y += (a[i] * x[0] + b[i] * x[1]) + (c[i] * x[2] + d[i] * x[3]);
        }
    }
    for (column, x) in matrix[4 * n * fours.len()..].chunks_exact(n).zip(rest) {
        y.iter_mut().zip(&column[first..]).for_each(|(y, entry)| *y += entry * x);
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
        assert_eq!(elimination.upper, [0.0, 1.0, 0.5, 0.0, -0.5, -3.0]);
        assert_eq!(front[8], 4.0);
    }
}
