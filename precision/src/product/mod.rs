//! The matrix product, one kernel a type.

use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};

use crate::{Real, View};

pub(crate) fn double(a: View<'_, f64>, b: View<'_, f64>, out: &mut [f64]) {
    // faer is fastest on columns, so it forms (a·b)ᵀ = bᵀ·aᵀ.
    let ([rows, inner], columns) = (a.shape, b.shape[1]);
    matmul(
        MatMut::from_column_major_slice_mut(out, columns, rows),
        Accum::Replace,
        MatRef::from_column_major_slice(b.entries, columns, inner),
        MatRef::from_column_major_slice(a.entries, inner, rows),
        1.0,
        Par::Seq,
    );
}

pub(crate) fn plain<T: Real>(a: View<'_, T>, b: View<'_, T>, out: &mut [T]) {
    for (i, row) in out.chunks_mut(b.shape[1]).enumerate() {
        row.fill(a.entries[0].constant(0));
        for (k, factor) in a.row(i).iter().enumerate() {
            for (sum, entry) in row.iter_mut().zip(b.row(k)) {
                *sum += factor.times(entry);
            }
        }
    }
}
