//! The MPFR product.
//!
//! **Method.** Where it pays, the factors are cut into slices and multiplied in
//! [fixed point](super::fixed_point). The [plan](super::plan) picks the number of slices, and names
//! the entries that this would leave inaccurate. Those, and the whole of a product that is thin or
//! holds an infinity or a NaN, are plain dot products.
//!
//! **Error.** The result has the precision p of the widest entry of either factor. A fixed-point
//! entry is within 2⁻ᵖ·Σ|a||b| of the true one before it is rounded once. The others round as the
//! plain loop does. The choice depends on the factors alone, so every CPU gives the same bits.

use rug::{Assign, Float};

use super::plan::Plan;
use super::{Lines, fixed_point};
use crate::{Bits, Mp, Real, Scalar, View};

pub(crate) fn product(a: View<'_, Mp>, b: View<'_, Mp>, out: &mut [Mp]) {
    let Some(bits) = a.entries.iter().chain(b.entries).map(Mp::context).max() else { return };
    let (rows, columns) = (Lines::rows(a), Lines::columns(b));
    let plan = Plan::new(&rows, &columns, bits);
    if let Some(plan) = &plan {
        fixed_point::product(&rows, &columns, plan, bits, out);
    }
    for (index, sum) in out.iter_mut().enumerate() {
        if !plan.as_ref().is_some_and(|plan| plan.covers(index)) {
            let terms = rows.line(index / columns.count).zip(columns.line(index % columns.count));
            *sum = dot(terms, bits);
        }
    }
}

fn dot<'a>(terms: impl Iterator<Item = (&'a Mp, &'a Mp)>, bits: Bits) -> Mp {
    if bits.is_inline() {
        let mut sum = Mp::int(bits, 0);
        for (x, y) in terms {
            // A product has the precision of its wider factor, which may fall short.
            let is_wide = x.context() == bits || y.context() == bits;
            sum += &if is_wide { x.times(y) } else { Mp::from_real(bits, x) * y };
        }
        return sum;
    }
    let [mut sum, mut term] = [(); 2].map(|()| Float::new(Mp::bits(bits)));
    for (x, y) in terms {
        x.with_float(|x| y.with_float(|y| term.assign(x * y)));
        sum += &term;
    }
    Mp::from_float(bits, &sum)
}
