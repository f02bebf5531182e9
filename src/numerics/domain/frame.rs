//! The chain rule from a patch's coordinates to x and y.

use std::borrow::Borrow;

use blackstring_precision::{Dual, Matrix, Real, Scalar};

use super::component::{Component, Parity};
use super::shape::{Point, Shape};
use crate::numerics::spectral::{Second, fixed, sum_near};

/// The derivatives in (ξ₁, ξ₂) that [`Frame`]'s weights multiply, the mixed one last.
pub(crate) const ORDERS: [[usize; 2]; 5] = [[1, 0], [0, 1], [2, 0], [0, 2], [1, 1]];

/// How (ξ₁, ξ₂) vary with x and y at a point. Lengths are in units of the point's scale.
#[derive(Clone, Debug)]
pub(crate) struct Frame<T> {
    pub point: Point<T>,
    coordinates: [CoordinateJet<T>; 2],
}

#[derive(Clone, Debug)]
struct CoordinateJet<T> {
    value: T,
    gradient: [T; 2],
    /// In xx, xy and yy.
    hessian: [T; 3],
}

impl<T> CoordinateJet<T> {
    fn derivatives(&mut self) -> impl Iterator<Item = &mut T> {
        self.gradient.iter_mut().chain(&mut self.hessian)
    }
}

/// The frames on a line of constant ξ₂. In most shapes they are linear in ξ₁, so two give them all.
pub(super) struct Ray<T> {
    /// At ξ₁ = 0.
    middle: Frame<T>,
    /// The changes from there to ξ₁ = 1.
    ln_growth: T,
    change: CoordinateJet<T>,
}

impl<T: Real> Ray<T> {
    pub fn new(shape: &Shape<T>, second: &T) -> Self {
        let at = |first| Frame::new(shape, shape.point([&second.constant(first), second]));
        let (mut middle, Frame { point, coordinates: [mut change, _] }) = (at(0), at(1));
        change
            .derivatives()
            .zip(middle.coordinates[0].derivatives())
            .for_each(|(to, from)| *to -= &*from);
        Self { ln_growth: point.ln_scale - &middle.point.ln_scale, middle, change }
    }

    pub fn frame(&self, shape: &Shape<T>, first: &T) -> Frame<T> {
        let (mut frame, ln_ratio) = (self.middle.clone(), self.ln_growth.times(first));
        let [radial, angular] = &mut frame.coordinates;
        match shape {
            Shape::Core { .. } | Shape::Collar { .. } => {
                return Frame::new(shape, shape.point([first, &angular.value]));
            }
            Shape::Shell { .. } => {}
            Shape::Quad { .. } => {
                let changes = self.change.gradient.iter().chain(&self.change.hessian);
                radial
                    .derivatives()
                    .zip(changes)
                    .for_each(|(own, change)| *own += change.times(first));
            }
            // ξ₂ goes by the true y, so only the unit of length changes.
            Shape::Far { .. } => {
                let ratio = ln_ratio.exp();
                frame.point.y /= &ratio;
                angular.derivatives().for_each(|own| *own *= &ratio);
                angular.hessian.iter_mut().for_each(|own| *own *= &ratio);
            }
        }
        radial.value = first.clone();
        frame.point.ln_scale += ln_ratio;
        frame
    }
}

impl<T: Real> Point<T> {
    /// With x and y as the variables of derivatives, in units of the point's scale.
    pub fn varied(&self) -> Point<Second<T>> {
        let [x, y] = [(&self.x, 0), (&self.y, 1)]
            .map(|(value, along)| Second::variable(Dual::variable(value.clone(), along), along));
        Point { ln_scale: fixed(&self.ln_scale), x, y }
    }
}

impl<T: Real> Shape<T> {
    /// [`Shape::odd_factor`], with its derivatives.
    pub fn factor_near(&self, component: &Component, point: &Point<T>) -> Option<Second<T>> {
        let is_odd = component.parity.contains(&Parity::Odd);
        is_odd.then(|| self.map(fixed).odd_factor(component.parity, &point.varied()))?
    }

    /// A component with its first two derivatives, from its `series` on this shape.
    pub fn component_near(
        &self,
        of: &Component,
        series: &Matrix<T>,
        point: &Point<T>,
    ) -> Second<T> {
        let even = sum_near(series, &self.map(fixed).coordinates(&point.varied()));
        self.factor_near(of, point).into_iter().fold(even, |even, factor| even * factor)
    }
}

impl<T: Real> Frame<T> {
    pub fn new(shape: &Shape<T>, point: Point<T>) -> Self {
        let unpack = |Dual { value, slopes: [along_x, along_y] }: Second<T>| {
            let ([xx, xy], [_, yy]) = (along_x.slopes, along_y.slopes);
            CoordinateJet { value: value.value, gradient: value.slopes, hessian: [xx, xy, yy] }
        };
        Self { coordinates: shape.map(fixed).coordinates(&point.varied()).map(unpack), point }
    }

    pub fn coordinate(&self, axis: usize) -> &T {
        &self.coordinates[axis].value
    }

    /// The gradient of one coordinate.
    pub fn gradient(&self, axis: usize) -> &[T; 2] {
        &self.coordinates[axis].gradient
    }

    /// The weights of ∂/∂x (0) or ∂/∂y (1) on the first two [`ORDERS`].
    pub fn first(&self, direction: usize) -> [T; 2] {
        [0, 1].map(|axis| self.gradient(axis)[direction].clone())
    }

    /// The weights of a second derivative on all [`ORDERS`].
    pub fn second(&self, p: usize, q: usize) -> [T; 5] {
        let hessian = |axis: usize| self.coordinates[axis].hessian[p + q].clone();
        let pair = |i: usize, j: usize| self.gradient(i)[p].times(&self.gradient(j)[q]);
        [hessian(0), hessian(1), pair(0, 0), pair(1, 1), pair(0, 1) + pair(1, 0)]
    }

    /// The weights of the Laplacian on all [`ORDERS`].
    pub fn laplacian(&self) -> [T; 5] {
        let mut weights = self.second(0, 0);
        weights.iter_mut().zip(self.second(1, 1)).for_each(|(xx, yy)| *xx += yy);
        weights
    }
}

/// Σ weightᵢ · derivativeᵢ, as far as both go.
#[inline(always)]
pub(crate) fn combine<S: Scalar>(weights: &[impl Borrow<S>], derivatives: &[impl Borrow<S>]) -> S {
    let term = |i: usize| weights[i].borrow().times(derivatives[i].borrow());
    (1..weights.len().min(derivatives.len())).fold(term(0), |sum, i| sum + term(i))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_map_inverts_and_has_the_derivatives_of_finite_differences() {
        let quarter_turn = std::f64::consts::FRAC_PI_2;
        for shape in [
            Shape::Core { outer: -300.0 },
            Shape::Shell { inner: -4.0, outer: -1.5 },
            Shape::Collar { outer: -2.0, width: 0.8 },
            Shape::Quad { inner: 0.5, quarter_turn, at_horizon: false, is_even: false },
            Shape::Quad { inner: 0.5, quarter_turn, at_horizon: true, is_even: false },
            Shape::Quad { inner: 0.5, quarter_turn, at_horizon: true, is_even: true },
            Shape::Far { inner: 1.0, outer: 2.0, k: 0.9 },
        ] {
            for place in [[1.0, 1.0], [1.0, -1.0], [0.0, 0.0], [-0.7, 0.4]] {
                let frame = Frame::new(&shape, shape.point([&place[0], &place[1]]));
                let (on_ray, h) = (Ray::new(&shape, &place[1]).frame(&shape, &place[0]), 1e-4);
                let [direct, on_ray] = [&frame, &on_ray].map(|frame| {
                    let Point { ln_scale, x, y } = frame.point;
                    let seconds = [(0, 0), (0, 1), (1, 1)].map(|(p, q)| frame.second(p, q));
                    [&[ln_scale, x, y][..], &frame.first(0), &frame.first(1), &seconds.concat()]
                        .concat()
                });
                assert!(direct.iter().zip(on_ray).all(|(x, y)| (x - y).abs() < 1e-12), "{shape:?}");
                for (axis, expected) in place.into_iter().enumerate() {
                    let at = |dx: f64, dy: f64| {
                        let Point { ln_scale, x, y } = frame.point;
                        shape.coordinates(&Point { ln_scale, x: x + dx, y: y + dy })[axis]
                    };
                    assert!((frame.coordinate(axis) - expected).abs() < 1e-12, "{shape:?}");
                    let slope = (at(0.0, h) - at(0.0, -h)) / (2.0 * h);
                    assert!((frame.first(1)[axis] - slope).abs() < 1e-5, "{shape:?}");
                    let ring = at(h, 0.0) + at(-h, 0.0) + at(0.0, h) + at(0.0, -h);
                    let laplacian = (ring - 4.0 * at(0.0, 0.0)) / (h * h);
                    assert!((frame.laplacian()[axis] - laplacian).abs() < 1e-4, "{shape:?}");
                }
            }
        }
    }
}
