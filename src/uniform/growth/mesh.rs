//! Where the intervals of the Riccati equation change direction, and how far out they go.

use std::f64::consts::LN_10;

use crate::uniform::intervals::Intervals;
use crate::uniform::master::points_for;

/// The digits by which the outer edge's error is below the grid's.
const EDGE_MARGIN: f64 = 3.0;
/// About -ln of the error of the WKB value there.
const EDGE_E_FOLDS: f64 = 6.0;

/// The intervals in r - 1, for about this `k`.
///
/// The Riccati equation damps errors outwards up to one radius, and inwards beyond it. The inner
/// intervals end at that radius, the watershed.
pub(super) fn mesh(n: f64, k: f64) -> Intervals {
    let power = n * (n + 1.0).powi(2) / (2.0 * k * k * (n + 3.0));
    Intervals::through(0.5 / n, power.powf(1.0 / (n + 2.0)) - 1.0)
}

/// The number of intervals with which the first `settled` have `digits`.
///
/// The value at the outer edge is approximate. Its error falls inwards like e^{-aξ} across each
/// interval, so intervals are added until it has fallen far enough.
pub(super) fn interval_count(
    mesh: &Intervals,
    [n, k]: [f64; 2],
    settled: usize,
    digits: f64,
) -> usize {
    let (mut count, mut damped, mut a) = (settled, 0.0, 0.0);
    let needed = (digits + EDGE_MARGIN) * LN_10;
    while damped < needed {
        let [start, end] = [count, count + 1].map(|at| mesh.start(at));
        a = (2.0 * k).hypot((n + 2.0) / (1.0 + end)) * (end - start) / 2.0;
        damped += 2.0 * a;
        count += 1;
    }
    // The equation is not linear, so the error also has powers, which fall more steeply than the
    // last interval's N points can follow. Power j leaves e^{-jE - N²/2ja}, where E is
    // `EDGE_E_FOLDS`, and the worst j leaves e^{-resolved}. One more interval makes up for that.
    let resolved = points_for(digits) as f64 * (2.0 * EDGE_E_FOLDS / a).sqrt();
    count + usize::from(damped - 2.0 * a + resolved < needed)
}
