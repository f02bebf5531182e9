//! The matrix product, one kernel a type.
//!
//! Each kernel runs on one thread and errs by no more than a plain dot product may: a few units in
//! the last place of Σₖ|aᵢₖ||bₖⱼ|. An infinity or a NaN spoils just the entries that it enters.

mod double;
mod double_double;
mod fixed_point;
mod multiple;
mod plan;
mod tile;

pub(crate) use double::product as double;
pub(crate) use double_double::product as double_double;
pub(crate) use multiple::product as multiple;

use crate::{Real, View};

/// Runs `kernel` only on shapes that agree and are not empty. Shapes that disagree give NaN.
pub(crate) fn checked<T: Real>(
    kernel: impl FnOnce(View<'_, T>, View<'_, T>, &mut [T]),
    a: View<'_, T>,
    b: View<'_, T>,
    out: &mut [T],
) {
    let agree = a.shape[1] == b.shape[0] && a.shape[0].checked_mul(b.shape[1]) == Some(out.len());
    if agree && a.shape[1] > 0 && !out.is_empty() {
        return kernel(a, b, out);
    }
    for entry in out {
        *entry = T::from_real(entry.context(), &if agree { 0.0 } else { f64::NAN });
    }
}

/// The rows of a left factor or the columns of a right one: the vectors that meet in dot products.
struct Lines<'a, T> {
    entries: &'a [T],
    count: usize,
    length: usize,
    /// The distances in `entries` from one line to the next, and along a line.
    strides: [usize; 2],
}

impl<'a, T> Lines<'a, T> {
    fn rows(View { shape: [count, length], entries }: View<'a, T>) -> Self {
        Self { entries, count, length, strides: [length, 1] }
    }

    fn columns(View { shape: [length, count], entries }: View<'a, T>) -> Self {
        Self { entries, count, length, strides: [1, count] }
    }

    #[inline(always)]
    fn line(&self, index: usize) -> impl Iterator<Item = &'a T> {
        let (entries, [across, along]) = (self.entries, self.strides);
        (0..self.length).map(move |k| &entries[index * across + k * along])
    }
}
