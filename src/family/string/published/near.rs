//! The maps of the trapezoid B and the triangle layers C_j.
//!
//! A point is v = 1 - ξ and w = 2 - 4z/L, both zero at the critical point. A grid's first
//! coordinate runs away from that point, and its second from z = L/2 to the horizon or to z = 0.

use blackstring_precision::{Dual, Real, Scalar};

use super::layout::{CORE, Published};
use super::radius::CompactRadius;
use crate::numerics::spectral::{Second, fixed};

/// A patch's map. `height` is 1 - ξ_H.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct NearMap<S> {
    pub height: S,
    kind: MapCase<S>,
}

#[derive(Clone, Debug, PartialEq)]
enum MapCase<S> {
    /// C_J, with 1 - σ = `unit` · sinh(κτ) for τ from 0 to 1.
    Core { unit: S, kappa: S },
    /// The other layers, with 1 - σ from `inner` to `outer`.
    Layer { inner: S, outer: S },
    /// B, which reaches to v = `outer`.
    Trapezoid { outer: S },
}

fn sinh<S: Scalar>(x: &S) -> S {
    let excess = x.exp_m1();
    (excess.clone() / excess.clone().add_int(1) + excess).div_int(2)
}

impl<T: Real> NearMap<T> {
    pub fn all(layout: &Published, context: T::Context) -> Vec<Self> {
        let exact = |edge: f64| T::from_real(context, &edge);
        let height = (-exact(layout.xi_h)).add_int(1);
        let edge = |patch: usize| height.clone().ldexp(-i32::from(layout.layers[patch].halvings));
        let kappa = exact(layout.kappa);
        let core = MapCase::Core { unit: edge(CORE) / sinh(&kappa), kappa };
        let layers =
            (1..layout.layers.len()).map(|j| MapCase::Layer { inner: edge(j - 1), outer: edge(j) });
        let trapezoid = MapCase::Trapezoid { outer: (-exact(layout.far[0].xi)).add_int(1) };
        let kinds = [core].into_iter().chain(layers).chain([trapezoid]);
        kinds.map(|kind| Self { height: height.clone(), kind }).collect()
    }

    /// Whether it touches the horizon, as all but the trapezoid do.
    pub fn is_layer(&self) -> bool {
        !matches!(self.kind, MapCase::Trapezoid { .. })
    }

    /// Whether a point is in C_J and within an eighth of the waist's size of the critical point.
    pub fn is_deep_inside_waist(&self, point: &[T; 2]) -> bool {
        matches!(&self.kind, MapCase::Core { unit, .. } if self.distance(point).mul_int(8) < *unit)
    }
}

impl<S: Scalar> NearMap<S> {
    fn map<U>(&self, lift: impl Fn(&S) -> U) -> NearMap<U> {
        let kind = match &self.kind {
            MapCase::Core { unit, kappa } => MapCase::Core { unit: lift(unit), kappa: lift(kappa) },
            MapCase::Layer { inner, outer } => {
                MapCase::Layer { inner: lift(inner), outer: lift(outer) }
            }
            MapCase::Trapezoid { outer } => MapCase::Trapezoid { outer: lift(outer) },
        };
        NearMap { height: lift(&self.height), kind }
    }

    /// 1 - σ at a point.
    pub fn distance(&self, [v, w]: &[S; 2]) -> S {
        (self.height.times(w) + v).div_int(2)
    }

    /// v and w at a grid's place.
    pub fn point(&self, [along, phi]: [&S; 2]) -> [S; 2] {
        let share = along.clone().add_int(1).div_int(2);
        let between = |inner: &S, outer: &S| (outer.clone() - inner) * &share + inner;
        let (before, after) = (phi.clone().add_int(1), (-phi.clone()).add_int(1));
        let distance = match &self.kind {
            MapCase::Core { unit, kappa } => sinh(&kappa.times(&share)) * unit,
            MapCase::Layer { inner, outer } => between(inner, outer),
            MapCase::Trapezoid { outer } => {
                return [between(&(after * &self.height), outer), before];
            }
        };
        [after * &distance, before * distance / &self.height]
    }

    /// The inverse of [`NearMap::point`], except at the critical point: the paper's ζ, σ, σ̄ and φ,
    /// scaled to [-1, 1].
    pub fn place(&self, point: &[S; 2]) -> [S; 2] {
        let ([v, w], distance) = (point, self.distance(point));
        let share = |of: &S, inner: &S, outer: &S| (of.clone() - inner) / (outer.clone() - inner);
        let phi = || (-v.clone() / &distance).add_int(1);
        let (share, across) = match &self.kind {
            MapCase::Core { unit, kappa } => ((distance.clone() / unit).asinh() / kappa, phi()),
            MapCase::Layer { inner, outer } => (share(&distance, inner, outer), phi()),
            MapCase::Trapezoid { outer } => {
                let hypotenuse = (-w.clone()).add_int(2) * &self.height;
                (share(v, &hypotenuse, outer), w.clone().add_int(-1))
            }
        };
        [share.mul_int(2).add_int(-1), across]
    }
}

/// The chain rule from a grid's coordinates to v (direction 0) and w (direction 1) at one point.
pub(super) struct NearFrame<T> {
    pub point: [T; 2],
    place: [Second<T>; 2],
}

impl<T: Real> NearFrame<T> {
    pub fn new(shape: &NearMap<T>, point: [T; 2]) -> Self {
        let varied = [0, 1].map(|i| Second::variable(Dual::variable(point[i].clone(), i), i));
        Self { place: shape.map(fixed).place(&varied), point }
    }

    /// The weights of a first derivative on the first two of [`crate::numerics::domain::ORDERS`].
    pub fn first(&self, direction: usize) -> [T; 2] {
        self.place.each_ref().map(|place| place.value.slopes[direction].clone())
    }

    /// The weights of a second derivative on all of them.
    pub fn second(&self, p: usize, q: usize) -> [T; 5] {
        let [along, across] = self.place.each_ref().map(|place| place.slopes[p].slopes[q].clone());
        let (p, q) = (self.first(p), self.first(q));
        let pair = |i: usize, j: usize| p[i].times(&q[j]);
        [along, across, pair(0, 0), pair(1, 1), pair(0, 1) + pair(1, 0)]
    }
}

/// The weights of r∂r, r∂z, r²∂r², r²∂r∂z and r²∂z² on a patch's own derivatives.
pub(super) struct Weights<T> {
    pub r: [T; 2],
    pub z: [T; 2],
    pub rr: [T; 5],
    pub rz: [T; 5],
    pub zz: [T; 5],
}

impl<T: Real> Weights<T> {
    pub fn new(frame: &NearFrame<T>, radius: &CompactRadius<T>, length: &T) -> Self {
        let [of_v, v_second] = radius.v_rates();
        let of_w = (radius.inverse() * length).recip().mul_int(-4);
        let second = |p, q, factor: T| frame.second(p, q).map(|weight| weight * &factor);
        let mut rr = second(0, 0, of_v.square());
        for (sum, weight) in rr.iter_mut().zip(frame.first(0)) {
            *sum += (v_second.clone() - &of_v) * weight;
        }
        Self {
            r: frame.first(0).map(|weight| weight * &of_v),
            z: frame.first(1).map(|weight| weight * &of_w),
            rr,
            rz: second(0, 1, of_v * &of_w),
            zz: second(1, 1, of_w.square()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::resolution::expected;
    use super::*;

    #[test]
    fn every_map_inverts_and_has_the_derivatives_of_finite_differences() {
        for shape in NearMap::<f64>::all(&expected(6, 2.0, 4.0), ()) {
            for place in [[1.0, 1.0], [1.0, -1.0], [0.0, 0.0], [-0.7, 0.4]] {
                let [v, w] = shape.point([&place[0], &place[1]]);
                let (frame, h) = (NearFrame::new(&shape, [v, w]), 1e-4 * shape.distance(&[v, w]));
                for (axis, expected) in place.into_iter().enumerate() {
                    let at = |dv: f64, dw: f64| shape.place(&[v + h * dv, w + h * dw])[axis];
                    assert!((at(0.0, 0.0) - expected).abs() < 1e-12, "{shape:?}");
                    let slope = (at(1.0, 0.0) - at(-1.0, 0.0)) / 2.0;
                    assert!((h * frame.first(0)[axis] - slope).abs() < 1e-10, "{shape:?}");
                    let twist = at(1.0, 1.0) - at(1.0, -1.0) - at(-1.0, 1.0) + at(-1.0, -1.0);
                    assert!((h * h * frame.second(0, 1)[axis] - twist / 4.0).abs() < 1e-13);
                }
            }
        }
    }
}
