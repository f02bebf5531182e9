//! The double-double product, in SIMD registers.
//!
//! **Method.** Each entry is a compensated dot product, after Ogita, Rump and Oishi's Dot2. A
//! two-sum and an FMA give what is lost in adding aₕbₕ to the running sum, and that joins
//! aₕbₗ + aₗbₕ in a second `f64`: 10 operations a term. The pair is renormalised every four terms.
//! A [tile] of entries advances together, one entry a lane. Every entry sees the same
//! operations in the same order whatever the tile, so all instruction sets give the same bits.
//!
//! **Error.** With u = 2⁻⁵³, the low sum stays below a few u·Σ|a||b|, and only its parts are
//! rounded. The error is thus at most of order n·u²·Σ|a||b| for n terms, as in the plain loop, and
//! in practice a few u²·Σ|a||b|.

use super::Lines;
use super::tile::{self, Pack};
use crate::{Dd, View};

/// A product, as the dot products of each `spread` line with each `packed` one.
struct Task<'a> {
    /// Each element of these is copied to all lanes.
    spread: Lines<'a, Dd>,
    /// These lie side by side, one a lane.
    packed: Lines<'a, Dd>,
    out: &'a mut [Dd],
    /// The distances in `out` from one `spread` line to the next, and from one `packed` line.
    strides: [usize; 2],
}

pub(crate) fn product(a: View<'_, Dd>, b: View<'_, Dd>, out: &mut [Dd]) {
    // One short dot product does not repay the packing.
    if let ([sum], ..16) = (&mut *out, a.entries.len()) {
        let terms = a.entries.iter().zip(b.entries).map(|(x, y)| *x * y);
        *sum = terms.fold(Dd::from_parts(0.0, 0.0), |sum, term| sum + term);
        return;
    }
    let task = Task::new(a, b, out);
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx512f") {
        // SAFETY: the CPU has the feature that the function is compiled for.
        return unsafe { task.run_avx512() };
    } else if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
        // SAFETY: likewise.
        return unsafe { task.run_avx2() };
    }
    task.run_portable();
}

impl<'a> Task<'a> {
    fn new(a: View<'a, Dd>, b: View<'a, Dd>, out: &'a mut [Dd]) -> Self {
        let (rows, columns) = (Lines::rows(a), Lines::columns(b));
        let width = columns.count;
        // Too few columns would leave lanes empty, so the rows take the lanes.
        if width < 8 && rows.count > width {
            Self { spread: columns, packed: rows, out, strides: [1, width] }
        } else {
            Self { spread: rows, packed: columns, out, strides: [width, 1] }
        }
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx512f")]
    fn run_avx512(self) {
        if self.spread.count < 3 {
            self.run(|left, right| tile::avx512::tile::<1>(left, right));
        } else {
            self.run(|left, right| tile::avx512::tile::<4>(left, right));
        }
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2,fma")]
    fn run_avx2(self) {
        if self.spread.count < 3 {
            self.run(|left, right| tile::avx2::tile::<1>(left, right));
        } else {
            self.run(|left, right| tile::avx2::tile::<4>(left, right));
        }
    }

    fn run_portable(self) {
        self.run(tile::portable::tile::<1>);
    }

    /// Inlined, so that it is compiled for the instruction set of its caller.
    #[inline(always)]
    fn run<const HEIGHT: usize, const LANES: usize>(
        self,
        tile: impl Fn(&[Pack<HEIGHT>], &[Pack<LANES>]) -> [Pack<LANES>; HEIGHT],
    ) {
        let Self { spread, packed, out, strides } = self;
        let length = spread.length;
        let mut left = vec![Pack::ZERO; spread.count.div_ceil(HEIGHT) * length];
        for (index, panel) in left.chunks_exact_mut(length).enumerate() {
            pack(&spread, index * HEIGHT, panel);
        }
        let mut right = vec![Pack::ZERO; length];
        for first_lane in (0..packed.count).step_by(LANES) {
            pack(&packed, first_lane, &mut right);
            for (index, panel) in left.chunks_exact(length).enumerate() {
                let sums = tile(panel, &right);
                for (i, sum) in (index * HEIGHT..spread.count).zip(&sums) {
                    for (j, lane) in (first_lane..packed.count).zip(0..LANES) {
                        out[i * strides[0] + j * strides[1]] =
                            Dd::from_ordered_parts(sum.hi[lane], sum.lo[lane]);
                    }
                }
            }
        }
    }
}

/// Copies `N` lines from `first` on. Lanes past the last line keep values whose sums go unread.
#[inline(always)]
fn pack<const N: usize>(lines: &Lines<'_, Dd>, first: usize, panel: &mut [Pack<N>]) {
    for (index, lane) in (first..lines.count).zip(0..N) {
        for (pack, entry) in panel.iter_mut().zip(lines.line(index)) {
            (pack.hi[lane], pack.lo[lane]) = entry.parts();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Matrix, Real};

    #[test]
    fn every_instruction_set_gives_the_same_bits() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let [rows, inner, columns] = [20, 40, 20].map(|most| random.usize(1..most));
            let [a, b] = [[rows, inner], [inner, columns]].map(|shape| {
                Matrix::from_fn(shape, |_, _| {
                    Dd::from_parts(random.f64() - 0.5, random.f64() * 1e-16)
                        .ldexp(random.i32(-20..20))
                })
            });
            let bits = |run: fn(Task<'_>)| {
                let mut out = vec![Dd::int((), 7); rows * columns];
                run(Task::new(a.view(), b.view(), &mut out));
                out.iter()
                    .map(|x| <[f64; 2]>::from(x.parts()).map(f64::to_bits))
                    .collect::<Vec<_>>()
            };
            let portable = bits(|task| task.run_portable());
            assert_eq!(portable, bits(|task| task.run(tile::portable::tile::<4>)));
            #[cfg(target_arch = "x86_64")]
            {
                if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
                    // SAFETY: the CPU has the features that the function is compiled for.
                    assert_eq!(portable, bits(|task| unsafe { task.run_avx2() }));
                }
                if is_x86_feature_detected!("avx512f") {
                    // SAFETY: likewise.
                    assert_eq!(portable, bits(|task| unsafe { task.run_avx512() }));
                }
            }
        }
    }
}
