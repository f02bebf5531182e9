//! The patches of a string, their resolution, and the fields on them.

use std::f64::consts::TAU;

use blackstring_precision::Real;
use serde::{Deserialize, Serialize};

use crate::accuracy::Level;
use crate::continuation::{
    Atlas, Fields, Grid, Interpolation, Layout, Metric, Refinement, Resolution,
};
use crate::error::Result;
use crate::family::plane::{
    self, Background, Evaluator, METRIC, OnPlane, Plane, Region, ResolutionModel, interpolate,
};
use crate::family::string::atlas::StringAtlas;
use crate::family::string::family::Strings;
use crate::numerics::domain::Point;
use crate::numerics::spectral::Bases;
use crate::physics::double_cone::sigma;
use crate::physics::uniform::{Uniform, bifurcation_loss, rough_wavenumber};
use crate::run::{Scheme, Spread, footprint};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Polar(Plane);

/// Beside the uniform string, rounding moves a solution along the branch by this over b₀, times
/// what it does to the tension. Fitted to f64 against finer runs, for b₀ from 1e-5 to 0.1.
const SINGULAR_B0: f64 = 3.0;

/// From about this b₀ on, the tension is as small as at the merger point.
const PINCHED_B0: f64 = 1.8;

/// The last dimension with no nodes on the horizon. Past it that saves few points, and by D = 15 it
/// magnifies rounding a thousand times.
const EVEN_HORIZON: u32 = 7;

impl Polar {
    /// -ln(4w/L) at the edge of the core, whose radius is (L/10) √(3/(D-2)) exp(-b₀/σ).
    pub(super) fn depth(dim: u32, b0: f64) -> f64 {
        (2.5 * (f64::from(dim - 2) / 3.0).sqrt()).ln() + b0 / sigma(dim)
    }

    /// A layout for a solution that is yet to be found.
    pub(super) fn expected(dim: u32, length: f64, b0: f64, digits: f64) -> Self {
        let (to, shells) = Region::shells(dim, Self::depth(dim, b0));
        let horizon = if dim <= EVEN_HORIZON {
            Region::EvenQuad { at_wall: true }
        } else {
            Region::HorizonQuad
        };
        let quads = [Region::EvenQuad { at_wall: false }, horizon];
        let inner = [&[Region::Core { to }], &shells[..], &quads];
        Self(model(dim, length, b0).expected(inner.concat(), digits))
    }
}

fn model(dim: u32, length: f64, b0: f64) -> ResolutionModel {
    ResolutionModel { dim, length, growth: bifurcation_loss(b0), pinched: b0 / PINCHED_B0 }
}

/// The series that interpolate a, b and c on `layout`.
pub(super) fn sample<T: Real>(
    (dim, length): (u32, T),
    layout: Polar,
    bases: &Bases<T>,
    fields: impl Fn(&Point<T>) -> [T; 3] + Sync,
) -> Fields<T, Polar> {
    let specs = layout.plane().patches.iter();
    let series =
        specs.spread(|spec| interpolate(spec, &length, bases, &fields)).flatten().collect();
    Fields { dim, series, length, layout }
}

impl OnPlane for Polar {
    fn plane(&self) -> &Plane {
        &self.0
    }
}

impl Background for Polar {}

impl Layout for Polar {
    type Family = Strings;
    const SCHEME: Scheme = Scheme::Polar;

    fn grids(&self) -> Vec<Grid> {
        self.0.grids()
    }

    fn validate(&self, _: u32) -> std::result::Result<(), &'static str> {
        match self.0.regions().next() {
            Some(Region::Core { .. }) => self.0.validate(),
            _ => Err("its patches do not fit together"),
        }
    }
}

impl Resolution for Polar {
    fn refined<T: Real>(fields: &Fields<T, Self>, refinement: &Refinement) -> Result<Self> {
        let model = model(fields.dim, fields.length.to_f64(), refinement.position);
        Ok(Self(model.refined(&fields.layout.0, &fields.series, refinement)))
    }

    fn forecast(dim: u32, b0: f64, digits: f64) -> Self {
        let expected = Self::expected(dim, TAU / rough_wavenumber(dim), b0, digits);
        Self(plane::forecast(expected.0, dim))
    }

    fn memory(&self, level: &Level) -> u64 {
        footprint(plane::grid_bytes(&self.0, METRIC.len(), level, |_| false))
    }

    fn amplification(dim: u32, b0: f64) -> f64 {
        let singular =
            if b0 > 0.0 { plane::tension_loss(dim) + (SINGULAR_B0 / b0).log10() } else { 0.0 };
        bifurcation_loss(b0).max(singular).max(plane::charge_loss(dim, b0 / PINCHED_B0))
    }

    fn rounding_loss(dim: u32, b0: f64, digits: f64) -> f64 {
        plane::rounding_loss(b0 / sigma(dim), digits)
    }
}

impl Interpolation for Polar {
    fn resample<T: Real>(&self, fields: &Fields<T, Self>, bases: &Bases<T>) -> Fields<T, Self> {
        plane::resample(self, fields, bases)
    }

    fn residue<T: Real>(coarse: &Fields<T, Self>, fine: &Fields<T, Self>, bases: &Bases<T>) -> T {
        plane::residue(coarse, fine, bases)
    }

    fn jump<T: Real>(fields: &Fields<T, Self>) -> T {
        plane::jump(fields, None)
    }

    fn atlas<'a, T: Real>(fields: &'a Fields<T, Self>, bases: &Bases<T>) -> Box<dyn Atlas + 'a> {
        Box::new(StringAtlas::new(fields, bases))
    }

    /// The paper's A, B and C, at ln r.
    fn metric<'a, T: Real>(fields: &'a Fields<T, Self>, bases: &Bases<T>) -> Metric<'a, T> {
        let (evaluator, uniform) =
            (Evaluator::new(fields, bases), Uniform::new(bases.context, fields.d()));
        Box::new(move |ln_r, y| {
            let radius = uniform.at_ln_r(ln_r.clone());
            let scale = radius.x.clone().larger(y.clone());
            let point = if scale > y.constant(0) {
                Point { ln_scale: scale.ln(), x: radius.x / &scale, y: y.clone() / scale }
            } else {
                // The waist itself, as a point so deep in the core that rounding cannot tell.
                Point { ln_scale: y.constant(-100_000), x: y.constant(0), y: y.constant(1) }
            };
            let [a, b, c] = evaluator.at(&point);
            [a - radius.a, b, c - radius.ln_r]
        })
    }
}
