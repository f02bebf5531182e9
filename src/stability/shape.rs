//! A mode off its nodes: its gauge condition, and its components on a polar grid.

use std::f64::consts::FRAC_PI_2;

use blackstring_precision::{Matrix, Real};

use super::background::Geometry;
use super::basis::Adapted;
use super::kind::ModeKind;
use crate::family::plane::{Plane, Region};
use crate::numerics::domain::{Point, Shape};
use crate::numerics::solver::largest;
use crate::numerics::spectral::{fixed, sum_at, sum_near};
use crate::physics::lichnerowicz::{SPHERE, Tensor, sum, tensor};
use crate::run::Spread;

/// The names of the components of a [`Tensor`].
#[cfg(feature = "plot")]
pub(crate) const COMPONENTS: [&str; 7] = ["P", "S_xx", "S_xy", "S_yy", "V_x", "V_y", "Q"];
/// The radii of a shape, and its angles.
pub(crate) const SAMPLES: usize = 48;
/// The relative error of a shape that is summed in f64, at places that are written with 15 digits.
const ROUNDING: f64 = 1e-10;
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
                let adapted = Adapted::new(&shape, geometry.wall, &point);
                let mut divergence = [0; 3].map(|zero| m.constant(zero));
                for (column, series) in adapted.columns(geometry.d, kind).iter().zip(series) {
                    let f = sum_near(series, &place).value;
                    let factors = [&f.slopes[0], &f.slopes[1], &f.value, &f.value.times(&m)];
                    for (term, factor) in site.image(column).divergence.iter().zip(factors) {
                        divergence
                            .iter_mut()
                            .zip(term)
                            .for_each(|(sum, by)| *sum += by.times(factor));
                    }
                }
                // Its terms have poles of up to the third order on the horizon, and of the first on the axis.
                let zeta = adapted.zeta.value.value.smaller(m.constant(1));
                let weight = zeta.powi(if kind == ModeKind::Growing && adapted.is_on_horizon {
                    3
                } else {
                    1
                });
                sizes.extend(divergence.map(|size| size * &weight));
            }
            largest(context, sizes).div_int(geometry.d * geometry.d)
        };
        let inner =
            plane.regions().zip(&self.series).filter(|(of, _)| !matches!(of, Region::Far { .. }));
        largest(context, inner.spread(of_patch))
    }
}

/// A mode at one place.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "plot"), expect(dead_code, reason = "only figures read it"))]
pub(crate) struct Sample {
    /// x and y.
    pub place: [f64; 2],
    /// e^α and e^γ.
    pub metric: [f64; 2],
    /// h over e^{mα}, and a bound on the error of any component.
    pub h: Tensor<f64>,
    pub error: f64,
    /// What h is multiplied by to be of order 1 at every depth.
    pub weight: f64,
}

/// A mode on a grid that is even in ln w and in the angle. Places past y = L/2 are empty.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "plot"), expect(dead_code, reason = "only figures read it"))]
pub(crate) struct ModeShape {
    /// ln w at the two ends.
    pub range: [f64; 2],
    /// Row by row of one angle, from y = 0 to x = 0.
    pub samples: Vec<Option<Sample>>,
}

impl ModeShape {
    /// From a coarser and a finer solution. The largest weighted Q is 1.
    pub(super) fn new(
        kind: ModeKind,
        both: [(&Plane, &Eigenfunction<f64>); 2],
        geometry: &Geometry<'_, f64>,
    ) -> Self {
        let (length, m) =
            (geometry.length, if kind == ModeKind::Growing { both[1].1.unknown } else { 0.0 });
        let inner = match geometry.innermost.1 {
            Shape::Collar { outer, width } => outer - width,
            Shape::Core { outer } => outer - 2.0,
            _ => 0.0,
        };
        let range = [inner, length.ln()];
        let sample = |index: usize| {
            let [radial, angular] =
                [index % SAMPLES, index / SAMPLES].map(|at| (at as f64 + 0.5) / SAMPLES as f64);
            let (y, x) = (angular * FRAC_PI_2).sin_cos();
            let point = Point { ln_scale: range[0] + radial * (range[1] - range[0]), x, y };
            let place = point.unscaled();
            let [coarse, fine] = both.map(|(plane, mode)| {
                let patch =
                    plane.patch_at(&point, length, 0).filter(|_| place[1] < length / 2.0)?;
                let shape = geometry.shape(plane.patches[patch].region);
                let f = sum_at(&mode.series[patch], &shape.coordinates(&point));
                let columns = Adapted::new(&shape, geometry.wall, &point).columns(geometry.d, kind);
                let columns: Vec<_> =
                    columns.iter().map(|of| tensor(|at| of[at].value.value)).collect();
                let h = sum(&Vec::from_iter(f.iter().zip(&columns)));
                Some(h.map(|part| part * mode.ln_scales[patch].exp()))
            });
            let (coarse, h) = (coarse?, fine?);
            let [alpha, _, gamma] = (geometry.metric)(&point).map(|field| field.value.value);
            let depth =
                (geometry.metric)(&Point { x: 0.8, y: 0.6, ..point })[2].value.value.min(0.0);
            let weight = (depth * (f64::from(geometry.d + 1) / 2.0 + m)).exp();
            Some((
                Sample { place, metric: [alpha.exp(), gamma.exp()], h, error: 0.0, weight },
                coarse,
            ))
        };
        let pairs: Vec<_> = (0..SAMPLES * SAMPLES).spread(sample).collect();
        let size = |(of, _): &&(Sample, Tensor<f64>)| (of.h[SPHERE] * of.weight).abs();
        let peak = pairs.iter().flatten().max_by(|one, other| size(one).total_cmp(&size(other)));
        let [unit, coarse_unit] = peak
            .map_or([1.0; 2], |(of, coarse)| [of.h[SPHERE], coarse[SPHERE]].map(|q| q * of.weight));
        let change = |(of, coarse): &(Sample, Tensor<f64>)| {
            largest((), of.h.iter().zip(coarse).map(|(new, old)| new / unit - old / coarse_unit))
        };
        // The change at one place may vanish by chance, so the largest of its angle stands for it.
        let of_angle = |row: &[Option<(Sample, Tensor<f64>)>]| {
            let most = largest((), row.iter().flatten().map(|pair| change(pair) * pair.0.weight));
            let bounded = |(of, _): &(Sample, Tensor<f64>)| {
                let h = of.h.map(|part| part / unit);
                Sample { h, error: 3.0 * most / of.weight + ROUNDING * largest((), h), ..*of }
            };
            Vec::from_iter(row.iter().map(|pair| pair.as_ref().map(bounded)))
        };
        Self { range, samples: pairs.chunks(SAMPLES).flat_map(of_angle).collect() }
    }
}
