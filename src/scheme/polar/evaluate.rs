//! The fields anywhere in the plane, and on other layouts.

use blackstring_precision::{Matrix, Real};
use rayon::prelude::*;

use super::layout::{Plan, Polar, Region};
use super::measure::PolarMesh;
use crate::domain::{Point, Shape};
use crate::physics::exterior::Exterior;
use crate::physics::uniform::Uniform;
use crate::scheme::{Fields, Metric};
use crate::solver::largest;
use crate::spectral::{Bases, resized, sum_at, sum_on_grid};

pub(super) struct Evaluator<'a, T> {
    fields: &'a Fields<T, Polar>,
    shapes: Vec<Shape<T>>,
    exterior: Exterior<T>,
}

impl<'a, T: Real> Evaluator<'a, T> {
    pub fn new(fields: &'a Fields<T, Polar>, bases: &Bases<T>) -> Self {
        let (layout, u) = (&fields.layout, fields.values(bases));
        let fluxes = PolarMesh::new(fields, bases).fluxes(|probe| probe.read(&u), |value| value);
        let edge = T::from_real(bases.context, &layout.edge()) * &fields.length;
        let c = &u[u.len() - 1];
        Self {
            fields,
            shapes: layout.patches.iter().map(|plan| plan.region.shape(&fields.length)).collect(),
            exterior: Exterior::new(fields.d(), &fluxes, &edge, c),
        }
    }

    /// The patch that holds a point with y ≤ L/2. Within rounding of an edge, either one serves.
    fn patch(&self, point: &Point<T>) -> Option<usize> {
        let (layout, length) = (&self.fields.layout, self.fields.length.to_f64());
        let point =
            Point { ln_scale: point.ln_scale.to_f64(), x: point.x.to_f64(), y: point.y.to_f64() };
        let (depth, [x, y]) = (point.ln_w() - (length / 4.0).ln(), point.unscaled());
        let holds = |plan: &Plan| match plan.region {
            Region::Core { to } | Region::Shell { to, .. } => depth <= to,
            Region::WaistQuad => y <= x && x <= length / 2.0,
            Region::HorizonQuad => x <= y,
            Region::Far { to, .. } => x <= to * length,
        };
        layout.patches.iter().position(holds)
    }

    /// a, b and c.
    pub fn at(&self, point: &Point<T>) -> [T; 3] {
        let Some(patch) = self.patch(point) else {
            return self.exterior.fields(&point.unscaled()[0]);
        };
        let values =
            sum_at(&self.fields.series[3 * patch..][..3], &self.shapes[patch].coordinates(point));
        [0, 1, 2].map(|field| values[field].clone())
    }
}

/// The three series on one patch that interpolate `fields`.
pub(super) fn interpolate<T: Real>(
    plan: &Plan,
    length: &T,
    bases: &Bases<T>,
    fields: &(impl Fn(&Point<T>) -> [T; 3] + Sync),
) -> [Matrix<T>; 3] {
    let (shape, [along, across]) =
        (plan.region.shape(length), plan.axes().map(|axis| bases.get(axis)));
    let line = |first: &T| -> Vec<[T; 3]> {
        across.nodes.iter().map(|second| fields(&shape.point([first, second]))).collect()
    };
    let values: Vec<[T; 3]> = along.nodes.par_iter().with_min_len(8).flat_map_iter(line).collect();
    [0, 1, 2].map(|field| {
        let values: Vec<T> = values.iter().map(|all| all[field].clone()).collect();
        bases.coefficients(plan.axes(), &values)
    })
}

pub(super) fn resample<T: Real>(
    layout: &Polar,
    fields: &Fields<T, Polar>,
    bases: &Bases<T>,
) -> Fields<T, Polar> {
    let same = |plan: &Plan| fields.layout.patches.iter().position(|old| old.region == plan.region);
    let evaluator = layout
        .patches
        .iter()
        .any(|plan| same(plan).is_none())
        .then(|| Evaluator::new(fields, bases));
    let of_patch = |plan: &Plan| match (same(plan), &evaluator) {
        (None, Some(evaluator)) => {
            interpolate(plan, &fields.length, bases, &|point| evaluator.at(point))
        }
        (old, _) => [0, 1, 2]
            .map(|field| resized(fields.series[3 * old.unwrap_or(0) + field].view(), plan.points)),
    };
    fields.with_series(layout.clone(), layout.patches.par_iter().flat_map_iter(of_patch).collect())
}

pub(super) fn residue<T: Real>(
    coarse: &Fields<T, Polar>,
    fine: &Fields<T, Polar>,
    bases: &Bases<T>,
) -> T {
    let context = bases.context;
    let mut change = resample(&fine.layout, coarse, bases);
    change.add_multiple(&T::int(context, -1), fine);
    let on_even_grid = |series: &Matrix<T>| {
        let places = series.view().shape().map(|points| -> Vec<T> {
            let steps = points as i32 + 3;
            (0..=steps).map(|step| T::ratio(context, 2 * step - steps, steps)).collect()
        });
        largest(context, sum_on_grid(series.view(), [&places[0], &places[1]]).into_entries())
    };
    largest(context, change.series.par_iter().map(on_even_grid).collect::<Vec<T>>())
}

pub(super) fn metric<'a, T: Real>(fields: &'a Fields<T, Polar>, bases: &Bases<T>) -> Metric<'a, T> {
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
