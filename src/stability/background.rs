//! The solution that is perturbed, in a number type and with its layout forgotten.

use blackstring_precision::{Mp, Real, Scalar};

use super::sector::Sector;
use crate::continuation::Fields;
use crate::family::plane::{Background, Region, SmoothMetric, Wall};
use crate::numerics::domain::{Parity, Point, Shape};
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
    /// Those of the [`Sector`].
    pub halves: &'static [Parity],
    pub q: T,
}

/// A solution, and the sector in which it is perturbed.
pub(crate) struct Perturbed<L> {
    pub fields: Fields<Mp, L>,
    /// A bound on their error.
    pub field_error: Mp,
    /// As a ratio to the uniform string's.
    pub temperature: Mp,
    /// That of a string.
    pub lambda: Option<f64>,
    pub sector: Sector,
}

impl<L: Background> Perturbed<L> {
    /// The surface gravity.
    pub(super) fn kappa(&self) -> Mp {
        self.temperature.clone().mul_int(self.fields.d() - 1).div_int(2)
    }
}

pub(super) fn with_geometry<T: Real, L: Background, R>(
    background: &Perturbed<L>,
    context: T::Context,
    work: impl FnOnce(&Geometry<'_, T>) -> R,
) -> R {
    let fields = background.fields.convert::<T>(context);
    work(&Geometry {
        d: fields.d(),
        length: fields.length.clone(),
        wall: fields.layout.wall(),
        innermost: (fields.layout.plane().patches[0].region, L::innermost(&fields)),
        metric: L::background(&fields, &Bases::new(context)),
        kappa: T::from_real(context, &background.kappa()),
        halves: background.sector.halves(),
        q: background.sector.wavenumber(&fields.length),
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
