//! The turning points of a branch, and the law by which they shrink.

use blackstring_precision::{Bits, Mp, Real, Scalar};
use serde::Serialize;

use super::approach::{Approach, DoubleRoot, approach, double_root};
use super::curve::Curve;
use super::merger::{Merger, merger_for};
use super::oscillation::{Extremum, LEAST_TURNS, Oscillation, fit};
use crate::accuracy::Estimate;
use crate::continuation::{Estimates, Family, Name, Record, Waypoints};
use crate::error::{Error, Result};
use crate::physics::double_cone;
use crate::physics::thermodynamics::Common;
use crate::run::{CancelToken, Control, Spread};
use crate::search::Node;
use crate::solution::Solvable;

/// The most that a reported turning point may be uncertain by, in the position.
const MOST_UNCERTAINTY: f64 = 0.1;
/// Two turning points are at least π/2 apart in the logarithm of the length that pinches off. In a
/// gap between points that is wider than this, they could cancel unseen.
const WIDEST_GAP: f64 = 1.2;

/// A place where one quantity is stationary along the branch. Each family has a name for it, such
/// as [`TurningPoint`](crate::TurningPoint).
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TurningPointOf<N, Q> {
    /// The quantity that turns.
    pub of: N,
    /// All quantities there. Their bounds include the uncertainty of the place.
    pub quantities: Q,
}

type Turn<F> = TurningPointOf<<F as Family>::Quantity, Estimates<F>>;

/// The law X - X* ∝ R_min^`decay_exponent` · cos(`frequency` · ln R_min + φ).
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Exponents {
    /// The power of R_min.
    pub decay_exponent: Estimate,
    /// The frequency in ln R_min.
    pub frequency: Estimate,
}

/// What a branch shows of its approach to the merger. Each family has a name for it, such as
/// [`Spiral`](crate::Spiral).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SpiralOf<F: Family> {
    /// A branch of no points has none.
    pub(crate) dim: Option<u32>,
    /// Those of mass, tension, temperature, entropy and R_max, in the order of the branch.
    pub turning_points: Vec<Turn<F>>,
    /// The place from which on the errors could hide a turning point, if there is one: for strings, a λ.
    pub unresolved_from: Option<Estimate>,
    /// The law of each of those quantities, by its name, if it has turned often enough: four times
    /// where the merger point is used, and five otherwise.
    pub oscillations: Vec<(&'static str, Oscillation)>,
    /// The exponents of the mass's law.
    pub fitted: Option<Exponents>,
    /// What the double cone predicts, for D < 10. It plays no part in the fit.
    pub predicted: Option<Exponents>,
    /// For D > 10, where there is no spiral.
    pub approach: Option<Approach>,
    /// For D = 10, the law of each of those quantities that the points resolve.
    pub double_roots: Vec<(&'static str, DoubleRoot)>,
}

/// The quantities that follow the law. The horizon's length has a term in proportion to the pinch too.
fn turning<F: Family>() -> [F::Quantity; 5] {
    let Common { mass, tension, temperature, entropy, r_max, .. } = F::COMMON;
    [mass, tension, temperature, entropy, r_max]
}

fn extrema<F: Family>(spiral: &SpiralOf<F>, quantity: F::Quantity) -> Vec<Extremum<'_>> {
    let own = spiral.turning_points.iter().filter(|turn| turn.of == quantity);
    own.map(|turn| [quantity, F::PINCH].map(|of| &turn.quantities[of])).collect()
}

fn fitted<F: Family>(spiral: SpiralOf<F>, merger: Option<&Merger>) -> SpiralOf<F> {
    let law = |quantity: F::Quantity| {
        let limit = merger.and_then(|merger| merger.limit(quantity.name()));
        Some((quantity.name(), fit(&extrema::<F>(&spiral, quantity), limit)?))
    };
    let winds = |_: &F::Quantity| spiral.predicted.is_some();
    let oscillations: Vec<_> = turning::<F>().into_iter().filter(winds).filter_map(law).collect();
    let of_mass = oscillations.iter().find(|(name, _)| *name == F::COMMON.mass.name());
    let fitted = of_mass.map(|(_, Oscillation { decay_exponent, frequency, .. })| Exponents {
        decay_exponent: decay_exponent.clone(),
        frequency: frequency.clone(),
    });
    SpiralOf { oscillations, fitted, ..spiral }
}

/// Like [`spiral`], but it computes the merger point if that sharpens a fit.
pub(crate) fn spiral_with_merger<F: Solvable>(
    points: &[Record<F>],
    control: &Control,
) -> Result<SpiralOf<F>> {
    let spiral = spiral::<F>(points, &control.cancel);
    control.cancel.check()?;
    let can_fit = spiral.predicted.is_some()
        && turning::<F>().iter().any(|&of| extrema::<F>(&spiral, of).len() >= LEAST_TURNS);
    let Some(last) = points.last().filter(|_| can_fit) else { return Ok(spiral) };
    match merger_for::<F>(last, control.quiet()) {
        Err(cause @ Error::OutOfMemory { .. }) => {
            control.note(&format!("the fit goes without the merger point: {cause}"));
            Ok(spiral)
        }
        merger => Ok(fitted::<F>(spiral, Some(&merger?))),
    }
}

/// Analyses the points of one branch, given in its order. A cancelled scan ends as unresolved.
pub(crate) fn spiral<F: Waypoints>(points: &[Record<F>], cancel: &CancelToken) -> SpiralOf<F> {
    let (curve, turning) = (Curve::<F>::new(points), turning::<F>());
    let scans: Vec<Scan<F>> =
        turning.iter().spread(|&quantity| Scan::new(&curve, quantity, cancel)).collect();
    let unresolved = scans.iter().filter_map(|scan| scan.unresolved_from).min();
    let mut turning_points: Vec<_> = scans.into_iter().flat_map(|scan| scan.found).collect();
    turning_points.sort_by(|one, other| {
        F::position(&one.quantities).total_cmp(&F::position(&other.quantities))
    });
    let predicted = points.first().filter(|first| first.dim > 2).and_then(|first| {
        let like = Mp::int(Bits::new(128), 0);
        let exact = [
            double_cone::decay_exponent(&like, first.dim),
            double_cone::frequency(&like, first.dim)?,
        ];
        let [decay_exponent, frequency] =
            exact.map(|value| Estimate::new(&value, &value.clone().ldexp(-70)));
        Some(Exponents { decay_exponent, frequency })
    });
    let place = |index: usize| {
        let Node { parts: [value, _], errors: [error, _], .. } = &curve.nodes[F::ORDER][index];
        Estimate::new(value, &Mp::from_real(value.context(), error))
    };
    let approach = points.first().and_then(|first| approach(&curve, first.dim));
    let has_double_root =
        |_: &F::Quantity| points.first().is_some_and(|first| first.dim == double_cone::DOUBLE_ROOT);
    let double_roots = turning
        .into_iter()
        .filter(has_double_root)
        .filter_map(|of| Some((of.name(), double_root(&curve, of)?)))
        .collect();
    let (unresolved_from, oscillations) = (unresolved.map(place), Vec::new());
    fitted::<F>(
        SpiralOf {
            dim: points.first().map(|first| first.dim),
            turning_points,
            unresolved_from,
            oscillations,
            fitted: None,
            predicted,
            approach,
            double_roots,
        },
        None,
    )
}

/// The turning points of one quantity.
struct Scan<F: Waypoints> {
    found: Vec<Turn<F>>,
    /// The last sample up to which none can have been missed.
    unresolved_from: Option<usize>,
}

impl<F: Waypoints> Scan<F> {
    fn new(curve: &Curve<F>, quantity: F::Quantity, cancel: &CancelToken) -> Self {
        let nodes = &curve.nodes[quantity];
        let rises = |(index, node): (usize, &Node)| {
            let slope = node.parts[1].to_f64();
            (slope.abs() > node.errors[1]).then_some((index, slope > 0.0))
        };
        let signs: Vec<(usize, bool)> = nodes.iter().enumerate().filter_map(rises).collect();
        // One sample may lie on a turning point itself; more in a row are lost in the errors.
        if signs.first().is_some_and(|(first, _)| *first > 1) {
            return Self { found: Vec::new(), unresolved_from: Some(0) };
        }
        let ln_pinch = |index: usize| curve.nodes[F::PINCH][index].parts[0].ln().to_f64();
        let mut found = Vec::new();
        for pair in signs.windows(2) {
            let [(before, rose), (after, rises)] = [pair[0], pair[1]];
            let is_clear = after - before <= 2 && ln_pinch(before) - ln_pinch(after) < WIDEST_GAP;
            if is_clear && rose == rises {
                continue;
            }
            match (is_clear && !cancel.is_cancelled())
                .then(|| (before..after).find_map(|index| locate(curve, quantity, index)))
                .flatten()
            {
                Some(point) => found.push(point),
                None => return Self { found, unresolved_from: Some(before) },
            }
        }
        let last_clear = signs.last().map_or(0, |(index, _)| *index);
        Self { found, unresolved_from: (last_clear + 1 < nodes.len()).then_some(last_clear) }
    }
}

/// The turning point between point `index` and the next, if there is one and its place is clear.
fn locate<F: Waypoints>(curve: &Curve<F>, of: F::Quantity, index: usize) -> Option<Turn<F>> {
    let piece = curve.piece(of, index);
    let position = piece.turn()?;
    let uncertainty = piece.uncertainty_of_turn(&position);
    let there = |quantity| curve.piece(quantity, index).estimate(&position, uncertainty);
    (uncertainty < MOST_UNCERTAINTY)
        .then(|| TurningPointOf { of, quantities: F::Quantity::table(there) })
}
