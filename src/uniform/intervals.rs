//! The intervals of every problem on the uniform string. Their widths grow geometrically, so that
//! each is about as wide as its distance from the singular points behind the horizon.

use blackstring_precision::Real;

/// Heights are measured from the start of the first interval.
#[derive(Clone, Copy)]
pub(super) struct Intervals {
    /// The distance from the start to the nearest singular point.
    depth: f64,
    /// So many intervals grow by `ratio`, and all later ones by 2.
    pub inner: usize,
    ratio: f64,
}

impl Intervals {
    pub fn doubling(depth: f64) -> Self {
        Self { depth, inner: 0, ratio: 2.0 }
    }

    /// The inner ones grow by at most 2, and end at `height`, or at `depth` if that is more.
    pub fn through(depth: f64, height: f64) -> Self {
        let doublings = (1.0 + height / depth).log2().max(1.0);
        let ratio = (doublings / doublings.ceil()).exp2();
        Self { depth, inner: doublings.ceil() as usize, ratio }
    }

    /// The height at the start of an interval. It is a free choice, so an f64 holds it exactly.
    pub fn start(&self, interval: usize) -> f64 {
        let inner = interval.min(self.inner);
        self.depth * (self.ratio.powi(inner as i32) * ((interval - inner) as f64).exp2() - 1.0)
    }

    /// The height in the middle of an interval, and half its width.
    pub fn middle_and_half_width<T: Real>(&self, context: T::Context, interval: usize) -> [T; 2] {
        let [start, end] =
            [interval, interval + 1].map(|at| T::from_real(context, &self.start(at)));
        [end.clone() + &start, end - start].map(|twice| twice.ldexp(-1))
    }

    /// The number of intervals that reach to `height`, and at least all inner ones.
    pub fn covering(&self, height: f64) -> usize {
        (self.inner..).find(|&count| self.start(count) >= height).unwrap_or(self.inner)
    }
}
