//! Poincaré's rule: how many modes the turning points of a branch call for.
//!
//! At a turning point of the mass the number of growing modes changes by one, and at one of the
//! temperature that of the negative modes. The two numbers are equal where the specific heat is
//! positive, and the second is larger by one where it is negative. That settles each direction.

use blackstring_precision::{Mp, Real};

use crate::continuation::Estimates;
use crate::error::{Error, Result};
use crate::family::hole::Holes;
use crate::family::string::Strings;
use crate::search::{Survey, Surveyed};

/// Up to this position a string has a slow mode that comes from the uniform string's neutral one.
const BESIDE_UNIFORM: f64 = 0.15;
/// No quantity turns before this position, in any whole dimension.
const FIRST_POSITION: f64 = 1e-3;

/// A family whose modes can be computed.
pub(crate) trait Perturbable: Surveyed {
    /// Whether its branch starts at a bifurcation, where a mode is neutral.
    const BIFURCATES: bool;

    /// Refuses a solution that is too near the merger point.
    fn require_limits(of: &Estimates<Self>) -> Result<()>;
}

impl Perturbable for Strings {
    const BIFURCATES: bool = true;

    fn require_limits(of: &Estimates<Self>) -> Result<()> {
        let [value, error] = of.lambda.parts::<f64>(());
        let refusal = || Error::out_of_range("lambda", &of.lambda, "at most 1e12 for the modes");
        (value - error <= 1e12).then_some(()).ok_or_else(refusal)
    }
}

impl Perturbable for Holes {
    const BIFURCATES: bool = false;

    fn require_limits(of: &Estimates<Self>) -> Result<()> {
        let [value, error] = of.axis_length.parts::<f64>(());
        let refusal =
            || Error::out_of_range("the axis", &of.axis_length, "at least 1e-8 for the modes");
        (value + error >= 1e-8).then_some(()).ok_or_else(refusal)
    }
}

/// What is expected of one kind of mode.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Expected {
    pub count: usize,
    /// Whether the last of them may be too slow to find.
    pub may_be_slow: bool,
    /// Whether it may not be there at all, since the solution lies on a turning point.
    pub is_marginal: bool,
}

/// The negative and the growing modes after each of `rises`, from so many `growing` at the first.
fn counts(mut growing: usize, rises: &[[bool; 2]]) -> [usize; 2] {
    let gap = |[mass, temperature]: [bool; 2]| usize::from(mass != temperature);
    for pair in rises.windows(2).filter(|pair| pair[0][0] != pair[1][0]) {
        growing = (growing + gap(pair[0])).saturating_sub(gap(pair[1]));
    }
    [growing + rises.last().copied().map_or(1, gap), growing]
}

/// For the negative and the growing modes of the solution at `position`.
pub(crate) fn expected<F: Perturbable>(
    survey: &mut Survey<F>,
    position: &Mp,
) -> Result<[Expected; 2]> {
    let (start, place) = (F::start(survey.request.dim), position.to_f64());
    if place <= start + if F::BIFURCATES { 0.0 } else { FIRST_POSITION } {
        // A small hole, or the uniform string with its neutral mode.
        let is_marginal = F::BIFURCATES;
        let of = |count| Expected {
            count: count + usize::from(is_marginal),
            may_be_slow: is_marginal,
            is_marginal,
        };
        return Ok([of(1), of(0)]);
    }
    let trends = survey.trends(&position.clone().larger(survey.wide(start + FIRST_POSITION)))?;
    // A string beside the uniform one is unstable if it is the heavier.
    let first = usize::from(F::BIFURCATES && trends.rises[0][0]);
    let own = counts(first, &trends.rises);
    let next = counts(first, &[&trends.rises[..], trends.next.as_slice()].concat());
    Ok([0, 1].map(|kind| Expected {
        count: own[kind].max(next[kind]),
        may_be_slow: trends.is_beside_turn[1 - kind]
            || own[kind] != next[kind]
            || F::BIFURCATES && place < BESIDE_UNIFORM,
        is_marginal: own[kind] != next[kind],
    }))
}

#[cfg(test)]
mod tests {
    use super::counts;

    #[test]
    fn a_spiral_adds_modes_and_the_other_order_of_turns_takes_them_away() {
        let spiral = [[true, false], [false, false], [false, true], [true, true], [true, false]];
        let found: Vec<_> = (1..=5).map(|points| counts(1, &spiral[..points])).collect();
        assert_eq!(found, [[2, 1], [2, 2], [3, 2], [3, 3], [4, 3]]);
        let back = [[true, false], [true, true], [false, true]];
        assert_eq!([2, 3].map(|points| counts(1, &back[..points])), [[1, 1], [1, 0]]);
    }
}
