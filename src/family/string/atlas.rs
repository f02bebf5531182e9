//! The coordinates x and y as an [`Atlas`], for either scheme.

use blackstring_precision::{Bits, Mp, Real, Scalar};

use crate::continuation::{
    Atlas, Fields, Functions, HorizonSpan, Interpolation, Metric, Vicinity, atlas_bits, capped,
    mirrored,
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

    fn about(&self, centre: [Mp; 2]) -> Vicinity {
        // The fields vary over a proper distance of about R/d.
        let [_, b, c] = self.at(&centre, Functions::Regular);
        let reach = (c - b).exp().mul_int(3).div_int(2 * self.d);
        Vicinity::new(centre, reach.smaller(self.length.clone().div_int(4)), [Some(0), None])
    }
}

impl<T: Real> Atlas for StringAtlas<'_, T> {
    fn vicinity(&self, [ln_r, y]: &[Mp; 2], _: Functions) -> Vicinity {
        let ln_r = ln_r.clone().smaller(capped::<T>(self.context, ln_r.exp()).mul_int(2).ln());
        let x = self.uniform.at_ln_r(T::from_real(self.context, &ln_r)).x;
        self.about([self.wide(&x), y.times(&self.length)])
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
