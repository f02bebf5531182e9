//! Above D = 10 a branch does not wind into the merger point, but approaches it by a sum of powers.

use blackstring_precision::{Bits, Dual, Mp, Real, Scalar};
use serde::Serialize;

use super::curve::Curve;
use crate::accuracy::{Budget, Estimate, PROPAGATION_BITS};
use crate::continuation::Waypoints;
use crate::physics::double_cone::real_exponents;

/// The masses are taken at the pinches e^{-k/2}, from this k on.
const FIRST_STEP: i32 = 2;
/// Deeper than this, the second power is below the errors of any solution.
const LAST_STEP: i32 = 60;
/// What is left to the limit falls at least by this from window to window. It is slowest for the
/// second power of the holes, which lies near the third.
const WINDOW_DECAY: f64 = 0.72;

/// The two powers in M - M* = a p^`leading_exponent` + b p^`next_exponent` + …, where p is `r_min`
/// for strings, and `axis_length` for holes.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Approach {
    /// It takes a branch that reaches p = 0.01 or so.
    pub leading_exponent: Option<Estimate>,
    /// Where twice the cone's slow exponent is less than its fast one, it is that.
    pub next_exponent: Option<Estimate>,
    /// The slow and the fast exponent of the double cone. They play no part in the fit.
    pub double_cone: [Estimate; 2],
}

/// The mass where the pinch is e^`ln_pinch`, if the curve gets there.
fn mass_at<F: Waypoints>(curve: &Curve<F>, ln_pinch: &Mp) -> Option<Estimate> {
    let pinch = ln_pinch.exp();
    let past = curve.nodes[F::PINCH].iter().position(|node| node.parts[0] < pinch)?;
    let index = past.checked_sub(1)?;
    let piece = curve.piece(F::PINCH, index);
    let position = piece.crossing(0, &pinch, piece.ends.each_ref().map(|end| end.position.clone()));
    let uncertainty = 2.0 * piece.error(&position) / piece.at(&position)[1].to_f64().abs();
    Some(curve.piece(F::COMMON.mass, index).estimate(&position, uncertainty))
}

/// Prony's method: the differences of five masses obey a recurrence whose roots are e^{-exponent/2}.
/// With `is_single`, for one power alone, from the last three.
fn window(masses: &[Estimate], which: usize, is_single: bool) -> Option<[Mp; 2]> {
    let found =
        Estimate::propagated([0, 1, 2, 3, 4].map(|at| &masses[at]), |all: [Dual<Mp, 5>; 5]| {
            let [a, b, c, d] = [0, 1, 2, 3].map(|at| all[at + 1].clone() - &all[at]);
            let determinant = b.square() - a.times(&c);
            let half_sum = ((b.times(&c) - a * &d) / &determinant).div_int(2);
            let gap = (half_sum.square() - (c.square() - b * &d) / determinant).sqrt();
            let root = if is_single { d / c } else { half_sum + gap.mul_int(1 - 2 * which as i32) };
            root.ln().mul_int(-2)
        });
    // The bound is of first order, and so holds only where it is small.
    (found.digits() > 1.5).then(|| found.parts(Bits::new(PROPAGATION_BITS)))
}

pub(super) fn approach<F: Waypoints>(curve: &Curve<F>, dim: u32) -> Option<Approach> {
    let like = Mp::int(Bits::new(PROPAGATION_BITS), 0);
    let double_cone =
        real_exponents(&like, dim)?.map(|exact| Estimate::new(&exact, &exact.clone().ldexp(-70)));
    let pinches = (FIRST_STEP..=LAST_STEP).map(|step| like.constant(-step).div_int(2));
    let masses: Vec<Estimate> = pinches.map_while(|ln_pinch| mass_at(curve, &ln_pinch)).collect();
    let estimates = |which: usize, is_single: bool| -> Vec<Estimate> {
        let windows: Vec<_> =
            masses.windows(5).map(|five| window(five, which, is_single)).collect();
        let estimate = |three: &[Option<[Mp; 2]>]| {
            let [Some([older, _]), Some([old, old_error]), Some([new, error])] = three else {
                return None;
            };
            let earlier =
                (old.clone() - older).abs() * Mp::from_real(like.context(), &WINDOW_DECAY);
            // All later changes add up to this.
            let sum = Mp::from_real(like.context(), &(1.0 - WINDOW_DECAY).recip());
            let change = (new.clone() - old).abs().larger(earlier) * sum;
            Some(Estimate::new(new, &Budget::derived(change, error.clone() + old_error).total()))
        };
        windows.windows(3).filter_map(estimate).filter(|found| found.digits() > 1.0).collect()
    };
    let best = |all: Vec<Estimate>| {
        all.into_iter().max_by(|one, other| one.digits().total_cmp(&other.digits()))
    };
    let leading_exponent = best([estimates(0, false), estimates(0, true)].concat());
    Some(Approach { leading_exponent, next_exponent: best(estimates(1, false)), double_cone })
}
