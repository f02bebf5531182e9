//! Starting points for Newton's method.

use std::f64::consts::TAU;

use blackstring_precision::Real;
use rayon::prelude::*;

use super::evaluate::{Evaluator, interpolate};
use super::layout::{Polar, Region};
use super::resolution::{expected, refined};
use crate::domain::Point;
use crate::error::Result;
use crate::physics::uniform::Uniform;
use crate::scheme::zoom::Zoom;
use crate::scheme::{Fields, Refinement};
use crate::spectral::Bases;
use crate::threshold::Mode;

/// Up to this dimension Newton's method bridges long steps on coarse grids.
const MOST_FORGIVING: u32 = 10;

/// From this b₀ on the waist is small enough to be zoomed.
fn zoom_from(dim: u32) -> f64 {
    if dim <= MOST_FORGIVING { 0.6 } else { 1.5 }
}

pub(super) fn walk_digits(dim: u32) -> f64 {
    if dim <= MOST_FORGIVING { 3.0 } else { 4.0 }
}

fn sample<T: Real>(
    (dim, length): (u32, T),
    layout: Polar,
    bases: &Bases<T>,
    fields: impl Fn(&Point<T>) -> [T; 3] + Sync,
) -> Fields<T, Polar> {
    let series =
        layout.patches.par_iter().flat_map_iter(|plan| interpolate(plan, &length, bases, &fields));
    Fields { dim, series: series.collect(), length, layout }
}

pub(super) fn uniform<T: Real>(
    dim: u32,
    length: T,
    digits: f64,
    bases: &Bases<T>,
) -> Fields<T, Polar> {
    let uniform = Uniform::new(bases.context, dim as i32 - 3);
    let on = |layout| {
        sample((dim, length.clone()), layout, bases, |point| uniform.fields(&point.unscaled()[0]))
    };
    let mut known_digits = digits.min(8.0);
    let mut fields = on(expected(dim, length.to_f64(), 0.0, known_digits));
    loop {
        let next = digits.min(2.2 * known_digits);
        let refinement = Refinement {
            b0: 0.0,
            digits: next,
            final_digits: digits,
            known_digits,
            strictly_finer: false,
        };
        (fields, known_digits) = (on(refined(&fields, &refinement)), next);
        if next >= digits {
            return fields;
        }
    }
}

pub(super) fn first(
    dim: u32,
    length: f64,
    b0: f64,
    digits: f64,
    bases: &Bases<f64>,
) -> Result<Fields<f64, Polar>> {
    let d = dim as i32 - 3;
    let (uniform, mode) = (Uniform::new((), d), Mode::new(d, TAU / length)?);
    Ok(sample((dim, length), expected(dim, length, b0, digits), bases, |point| {
        let [x, y] = point.unscaled();
        let (background, ripple) = (uniform.fields(&x), mode.at(x, y));
        [0, 1, 2].map(|field| background[field] + b0 * ripple[field])
    }))
}

pub(super) fn stride(dim: u32, b0: f64) -> f64 {
    let [first, zoom] = if dim <= MOST_FORGIVING { [0.25, 0.7] } else { [0.2, 0.45] };
    // A zoom needs the old and the new cone to overlap, so it can grow with the depth.
    if b0 < zoom_from(dim) { first + 0.2 * b0 } else { zoom * b0 }
}

pub(super) fn next(
    [solution, tangent]: [&Fields<f64, Polar>; 2],
    [from, to]: [f64; 2],
    digits: f64,
    bases: &Bases<f64>,
) -> Fields<f64, Polar> {
    let (dim, length, step) = (solution.dim, solution.length, to - from);
    let layout = expected(dim, length, to, digits);
    if from.min(to) < zoom_from(dim) {
        let mut moved = solution.clone();
        moved.add_multiple(&step, tangent);
        return super::evaluate::resample(&layout, &moved, bases);
    }
    let Region::Core { to: core } = solution.layout.patches[0].region else {
        return solution.clone();
    };
    let (zoom, old) = (Zoom::new(dim, step, core), Evaluator::new(solution, bases));
    sample((dim, length), layout, bases, |point| {
        let zoomed = Point { ln_scale: point.ln_scale + zoom.ln_factor, ..*point };
        zoom.blend(point.ln_w() - (length / 4.0).ln(), || old.at(&zoomed), || old.at(point))
    })
}
