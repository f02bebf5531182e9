//! The stored factors of a front. Reading them is most of a solve, so they are halved where they can be.

use pulp::{Arch, Simd, WithSimd};

/// Rows and columns, and the vectors that they meet, are padded with zeros to a multiple of this.
pub(super) const LANES: usize = 8;
/// The entries from which on a product is worth two threads.
const SHARED_ENTRIES: usize = 50_000;
/// How far ahead of the sums the entries are fetched. Lines are too short for the CPU to see the pattern.
const AHEAD_BYTES: usize = 1024;

/// The type that entries are kept in. Sums are in f64 with either, so a solve is linear to f64's digits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Storage {
    Single,
    Double,
}

/// The rows or the columns of a matrix.
pub(super) enum Panel {
    Single(Vec<[f32; LANES]>),
    Double(Vec<[f64; LANES]>),
}

impl Panel {
    pub fn new(entries: &[f64], length: usize, storage: Storage) -> Self {
        match storage {
            Storage::Single => Self::Single(padded(entries, length, |entry| entry as f32)),
            Storage::Double => Self::Double(padded(entries, length, |entry| entry)),
        }
    }

    /// y += Σ xᵢ · lineᵢ. The fronts near the root have nothing to run beside, so they are shared.
    pub fn add_combination(&self, x: &[f64], y: &mut [f64]) {
        let y = y.as_chunks_mut().0;
        let width = y.len();
        let part = |first: usize, y: &mut [[f64; LANES]]| {
            self.run(first, Product::Combination { width, x, y });
        };
        if x.len() * width * LANES > SHARED_ENTRIES {
            let (upper, lower) = y.split_at_mut(width / 2);
            rayon::join(|| part(0, upper), || part(width / 2, lower));
        } else if width > 0 {
            part(0, y);
        }
    }

    /// yᵢ = lineᵢ · x.
    pub fn dots(&self, x: &[f64], y: &mut [f64]) {
        let (x, half) = (x.as_chunks().0, y.len() / 2);
        let part = |first: usize, y: &mut [f64]| {
            self.run(first * x.len(), Product::Dots { x, y });
        };
        if y.len() * x.len() * LANES > SHARED_ENTRIES {
            let (upper, lower) = y.split_at_mut(half);
            rayon::join(|| part(0, upper), || part(half, lower));
        } else {
            part(0, y);
        }
    }

    fn run(&self, first: usize, product: Product<'_>) {
        match self {
            Self::Single(lines) => Arch::new().dispatch(Kernel(&lines[first..], product)),
            Self::Double(lines) => Arch::new().dispatch(Kernel(&lines[first..], product)),
        }
    }
}

enum Product<'a> {
    Combination { width: usize, x: &'a [f64], y: &'a mut [[f64; LANES]] },
    Dots { x: &'a [[f64; LANES]], y: &'a mut [f64] },
}

/// It is compiled for each instruction set, and gives the same bits in all.
struct Kernel<'a, E>(&'a [[E; LANES]], Product<'a>);

impl<E: Copy + Into<f64>> WithSimd for Kernel<'_, E> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        match self.1 {
            Product::Combination { width, x, y } => combine(self.0, width, x, y),
            Product::Dots { x, y } => dots(self.0, x, y),
        }
    }
}

fn padded<E: Copy>(entries: &[f64], length: usize, round: impl Fn(f64) -> E) -> Vec<[E; LANES]> {
    let (count, width) = (entries.len().checked_div(length).unwrap_or(0), length.div_ceil(LANES));
    let mut lines = vec![[round(0.0); LANES]; count * width];
    for (to, from) in lines.chunks_exact_mut(width.max(1)).zip(entries.chunks_exact(length.max(1)))
    {
        to.as_flattened_mut().iter_mut().zip(from).for_each(|(to, from)| *to = round(*from));
    }
    lines
}

/// Taking three lines at a time spares most stores to y.
#[inline(always)]
fn combine<E: Copy + Into<f64>>(
    lines: &[[E; LANES]],
    width: usize,
    x: &[f64],
    y: &mut [[f64; LANES]],
) {
    let ((triples, rest), length) = (x.as_chunks::<3>(), y.len());
    let line = |index: usize| &lines[index * width..][..length];
    for (index, &[p, q, r]) in triples.iter().enumerate() {
        let (a, b, c) = (line(3 * index), line(3 * index + 1), line(3 * index + 2));
        for i in 0..length {
            let reached = lines.as_ptr().wrapping_add(3 * (index * width + i));
            fetch_ahead(reached);
            fetch_ahead(reached.wrapping_add(2));
            let (a, b, c, mut sums) = (a[i], b[i], c[i], y[i]);
            for lane in 0..LANES {
                sums[lane] += a[lane].into() * p + b[lane].into() * q + c[lane].into() * r;
            }
            y[i] = sums;
            keep_in_order();
        }
    }
    for (index, x) in rest.iter().enumerate() {
        let line = line(3 * triples.len() + index).as_flattened();
        y.as_flattened_mut().iter_mut().zip(line).for_each(|(y, &entry)| *y += entry.into() * x);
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

/// Keeps a loop from being vectorised across its steps, each of which fills the lanes already.
#[inline(always)]
pub(super) fn keep_in_order() {
    std::hint::black_box(());
}

#[inline(always)]
fn dots<E: Copy + Into<f64>>(lines: &[[E; LANES]], x: &[[f64; LANES]], y: &mut [f64]) {
    for (index, y) in y.iter_mut().enumerate() {
        let mut sums = [0.0; LANES];
        for (entries, x) in lines[index * x.len()..][..x.len()].iter().zip(x) {
            fetch_ahead(entries);
            for lane in 0..LANES {
                sums[lane] += entries[lane].into() * x[lane];
            }
        }
        // Opaque, so that the order of this sum does not decide how the loop is vectorised.
        let [a, b, c, d, e, f, g, h] = std::hint::black_box(sums);
        *y = ((a + e) + (b + f)) + ((c + g) + (d + h));
    }
}
