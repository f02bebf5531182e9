//! The dimension of the sphere, which is only a coefficient and so need not be whole.

use blackstring_precision::Scalar;

/// d = D - 3: an `i32`, whose arithmetic is the cheapest, or a reference to any scalar.
pub(crate) trait Dimension<S>: Copy {
    /// (d + `offset`) · `value`.
    fn scale(self, offset: i32, value: S) -> S;
    /// `value` / (d + `offset`).
    fn divide(self, offset: i32, value: S) -> S;
    /// d(d-1)/2 · `value`.
    fn pairs(self, value: S) -> S;
    /// d + `value`.
    fn plus(self, value: S) -> S;
}

impl<S: Scalar> Dimension<S> for i32 {
    #[inline]
    fn scale(self, offset: i32, value: S) -> S {
        value.mul_int(self + offset)
    }

    #[inline]
    fn divide(self, offset: i32, value: S) -> S {
        value.div_int(self + offset)
    }

    #[inline]
    fn pairs(self, value: S) -> S {
        value.mul_int(self * (self - 1) / 2)
    }

    #[inline]
    fn plus(self, value: S) -> S {
        value.add_int(self)
    }
}

impl<S: Scalar> Dimension<S> for &S {
    fn scale(self, offset: i32, value: S) -> S {
        value * self.clone().add_int(offset)
    }

    fn divide(self, offset: i32, value: S) -> S {
        value / self.clone().add_int(offset)
    }

    fn pairs(self, value: S) -> S {
        value * (self.clone().add_int(-1) * self).div_int(2)
    }

    fn plus(self, value: S) -> S {
        value + self
    }
}
