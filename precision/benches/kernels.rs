//! Times the kernels in CPU time. With no arguments it prints a survey. With one of these, it
//! prints the nanoseconds of one operation and the peak memory, for `scripts/bench.d/kernels.py`:
//!
//! - `product <dd|BITS> <SIZE>`: a multiply-add in a square matrix product;
//! - `exp`: a double-double exponential;
//! - `peak`: an `f64` FMA, in the widest registers with nothing else to do.

use std::hint::black_box;
use std::process::ExitCode;

use blackstring_precision::{Bits, Dd, Matrix, Mp, Real, Scalar, View};

/// The shortest batch that is trusted.
const LEAST_NANOSECONDS: f64 = 1.5e7;

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let arguments: Vec<_> = arguments.iter().map(String::as_str).collect();
    if arguments.is_empty() {
        survey();
    } else if let Some(nanoseconds) = measure(&arguments) {
        println!("{nanoseconds} {}", peak_memory().unwrap_or(f64::NAN));
    } else {
        eprintln!("usage: kernels [product <dd|BITS> <SIZE> | exp | peak]");
        return ExitCode::from(2);
    }
    ExitCode::SUCCESS
}

fn measure(arguments: &[&str]) -> Option<f64> {
    Some(match *arguments {
        ["product", "dd", size] => product::<Dd>((), [size.parse().ok()?; 3], Dd::product),
        ["product", bits, size] => {
            product(Bits::new(bits.parse().ok()?), [size.parse().ok()?; 3], Mp::product)
        }
        ["exp"] => pointwise(|x, _| x.mul_int(10).exp()),
        ["peak"] => peak(),
        _ => return None,
    })
}

fn survey() {
    println!("Nanoseconds a multiply-add: the kernel / the plain loop.\n");
    println!(
        "| Shape | dd | 128 bits | 256 bits | 512 bits | 1300 bits |\n|---|---|---|---|---|---|"
    );
    let thin = [[1, 10, 1], [1, 170, 1], [1, 64, 64], [450, 450, 1], [64, 64, 2], [64, 64, 4]];
    let wide = [[64, 64, 8], [170, 170, 16], [10; 3], [16; 3], [32; 3], [64; 3], [128; 3]];
    for shape in thin.into_iter().chain(wide) {
        let mut cells = vec![against_plain::<Dd>((), shape)];
        cells.extend([128, 256, 512, 1300].map(|bits| against_plain::<Mp>(Bits::new(bits), shape)));
        println!("| {shape:?} | {} |", cells.join(" | "));
    }
    println!("\n| Double-double | Nanoseconds |\n|---|---|");
    println!("| x + y | {:.1} |", pointwise(|x, y| x + y));
    println!("| x · y | {:.1} |", pointwise(|x, y| x * y));
    println!("| x / y | {:.1} |", pointwise(|x, y| x / y));
    println!("| sqrt | {:.1} |", pointwise(|_, y| y.sqrt()));
    println!("| exp | {:.1} |", pointwise(|x, _| x.mul_int(10).exp()));
    println!("| ln | {:.1} |", pointwise(|_, y| y.ln()));
}

/// The best of three turns each, since a busy machine only ever adds time.
fn against_plain<T: Real>(context: T::Context, shape: [usize; 3]) -> String {
    let mut best = [f64::INFINITY; 2];
    for _ in 0..3 {
        best[0] = best[0].min(product(context, shape, T::product));
        best[1] = best[1].min(product::<T>(context, shape, plain));
    }
    format!("{:.2} / {:.1}", best[0], best[1])
}

fn plain<T: Real>(a: View<'_, T>, b: View<'_, T>, out: &mut [T]) {
    for (i, row) in out.chunks_mut(b.shape()[1]).enumerate() {
        row.fill(a.entries()[0].constant(0));
        for (k, factor) in a.row(i).iter().enumerate() {
            for (sum, entry) in row.iter_mut().zip(b.row(k)) {
                *sum += factor.times(entry);
            }
        }
    }
}

/// Entries in (-1, 1) with full significands. The peers use the same formula.
fn sample<T: Real>(context: T::Context, shape: [usize; 2]) -> Matrix<T> {
    Matrix::from_fn(shape, |i, j| {
        let index = (i * shape[1] + j) as i32;
        T::ratio(context, 2 * (index % 1009 * 619 % 1009) - 1009, 1013)
    })
}

fn product<T: Real>(
    context: T::Context,
    [rows, inner, columns]: [usize; 3],
    kernel: fn(View<'_, T>, View<'_, T>, &mut [T]),
) -> f64 {
    let (a, b) = (sample(context, [rows, inner]), sample(context, [inner, columns]));
    let mut out = vec![T::int(context, 0); rows * columns];
    time(|| kernel(a.view(), b.view(), black_box(&mut out))) / (rows * inner * columns) as f64
}

/// Applies `function` to x in (-1, 1) and y in (0, 10).
fn pointwise(function: impl Fn(Dd, Dd) -> Dd) -> f64 {
    let xs = sample::<Dd>((), [1, 1000]).into_entries();
    let ys: Vec<_> = xs.iter().rev().map(|x| x.add_int(1).mul_int(5)).collect();
    let mut out = xs.clone();
    let pass = time(|| {
        for ((result, x), y) in black_box(&mut out).iter_mut().zip(&xs).zip(&ys) {
            *result = function(*x, *y);
        }
    });
    pass / xs.len() as f64
}

fn peak() -> f64 {
    /// Twelve independent registers hide the latency of an FMA.
    #[inline(always)]
    fn chains<const LANES: usize>() {
        let (mut sums, factor) = black_box(([[1.0_f64; LANES]; 12], 0.5));
        for _ in 0..STEPS / (12 * LANES) {
            for sum in sums.as_flattened_mut() {
                *sum = sum.mul_add(factor, factor);
            }
        }
        black_box(sums);
    }
    const STEPS: usize = 96 << 14;

    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "avx512f")]
        fn avx512() {
            chains::<8>();
        }
        #[target_feature(enable = "fma")]
        fn fma() {
            chains::<4>();
        }
        if is_x86_feature_detected!("avx512f") {
            // SAFETY: the CPU has the feature that the function is compiled for.
            return time(|| unsafe { avx512() }) / STEPS as f64;
        } else if is_x86_feature_detected!("fma") {
            // SAFETY: likewise.
            return time(|| unsafe { fma() }) / STEPS as f64;
        }
    }
    time(chains::<2>) / STEPS as f64
}

/// The nanoseconds that one call takes, from batches that double until one is long enough.
fn time(mut work: impl FnMut()) -> f64 {
    work();
    let mut calls = 1;
    loop {
        let start = cpu_time();
        (0..calls).for_each(|_| work());
        let elapsed = cpu_time() - start;
        if elapsed > LEAST_NANOSECONDS {
            return elapsed / f64::from(calls);
        }
        calls *= 2;
    }
}

/// In KiB, on Linux.
fn peak_memory() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    status.split_whitespace().skip_while(|word| *word != "VmHWM:").nth(1)?.parse().ok()
}

/// Unlike the wall clock, this does not count the time that other programs take.
fn cpu_time() -> f64 {
    let mut now = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the call only writes to `now`, which is valid for that.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &raw mut now) };
    now.tv_sec as f64 * 1e9 + now.tv_nsec as f64
}
