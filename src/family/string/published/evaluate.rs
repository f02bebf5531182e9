//! The fields anywhere in the plane, and on other layouts.

use std::array::from_fn;

use blackstring_precision::{Matrix, Real};

use super::layout::{CORE, Parts, Published};
use super::mesh::{EXPONENTS, potential};
use super::near::NearMap;
use super::radius::{FarRadius, RadialRange};
use super::split::{LineSamples, Zone};
use crate::continuation::{Atlas, Fields, Interpolation, Metric};
use crate::family::string::atlas::StringAtlas;
use crate::numerics::domain::{Beyond, Border, Side};
use crate::numerics::solver::largest;
use crate::numerics::spectral::{Axis, Bases, Span, on_even_grid, resized, sum_at};
use crate::run::Spread;

pub(super) struct PublishedEvaluator<'a, T> {
    layout: &'a Published,
    series: Parts<'a, Matrix<T>>,
    shapes: Vec<NearMap<T>>,
    zones: Vec<Zone<T>>,
}

impl<'a, T: Real> PublishedEvaluator<'a, T> {
    pub fn new(Fields { layout, length, series, .. }: &'a Fields<T, Published>) -> Self {
        Self {
            layout,
            series: layout.parts(series),
            shapes: NearMap::all(layout, length.context()),
            zones: Zone::all(layout, length),
        }
    }

    /// The near patch that holds v and w, and the place in it.
    pub fn locate(&self, point: &[T; 2]) -> (usize, [T; 2]) {
        let (layers, core) = (&self.layout.layers, &self.shapes[CORE]);
        let share = (core.distance(point) / &core.height).to_f64();
        if share == 0.0 {
            return (CORE, [-1, 1].map(|end| core.height.constant(end)));
        }
        let patch = layers.partition_point(|layer| share.ldexp(layer.halvings.into()) > 1.0);
        (patch, self.shapes[patch].place(point))
    }

    /// A, B and C at v and w in the near patches.
    pub fn near(&self, point: &[T; 2]) -> [T; 3] {
        let (patch, place) = self.locate(point);
        self.on_near(patch, &place)
    }

    fn on_near(&self, patch: usize, place: &[T; 2]) -> [T; 3] {
        let unknowns = sum_at(&self.series.near[patch], place);
        let shrink = place[0].constant(1).ldexp(-self.layout.magnification(patch));
        from_fn(|field| potential(field, unknowns[field].clone(), &shrink))
    }

    /// A, B and C in the far patches.
    fn far(&self, at: &FarRadius<T>, u: T) -> [T; 3] {
        let index = self.zones.partition_point(|zone| zone.wave.outer > at.radius.xi);
        let index = index.min(self.zones.len() - 1);
        let (zone, zero) = (&self.zones[index], u.constant(0));
        let [lines, waves] = &self.series.far[index];
        let lines = sum_at(lines, &[zone.line_place(at), zero.clone()]);
        let samples = LineSamples {
            // Derivatives do not enter the values.
            fields: from_fn(|x| [&lines[x], &zero, &zero]),
            c_infinity: self.series.c_infinity.map(|series| &series.view().entries()[0]),
        };
        let line = zone.line_fields(at, &samples);
        let waves = sum_at(waves, &[zone.wave_place(at), u.clone()]);
        let (size, weights) = (zone.envelope(at, 0) * u, zone.weights(at));
        from_fn(|x| waves[x].times(&weights[x]) * &size + &line[x][0])
    }
}

/// The three series on a grid that interpolate `fields`, a function of the place.
pub(super) fn interpolate<T: Real>(
    axes: [Axis; 2],
    bases: &Bases<T>,
    fields: impl Fn([&T; 2]) -> [T; 3] + Sync,
) -> [Matrix<T>; 3] {
    let [along, across] = axes.map(|axis| bases.get(axis));
    let line =
        |first| across.nodes.iter().map(|second| fields([first, second])).collect::<Vec<_>>();
    let values: Vec<[T; 3]> = along.nodes.iter().spread_by(8, line).flatten().collect();
    from_fn(|field| {
        bases.coefficients(axes, &values.iter().map(|all| all[field].clone()).collect::<Vec<T>>())
    })
}

/// The series of one near patch that interpolate A, B and C, given as a function of v and w.
pub(super) fn interpolate_near<T: Real>(
    layout: &Published,
    (patch, shape): (usize, &NearMap<T>),
    bases: &Bases<T>,
    fields: impl Fn(&[T; 2]) -> [T; 3] + Sync,
) -> [Matrix<T>; 3] {
    interpolate(layout.near_points(patch).map(Axis::lobatto), bases, |place| {
        let potentials = fields(&shape.point(place));
        let unknown = |x: usize| potentials[x].clone().mul_int(EXPONENTS[x]).exp();
        from_fn(|x| unknown(x).ldexp(layout.magnification(patch)))
    })
}

/// Three piecewise series. Their intervals follow each other from the largest coordinate down to 0.
pub(super) struct Piecewise<'a, T>(pub Vec<(&'a RadialRange<T>, &'a [Matrix<T>; 3])>);

impl<T: Real> Piecewise<'_, T> {
    pub fn at(&self, coordinate: &T, across: &T) -> [T; 3] {
        let index = self.0.partition_point(|(interval, _)| interval.outer > *coordinate);
        let (interval, series) = self.0[index.min(self.0.len() - 1)];
        let values = sum_at(series, &[interval.place(coordinate), across.clone()]);
        from_fn(|field| values[field].clone())
    }

    /// The series on another interval and grid.
    pub fn on(
        &self,
        interval: &RadialRange<T>,
        axes: [Axis; 2],
        bases: &Bases<T>,
    ) -> [Matrix<T>; 3] {
        match self.0.iter().find(|(old, _)| *old == interval) {
            Some((_, old)) => from_fn(|x| resized(old[x].view(), axes.map(|axis| axis.points))),
            None => {
                interpolate(axes, bases, |[along, across]| self.at(&interval.at(along), across))
            }
        }
    }
}

/// The series of the far patches and of C∞ on another layout with the same ξ_I.
pub(super) fn resample_far<T: Real>(
    layout: &Published,
    fields: &Fields<T, Published>,
    bases: &Bases<T>,
) -> Vec<Matrix<T>> {
    let Parts { far, c_infinity, .. } = fields.layout.parts(&fields.series);
    let zones = Zone::all(&fields.layout, &fields.length);
    let old = || zones.iter().zip(far);
    let lines = Piecewise(old().map(|(zone, [line, _])| (&zone.line, line)).collect());
    let waves = Piecewise(old().map(|(zone, [_, wave])| (&zone.wave, wave)).collect());
    let mut series = Vec::new();
    for (zone, far) in Zone::all(layout, &fields.length).iter().zip(&layout.far) {
        series.extend(lines.on(&zone.line, far.line_axes(), bases));
        series.extend(waves.on(&zone.wave, far.wave_axes(), bases));
    }
    if layout.dim == 6 {
        let zero = || Matrix::from_fn([1, 1], |_, _| fields.length.constant(0));
        series.push(c_infinity.cloned().unwrap_or_else(zero));
    }
    series
}

impl Interpolation for Published {
    fn resample<T: Real>(&self, fields: &Fields<T, Self>, bases: &Bases<T>) -> Fields<T, Self> {
        let (old, shapes) = (PublishedEvaluator::new(fields), NearMap::all(self, bases.context));
        let of_patch = |(patch, shape)| match old.shapes.iter().position(|old| old == shape) {
            Some(same) => {
                from_fn(|x| resized(old.series.near[same][x].view(), self.near_points(patch)))
            }
            None => interpolate_near(self, (patch, shape), bases, |point| old.near(point)),
        };
        let mut series: Vec<_> = shapes.iter().enumerate().spread(of_patch).flatten().collect();
        series.extend(resample_far(self, fields, bases));
        fields.with_series(self.clone(), series)
    }

    /// The largest change of A, B or C. That of an X₀ is not scaled down by its factor, since its
    /// limit is a charge. That of an X₁ is taken times its factor at the inner edge, the largest.
    fn residue<T: Real>(coarse: &Fields<T, Self>, fine: &Fields<T, Self>, bases: &Bases<T>) -> T {
        let (context, layout) = (bases.context, &fine.layout);
        let mut change = layout.resample(coarse, bases);
        change.add_multiple(&T::int(context, -1), fine);
        let Parts { near, far, c_infinity } = layout.parts(&change.series);
        let relative = |(change, whole): (&Matrix<T>, &Matrix<T>)| {
            let both = on_even_grid(change).into_iter().zip(on_even_grid(whole));
            largest(context, both.map(|(change, whole)| change / whole)).div_int(2)
        };
        let mut changes: Vec<T> =
            near.as_flattened().iter().zip(&fine.series).spread(relative).collect();
        let size = |series: &Matrix<T>| largest(context, on_even_grid(series));
        for (zone, [line, wave]) in Zone::all(layout, &fine.length).iter().zip(far) {
            let edge = zone.on_wave(&T::int(context, -1));
            let (envelope, weights) = (zone.envelope(&edge, 0), zone.weights(&edge));
            let mut lines = line.each_ref().map(size);
            if let Some(c_infinity) = c_infinity {
                lines[2] = edge.radius.xi.square() * &lines[2] + size(c_infinity);
            }
            changes.extend((0..3).map(|x| size(&wave[x]) * &weights[x] * &envelope + &lines[x]));
        }
        largest(context, changes)
    }

    /// Between the near patches, whose second coordinates agree along a joint.
    fn jump<T: Real>(fields: &Fields<T, Self>) -> T {
        let (evaluator, context) = (PublishedEvaluator::new(fields), fields.length.context());
        let on = |side: Side, end| {
            evaluator
                .on_near(side.patch, &[T::int(context, end), T::ratio(context, 99_999, 100_000)])
        };
        let mut gaps = Vec::new();
        for Border { side, beyond } in fields.layout.borders() {
            let Beyond::Joint(others) = beyond else { continue };
            if side.end == Span::First && side.patch < fields.layout.near_count() {
                let both =
                    others.into_iter().flat_map(|inner| on(inner, 1).into_iter().zip(on(side, -1)));
                gaps.extend(both.map(|(inside, outside)| inside - outside));
            }
        }
        largest(context, gaps)
    }

    fn atlas<'a, T: Real>(fields: &'a Fields<T, Self>, bases: &Bases<T>) -> Box<dyn Atlas + 'a> {
        Box::new(StringAtlas::new(fields, bases))
    }

    /// The paper's A, B and C, at ln r.
    fn metric<'a, T: Real>(fields: &'a Fields<T, Self>, _: &Bases<T>) -> Metric<'a, T> {
        let evaluator = PublishedEvaluator::new(fields);
        Box::new(move |ln_r, y| {
            let (at, first) = (FarRadius::at_ln_r(fields.layout.m(), ln_r), &evaluator.zones[0]);
            if at.radius.xi < first.wave.inner {
                return evaluator.far(&at, -first.k.times(y).sin_cos().1);
            }
            evaluator.near(&[at.radius.v, y.clone().mul_int(4) / &fields.length])
        })
    }
}
