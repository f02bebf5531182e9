//! The stored factors of a front. Reading them is most of a solve, so they are halved where they can
//! be, and lie in the order in which they are read.

use pulp::{Simd, WithSimd};

/// Columns, and the products, are padded with zeros to a multiple of this.
pub(super) const LANES: usize = 4;
/// The rows whose sums stay in the registers together.
const STRIP: usize = 4 * LANES;
/// The entries from which on a product is worth two threads.
const SHARED_ENTRIES: usize = 50_000;
/// How far ahead of the sums the entries are fetched. Panels are too short for the CPU to see the pattern.
const AHEAD_BYTES: usize = 1024;

/// The type that entries are kept in. Sums are in f64 with either, so a solve is linear to f64's digits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Storage {
    Single,
    Double,
}

/// A matrix in strips of rows, each column by column.
pub(super) enum Panel {
    Single(Vec<f32>),
    Double(Vec<f64>),
}

impl Panel {
    /// From columns of `rows` entries each.
    pub fn new(columns: &[f64], rows: usize, storage: Storage) -> Self {
        match storage {
            Storage::Single => Self::Single(in_strips(columns, rows, |entry| entry as f32)),
            Storage::Double => Self::Double(in_strips(columns, rows, |entry| entry)),
        }
    }

    /// y = M x. The fronts near the root have nothing to run beside, so they are shared.
    pub fn times(&self, x: &[f64], y: &mut [f64]) {
        let part = |first: usize, y: &mut [f64]| match self {
            Self::Single(entries) => with_lanes(Product(&entries[first * x.len()..], x, y)),
            Self::Double(entries) => with_lanes(Product(&entries[first * x.len()..], x, y)),
        };
        if x.len() * y.len() > SHARED_ENTRIES && y.len() > STRIP {
            let half = (y.len() / 2).next_multiple_of(STRIP);
            let (upper, lower) = y.split_at_mut(half);
            rayon::join(|| part(0, upper), || part(half, lower));
        } else {
            part(0, y);
        }
    }

    #[cfg(test)]
    pub fn bytes(&self) -> usize {
        match self {
            Self::Single(entries) => size_of_val(&entries[..]),
            Self::Double(entries) => size_of_val(&entries[..]),
        }
    }
}

/// Runs a kernel with vectors of at most [`LANES`].
pub(super) fn with_lanes(kernel: impl WithSimd<Output = ()>) {
    #[cfg(target_arch = "x86_64")]
    match pulp::x86::V3::try_new() {
        Some(simd) => Simd::vectorize(simd, kernel),
        None => Simd::vectorize(pulp::Scalar::new(), kernel),
    }
    #[cfg(not(target_arch = "x86_64"))]
    pulp::Arch::new().dispatch(kernel);
}

fn in_strips<E: Copy>(columns: &[f64], rows: usize, round: impl Fn(f64) -> E) -> Vec<E> {
    let count = columns.len().checked_div(rows).unwrap_or(0);
    let mut entries = Vec::with_capacity(count * rows.next_multiple_of(LANES));
    for top in (0..rows).step_by(STRIP) {
        for column in columns.chunks_exact(rows) {
            let (whole, rest) = column[top..rows.min(top + STRIP)].as_chunks::<LANES>();
            for lanes in whole {
                entries.extend_from_slice(&lanes.map(&round));
            }
            if !rest.is_empty() {
                let padded = |lane: usize| round(rest.get(lane).copied().unwrap_or(0.0));
                entries.extend_from_slice(&std::array::from_fn::<_, LANES, _>(padded));
            }
        }
    }
    entries
}

/// The entries, x and y.
struct Product<'a, E>(&'a [E], &'a [f64], &'a mut [f64]);

impl<E: Copy + Into<f64>> WithSimd for Product<'_, E> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self(entries, x, y) = self;
        for (index, y) in y.chunks_mut(STRIP).enumerate() {
            let entries = &entries[index * STRIP * x.len()..];
            match y.len() / LANES {
                1 => strip::<S, E, LANES>(simd, entries, x, y),
                2 => strip::<S, E, { 2 * LANES }>(simd, entries, x, y),
                3 => strip::<S, E, { 3 * LANES }>(simd, entries, x, y),
                _ => strip::<S, E, STRIP>(simd, entries, x, y),
            }
        }
    }
}

/// The even and the odd columns have sums of their own, so that one addition need not wait for the last.
#[inline(always)]
fn strip<S: Simd, E: Copy + Into<f64>, const ROWS: usize>(
    simd: S,
    entries: &[E],
    x: &[f64],
    y: &mut [f64],
) {
    let columns = &entries.as_chunks::<ROWS>().0[..x.len()];
    let [mut even, mut odd] = [[simd.splat_f64s(0.0); ROWS]; 2];
    let ((pairs, last), (x_pairs, x_last)) = (columns.as_chunks::<2>(), x.as_chunks::<2>());
    for ([first, second], &[p, q]) in pairs.iter().zip(x_pairs) {
        add_column(simd, &mut even, first, p);
        add_column(simd, &mut odd, second, q);
    }
    if let ([column], &[p]) = (last, x_last) {
        add_column(simd, &mut even, column, p);
    }
    for (vector, y) in S::as_mut_simd_f64s(&mut y[..ROWS]).0.iter_mut().enumerate() {
        *y = simd.add_f64s(even[vector], odd[vector]);
    }
}

/// Only as many of the `sums` are used as the column fills.
#[inline(always)]
fn add_column<S: Simd, E: Copy + Into<f64>, const ROWS: usize>(
    simd: S,
    sums: &mut [S::f64s; ROWS],
    column: &[E; ROWS],
    factor: f64,
) {
    fetch_ahead(column);
    let (mut wide, factor) = ([0.0; ROWS], simd.splat_f64s(factor));
    for row in 0..ROWS {
        wide[row] = column[row].into();
    }
    for (vector, &entries) in S::as_simd_f64s(&wide).0.iter().enumerate() {
        sums[vector] = simd.mul_add_e_f64s(entries, factor, sums[vector]);
    }
}

#[inline(always)]
fn fetch_ahead<E>(_reached: *const E) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 has the instruction, and it is only a hint, valid for any address.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(_reached.cast::<i8>().wrapping_add(AHEAD_BYTES));
    }
}
