//! The inverse of a front's pivot block, by Gauss and Jordan. Most blocks have a dozen rows, where
//! faer's blocked LU spends its time on calls.

use faer::MatRef;
use pulp::{Arch, Simd, WithSimd};

const LANES: usize = 4;

/// Its rows are padded to whole lanes.
pub(super) struct BlockInverse {
    size: usize,
    lines: Vec<[f64; LANES]>,
}

impl BlockInverse {
    /// That of a singular matrix has entries that are not finite.
    pub fn of(matrix: MatRef<'_, f64>) -> Self {
        let (size, width) = (matrix.nrows(), matrix.nrows().div_ceil(LANES));
        let mut inverse = Self { size, lines: vec![[0.0; LANES]; size * width] };
        for (i, row) in inverse.lines.chunks_exact_mut(width).enumerate() {
            (0..size).zip(row.as_flattened_mut()).for_each(|(j, entry)| *entry = matrix[(i, j)]);
        }
        Arch::new().dispatch(&mut inverse);
        inverse
    }

    pub fn as_ref(&self) -> MatRef<'_, f64> {
        let stride = self.size.next_multiple_of(LANES);
        MatRef::from_row_major_slice(self.lines.as_flattened(), self.size, stride)
            .subcols(0, self.size)
    }
}

/// It inverts in place, and gives the same bits in every instruction set.
impl WithSimd for &mut BlockInverse {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let (size, width, lines) = (self.size, self.size.div_ceil(LANES), &mut self.lines[..]);
        let (mut pivot, mut swaps) = (vec![[0.0; LANES]; width], Vec::with_capacity(size));
        for at in 0..size {
            let (block, lane) = (at / LANES, at % LANES);
            let entry = |row: usize| lines[row * width + block][lane];
            let best = (at..size).max_by_key(|&row| entry(row).abs().to_bits()).unwrap_or(at);
            let scale = entry(best).recip();
            pivot.copy_from_slice(&lines[best * width..][..width]);
            lines.copy_within(at * width..(at + 1) * width, best * width);
            swaps.push(best);
            // The column that is eliminated makes room for one of the inverse.
            pivot[block][lane] = 1.0;
            pivot.as_flattened_mut().iter_mut().for_each(|entry| *entry *= scale);
            for row in lines.chunks_exact_mut(width) {
                let factor = row[block][lane];
                for (own, pivot) in row.iter_mut().zip(&pivot) {
                    *own = std::array::from_fn(|i| own[i] - factor * pivot[i]);
                    super::lines::keep_in_order();
                }
                row[block][lane] = -factor * scale;
            }
            lines[at * width..][..width].copy_from_slice(&pivot);
        }
        for row in lines.chunks_exact_mut(width) {
            let swaps = swaps.iter().enumerate().rev();
            swaps.for_each(|(at, &best)| row.as_flattened_mut().swap(at, best));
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
            let entries: Vec<f64> = (0..size * size).map(entry).collect();
            let matrix = MatRef::from_row_major_slice(&entries, size, size);
            let inverse = BlockInverse::of(matrix);
            for (i, j) in (0..size * size).map(|at| (at / size, at % size)) {
                let sum: f64 = (0..size).map(|k| matrix[(i, k)] * inverse.as_ref()[(k, j)]).sum();
                assert!((sum - f64::from(i == j)).abs() < 1e-11, "{size}");
            }
        }
        let singular = BlockInverse::of(MatRef::from_row_major_slice(&[1.0, 2.0, 2.0, 4.0], 2, 2));
        assert!(!singular.as_ref()[(0, 0)].is_finite());
    }
}
