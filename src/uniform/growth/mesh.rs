//! The intervals in r, which about double in width from the horizon on.

use std::f64::consts::LN_10;

use blackstring_precision::Real;

use crate::uniform::master::points_for;

/// The digits by which the outer edge's error is below the grid's.
const EDGE_MARGIN: f64 = 3.0;
/// About -ln of the error of the WKB value there.
const EDGE_E_FOLDS: f64 = 6.0;

/// The Riccati equation damps errors outwards up to one radius, and inwards beyond it. That radius,
/// the watershed, is the end of an interval.
#[derive(Clone, Copy)]
pub(super) struct Mesh {
    n: f64,
    k: f64,
    /// About the distance from the horizon to the nearest singular point.
    depth: f64,
    /// The intervals inside the watershed, and the ratio of each one's width to the last's.
    pub inner: usize,
    ratio: f64,
}

impl Mesh {
    /// For about this `k`.
    pub fn new(n: f64, k: f64) -> Self {
        let depth = 0.5 / n;
        let power = n * (n + 1.0).powi(2) / (2.0 * k * k * (n + 3.0));
        let height = (power.powf(1.0 / (n + 2.0)) - 1.0).max(depth);
        let doublings = (1.0 + height / depth).log2();
        Self {
            n,
            k,
            depth,
            inner: doublings.ceil() as usize,
            ratio: (doublings / doublings.ceil()).exp2(),
        }
    }

    /// r - 1 at the start of an interval.
    pub fn start(&self, interval: usize) -> f64 {
        let inner = interval.min(self.inner);
        self.depth * (self.ratio.powi(inner as i32) * ((interval - inner) as f64).exp2() - 1.0)
    }

    /// r - 1 in the middle of an interval, and half its width.
    pub fn middle_and_half_width<T: Real>(&self, context: T::Context, interval: usize) -> [T; 2] {
        let [start, end] =
            [interval, interval + 1].map(|at| T::from_real(context, &self.start(at)));
        [end.clone() + &start, end - start].map(|twice| twice.ldexp(-1))
    }

    /// The intervals that reach to r - 1 = `height`, and at least to the watershed.
    pub fn covering(&self, height: f64) -> usize {
        (self.inner..).find(|&count| self.start(count) >= height).unwrap_or(self.inner)
    }

    /// The intervals with which the first `settled` have `digits`.
    ///
    /// The outer edge's error starts a boundary layer e^{-aξ}, and with it the powers of that. The last
    /// interval damps them no further than its points resolve them, and one more makes up for that.
    pub fn intervals(&self, settled: usize, digits: f64) -> usize {
        let (mut count, mut damped, mut a) = (settled, 0.0, 0.0);
        let needed = (digits + EDGE_MARGIN) * LN_10;
        while damped < needed {
            let [start, end] = [count, count + 1].map(|at| self.start(at));
            a = (2.0 * self.k).hypot((self.n + 2.0) / (1.0 + end)) * (end - start) / 2.0;
            damped += 2.0 * a;
            count += 1;
        }
        // Power j leaves e^{-jE - N²/2ja} on N points, and this is the most of that.
        let resolved = points_for(digits) as f64 * (2.0 * EDGE_E_FOLDS / a).sqrt();
        count + usize::from(damped - 2.0 * a + resolved < needed)
    }
}
