//! The law by which a quantity winds into the merger point, fitted to its turning points.

use blackstring_precision::{Bits, Dual, Mp, Real, Scalar};
use serde::Serialize;

use crate::accuracy::{Budget, Estimate, PROPAGATION_BITS};
use crate::physics::double_cone::principal_angle;
use crate::solution::Circle;

/// The law's own error falls with at least this power of the pinch: that of D = 5, where it is slowest.
const CORRECTION_POWER: f64 = 1.5;
/// A bound takes three windows in a row. With the limit known, they span this many turning points.
pub(super) const LEAST_TURNS: usize = 4;

/// The law X = `limit` + `amplitude` · p^`decay_exponent` · cos(`frequency` · ln p + `phase`) near the
/// merger point. p is `r_min` for strings, and `axis_length` for holes.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Oscillation {
    /// The value at the merger point.
    pub limit: Estimate,
    /// It is positive.
    pub amplitude: Estimate,
    /// From -π to π.
    pub phase: Estimate,
    /// The power of p.
    pub decay_exponent: Estimate,
    /// The frequency in ln p.
    pub frequency: Estimate,
}

impl Oscillation {
    /// The law keeps its form when X and p, which have these `names`, take units of the circle.
    pub(crate) fn in_circle(&self, [name, pinch]: [&str; 2], circle: &Circle) -> Self {
        let shift =
            Dual::fixed(Mp::from_rational(Bits::new(PROPAGATION_BITS), &circle.factor(pinch)).ln());
        let amplitude = Estimate::propagated(
            [&self.amplitude, &self.decay_exponent],
            |[amplitude, exponent]| amplitude / (exponent * &shift).exp(),
        );
        let phase = Estimate::propagated([&self.phase, &self.frequency], |[phase, frequency]| {
            principal_angle(phase - frequency * &shift)
        });
        let [limit, amplitude] = [&self.limit, &amplitude].map(|of| circle.convert(name, of));
        Self { limit, amplitude, phase, ..self.clone() }
    }
}

/// X and p at a turning point.
pub(super) type Extremum<'a> = [&'a Estimate; 2];

/// The law through the last two of some turning points.
struct Window {
    /// In the order of [`Oscillation`], each as [value, error].
    parameters: [[Mp; 2]; 5],
    /// The most of the last window's error that is left in this one.
    decay: f64,
}

const PHASE: usize = 2;

impl Window {
    /// Without a `limit` there are three turning points, and Aitken's formula gives it.
    fn new(turns: &[Extremum<'_>], limit: Option<&Estimate>) -> Self {
        let [[old, old_pinch], [new, pinch]] = [2, 1].map(|back| turns[turns.len() - back]);
        let inputs = [limit.unwrap_or(turns[0][0]), old, new, old_pinch, pinch];
        let law = |[first, old, new, old_pinch, pinch]: [Dual<Mp, 5>; 5]| {
            let step = new.clone() - &old;
            let limit = match limit {
                Some(_) => first,
                None => new.clone() - step.square() / (step - (old.clone() - first)),
            };
            let (offset, pi) = (new - &limit, Dual::fixed(Mp::pi(pinch.value.context())));
            let (half_turn, ln_pinch) = ((old_pinch / &pinch).ln(), pinch.ln());
            let exponent = ((limit.clone() - old) / &offset).ln() / &half_turn;
            let frequency = pi.clone() / half_turn;
            // At a turning point, the tangent of the cosine's argument is the exponent over the frequency.
            let tangent = exponent.clone() / &frequency;
            let is_minimum = offset.value < offset.value.constant(0);
            let size = offset.mul_int(if is_minimum { -1 } else { 1 });
            let amplitude =
                size * tangent.square().add_int(1).sqrt() / exponent.times(&ln_pinch).exp();
            let phase = tangent.atan() + pi.mul_int(is_minimum.into()) - ln_pinch * &frequency;
            [limit, amplitude, principal_angle(phase), exponent, frequency]
        };
        let parameters = std::array::from_fn(|which| {
            Estimate::propagated(inputs, |all| law(all)[which].clone())
                .parts(Bits::new(PROPAGATION_BITS))
        });
        // The amplitude and the phase are carried back to p = 1, which multiplies their errors by ln p.
        let [from, to] = [old_pinch, pinch].map(|of| of.to_f64().ln());
        Self {
            parameters,
            decay: ((to - from) * CORRECTION_POWER).exp() * (1.0 - to) / (1.0 - from),
        }
    }
}

/// Later windows are nearer the limit, and earlier ones more precise; this takes the best of each.
pub(super) fn fit(turns: &[Extremum<'_>], limit: Option<&Estimate>) -> Option<Oscillation> {
    let span = if limit.is_some() { 2 } else { 3 };
    let windows: Vec<Window> = turns.windows(span).map(|turns| Window::new(turns, limit)).collect();
    let best = |which: usize| {
        let estimate = |three: &[Window]| {
            let [older, old, [value, error]] = [0, 1, 2].map(|age| &three[age].parameters[which]);
            let carried = |from: &Mp, to: &Mp, window: &Window| {
                let change = Dual::<Mp, 1>::fixed(to.clone() - from);
                let change = if which == PHASE { principal_angle(change) } else { change };
                change.value.abs() * Mp::from_real(from.context(), &window.decay)
            };
            // A change is about the error of the earlier window. One may be small by chance, but not two.
            let earlier = carried(&older[0], &old[0], &three[1])
                * Mp::from_real(value.context(), &three[2].decay);
            let left = carried(&old[0], value, &three[2]).larger(earlier);
            Estimate::new(value, &Budget::derived(left, error.clone()).total())
        };
        let all = windows.windows(3).map(estimate);
        all.min_by(|one, other| one.error().to_rational().cmp(other.error().to_rational()))
    };
    let (amplitude, phase, decay_exponent, frequency) =
        (best(1)?, best(PHASE)?, best(3)?, best(4)?);
    let limit = limit.cloned().or_else(|| best(0))?;
    Some(Oscillation { limit, amplitude, phase, decay_exponent, frequency })
}
