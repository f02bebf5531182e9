//! The fields anywhere in the plane, and on other layouts.

use blackstring_precision::{Matrix, Real, Scalar};

use super::layout::{METRIC, OnPlane, PatchSpec, Plane, Region};
use super::mesh::PlaneMesh;
use super::wall::Wall;
use crate::continuation::Fields;
use crate::numerics::domain::{Beyond, Border, Point, Shape};
use crate::numerics::solver::largest;
use crate::numerics::spectral::{Bases, Second, Span, fixed, on_even_grid, resized, sum_at};
use crate::physics::exterior::Exterior;
use crate::run::Spread;

/// The series of a solution, each with the shape of its patch.
struct Pieces<'a, T> {
    series: &'a [Matrix<T>],
    shapes: Vec<Shape<T>>,
}

impl<'a, T: Real> Pieces<'a, T> {
    fn new<L: OnPlane>(fields: &'a Fields<T, L>) -> Self {
        let shapes = fields.layout.plane().regions().map(|region| region.shape(&fields.length));
        Self { series: &fields.series, shapes: shapes.collect() }
    }

    fn at(&self, patch: usize, point: &Point<T>) -> [T; 3] {
        self.sum(patch, &self.shapes[patch].coordinates(point))
    }

    fn sum(&self, patch: usize, place: &[T; 2]) -> [T; 3] {
        let values = sum_at(&self.series[3 * patch..][..3], place);
        [0, 1, 2].map(|field| values[field].clone())
    }
}

pub(crate) struct Evaluator<'a, T> {
    plane: &'a Plane,
    wall: Wall,
    length: f64,
    pieces: Pieces<'a, T>,
    exterior: Exterior<T>,
}

impl<'a, T: Real> Evaluator<'a, T> {
    pub fn new<L: OnPlane>(fields: &'a Fields<T, L>, bases: &Bases<T>) -> Self {
        let (plane, pieces, u) = (fields.layout.plane(), Pieces::new(fields), fields.values(bases));
        let fluxes =
            PlaneMesh::new(fields, bases).charges.fluxes(|sampler| sampler.read(&u), |value| value);
        let edge = T::from_real(bases.context, &plane.edge()) * &fields.length;
        let on_edge = Point { ln_scale: edge.ln(), x: edge.constant(1), y: edge.constant(0) };
        let wall = fields.layout.wall();
        let [.., c] =
            wall.for_exterior(pieces.at(plane.patches.len() - 1, &on_edge), &on_edge.ln_scale);
        let exterior = Exterior::new(fields.d(), &fluxes, &edge, &c);
        Self { plane, wall, length: fields.length.to_f64(), pieces, exterior }
    }

    fn patch(&self, point: &Point<T>) -> Option<usize> {
        let point =
            Point { ln_scale: point.ln_scale.to_f64(), x: point.x.to_f64(), y: point.y.to_f64() };
        // A collar has other unknowns, so its family evaluates it.
        let has_collar = matches!(self.plane.patches[0].region, Region::Collar { .. });
        self.plane.patch_at(&point, self.length, has_collar.into())
    }

    /// The three series of a patch, at ξ₁ and ξ₂.
    pub fn on_patch(&self, patch: usize, place: &[T; 2]) -> [T; 3] {
        self.pieces.sum(patch, place)
    }

    /// a, b and c.
    pub fn at(&self, point: &Point<T>) -> [T; 3] {
        match self.patch(point) {
            Some(patch) => self.pieces.at(patch, point),
            None => {
                let [x, _] = point.unscaled();
                self.wall.for_exterior(self.exterior.fields(&x), &-x.ln())
            }
        }
    }

    /// α, b and γ with their derivatives, off the wall.
    pub fn near(&self, point: &Point<T>) -> [Second<T>; 3] {
        let [x, _] = point.varied().unscaled();
        let Some(patch) = self.patch(point) else {
            let at = &x.value.value;
            return self.exterior.near(at, &(x.clone() - fixed(at)), fixed);
        };
        let (shape, series) = (&self.pieces.shapes[patch], &self.pieces.series[3 * patch..]);
        let mut fields = [0, 1, 2].map(|at| shape.component_near(&METRIC[at], &series[at], point));
        fields[self.wall.field()] += point.varied().x.ln() + fixed(&point.ln_scale);
        fields
    }
}

/// The whole α, b and γ at any point off the horizon and the axis, with their first two derivatives
/// in x and y. Lengths are in units of the point's scale.
pub(crate) type SmoothMetric<'a, T> = Box<dyn Fn(&Point<T>) -> [Second<T>; 3] + Sync + 'a>;

/// A solution as the background of another system of equations, which has grids of its own.
pub(crate) trait Background: OnPlane {
    /// The true shape of the patch about the origin.
    fn innermost<T: Real>(fields: &Fields<T, Self>) -> Shape<T> {
        fields.layout.plane().patches[0].region.shape(&fields.length)
    }

    fn background<'a, T: Real>(
        fields: &'a Fields<T, Self>,
        bases: &Bases<T>,
    ) -> SmoothMetric<'a, T> {
        let evaluator = Evaluator::new(fields, bases);
        Box::new(move |point| evaluator.near(point))
    }
}

/// The three series on one patch that interpolate `fields`.
pub(crate) fn interpolate<T: Real>(
    spec: &PatchSpec,
    length: &T,
    bases: &Bases<T>,
    fields: &(impl Fn(&Point<T>) -> [T; 3] + Sync),
) -> [Matrix<T>; 3] {
    let (shape, [along, across]) =
        (spec.region.shape(length), spec.axes().map(|axis| bases.get(axis)));
    let line = |first: &T| -> Vec<[T; 3]> {
        across.nodes.iter().map(|second| fields(&shape.point([first, second]))).collect()
    };
    let values: Vec<[T; 3]> = along.nodes.iter().spread_by(8, line).flatten().collect();
    [0, 1, 2].map(|field| {
        let values: Vec<T> = values.iter().map(|all| all[field].clone()).collect();
        bases.coefficients(spec.axes(), &values)
    })
}

/// The series of a solution on another layout. Any that follow those of the patches stay as they are.
pub(crate) fn resample<T: Real, L: OnPlane>(
    layout: &L,
    fields: &Fields<T, L>,
    bases: &Bases<T>,
) -> Fields<T, L> {
    let (old, new) = (fields.layout.plane(), layout.plane());
    let same = |spec: &PatchSpec| old.regions().position(|region| region == spec.region);
    let evaluator =
        new.patches.iter().any(|spec| same(spec).is_none()).then(|| Evaluator::new(fields, bases));
    let of_patch = |spec: &PatchSpec| match (same(spec), &evaluator) {
        (None, Some(evaluator)) => {
            interpolate(spec, &fields.length, bases, &|point| evaluator.at(point))
        }
        (old, _) => [0, 1, 2]
            .map(|field| resized(fields.series[3 * old.unwrap_or(0) + field].view(), spec.points)),
    };
    let mut series: Vec<_> = new.patches.iter().spread(of_patch).flatten().collect();
    series.extend_from_slice(&fields.series[3 * old.patches.len()..]);
    fields.with_series(layout.clone(), series)
}

pub(crate) fn residue<T: Real, L: OnPlane>(
    coarse: &Fields<T, L>,
    fine: &Fields<T, L>,
    bases: &Bases<T>,
) -> T {
    let mut change = resample(&fine.layout, coarse, bases);
    change.add_multiple(&T::int(bases.context, -1), fine);
    // Only its size is wanted, and no change that a solution can have is below the range of f64.
    let size = |series: &Matrix<T>| largest((), on_even_grid(&series.view().map(T::to_f64)));
    T::from_real(bases.context, &largest((), change.series.iter().spread(size)))
}

/// The largest jump of a field across a joint. It looks beside a corner, where every Chebyshev
/// polynomial is near 1. The `offsets` take the unknowns of a custom patch to those of its neighbours.
pub(crate) fn jump<T: Real, L: OnPlane>(fields: &Fields<T, L>, offsets: Option<[T; 3]>) -> T {
    let (pieces, context) = (Pieces::new(fields), fields.length.context());
    let of_border = |Border { side, beyond }: &Border| {
        // A side that faces two patches is looked at from them.
        let Beyond::Joint(others) = beyond else { return None };
        let [other] = others[..] else { return None };
        let mut place = [T::ratio(context, 99_999, 100_000), T::ratio(context, 99_999, 100_000)];
        place[side.axis] = T::int(context, if side.end == Span::First { -1 } else { 1 });
        let point = pieces.shapes[side.patch].point(place.each_ref());
        let [own, other] =
            [side.patch, other.patch].map(|patch| match (pieces.at(patch, &point), &offsets) {
                (fields, Some(offsets)) if Some(patch) == L::CUSTOM_PATCH => {
                    [0, 1, 2].map(|field| offsets[field].clone() + &fields[field])
                }
                (fields, _) => fields,
            });
        Some(largest(context, own.into_iter().zip(other).map(|(own, other)| own - other)))
    };
    largest(context, fields.layout.plane().borders().iter().spread(of_border).flatten())
}
