//! The coordinates x and y as an [`Atlas`], for either scheme.

use blackstring_precision::{Bits, Mp, Real, Scalar};

use crate::continuation::{
    Atlas, Fields, Functions, HorizonSpan, Interpolation, Metric, PlanePoint, Vicinity, atlas_bits,
    capped, mirrored,
};
use crate::numerics::spectral::Bases;
use crate::physics::uniform::Uniform;

pub(super) struct StringAtlas<'a, T: Real> {
    metric: Metric<'a, T>,
    uniform: Uniform<T>,
    d: i32,
    length: Mp,
    context: T::Context,
    bits: Bits,
}

impl<'a, T: Real> StringAtlas<'a, T> {
    pub fn new<L: Interpolation>(fields: &'a Fields<T, L>, bases: &Bases<T>) -> Self {
        let (context, d) = (bases.context, fields.d());
        let (metric, bits) = (L::metric(fields, bases), atlas_bits::<T>(context));
        let length = Mp::from_real(bits, &fields.length);
        Self { metric, uniform: Uniform::new(context, d), d, length, context, bits }
    }

    fn wide(&self, value: &T) -> Mp {
        Mp::from_real(self.bits, value)
    }

    fn x_at(&self, ln_r: &Mp) -> Mp {
        let ln_r = ln_r.clone().smaller(capped::<T>(self.context, ln_r.exp()).mul_int(2).ln());
        self.wide(&self.uniform.at_ln_r(T::from_real(self.context, &ln_r)).x)
    }

    fn about(&self, centre: [Mp; 2]) -> Vicinity {
        // The fields vary over a proper distance of about R/d.
        let [_, b, c] = self.at(&centre, Functions::Regular);
        let reach = (c - b).exp().mul_int(3).div_int(2 * self.d);
        Vicinity::new(centre, reach.smaller(self.length.clone().div_int(4)), [Some(0), None])
    }
}

impl<T: Real> Atlas for StringAtlas<'_, T> {
    fn in_plane(&self, [ln_r, y]: &[Mp; 2]) -> PlanePoint {
        let (x, zero) = (self.x_at(ln_r), self.length.constant(0));
        let is_on_horizon = x == zero;
        // That is far below the size of any waist that has modes.
        let x = if is_on_horizon { zero.constant(1).ldexp(-1000) } else { x };
        PlanePoint {
            tangents: [[self.outward_rate(&x), zero.clone()], [zero.clone(), zero.constant(1)]],
            point: [x, y.times(&self.length)],
            is_on_horizon,
            shift: zero.clone(),
            relative_error: zero,
        }
    }

    fn vicinity(&self, [ln_r, y]: &[Mp; 2], _: Functions) -> Vicinity {
        self.about([self.x_at(ln_r), y.times(&self.length)])
    }

    fn horizon(&self) -> HorizonSpan {
        HorizonSpan { end: self.length.clone().div_int(2), pole: None }
    }

    fn on_horizon(&self, y: &Mp) -> Vicinity {
        self.about([y.constant(0), y.clone()])
    }

    fn at(&self, [x, y]: &[Mp; 2], functions: Functions) -> [Mp; 3] {
        let radius = self.uniform.at_x(&T::from_real(self.context, &x.abs()));
        let y = T::from_real(self.context, &mirrored(y, &self.length));
        let [a, b, c] = (self.metric)(&radius.ln_r, &y).map(|field| self.wide(&field));
        match functions {
            Functions::Regular => [a + self.wide(&radius.a), b, c + self.wide(&radius.ln_r)],
            Functions::Reported => [a, b, c],
            Functions::Components => {
                let lapse = (a + self.wide(&radius.a)).exp() * x;
                [-lapse.square(), b.mul_int(2).exp(), (c + self.wide(&radius.ln_r)).exp()]
            }
        }
    }

    /// dx/dr = 1/√f.
    fn outward_rate(&self, x: &Mp) -> Mp {
        let radius = self.uniform.at_x(&T::from_real(self.context, x));
        (self.wide(&radius.a).exp() * x).recip()
    }
}
