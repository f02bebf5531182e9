//! How many slices a fixed-point product takes, and which of its entries can be trusted.
//!
//! Let 2^Eᵢ bound row i and 2^Fⱼ column j. With s slices of w bits and n terms, the fixed-point
//! entry errs by less than n·(s + 1)·2^(Eᵢ + Fⱼ - sw). Its *depth* d is how far its largest term
//! lies below that scale, by exponents, so that Σ|a||b| ≥ 2^(Eᵢ + Fⱼ - d - 2). The error is then
//! below 2⁻ᵖ·Σ|a||b| whenever d ≤ sw - p - 2 - log₂(n·(s + 1)).

use super::Lines;
use crate::{Bits, Mp, Real};

/// The depth of a zero, and of anything too deep to count.
const BOTTOMLESS: i16 = i16::MAX;
/// The work of slices is quadratic in the precision. Past this, GMP's algorithms win.
const MOST_BITS: u32 = 4096;

/// A fixed-point format.
#[derive(Clone, Copy)]
pub(super) struct Slicing {
    /// The number of slices.
    pub count: usize,
    /// The bits in each.
    pub width: usize,
    /// The greatest depth at which an entry is accurate.
    reach: i64,
}

impl Slicing {
    /// The widest slices of which `count`·`terms` products add up exactly in an `f64`.
    fn new(count: usize, terms: usize, bits: u32) -> Self {
        let log2 = |n: usize| n.next_power_of_two().ilog2();
        let width = f64::MANTISSA_DIGITS.saturating_sub(log2(count * terms)) as usize / 2;
        let reach = (count * width) as i64 - i64::from(bits + 2 + log2(terms * (count + 1)));
        Self { count, width, reach }
    }

    /// Rough nanoseconds for the whole product. Only the ratio to [`term_cost`] matters.
    fn cost(self, [rows, terms, columns]: [usize; 3]) -> f64 {
        let [slices, rows, terms, columns] = [self.count, rows, terms, columns].map(|n| n as f64);
        let cutting = (rows + columns) * terms * (15.0 + 2.0 * slices);
        let multiplying = (rows + 4.0) * (columns + 4.0) * terms * 0.015 * slices * slices;
        let joining = rows * columns * (40.0 + 2.0 * slices);
        cutting + multiplying + joining + 150.0 * slices
    }
}

/// Rough nanoseconds for one multiplication and addition.
fn term_cost(bits: Bits) -> f64 {
    let (limbs, least) = (Mp::bits(bits).div_ceil(64), if bits.is_inline() { 10.0 } else { 28.0 });
    least + 4.0 * f64::from(limbs) + 0.2 * f64::from(limbs).powi(2)
}

/// The scaling and the format of one fixed-point product.
pub(super) struct Plan {
    pub slicing: Slicing,
    /// Eᵢ.
    pub row_scales: Vec<i32>,
    /// Fⱼ.
    pub column_scales: Vec<i32>,
    /// The depth of each entry of the product.
    depths: Vec<i16>,
}

impl Plan {
    /// The cheapest plan, or none if dot products in MPFR are cheaper or an entry is not finite.
    pub fn new(rows: &Lines<'_, Mp>, columns: &Lines<'_, Mp>, context: Bits) -> Option<Self> {
        let bits = Mp::bits(context);
        if bits > MOST_BITS {
            return None;
        }
        let shape = [rows.count, rows.length, columns.count];
        let dot_cost = rows.length as f64 * term_cost(context);
        let plain_cost = (rows.count * columns.count) as f64 * dot_cost;
        let mut candidates = (bits as usize / 26 + 1..=bits as usize / 6 + 8)
            .map(|count| Slicing::new(count, rows.length, bits))
            .filter(|slicing| slicing.reach >= 0)
            .take_while(|slicing| slicing.cost(shape) < plain_cost)
            .peekable();
        candidates.peek()?;

        let (row_scales, row_depths) = scales_and_depths(rows)?;
        let (column_scales, column_depths) = scales_and_depths(columns)?;
        let mut depths = Vec::with_capacity(rows.count * columns.count);
        for row in row_depths.chunks_exact(rows.length) {
            depths.extend(column_depths.chunks_exact(rows.length).map(|column| {
                row.iter().zip(column).fold(BOTTOMLESS, |d, (x, y)| d.min(x.saturating_add(*y)))
            }));
        }

        let (mut best, mut best_cost) = (None, plain_cost);
        for slicing in candidates {
            if slicing.cost(shape) >= best_cost {
                break;
            }
            let missed = depths.iter().filter(|&&depth| i64::from(depth) > slicing.reach).count();
            let cost = slicing.cost(shape) + missed as f64 * dot_cost;
            if cost < best_cost {
                (best, best_cost) = (Some(slicing), cost);
            }
        }
        Some(Self { slicing: best?, row_scales, column_scales, depths })
    }

    /// Whether the fixed-point value of the entry at `index` is accurate.
    pub fn covers(&self, index: usize) -> bool {
        i64::from(self.depths[index]) <= self.slicing.reach
    }
}

/// The largest exponent in each line, and how far below it each element lies, if all are finite.
fn scales_and_depths(lines: &Lines<'_, Mp>) -> Option<(Vec<i32>, Vec<i16>)> {
    if !lines.entries.iter().all(Mp::is_finite) {
        return None;
    }
    let mut scales = Vec::with_capacity(lines.count);
    let mut depths = Vec::with_capacity(lines.entries.len());
    for index in 0..lines.count {
        let exponents = || lines.line(index).map(Mp::exponent);
        let Some(scale) = exponents().flatten().max() else {
            // A line of zeros has exact products, whatever the depths that it meets.
            depths.extend(exponents().map(|_| i16::MIN));
            scales.push(0);
            continue;
        };
        let depth = |exponent| i16::try_from(scale.abs_diff(exponent)).ok();
        depths.extend(exponents().map(|exponent| exponent.and_then(depth).unwrap_or(BOTTOMLESS)));
        scales.push(scale);
    }
    Some((scales, depths))
}
