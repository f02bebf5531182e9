//! The `f64` product, in tiles that stay in the registers.
//!
//! Most factors here have a few dozen rows, where a general library spends its time on copies and
//! calls. So the tiles read the factors where they lie, and the last ones overlap those before.
//! Each entry is one chain of multiply-adds in the order of its terms, whatever the width of a vector.

use pulp::{Arch, Simd, WithSimd};

use crate::View;

/// A right factor with more entries does not stay in the first cache, so each strip of it is copied together.
const CACHED_ENTRIES: usize = 4096;
/// The rows of the left factor that repay such a copy.
const REPAYING_ROWS: usize = 18;

/// The first columns of `a`, as many as `b` has rows, times `b`. Neither is empty.
pub(crate) fn product(a: View<'_, f64>, b: View<'_, f64>, out: &mut [f64]) {
    Arch::new().dispatch(Task { a, b, out, copy: Vec::new() });
}

struct Task<'a> {
    a: View<'a, f64>,
    b: View<'a, f64>,
    out: &'a mut [f64],
    copy: Vec<f64>,
}

/// A matrix from the corner of a tile on, and the distance between its rows.
type Corner<'a> = (&'a [f64], usize);

impl WithSimd for Task<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let (columns, mut done) = (self.b.shape[1], 0);
        while done < columns {
            done = if columns - done > S::F64_LANES && columns >= 2 * S::F64_LANES {
                self.strip::<S, 2>(simd, done)
            } else {
                self.strip::<S, 1>(simd, done)
            };
        }
    }
}

impl Task<'_> {
    /// Writes `VECTORS` vectors of columns from `first` on, or the last so many, and returns where they end.
    #[inline(always)]
    fn strip<S: Simd, const VECTORS: usize>(&mut self, simd: S, first: usize) -> usize {
        let ([rows, length], [terms, columns]) = (self.a.shape, self.b.shape);
        let width = VECTORS * S::F64_LANES;
        let first = first.min(columns.saturating_sub(width));
        let mut right = (&self.b.entries[first..], columns);
        if columns < width || terms * columns > CACHED_ENTRIES && rows >= REPAYING_ROWS {
            self.copy.resize(terms * width, 0.0);
            for (to, from) in self.copy.chunks_exact_mut(width).zip(right.0.chunks(columns)) {
                copy_leading(to, from, width, columns);
            }
            right = (&self.copy, width);
        }
        let mut top = 0;
        while top < rows {
            let height = match rows {
                6.. if rows - top > 3 => 6,
                3.. => 3,
                _ => 1,
            };
            top = top.min(rows - height);
            let left = (&self.a.entries[top * length..], length);
            let out = (&mut self.out[top * columns + first..], columns);
            match height {
                6 => tile::<S, 6, VECTORS>(simd, [left, right], terms, out),
                3 => tile::<S, 3, VECTORS>(simd, [left, right], terms, out),
                _ => tile::<S, 1, VECTORS>(simd, [left, right], terms, out),
            }
            top += height;
        }
        first + width
    }
}

/// Copies the first `width` entries, or the `columns` that a narrower matrix has.
#[inline(always)]
fn copy_leading(to: &mut [f64], from: &[f64], width: usize, columns: usize) {
    if columns >= width {
        return to[..width].copy_from_slice(&from[..width]);
    }
    // With a length that is known, the compiler does not call `memcpy` for a few entries.
    for lane in 0..width {
        if lane < columns {
            to[lane] = from[lane];
        }
    }
}

#[inline(always)]
fn tile<S: Simd, const HEIGHT: usize, const VECTORS: usize>(
    simd: S,
    [(left, left_stride), (right, right_stride)]: [Corner<'_>; 2],
    terms: usize,
    (out, columns): (&mut [f64], usize),
) {
    let width = VECTORS * S::F64_LANES;
    let left = left[..(HEIGHT - 1) * left_stride + terms].as_ptr();
    let right = right[..(terms - 1) * right_stride + width].as_ptr();
    let mut sums = [[simd.splat_f64s(0.0); VECTORS]; HEIGHT];
    for term in 0..terms {
        // SAFETY: both factors were cut to the last entry that is read, and any lanes are a vector.
        // With checks in the loop, the sums no longer fit in the registers.
        let ys: [S::f64s; VECTORS] =
            unsafe { right.add(term * right_stride).cast::<[_; VECTORS]>().read_unaligned() };
        for (row, sums) in sums.iter_mut().enumerate() {
            // SAFETY: likewise.
            let x = simd.splat_f64s(unsafe { left.add(row * left_stride + term).read() });
            for (sum, y) in sums.iter_mut().zip(ys) {
                *sum = simd.mul_add_e_f64s(x, y, *sum);
            }
        }
    }
    for (row, sums) in sums.into_iter().enumerate() {
        copy_leading(&mut out[row * columns..], pulp::bytemuck::cast_slice(&sums), width, columns);
    }
}
