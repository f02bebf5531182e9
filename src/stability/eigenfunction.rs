//! A mode as series on the patches, and its gauge condition off their nodes.

use blackstring_precision::{Matrix, Real};

use super::background::Geometry;
use super::basis::Basis;
use super::kind::ModeKind;
use crate::family::plane::{Plane, Region};
use crate::numerics::solver::largest;
use crate::numerics::spectral::{fixed, sum_near};
use crate::run::Spread;

/// In hundredths, the ξ₁ and ξ₂ at which the gauge is checked. They are on no grid.
const CHECKED: [i32; 3] = [-63, 7, 71];

/// One eigenfunction on a plane.
#[derive(Clone)]
pub(super) struct Eigenfunction<T> {
    /// For each patch, the series of its unknowns, of which the largest anywhere is about 1.
    pub series: Vec<Vec<Matrix<T>>>,
    /// The logarithm of what each patch's unknowns are multiplied by.
    pub ln_scales: Vec<f64>,
    /// What stands for the eigenvalue.
    pub unknown: T,
}

impl<T: Real> Eigenfunction<T> {
    pub fn convert<U: Real>(&self, context: U::Context) -> Eigenfunction<U> {
        let convert = |value: &T| U::from_real(context, value);
        let of_patch =
            |all: &Vec<Matrix<T>>| all.iter().map(|series| series.view().map(convert)).collect();
        let (series, ln_scales) =
            (self.series.iter().map(of_patch).collect(), self.ln_scales.clone());
        Eigenfunction { series, ln_scales, unknown: convert(&self.unknown) }
    }

    /// The largest e^b ∇·h within the quads, in the units of the unknowns. No row asks for it to vanish.
    pub fn gauge(&self, (kind, plane): (ModeKind, &Plane), geometry: &Geometry<'_, T>) -> T {
        let context = self.unknown.context();
        let m = if kind == ModeKind::Growing { self.unknown.clone() } else { T::int(context, 0) };
        let of_patch = |(region, series): (Region, &Vec<Matrix<T>>)| {
            let (shape, mut sizes) = (geometry.shape(region), Vec::new());
            for place in CHECKED.into_iter().flat_map(|first| CHECKED.map(|second| [first, second]))
            {
                let point = shape.point(place.map(|xi| T::ratio(context, xi, 100)).each_ref());
                let (site, place) =
                    (geometry.site(&point), shape.map(fixed).coordinates(&point.varied()));
                let basis = Basis::new(&shape, geometry, kind, &point);
                let mut divergence = vec![m.constant(0); 3 * basis.halves.len()];
                for (images, series) in basis.images(&site).zip(series) {
                    let f = sum_near(series, &place).value;
                    let factors = [&f.slopes[0], &f.slopes[1], &f.value, &f.value.times(&m)];
                    for (term, factor) in factors.into_iter().enumerate() {
                        let all = images.iter().flat_map(|image| &image.divergence[term]);
                        divergence
                            .iter_mut()
                            .zip(all)
                            .for_each(|(sum, by)| *sum += by.times(factor));
                    }
                }
                // Its terms have poles of up to the third order on the horizon, and of the first on the axis.
                let weight =
                    basis.distance.powi(if basis.halves[0].damping.is_some() { 3 } else { 1 });
                sizes.extend(divergence.into_iter().map(|size| size * &weight));
            }
            largest(context, sizes).div_int(geometry.d * geometry.d)
        };
        let inner =
            plane.regions().zip(&self.series).filter(|(of, _)| !matches!(of, Region::Far { .. }));
        largest(context, inner.spread(of_patch))
    }
}
