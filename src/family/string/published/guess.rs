//! Starting points for Newton's method.

use std::array::from_fn;
use std::f64::consts::{FRAC_PI_2, TAU};

use blackstring_precision::{Matrix, Real};

use super::evaluate::{PublishedEvaluator, interpolate, interpolate_near, resample_far};
use super::layout::{CORE, Published};
use super::linear::CriticalMode;
use super::mesh::EXPONENTS;
use super::near::NearMap;
use super::radius::CompactRadius;
use super::resolution::{depth, expected};
use super::split::Zone;
use crate::continuation::{Fields, Guesses, Layout, Parameter};
use crate::error::Result;
use crate::family::plane::Zoom;
use crate::family::string::family::Strings;
use crate::family::string::target::ParameterKind;
use crate::numerics::spectral::{Bases, sum_at};
use crate::run::{Control, Spread};

/// From this b₀ on, the next solution is guessed by shrinking the region about the waist, which is
/// nearly self-similar. Below it the guess is a step along the tangent.
const ZOOM_FROM: f64 = 1.5;
/// The longest step along the tangent, over 1 + b₀.
const TANGENT_STRIDE: f64 = 0.2;
/// The longest zoom, over b₀. It needs the old and the new cone to overlap, so it grows with the depth.
const ZOOM_STRIDE: f64 = 0.3;
/// The digits of a walk's grids, in either dimension.
const WALK_DIGITS: f64 = 4.0;
/// Below this χ the mode is taken as zero in D = 5, where e⁻ᵏʳ/s⁴ would end as 0/0.
const VANISHING_XI: f64 = 1e-9;

/// A = B = C = 0, which every grid holds exactly.
pub(super) fn uniform<T: Real>(layout: Published, length: T) -> Fields<T, Published> {
    let series = layout.grids().into_iter().map(|grid| {
        let is_near = grid.patch < layout.near_count();
        Matrix::from_fn(grid.axes.map(|axis| axis.points), |i, j| {
            length.constant((is_near && i + j == 0).into()).ldexp(layout.magnification(grid.patch))
        })
    });
    Fields { dim: layout.dim, series: series.collect(), length, layout }
}

/// The series of all near patches, from A, B and C as a function of v and w.
fn sample_near(
    layout: &Published,
    bases: &Bases<f64>,
    fields: impl Fn(&[f64; 2]) -> [f64; 3] + Sync,
) -> Vec<Matrix<f64>> {
    let shapes = NearMap::all(layout, ());
    let of_patch = |patch| interpolate_near(layout, patch, bases, &fields);
    shapes.iter().enumerate().spread(of_patch).flatten().collect()
}

impl Guesses for Published {
    fn walk_digits(_: u32) -> f64 {
        WALK_DIGITS
    }

    fn start(_: u32, goal: Parameter<ParameterKind, f64>) -> f64 {
        Strings::start(goal)
    }

    /// The uniform string plus the linear mode, which enters the waves and leaves the lines zero.
    fn first(
        dim: u32,
        length: f64,
        b0: f64,
        digits: f64,
        control: &Control,
    ) -> Result<Fields<f64, Published>> {
        let bases = &Bases::new(());
        let Fields { layout, series: flat, .. } = uniform(expected(dim, b0, digits), length);
        let (m, flat) = (layout.m(), layout.parts(&flat));
        let mode = CriticalMode::at_fixed_k(m, TAU / length, control)?;
        // The waist has u = -1.
        let size = -b0 / mode.potentials(&CompactRadius::at_v(m, 0.0))[1];
        let mut series = sample_near(&layout, bases, |&[v, w]| {
            mode.potentials(&CompactRadius::at_v(m, v))
                .map(|part| -size * part * (FRAC_PI_2 * w).cos())
        });
        let zones = Zone::all(&layout, &length);
        for ((zone, far), [line, _]) in zones.iter().zip(&layout.far).zip(flat.far) {
            series.extend_from_slice(line);
            series.extend(interpolate(far.wave_axes(), bases, |[place, _]| {
                let radius = CompactRadius::at_xi(m, zone.wave.at(place));
                match m {
                    2 => mode.amplitudes(radius.xi).map(|part| size * part),
                    _ if radius.xi < VANISHING_XI => [0.0; 3],
                    _ => {
                        mode.potentials(&radius).map(|part| size * part / radius.inverse().powi(4))
                    }
                }
            }));
        }
        series.extend(flat.c_infinity.cloned());
        Ok(Fields { dim, length, layout, series })
    }

    fn strides(_: u32, b0: f64) -> [f64; 2] {
        let ahead = if b0 < ZOOM_FROM { TANGENT_STRIDE * (1.0 + b0) } else { ZOOM_STRIDE * b0 };
        [ahead.min(b0 / 2.0), ahead]
    }

    fn predict(
        [solution, tangent]: [&Fields<f64, Published>; 2],
        [from, to]: [f64; 2],
        digits: f64,
        bases: &Bases<f64>,
    ) -> Fields<f64, Published> {
        let (dim, step, old) = (solution.layout.dim, to - from, PublishedEvaluator::new(solution));
        let layout = expected(dim, to, digits);
        let near = [solution, tangent].map(|of| of.layout.parts(&of.series).near);
        // A step in A, B and C keeps α, β and γ positive.
        let along_tangent = |point: &[f64; 2]| -> [f64; 3] {
            let ((patch, place), here) = (old.locate(point), old.near(point));
            let [values, slopes] = near.map(|series| sum_at(&series[patch], &place));
            from_fn(|x| here[x] + step * slopes[x] / values[x] / f64::from(EXPONENTS[x]))
        };
        let mut moved = solution.clone();
        let mut series = if from.min(to) < ZOOM_FROM {
            moved.add_multiple(&step, tangent);
            sample_near(&layout, bases, along_tangent)
        } else {
            let zoom = Zoom::new(dim, step, -depth(dim, from));
            let core = NearMap::<f64>::all(&layout, ()).remove(CORE);
            sample_near(&layout, bases, |point| {
                let level = (core.distance(point) / core.height).ln();
                let zoomed = point.map(|x| x * zoom.ln_factor.exp());
                zoom.blend(level, || old.near(&zoomed), || old.near(point))
            })
        };
        series.extend(resample_far(&layout, &moved, bases));
        solution.with_series(layout, series)
    }
}
