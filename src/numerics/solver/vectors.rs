//! Sums and maxima over vectors.

use blackstring_precision::Real;

/// The largest absolute value, or a NaN if there is one.
pub(crate) fn largest<T: Real>(context: T::Context, values: impl IntoIterator<Item = T>) -> T {
    values.into_iter().fold(T::int(context, 0), |most, value| most.larger(value.abs()))
}

/// log₁₀ of the largest entry, which must be within the range of f64. It is NaN if any is.
pub(super) fn log10_size<T: Real>(x: &[T]) -> f64 {
    // The bits of sizes have their order, with NaN on top, and a maximum of integers vectorises.
    let most = x.iter().map(|x| x.to_f64().abs().to_bits()).max();
    f64::from_bits(most.unwrap_or(0)).log10()
}

pub(super) fn dot<T: Real>(x: &[T], y: &[T]) -> T {
    // Several sums, so that one addition need not wait for the last.
    let mut sums: [T; 8] = std::array::from_fn(|_| x[0].constant(0));
    let ((whole, rest), (others, other_rest)) = (x.as_chunks::<8>(), y.as_chunks::<8>());
    for (x, y) in whole.iter().zip(others) {
        (0..8).for_each(|lane| sums[lane] += x[lane].times(&y[lane]));
    }
    let rest = rest.iter().zip(other_rest).map(|(x, y)| x.times(y));
    sums.into_iter().chain(rest).fold(x[0].constant(0), T::add)
}

/// y += α x.
pub(super) fn add_multiple<T: Real>(y: &mut [T], alpha: &T, x: &[T]) {
    y.iter_mut().zip(x).for_each(|(y, x)| *y += x.times(alpha));
}
