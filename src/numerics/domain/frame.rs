//! The chain rule from a patch's coordinates to x and y.

use std::borrow::Borrow;

use blackstring_precision::{Dual, Real, Scalar};

use super::shape::{Point, Shape};

/// The derivatives in (ξ₁, ξ₂) that [`Frame`]'s weights multiply, the mixed one last.
pub(crate) const ORDERS: [[usize; 2]; 5] = [[1, 0], [0, 1], [2, 0], [0, 2], [1, 1]];

type Second<T> = Dual<Dual<T, 2>, 2>;

/// How (ξ₁, ξ₂) vary with x and y at a point. Lengths are in units of the point's scale.
#[derive(Clone, Debug)]
pub(crate) struct Frame<T> {
    pub point: Point<T>,
    coordinates: [Second<T>; 2],
}

impl<T: Real> Frame<T> {
    pub fn new(shape: &Shape<T>, point: Point<T>) -> Self {
        let lift = |value: &T, direction| {
            Second::variable(Dual::variable(value.clone(), direction), direction)
        };
        let fixed = |value: &T| Second::fixed(Dual::fixed(value.clone()));
        let varied =
            Point { ln_scale: fixed(&point.ln_scale), x: lift(&point.x, 0), y: lift(&point.y, 1) };
        Self { coordinates: shape.map(fixed).coordinates(&varied), point }
    }

    pub fn coordinate(&self, axis: usize) -> &T {
        &self.coordinates[axis].value.value
    }

    /// The gradient of one coordinate.
    pub fn gradient(&self, axis: usize) -> &[T; 2] {
        &self.coordinates[axis].value.slopes
    }

    /// The weights of ∂/∂x (0) or ∂/∂y (1) on the first two [`ORDERS`].
    pub fn first(&self, direction: usize) -> [T; 2] {
        [0, 1].map(|axis| self.gradient(axis)[direction].clone())
    }

    /// The weights of a second derivative on all [`ORDERS`].
    pub fn second(&self, p: usize, q: usize) -> [T; 5] {
        let bend = |axis: usize| self.coordinates[axis].slopes[p].slopes[q].clone();
        let pair = |i: usize, j: usize| self.gradient(i)[p].times(&self.gradient(j)[q]);
        [bend(0), bend(1), pair(0, 0), pair(1, 1), pair(0, 1) + pair(1, 0)]
    }

    /// The weights of the Laplacian on all [`ORDERS`].
    pub fn laplacian(&self) -> [T; 5] {
        let mut weights = self.second(0, 0);
        weights.iter_mut().zip(self.second(1, 1)).for_each(|(xx, yy)| *xx += yy);
        weights
    }
}

/// Σ weightᵢ · derivativeᵢ, as far as both go.
#[inline]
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
            Shape::Collar { outer: -2.0 },
            Shape::Quad { inner: 0.5, quarter_turn, at_horizon: false, is_even: false },
            Shape::Quad { inner: 0.5, quarter_turn, at_horizon: true, is_even: false },
            Shape::Quad { inner: 0.5, quarter_turn, at_horizon: true, is_even: true },
            Shape::Far { inner: 1.0, outer: 2.0, k: 0.9 },
        ] {
            for place in [[1.0, 1.0], [1.0, -1.0], [0.0, 0.0], [-0.7, 0.4]] {
                let frame = Frame::new(&shape, shape.point([&place[0], &place[1]]));
                let h = 1e-4;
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
