//! From D = 10 on a branch does not wind into the merger point. Above it, it approaches by a sum of
//! powers. In D = 10 the two powers meet, and one gains a logarithm.

use blackstring_precision::{Bits, Dual, Mp, Real, Scalar};
use serde::Serialize;

use super::curve::Curve;
use crate::accuracy::{Budget, Estimate, PROPAGATION_BITS};
use crate::continuation::Waypoints;
use crate::physics::double_cone::real_exponents;
use crate::solution::Circle;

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

/// The law X = `limit` + (`a` ln p + `b`) p⁴ of D = 10, with the same p.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct DoubleRoot {
    /// The value at the merger point.
    pub limit: Estimate,
    /// The factor of p⁴ ln p.
    pub a: Estimate,
    /// That of p⁴.
    pub b: Estimate,
}

impl DoubleRoot {
    /// The law keeps its form when X and p, which have these `names`, take units of the circle.
    pub(crate) fn in_circle(&self, [name, pinch]: [&str; 2], circle: &Circle) -> Self {
        let factor =
            Dual::fixed(Mp::from_rational(Bits::new(PROPAGATION_BITS), &circle.factor(pinch)));
        let [a, b] = [0, 1].map(|which| {
            Estimate::propagated([&self.a, &self.b], |[a, b]| {
                (if which == 0 { a } else { b - a * factor.ln() }) / factor.powi(4)
            })
        });
        let [limit, a, b] = [&self.limit, &a, &b].map(|of| circle.convert(name, of));
        Self { limit, a, b }
    }
}

/// Each k, and a quantity at the pinch e^{-k/2}, wherever the curve has that. In many dimensions the
/// holes start below the first pinches.
fn samples<F: Waypoints>(curve: &Curve<F>, of: F::Quantity) -> (Vec<i32>, Vec<Estimate>) {
    let at = |step: i32| {
        Some((step, sample(curve, of, &Mp::ratio(Bits::new(PROPAGATION_BITS), -step, 2))?))
    };
    (FIRST_STEP..=LAST_STEP).filter_map(at).unzip()
}

fn sample<F: Waypoints>(curve: &Curve<F>, of: F::Quantity, ln_pinch: &Mp) -> Option<Estimate> {
    let pinch = ln_pinch.exp();
    let past = curve.nodes[F::PINCH].iter().position(|node| node.parts[0] < pinch)?;
    let index = past.checked_sub(1)?;
    let piece = curve.piece(F::PINCH, index);
    let position = piece.crossing(0, &pinch, piece.ends.each_ref().map(|end| end.position.clone()));
    let uncertainty = 2.0 * piece.error(&position) / piece.at(&position)[1].to_f64().abs();
    Some(curve.piece(of, index).estimate(&position, uncertainty))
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

/// The limit of what ever deeper `windows` give, each with its error. Three in a row give a bound,
/// and the best is taken.
fn extrapolated(windows: &[Option<[Mp; 2]>]) -> Option<Estimate> {
    let estimate = |three: &[Option<[Mp; 2]>]| {
        let [Some([older, _]), Some([old, old_error]), Some([new, error])] = three else {
            return None;
        };
        let earlier = (old.clone() - older).abs() * Mp::from_real(new.context(), &WINDOW_DECAY);
        // All later changes add up to this.
        let sum = Mp::from_real(new.context(), &(1.0 - WINDOW_DECAY).recip());
        let change = (new.clone() - old).abs().larger(earlier) * sum;
        Some(Estimate::new(new, &Budget::derived(change, error.clone() + old_error).total()))
    };
    sharpest(windows.windows(3).filter_map(estimate).filter(|found| found.digits() > 1.0))
}

fn sharpest(all: impl Iterator<Item = Estimate>) -> Option<Estimate> {
    all.max_by(|one, other| one.digits().total_cmp(&other.digits()))
}

pub(super) fn approach<F: Waypoints>(curve: &Curve<F>, dim: u32) -> Option<Approach> {
    let like = Mp::int(Bits::new(PROPAGATION_BITS), 0);
    let double_cone =
        real_exponents(&like, dim)?.map(|exact| Estimate::new(&exact, &exact.clone().ldexp(-70)));
    let (_, masses) = samples(curve, F::COMMON.mass);
    let exponent = |which: usize, is_single: bool| {
        extrapolated(&Vec::from_iter(masses.windows(5).map(|five| window(five, which, is_single))))
    };
    let leading_exponent = sharpest(exponent(0, false).into_iter().chain(exponent(0, true)));
    Some(Approach { leading_exponent, next_exponent: exponent(1, false), double_cone })
}

/// The law of D = 10 through each three samples in a row.
pub(super) fn double_root<F: Waypoints>(curve: &Curve<F>, of: F::Quantity) -> Option<DoubleRoot> {
    let (steps, samples) = samples(curve, of);
    let law = |step: i32, [first, second, third]: [Dual<Mp, 3>; 3]| {
        // From one sample to the next ln p falls by 1/2, and p⁴ by the factor e⁻².
        let (ratio, ln_pinch) = (first.constant(-2).exp(), first.constant(-step).div_int(2));
        let gap = (-ratio.clone()).add_int(1);
        let limit =
            (third - second.times(&ratio).mul_int(2) + first.times(&ratio.square())) / gap.square();
        let power = ln_pinch.clone().mul_int(4).exp();
        let [here, next] = [(first - &limit) / &power, (second - &limit) / (power * ratio)];
        let a = (here.clone() - next).mul_int(2);
        [limit, a.clone(), here - a * ln_pinch]
    };
    let [limit, a, b] = [0, 1, 2].map(|which| {
        let window = |(step, three): (i32, &[Estimate])| {
            let found = Estimate::propagated([0, 1, 2].map(|at| &three[at]), |all| {
                law(step, all)[which].clone()
            });
            Some(found.parts(Bits::new(PROPAGATION_BITS)))
        };
        extrapolated(&Vec::from_iter(steps.iter().copied().zip(samples.windows(3)).map(window)))
    });
    Some(DoubleRoot { limit: limit?, a: a?, b: b? })
}
