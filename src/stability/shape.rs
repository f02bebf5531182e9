//! An even mode at any place, with bounds.

use blackstring_precision::{Matrix, Mp, Real, Scalar};

use super::background::{Geometry, Perturbed, with_geometry};
use super::basis::Basis;
use super::eigenfunction::Eigenfunction;
use super::kind::ModeKind;
use crate::accuracy::Budget;
use crate::error::Result;
use crate::family::plane::{Background, Plane, Region};
use crate::numerics::domain::Point;
use crate::numerics::solver::largest;
use crate::numerics::spectral::{resized, sum_at};
use crate::physics::lichnerowicz::{Tensor, tensor};
use crate::run::{CancelToken, Spread};

/// The bits that summing a mode may cost, with the rounding of a place to 15 digits in f64.
const SUMMING_LOSS: i32 = 20;

/// A mode at one place.
pub(crate) struct Sample<T> {
    /// α, b and γ.
    pub metric: [T; 3],
    /// h over e^{mα}, in the orthonormal frame, and a bound on the error of each component.
    pub h: Tensor<T>,
    pub errors: Tensor<T>,
}

/// A mode whose part on the sphere, over e^{mα}, is 1 at the waist or the pole.
#[derive(Clone)]
pub(crate) struct ModeShape {
    kind: ModeKind,
    plane: Plane,
    mode: Eigenfunction<Mp>,
    /// For each patch, a bound on the size of its unknowns and one on their error.
    bounds: Vec<[Mp; 2]>,
    /// m = Ω/κ and its bound. Both are 0 for a static mode.
    pub exponent: [Mp; 2],
}

/// The most that any of some series can be.
fn size(all: &[Matrix<Mp>]) -> Mp {
    let zero = all[0].view().entries()[0].constant(0);
    let sum = |series: &Matrix<Mp>| {
        series.view().entries().iter().fold(zero.clone(), |sum, of| sum + of.abs())
    };
    largest(zero.context(), all.iter().map(sum))
}

/// The mode in the units of a [`ModeShape`], and what it was divided by.
fn normalised(plane: &Plane, mode: &Eigenfunction<Mp>) -> (Eigenfunction<Mp>, Mp) {
    let f = sum_at(&mode.series[0], &[-1, 1].map(|xi| mode.unknown.constant(xi)));
    // Of the columns on a horizon, the second vanishes at a pole, and only the first two have a Q.
    let has_waist = matches!(plane.patches[0].region, Region::Core { .. });
    let unit = f[0].clone().mul_int(-2) - f[1].clone().mul_int(has_waist.into());
    let of_patch = |(all, ln_scale): (&Vec<Matrix<Mp>>, &f64)| {
        let [own, first] =
            [ln_scale, &mode.ln_scales[0]].map(|of| Mp::from_real(unit.context(), of));
        let factor = (own - first).exp() / &unit;
        all.iter().map(|series| series.view().map(|of| of.times(&factor))).collect()
    };
    let series = mode.series.iter().zip(&mode.ln_scales).map(of_patch).collect();
    (Eigenfunction { series, ..mode.clone() }, unit.abs())
}

impl ModeShape {
    /// From a coarser and a finer solution. `error` bounds what both could share, for unknowns of size 1.
    pub(super) fn new(kind: ModeKind, both: [(&Plane, &Eigenfunction<Mp>); 2], error: &Mp) -> Self {
        let [(coarse, _), (mode, unit)] = both.map(|(plane, mode)| normalised(plane, mode));
        let of_patch = |(patch, series): (usize, &Vec<Matrix<Mp>>)| {
            let change = |(new, old): (&Matrix<Mp>, &Matrix<Mp>)| {
                let old = resized(old.view(), new.view().shape());
                Matrix::from_fn(new.view().shape(), |i, j| {
                    new.view().row(i)[j].clone() - &old.view().row(i)[j]
                })
            };
            // Past its outer edge the coarser mode is zero.
            let changes = coarse
                .series
                .get(patch)
                .map_or(series.clone(), |old| series.iter().zip(old).map(change).collect());
            let scale =
                Mp::from_real(unit.context(), &(mode.ln_scales[patch] - mode.ln_scales[0])).exp();
            // The unit has that error too.
            let shared = (scale + size(series).mul_int(3)) * error / &unit;
            [size(series), Budget::derived(size(&changes), shared).total()]
        };
        let bounds = mode.series.iter().enumerate().map(of_patch).collect();
        let exponent =
            [&mode.unknown, error].map(|of| of.clone().mul_int((kind == ModeKind::Growing).into()));
        Self { kind, plane: both[1].0.clone(), mode, bounds, exponent }
    }

    /// At `points` off the horizon and the axis, with y from 0 to L/2.
    pub fn at<T: Real, L: Background>(
        &self,
        background: &Perturbed<L>,
        context: T::Context,
        points: &[Point<T>],
        cancel: &CancelToken,
    ) -> Result<Vec<Sample<T>>> {
        let mode = self.mode.convert::<T>(context);
        with_geometry(background, context, |geometry| {
            points
                .iter()
                .spread(|point| cancel.check().map(|()| self.sample(&mode, geometry, point)))
                .collect()
        })
    }

    fn sample<T: Real>(
        &self,
        mode: &Eigenfunction<T>,
        geometry: &Geometry<'_, T>,
        point: &Point<T>,
    ) -> Sample<T> {
        let rough =
            Point { ln_scale: point.ln_scale.to_f64(), x: point.x.to_f64(), y: point.y.to_f64() };
        let own = self.plane.patch_at(&rough, geometry.length.to_f64(), 0);
        let (patch, context) = (own.unwrap_or(self.bounds.len() - 1), point.x.context());
        let (shape, zero) = (geometry.shape(self.plane.patches[patch].region), point.x.constant(0));
        // Past the outer edge it is zero, within the bound of the last patch.
        let f = own.map_or(Vec::new(), |_| sum_at(&mode.series[patch], &shape.coordinates(point)));
        let [size, error] = self.bounds[patch].each_ref().map(|of| T::from_real(context, of));
        let error = error + size.ldexp(SUMMING_LOSS - T::bits(context) as i32);
        let basis = Basis::new(&shape, geometry, self.kind, point);
        let entries = |at: usize| basis.columns().map(move |(_, column)| &column[at].value.value);
        Sample {
            metric: (geometry.metric)(point).map(|field| field.value.value),
            h: tensor(|at| {
                entries(at).zip(&f).fold(zero.clone(), |sum, (entry, f)| sum + entry.times(f))
            }),
            errors: tensor(|at| {
                entries(at).fold(zero.clone(), |sum, entry| sum + entry.abs()) * &error
            }),
        }
    }
}
