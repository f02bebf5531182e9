//! The turning points of a branch, and the law by which they shrink.

use blackstring_precision::{Bits, Dual, Mp, Real, Scalar};
use rayon::prelude::*;
use serde::Serialize;

use super::Summary;
use super::curve::{Curve, Sample};
use crate::accuracy::{Estimate, SAFETY};
use crate::physics::double_cone;
use crate::physics::thermodynamics::{Quantities, Quantity};

const TURNING: [Quantity; 5] =
    [Quantity::Mass, Quantity::Tension, Quantity::Temperature, Quantity::Entropy, Quantity::RMax];
/// The most that a reported turning point may be uncertain by, in b₀.
const MOST_DOUBT: f64 = 0.1;

/// A place where one quantity is stationary along the branch.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TurningPoint {
    /// The quantity that turns.
    pub of: Quantity,
    /// All quantities there. Their bounds include the doubt about the place.
    pub quantities: Quantities<Estimate>,
}

/// The law X - X* ∝ R_min^`decay_exponent` · cos(`frequency` · ln R_min + φ).
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Exponents {
    /// The power of R_min.
    pub decay_exponent: Estimate,
    /// The frequency in ln R_min.
    pub frequency: Estimate,
}

/// What a branch shows of its approach to the merger.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Spiral {
    /// Those of mass, tension, temperature, entropy and R_max, by rising λ.
    pub turning_points: Vec<TurningPoint>,
    /// The λ from which on the errors could hide a turning point, if there is one.
    pub unresolved_from: Option<Estimate>,
    /// Fitted to the turning points of the mass, if there are five or more.
    pub fitted: Option<Exponents>,
    /// What the double cone predicts, for D < 10. It plays no part in the fit.
    pub predicted: Option<Exponents>,
}

impl Spiral {
    /// Analyses the points of one branch, given by rising λ.
    pub fn of(points: &[Summary]) -> Self {
        let curve = Curve::new(points);
        let scans: Vec<Scan> =
            TURNING.par_iter().map(|&quantity| Scan::new(&curve, quantity)).collect();
        let fitted = fit(&scans[0].found);
        let unresolved = scans.iter().filter_map(|scan| scan.unresolved_from).min();
        let mut turning_points: Vec<_> = scans.into_iter().flat_map(|scan| scan.found).collect();
        let lambda = |point: &TurningPoint| point.quantities.lambda.value().to_rational().clone();
        turning_points.sort_by_cached_key(lambda);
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
        let lambda_at = |index: usize| {
            let [value, error] = &curve.samples[index].parts.lambda[0];
            Estimate::new(value, error)
        };
        Self { turning_points, unresolved_from: unresolved.map(lambda_at), fitted, predicted }
    }
}

/// The turning points of one quantity.
struct Scan {
    found: Vec<TurningPoint>,
    /// The last sample up to which none can have been missed.
    unresolved_from: Option<usize>,
}

impl Scan {
    fn new(curve: &Curve, quantity: Quantity) -> Self {
        let rises = |(index, sample): (usize, &Sample)| {
            let [slope, error] = &sample.parts[quantity][1];
            (slope.abs() > *error).then(|| (index, *slope > slope.constant(0)))
        };
        let signs: Vec<(usize, bool)> =
            curve.samples.iter().enumerate().filter_map(rises).collect();
        let mut found = Vec::new();
        for pair in signs.windows(2) {
            let [(before, rose), (after, rises)] = [pair[0], pair[1]];
            // One sample may lie on a turning point itself; more in a row are lost in the errors.
            let is_clear = after - before <= 2;
            if is_clear && rose == rises {
                continue;
            }
            let bracket = [before, after].map(|index| curve.samples[index].b0.clone());
            match is_clear.then(|| locate(curve, quantity, bracket, rose)).flatten() {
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

fn locate(
    curve: &Curve,
    of: Quantity,
    bracket: [Mp; 2],
    rises_first: bool,
) -> Option<TurningPoint> {
    let here = curve.at(&curve.stationary(of, bracket, rises_first));
    let [_, slope, bend] = &here[of].derivatives;
    // Twice the first-order shift, since the bend is known only roughly.
    let doubt = ((slope.abs() + &here[of].errors[1]) / bend.abs()).mul_int(2);
    let quantities = here.map(|local| {
        let [value, slope, bend] = &local.derivatives;
        let drift = (slope.abs() + &local.errors[1] + bend.abs() * &doubt) * &doubt;
        Estimate::new(value, &(drift + &local.errors[0]))
    });
    (doubt.to_f64() < MOST_DOUBT).then_some(TurningPoint { of, quantities })
}

/// The exponent and the frequency from three turning points in a row, each as [value, error].
fn window(points: &[TurningPoint]) -> [[Mp; 2]; 2] {
    let [first, second, third] = [0, 1, 2].map(|index| &points[index].quantities);
    let inputs = [&first.mass, &second.mass, &third.mass, &first.r_min, &third.r_min];
    let half_turn = |r0: Dual<Mp, 5>, r2| (r0 / &r2).ln().div_int(2);
    let exponent = Estimate::propagated(inputs, |[m0, m1, m2, r0, r2]| {
        ((m0 - &m1) / (m2 - m1)).ln() / half_turn(r0, r2)
    });
    let frequency = Estimate::propagated(inputs, |[.., r0, r2]| {
        Dual::fixed(Mp::pi(r0.value.context())) / half_turn(r0, r2)
    });
    [exponent, frequency].map(|estimate| estimate.parts(Bits::new(512)))
}

/// Later windows are nearer the limit, and earlier ones more precise; this takes the best of each.
fn fit(points: &[TurningPoint]) -> Option<Exponents> {
    let windows: Vec<_> = points.windows(3).map(window).collect();
    let best = |which: usize| {
        let estimate = |three: &[[[Mp; 2]; 2]]| {
            let [older, old, new] = [0, 1, 2].map(|age| &three[age][which]);
            // What is left to the limit is less than the last change, which two may hide by chance.
            let change = (new[0].clone() - &old[0])
                .abs()
                .larger((old[0].clone() - &older[0]).abs().div_int(20));
            Estimate::new(&new[0], &(change.mul_int(SAFETY) + &new[1] + &old[1]))
        };
        windows
            .windows(3)
            .map(estimate)
            .max_by(|one, other| one.digits().total_cmp(&other.digits()))
    };
    Some(Exponents { decay_exponent: best(0)?, frequency: best(1)? })
}
