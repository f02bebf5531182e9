//! The solution that is perturbed, in a number type and with its layout forgotten.

use blackstring_precision::{Mp, Real};

use crate::continuation::Fields;
use crate::family::plane::{Background, Region, SmoothMetric, Wall};
use crate::numerics::domain::{Point, Shape};
use crate::numerics::spectral::Bases;
use crate::physics::lichnerowicz::Site;

pub(super) struct Geometry<'a, T> {
    pub d: i32,
    pub length: T,
    pub wall: Wall,
    /// The patch about the origin, and its shape. A collar has its true width.
    pub innermost: (Region, Shape<T>),
    pub metric: SmoothMetric<'a, T>,
    /// The surface gravity.
    pub kappa: T,
}

/// A solution's fields, and its temperature as a ratio.
pub(crate) type Perturbed<'a, L> = (&'a Fields<Mp, L>, &'a Mp);

pub(super) fn with_geometry<T: Real, L: Background, R>(
    (fields, temperature): Perturbed<'_, L>,
    context: T::Context,
    work: impl FnOnce(&Geometry<'_, T>) -> R,
) -> R {
    let fields = fields.convert::<T>(context);
    work(&Geometry {
        d: fields.d(),
        length: fields.length.clone(),
        wall: fields.layout.wall(),
        innermost: (fields.layout.plane().patches[0].region, L::innermost(&fields)),
        metric: L::background(&fields, &Bases::new(context)),
        kappa: T::from_real(context, temperature).mul_int(fields.d() - 1).div_int(2),
    })
}

impl<T: Real> Geometry<'_, T> {
    pub fn shape(&self, region: Region) -> Shape<T> {
        if region == self.innermost.0 {
            self.innermost.1.clone()
        } else {
            region.shape(&self.length)
        }
    }

    pub fn site(&self, point: &Point<T>) -> Site<T> {
        Site::new(self.d, &self.kappa, &point.ln_scale, &(self.metric)(point))
    }

    /// ln R in the middle of a patch.
    pub fn ln_radius(&self, region: Region) -> f64 {
        let middle = self.length.constant(0);
        (self.metric)(&self.shape(region).point([&middle, &middle]))[2].value.value.to_f64()
    }
}
