//! The inner loop of the [double-double product](mod@super::double_double), written once and compiled
//! for each instruction set.

/// The terms between two renormalisations.
const RUN: usize = 4;

/// One element from each of `N` lines, split into high and low parts.
#[derive(Clone, Copy)]
pub(super) struct Pack<const N: usize> {
    pub hi: [f64; N],
    pub lo: [f64; N],
}

impl<const N: usize> Pack<N> {
    pub const ZERO: Self = Self { hi: [0.0; N], lo: [0.0; N] };
}

/// Defines `tile` from the `LANES` and the operations on vectors that are in scope.
macro_rules! define_tile {
    ($(#[$features:meta])?) => {
        /// The dot product of each line of `left` with each line of `right`.
        $(#[$features])?
        pub fn tile<const HEIGHT: usize>(
            left: &[super::Pack<HEIGHT>],
            right: &[super::Pack<LANES>],
        ) -> [super::Pack<LANES>; HEIGHT] {
            // Opaque, so that one addition stays an FMA: some CPUs have separate units for the two.
            let one = splat(std::hint::black_box(1.0));
            let mut sums = [(splat(0.0), splat(0.0)); HEIGHT];
            for (left, right) in left.chunks(super::RUN).zip(right.chunks(super::RUN)) {
                for (a, b) in left.iter().zip(right) {
                    let (b_hi, b_lo) = (load(b.hi), load(b.lo));
                    for (row, (hi, lo)) in sums.iter_mut().enumerate() {
                        let (a_hi, a_lo) = (splat(a.hi[row]), splat(a.lo[row]));
                        // Knuth's two-sum of hi and the rounded product. What it loses of the
                        // product is taken from the exact one, which covers that rounding too.
                        let sum = add(*hi, mul(a_hi, b_hi));
                        let taken = sub(sum, *hi);
                        let lost = sub(*hi, sub(sum, taken));
                        let rest = mul_sub(a_hi, b_hi, taken);
                        let rest = mul_add(a_lo, b_hi, mul_add(a_hi, b_lo, rest));
                        (*hi, *lo) = (sum, add(*lo, mul_add(lost, one, rest)));
                    }
                }
                // Inexact only if cancellation has left hi below lo, and then by a rounding of lo.
                for (hi, lo) in &mut sums {
                    let sum = add(*hi, *lo);
                    (*hi, *lo) = (sum, sub(*lo, sub(sum, *hi)));
                }
            }
            std::array::from_fn(|row| super::Pack { hi: store(sums[row].0), lo: store(sums[row].1) })
        }
    };
}

#[cfg(target_arch = "x86_64")]
macro_rules! define_moves {
    ($Vector:ty) => {
        #[inline(always)]
        fn load(lanes: [f64; LANES]) -> $Vector {
            // SAFETY: the two types have one size, and every bit pattern is valid in both.
            unsafe { std::mem::transmute(lanes) }
        }

        #[inline(always)]
        fn store(vector: $Vector) -> [f64; LANES] {
            // SAFETY: as in `load`.
            unsafe { std::mem::transmute(vector) }
        }
    };
}

#[cfg(target_arch = "x86_64")]
pub(super) mod avx512 {
    use std::arch::x86_64::{
        __m512d, _mm512_add_pd as add, _mm512_fmadd_pd as mul_add, _mm512_fmsub_pd as mul_sub,
        _mm512_mul_pd as mul, _mm512_set1_pd as splat, _mm512_sub_pd as sub,
    };

    const LANES: usize = 8;
    define_moves!(__m512d);
    define_tile!(#[target_feature(enable = "avx512f")]);
}

#[cfg(target_arch = "x86_64")]
pub(super) mod avx2 {
    use std::arch::x86_64::{
        __m256d, _mm256_add_pd as add, _mm256_fmadd_pd as mul_add, _mm256_fmsub_pd as mul_sub,
        _mm256_mul_pd as mul, _mm256_set1_pd as splat, _mm256_sub_pd as sub,
    };

    const LANES: usize = 4;
    define_moves!(__m256d);
    define_tile!(#[target_feature(enable = "avx2,fma")]);
}

pub(super) mod portable {
    use std::convert::identity as splat;

    const LANES: usize = 1;
    define_tile!();

    fn load([x]: [f64; 1]) -> f64 {
        x
    }

    fn store(x: f64) -> [f64; 1] {
        [x]
    }

    fn add(x: f64, y: f64) -> f64 {
        x + y
    }

    fn sub(x: f64, y: f64) -> f64 {
        x - y
    }

    fn mul(x: f64, y: f64) -> f64 {
        x * y
    }

    fn mul_add(x: f64, y: f64, z: f64) -> f64 {
        x.mul_add(y, z)
    }

    fn mul_sub(x: f64, y: f64, z: f64) -> f64 {
        x.mul_add(y, -z)
    }
}
