//! A wide product as a few exact `f64` products (Ozaki's scheme).
//!
//! **Method.** Scaled by its line's power of two, an element is cut into s signed integers of w
//! bits: a = Σₜ aₜ·2^(-w(t + 1)). The products of slices with t + t' = d share one weight, and their
//! sum is a single `f64` product with (d + 1)·n terms. The width keeps every partial sum an integer
//! below 2⁵³, so it is exact in any order, with or without FMA. The sums for d = s - 1 down to 0
//! are carried into one long integer an entry, which is rounded once.
//!
//! **Error.** Only the bits below the last slice and the sums with d ≥ s are dropped. In units of
//! 2^(-sw), a term loses less than 1 for each of the s slices of a, times the part of b that it does
//! not meet, and less than 1 for the rest of a: s + 1 in all.

use super::plan::{Plan, Slicing};
use super::{Lines, double};
use crate::{Bits, Mp, View};

/// The columns that are cut before they are transposed: one line of the cache.
const BAND: usize = 8;

/// Writes the entries that `plan` covers.
pub(super) fn product(
    rows: &Lines<'_, Mp>,
    columns: &Lines<'_, Mp>,
    plan: &Plan,
    bits: Bits,
    out: &mut [Mp],
) {
    let (Slicing { count, width, .. }, terms) = (plan.slicing, rows.length);
    // One block, which an allocator keeps for the next product sooner than it keeps two.
    let mut slices = vec![0.0; (rows.count + columns.count) * count * terms];
    let (left, right) = slices.split_at_mut(rows.count * count * terms);
    let mut cutter = Cutter::new(plan.slicing, terms);
    for (index, line) in left.chunks_exact_mut(count * terms).enumerate() {
        cutter.cut(rows.line(index), plan.row_scales[index], line.chunks_exact_mut(terms));
    }
    // With the slices of one factor in reverse, those that pair up for any d lie in step.
    let mut band = vec![0.0; BAND.min(columns.count) * count * terms];
    for first in (0..columns.count).step_by(BAND) {
        let own = first..columns.count.min(first + BAND);
        for (index, line) in own.clone().zip(band.chunks_exact_mut(count * terms)) {
            let slices = line.chunks_exact_mut(terms).rev();
            cutter.cut(columns.line(index), plan.column_scales[index], slices);
        }
        for (k, row) in right.chunks_exact_mut(columns.count).enumerate() {
            let entries = row[own.clone()].iter_mut().enumerate();
            entries.for_each(|(line, entry)| *entry = band[line * count * terms + k]);
        }
    }

    let mut sums = vec![0.0; out.len()];
    let mut totals = Totals::new(out.len(), count * width);
    for diagonal in (0..count).rev() {
        let paired = &right[(count - 1 - diagonal) * terms * columns.count..];
        double(View::new(left, count * terms), View::new(paired, columns.count), &mut sums);
        totals.add(&sums, (count - 1 - diagonal) * width, width);
    }

    for (index, entry) in out.iter_mut().enumerate().filter(|(index, _)| plan.covers(*index)) {
        let scale = plan.row_scales[index / columns.count]
            .saturating_add(plan.column_scales[index % columns.count]);
        *entry = totals.round(index, scale.saturating_sub(((count + 1) * width) as i32), bits);
    }
}

/// Cuts lines word by word, and not element by element, so that the loops over a line vectorise.
struct Cutter {
    width: usize,
    words: usize,
    magnitudes: Vec<u64>,
    signs: Vec<u64>,
}

impl Cutter {
    fn new(Slicing { count, width, .. }: Slicing, terms: usize) -> Self {
        let words = (count * width).div_ceil(64);
        Self { width, words, magnitudes: vec![0; (words + 1) * terms], signs: vec![0; terms] }
    }

    /// Writes slice t of every element to the t-th of `slices`.
    fn cut<'a>(
        &mut self,
        line: impl Iterator<Item = &'a Mp>,
        scale: i32,
        slices: impl Iterator<Item = &'a mut [f64]>,
    ) {
        let (width, words, terms) = (self.width, self.words, self.signs.len());
        let (magnitudes, signs) = (&mut self.magnitudes[..], &mut self.signs[..]);
        for (k, entry) in line.enumerate() {
            let depth = entry.exponent().map_or(0, |own| scale.abs_diff(own) as usize);
            entry.with_words(|is_negative, own| {
                signs[k] = u64::from(is_negative) << 63;
                let (first, shift) = ((own.len() + depth / 64).wrapping_sub(words), depth % 64);
                let at = |word: usize| {
                    own.get(first.wrapping_add(word)).map_or(0, |&bits| u128::from(bits))
                };
                for word in 0..words {
                    magnitudes[word * terms + k] =
                        ((at(word + 1) << 64 | at(word)) >> shift) as u64;
                }
            });
        }
        for (slice, block) in slices.enumerate() {
            let position = 64 * words - (slice + 1) * width;
            let (low, high) = magnitudes[position / 64 * terms..].split_at(terms);
            for (((value, low), high), sign) in block.iter_mut().zip(low).zip(high).zip(&*signs) {
                let bits = low >> (position % 64) | high << 1 << (63 - position % 64);
                let magnitude = f64::from((bits & ((1 << width) - 1)) as i32);
                *value = f64::from_bits(magnitude.to_bits() | sign);
            }
        }
    }
}

/// One two's-complement integer an entry, built from its low end.
struct Totals {
    /// The finished bits: word 0 of every entry, then word 1, and so on.
    words: Vec<u64>,
    /// What lies above them.
    carries: Vec<i64>,
    /// The number of finished bits at the end.
    length: usize,
    digits: Vec<u64>,
}

impl Totals {
    fn new(entries: usize, length: usize) -> Self {
        let size = length / 64 + 2;
        Self {
            words: vec![0; size * entries],
            carries: vec![0; entries],
            length,
            digits: vec![0; size],
        }
    }

    /// Adds `sums`·2^`position`, and finishes `width` bits from there.
    fn add(&mut self, sums: &[f64], position: usize, width: usize) {
        let (low, high) = self.words[position / 64 * sums.len()..].split_at_mut(sums.len());
        for (((sum, carry), low), high) in sums.iter().zip(&mut self.carries).zip(low).zip(high) {
            // SAFETY: the plan keeps every sum a whole number below 2⁵³.
            let total = *carry + unsafe { sum.to_int_unchecked::<i64>() };
            let bits = total as u64 & ((1 << width) - 1);
            *carry = total >> width;
            *low |= bits << (position % 64);
            *high |= bits >> 1 >> (63 - position % 64);
        }
    }

    /// The integer at `index`, times 2^`scale`.
    fn round(&mut self, index: usize, scale: i32, bits: Bits) -> Mp {
        let (entries, carry) = (self.carries.len(), self.carries[index]);
        for (word, digit) in self.digits.iter_mut().enumerate() {
            *digit = self.words[word * entries + index];
        }
        let top = i128::from(carry) << (self.length % 64);
        self.digits[self.length / 64] |= top as u64;
        self.digits[self.length / 64 + 1] = (top >> 64) as u64;
        // -x = !x + 1, without a branch on a sign that cannot be predicted.
        let (flip, mut increment) = ((carry >> 63) as u64, carry < 0);
        for digit in &mut self.digits {
            (*digit, increment) = (*digit ^ flip).overflowing_add(increment.into());
        }
        Mp::from_words(bits, &self.digits, scale, carry < 0)
    }
}
