//! Poincaré's rule: how many modes the turning points of a branch call for.
//!
//! At a turning point of the mass the number of growing modes changes by one, and at one of the
//! temperature that of the negative modes. The two numbers are equal where the specific heat is
//! positive, and the second is larger by one where it is negative. That settles each direction.

use blackstring_precision::{Mp, Real};

use crate::continuation::{Estimates, Record};
use crate::error::{Error, Result, require_within};
use crate::family::hole::Holes;
use crate::family::string::Strings;
use crate::physics::double_cone::DOUBLE_ROOT;
use crate::search::{Survey, Surveyed};

const DIMENSIONS: std::ops::RangeInclusive<u32> = 5..=15;
/// No quantity turns before this position, in any whole dimension.
const FIRST_POSITION: f64 = 1e-3;
/// From D = 10 on nothing oscillates. By about this length of the pinch one term leads in every
/// quantity, so no turning point follows. In D = 10 that is p⁴ ln p, which passes the plain p⁴
/// of the mass and of the temperature near p = 1.
const SETTLED_PINCH: f64 = 0.01;

/// A family whose modes can be computed.
pub(crate) trait Perturbable: Surveyed {
    /// Whether its branch starts at a bifurcation, where a mode is neutral.
    const BIFURCATES: bool;

    /// Refuses a solution that is too near the merger point, for the even modes or for the bands.
    fn require_depth(of: &Estimates<Self>, for_bands: bool) -> Result<()>;

    fn require_limits(point: &Record<Self>, for_bands: bool) -> Result<()> {
        require_within("the dimension for the modes", point.dim, DIMENSIONS)?;
        Self::require_depth(&point.quantities, for_bands)
    }
}

impl Perturbable for Strings {
    const BIFURCATES: bool = true;

    fn require_depth(of: &Estimates<Self>, for_bands: bool) -> Result<()> {
        let [value, error] = of.lambda.parts::<f64>(());
        let (most, what) = if for_bands { (1e4, "bands") } else { (1e12, "modes") };
        let refusal = || {
            Error::out_of_range("lambda", &of.lambda, format!("at most {most:e} for the {what}"))
        };
        (value - error <= most).then_some(()).ok_or_else(refusal)
    }
}

impl Perturbable for Holes {
    const BIFURCATES: bool = false;

    fn require_depth(of: &Estimates<Self>, for_bands: bool) -> Result<()> {
        let [value, error] = of.axis_length.parts::<f64>(());
        let (least, what) = if for_bands { (1e-4, "bands") } else { (1e-8, "modes") };
        let refusal = || {
            Error::out_of_range(
                "the axis",
                &of.axis_length,
                format!("at least {least:e} for the {what}"),
            )
        };
        (value + error >= least).then_some(()).ok_or_else(refusal)
    }
}

/// What is expected of one kind of mode.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Expected {
    pub count: usize,
    /// Whether the last of them may not be there, since the solution lies on a turning point.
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
        let of = |count| Expected { count: count + usize::from(is_marginal), is_marginal };
        return Ok([of(1), of(0)]);
    }
    let dim = survey.request.dim;
    let settled =
        if dim >= DOUBLE_ROOT { -SETTLED_PINCH.ln() / F::pinch_rate(dim) } else { f64::INFINITY };
    let position = match place > settled {
        true => survey.wide(settled),
        false => position.clone().larger(survey.wide(start + FIRST_POSITION)),
    };
    let trends = survey.trends(&position)?;
    // A string beside the uniform one is unstable if it is the heavier.
    let first = usize::from(F::BIFURCATES && trends.rises[0][0]);
    let own = counts(first, &trends.rises);
    let next = counts(first, &[&trends.rises[..], trends.next.as_slice()].concat());
    Ok([0, 1].map(|kind| Expected {
        count: own[kind].max(next[kind]),
        is_marginal: own[kind] != next[kind],
    }))
}

/// The stretches into which the turning points cut a branch: the position at which each starts, and
/// its negative and growing modes.
#[cfg(feature = "plot")]
pub(crate) fn stretches<F: Perturbable>(
    points: &[Record<F>],
    spiral: &super::spiral::SpiralOf<F>,
) -> Vec<(f64, [usize; 2])> {
    let turning = [F::COMMON.mass, F::COMMON.temperature];
    // The slopes vanish on the uniform string.
    let Some(slopes) = points
        .iter()
        .filter(|point| !F::is_exact(&point.target))
        .find_map(|point| point.slopes.as_ref())
    else {
        return Vec::new();
    };
    let mut rises = vec![turning.map(|quantity| slopes[quantity].to_f64() > 0.0)];
    let first = usize::from(F::BIFURCATES && rises[0][0]);
    let mut all = vec![(f64::NEG_INFINITY, counts(first, &rises))];
    for turn in spiral.turning_points.iter().filter(|turn| turning.contains(&turn.of)) {
        rises
            .push([0, 1].map(|which| rises[rises.len() - 1][which] != (turning[which] == turn.of)));
        all.push((F::position(&turn.quantities), counts(first, &rises)));
    }
    all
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
