//! The turning points of a branch, and the law by which they shrink.

use blackstring_precision::{Bits, Dual, Mp, Real, Scalar};
use serde::Serialize;

use super::curve::{Curve, Knot};
use crate::accuracy::{Budget, Estimate, PROPAGATION_BITS};
use crate::continuation::{Estimates, Family, Record, Waypoints};
use crate::physics::double_cone;
use crate::physics::thermodynamics::Common;
use crate::run::{CancelToken, Spread};

/// The most that a reported turning point may be uncertain by, in the position.
const MOST_UNCERTAINTY: f64 = 0.1;
/// Two turning points are at least π/2 apart in the logarithm of the length that pinches off. In a
/// gap between points that is wider than this, they could cancel unseen.
const WIDEST_GAP: f64 = 1.2;
/// The change from one window of the fit to the next falls by less than this factor.
const WINDOW_DECAY: i32 = 20;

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
type Turns<F> = SpiralOf<Turn<F>>;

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
pub struct SpiralOf<P> {
    /// Those of mass, tension, temperature, entropy and R_max, in the order of the branch.
    pub turning_points: Vec<P>,
    /// The place from which on the errors could hide a turning point, if there is one: for strings, a λ.
    pub unresolved_from: Option<Estimate>,
    /// Fitted to the turning points of the mass, if there are five or more.
    pub fitted: Option<Exponents>,
    /// What the double cone predicts, for D < 10. It plays no part in the fit.
    pub predicted: Option<Exponents>,
}

/// Analyses the points of one branch, given in its order. A cancelled scan ends as unresolved.
pub(crate) fn spiral<F: Waypoints>(points: &[Record<F>], cancel: &CancelToken) -> Turns<F> {
    let (curve, Common { mass, tension, temperature, entropy, r_max, .. }) =
        (Curve::<F>::new(points), F::COMMON);
    let turning = [mass, tension, temperature, entropy, r_max];
    let scans: Vec<Scan<F>> =
        turning.iter().spread(|&quantity| Scan::new(&curve, quantity, cancel)).collect();
    let fitted = fit::<F>(&scans[0].found);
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
        let [value, error] = &curve.samples[index].parts[F::ORDER][0];
        Estimate::new(value, error)
    };
    SpiralOf { turning_points, unresolved_from: unresolved.map(place), fitted, predicted }
}

/// The turning points of one quantity.
struct Scan<F: Waypoints> {
    found: Vec<Turn<F>>,
    /// The last sample up to which none can have been missed.
    unresolved_from: Option<usize>,
}

impl<F: Waypoints> Scan<F> {
    fn new(curve: &Curve<F>, quantity: F::Quantity, cancel: &CancelToken) -> Self {
        let rises = |(index, sample): (usize, &Knot<F>)| {
            let [slope, error] = &sample.parts[quantity][1];
            (slope.abs() > *error).then(|| (index, *slope > slope.constant(0)))
        };
        let signs: Vec<(usize, bool)> =
            curve.samples.iter().enumerate().filter_map(rises).collect();
        // One sample may lie on a turning point itself; more in a row are lost in the errors.
        if signs.first().is_some_and(|(first, _)| *first > 1) {
            return Self { found: Vec::new(), unresolved_from: Some(0) };
        }
        let ln_pinch = |index: usize| curve.samples[index].parts[F::PINCH][0][0].ln().to_f64();
        let mut found = Vec::new();
        for pair in signs.windows(2) {
            let [(before, rose), (after, rises)] = [pair[0], pair[1]];
            let is_clear = after - before <= 2 && ln_pinch(before) - ln_pinch(after) < WIDEST_GAP;
            if is_clear && rose == rises {
                continue;
            }
            let bracket = [before, after].map(|index| curve.samples[index].position.clone());
            match (is_clear && !cancel.is_cancelled())
                .then(|| locate(curve, quantity, bracket, rose))
                .flatten()
            {
                Some(point) => found.push(point),
                None => return Self { found, unresolved_from: Some(before) },
            }
        }
        let last_clear = signs.last().map_or(0, |(index, _)| *index);
        Self {
            found,
            unresolved_from: (last_clear + 1 < curve.samples.len()).then_some(last_clear),
        }
    }
}

fn locate<F: Waypoints>(
    curve: &Curve<F>,
    of: F::Quantity,
    bracket: [Mp; 2],
    rises_first: bool,
) -> Option<Turn<F>> {
    let here = curve.at(&curve.stationary(of, bracket, rises_first));
    let [_, slope, second] = &here[of].derivatives;
    // Twice the first-order shift, since the bend is known only roughly.
    let uncertainty = ((slope.abs() + &here[of].errors[1]) / second.abs()).mul_int(2);
    let quantities = F::map(&here, |local| {
        let [value, slope, second] = &local.derivatives;
        let drift = (slope.abs() + &local.errors[1] + second.abs() * &uncertainty) * &uncertainty;
        Estimate::new(value, &(drift + &local.errors[0]))
    });
    (uncertainty.to_f64() < MOST_UNCERTAINTY).then_some(TurningPointOf { of, quantities })
}

/// The exponent and the frequency from three turning points in a row, each as [value, error].
fn window<F: Waypoints>(points: &[Turn<F>]) -> [[Mp; 2]; 2] {
    let [first, second, third] = [0, 1, 2].map(|index| &points[index].quantities);
    let mass = F::COMMON.mass;
    let inputs = [&first[mass], &second[mass], &third[mass], &first[F::PINCH], &third[F::PINCH]];
    let half_turn = |r0: Dual<Mp, 5>, r2| (r0 / &r2).ln().div_int(2);
    let exponent = Estimate::propagated(inputs, |[m0, m1, m2, r0, r2]| {
        ((m0 - &m1) / (m2 - m1)).ln() / half_turn(r0, r2)
    });
    let frequency = Estimate::propagated(inputs, |[.., r0, r2]| {
        Dual::fixed(Mp::pi(r0.value.context())) / half_turn(r0, r2)
    });
    [exponent, frequency].map(|estimate| estimate.parts(Bits::new(PROPAGATION_BITS)))
}

/// Later windows are nearer the limit, and earlier ones more precise; this takes the best of each.
fn fit<F: Waypoints>(points: &[Turn<F>]) -> Option<Exponents> {
    let windows: Vec<_> = points.windows(3).map(window::<F>).collect();
    let best = |which: usize| {
        let estimate = |three: &[[[Mp; 2]; 2]]| {
            let [older, old, new] = [0, 1, 2].map(|age| &three[age][which]);
            // What is left to the limit is less than the last change, which two may hide by chance.
            let change = (new[0].clone() - &old[0])
                .abs()
                .larger((old[0].clone() - &older[0]).abs().div_int(WINDOW_DECAY));
            Estimate::new(&new[0], &Budget::derived(change, new[1].clone() + &old[1]).total())
        };
        windows
            .windows(3)
            .map(estimate)
            .max_by(|one, other| one.digits().total_cmp(&other.digits()))
    };
    Some(Exponents { decay_exponent: best(0)?, frequency: best(1)? })
}
