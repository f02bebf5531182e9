//! The inverse of a front's pivot block, by Gauss and Jordan. Most blocks have a dozen rows.

use pulp::{Simd, WithSimd};

use super::panel::{LANES, with_lanes};

/// That of a singular matrix has entries that are not finite. Both lie column by column.
pub(super) fn inverse(matrix: &[f64], size: usize) -> Vec<f64> {
    let width = size.next_multiple_of(LANES);
    let (mut rows, mut swaps) = (vec![0.0; size * width], Vec::with_capacity(size));
    for (i, row) in rows.chunks_exact_mut(width).enumerate() {
        row.iter_mut().zip(matrix.chunks_exact(size)).for_each(|(to, column)| *to = column[i]);
    }
    with_lanes(GaussJordan { rows: &mut rows, size, swaps: &mut swaps });
    // The swaps of the rows come back as swaps of the columns.
    let mut order: Vec<usize> = (0..size).collect();
    swaps.into_iter().enumerate().rev().for_each(|(at, best)| order.swap(at, best));
    let mut columns = Vec::with_capacity(size * size);
    order.into_iter().for_each(|j| columns.extend((0..size).map(|i| rows[i * width + j])));
    columns
}

/// It works in place, on rows that are padded to whole lanes.
struct GaussJordan<'a> {
    rows: &'a mut [f64],
    size: usize,
    swaps: &'a mut Vec<usize>,
}

impl WithSimd for GaussJordan<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { rows, size, swaps } = self;
        let width = size.next_multiple_of(LANES);
        let (mut pivot, mut kept) = (vec![0.0; width], vec![1.0; width]);
        for at in 0..size {
            let entry = |row: usize| rows[row * width + at];
            let best = (at..size).max_by_key(|&row| entry(row).abs().to_bits()).unwrap_or(at);
            let scale = entry(best).recip();
            pivot.iter_mut().zip(&rows[best * width..]).for_each(|(to, from)| *to = from * scale);
            if best != at {
                rows.copy_within(at * width..(at + 1) * width, best * width);
            }
            swaps.push(best);
            // The column that is eliminated makes room for one of the inverse.
            (pivot[at], kept[at]) = (scale, 0.0);
            let (vectors, own) = (S::as_simd_f64s(&pivot).0, at / S::F64_LANES);
            let mask = S::as_simd_f64s(&kept).0[own];
            for row in rows.chunks_exact_mut(width) {
                let factor = simd.splat_f64s(-row[at]);
                let row = S::as_mut_simd_f64s(row).0;
                row[own] = simd.mul_f64s(row[own], mask);
                for (entries, &pivot) in row.iter_mut().zip(vectors) {
                    *entries = simd.mul_add_e_f64s(factor, pivot, *entries);
                }
            }
            kept[at] = 1.0;
            rows[at * width..][..width].copy_from_slice(&pivot);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_inverts_matrices_with_no_diagonal_and_shows_a_singular_one() {
        let mut random = fastrand::Rng::with_seed(4);
        for size in 2..20 {
            let entry =
                |at: usize| if at.is_multiple_of(size + 1) { 0.0 } else { random.f64() - 0.5 };
            let matrix: Vec<f64> = (0..size * size).map(entry).collect();
            let found = inverse(&matrix, size);
            for (i, j) in (0..size * size).map(|at| (at / size, at % size)) {
                let sum: f64 = (0..size).map(|k| matrix[i + k * size] * found[k + j * size]).sum();
                assert!((sum - f64::from(i == j)).abs() < 1e-11, "{size}");
            }
        }
        assert!(!inverse(&[1.0, 2.0, 2.0, 4.0], 2)[0].is_finite());
    }
}
