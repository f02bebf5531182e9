//! The compact radial coordinate: 1/r = (ξ(2 - ξ))ᵐ, which is the paper's χ for m = 1 and its ξ
//! for m = 2. The horizon is ξ = 1, and infinity is ξ = 0.

use blackstring_precision::{Real, Scalar};

use crate::physics::published::UniformMetric;

/// One radius. It keeps both ξ and v = 1 - ξ, since either can be tiny.
#[derive(Clone, Debug)]
pub(super) struct CompactRadius<T> {
    pub m: i32,
    pub xi: T,
    pub v: T,
}

impl<T: Real> CompactRadius<T> {
    pub fn at_xi(m: i32, xi: T) -> Self {
        Self { m, v: (-xi.clone()).add_int(1), xi }
    }

    pub fn at_v(m: i32, v: T) -> Self {
        Self { m, xi: (-v.clone()).add_int(1), v }
    }

    /// ξ(2 - ξ) = 1 - v².
    fn root(&self) -> T {
        self.v.clone().add_int(1) * &self.xi
    }

    /// √(1/r) in D = 6, and 1/r in D = 5, to the power `n`.
    pub fn root_power(&self, n: i32) -> T {
        self.root().powi(n)
    }

    /// 1/r.
    pub fn inverse(&self) -> T {
        self.root_power(self.m)
    }

    pub fn background(&self) -> UniformMetric<T> {
        // 1 - ρⁿ = (1 - ρ)(1 + ρ + … + ρⁿ⁻¹) does not cancel on the horizon.
        let (root, n) = (self.root(), self.m * self.m);
        let sum = (1..n).fold(root.constant(1), |sum, _| (sum * &root).add_int(1));
        UniformMetric { f: sum * self.v.square(), q: root.powi(n) }
    }

    /// The first and second derivative of v in ln r, off the horizon.
    pub fn v_rates(&self) -> [T; 2] {
        let first = (self.root() / &self.v).div_int(2 * self.m);
        let ratio = self.v.square().recip().add_int(1).div_int(-2 * self.m);
        [first.clone(), first * ratio]
    }

    /// The same for ln ξ.
    pub fn ln_xi_rates(&self) -> [T; 2] {
        let first = self.v.recip().add_int(1).div_int(-2 * self.m);
        [first, (self.v_rates()[0].clone() / self.v.square()).div_int(2 * self.m)]
    }
}

/// A radius with its ln ξ, for the far patches: on the η grid, ξ itself underflows.
pub(super) struct FarRadius<T> {
    pub radius: CompactRadius<T>,
    pub ln_xi: T,
}

impl<T: Real> FarRadius<T> {
    /// For ln r ≥ 0.
    pub fn at_ln_r(m: i32, ln_r: &T) -> Self {
        let ln_root = ln_r.clone().div_int(-m);
        let v = ln_root.exp_m1().abs();
        let v = if v > v.constant(0) { v.sqrt() } else { v };
        let ln_xi = ln_root - v.ln_1p();
        Self { radius: CompactRadius { m, xi: ln_xi.exp(), v }, ln_xi }
    }

    pub fn ln_r(&self) -> T {
        (self.radius.v.ln_1p() + &self.ln_xi).mul_int(-self.radius.m)
    }
}

/// A range of a coordinate, which a grid's [-1, 1] covers from `inner` to `outer`.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct RadialRange<T> {
    pub inner: T,
    pub outer: T,
}

impl<T: Real> RadialRange<T> {
    /// The ranges from each edge to the next, and from the last one to zero.
    pub fn down_to_zero(edges: &[T]) -> Vec<Self> {
        let outer = |i: usize| edges.get(i + 1).cloned().unwrap_or_else(|| edges[i].constant(0));
        (0..edges.len()).map(|i| Self { inner: edges[i].clone(), outer: outer(i) }).collect()
    }

    pub fn at(&self, place: &T) -> T {
        (-place.clone()).add_int(1) / -self.rate() + &self.outer
    }

    pub fn place(&self, coordinate: &T) -> T {
        ((coordinate.clone() - &self.outer) * self.rate()).add_int(1)
    }

    /// The derivative of the place in the coordinate.
    pub fn rate(&self) -> T {
        (self.outer.clone() - &self.inner).recip().mul_int(2)
    }

    /// The derivatives of the place in ln r, if the coordinate is ξ.
    pub fn xi_chart(&self, radius: &CompactRadius<T>) -> [T; 2] {
        radius.v_rates().map(|rate| -rate * self.rate())
    }
}

/// A function and its first two derivatives in ln r, from those in a grid's coordinate.
/// `chart` holds the first and second derivative of that coordinate in ln r.
pub(super) fn in_ln_r<S: Scalar>(chart: [&S; 2], [value, first, second]: [&S; 3]) -> [S; 3] {
    [value.clone(), chart[0].times(first), chart[0].square() * second + chart[1].times(first)]
}

/// X̃, rX'/w and r²X''/w - (κr)²X̃ for X = wX̃ with w = e^{-κr} r⁻ᵖ, from X̃ and its derivatives
/// in ln r. The term that is left out would cancel against Ẍ.
pub(super) fn enveloped<S: Scalar>(kappa_r: &S, p: &S, [value, first, second]: [S; 3]) -> [S; 3] {
    let fall = kappa_r.clone() + p;
    let slope = first.clone() - fall.times(&value);
    let curvature = (fall.clone() + kappa_r).add_int(1) * p * &value;
    [value, slope, second - fall.mul_int(2).add_int(1) * first + curvature]
}
