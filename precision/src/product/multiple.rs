//! The MPFR product.
//!
//! **Method.** Where it pays, the factors are cut into slices and multiplied in
//! [fixed point](super::fixed_point). The [plan](super::plan) picks the number of slices, and names
//! the entries that this would leave inaccurate. Those, and the whole of a product that is thin or
//! holds an infinity or a NaN, are dot products in MPFR, formed in place.
//!
//! **Error.** The result has the precision p of the widest entry of either factor. A fixed-point
//! entry is within 2⁻ᵖ·Σ|a||b| of the true one before it is rounded once. The others round as the
//! plain loop does. The choice depends on the factors alone, so every CPU gives the same bits.

use rug::{Assign, Float};

use super::plan::Plan;
use super::{Lines, fixed_point};
use crate::{Mp, View};

pub(crate) fn product(a: View<'_, Mp>, b: View<'_, Mp>, out: &mut [Mp]) {
    let precisions = a.entries.iter().chain(b.entries).map(|entry| entry.0.prec());
    let Some(bits) = precisions.max() else { return };
    for entry in out.iter_mut().filter(|entry| entry.0.prec() != bits) {
        entry.0.set_prec(bits);
    }
    let (rows, columns) = (Lines::rows(a), Lines::columns(b));
    let plan = Plan::new(&rows, &columns, bits);
    if let Some(plan) = &plan {
        fixed_point::product(&rows, &columns, plan, out);
    }
    let mut term = Float::new(bits);
    for (index, Mp(sum)) in out.iter_mut().enumerate() {
        if plan.as_ref().is_some_and(|plan| plan.covers(index)) {
            continue;
        }
        sum.assign(0);
        for (x, y) in rows.line(index / columns.count).zip(columns.line(index % columns.count)) {
            term.assign(&x.0 * &y.0);
            *sum += &term;
        }
    }
}
