//! Starting points for Newton's method.

use std::f64::consts::TAU;

use super::layout::{Polar, sample};
use super::series::first_terms;
use crate::continuation::{Fields, Guesses, Interpolation, Parameter};
use crate::error::Result;
use crate::family::plane::{Evaluator, Zoom};
use crate::family::string::family::Strings;
use crate::family::string::target::ParameterKind;
use crate::numerics::domain::Point;
use crate::numerics::spectral::Bases;
use crate::physics::uniform::Uniform;
use crate::run::Control;
use crate::uniform::Mode;

/// Up to this dimension Newton's method converges from the first order of the series.
const MODE_SUFFICES: u32 = 15;

/// How a walk goes. These are about the longest steps and the coarsest grids on which walks to
/// the limits of β_c halve few steps.
struct StepRule {
    digits: f64,
    /// The first step in b₀. Steps along the tangent grow by a fifth of b₀.
    first_step: f64,
    /// From this b₀ on the waist is small enough to be zoomed.
    zoom_from: f64,
    /// A zoom needs the old and the new cone to overlap, so it can grow with the depth, by this share.
    zoom: f64,
    /// Up to this b₀ the waist is too unlike the cone for a zoom alone, and the tangent corrects it.
    tangent_until: f64,
}

fn step_rule(dim: u32) -> StepRule {
    let (digits, first_step, zoom_from, zoom, tangent_until) = match dim {
        ..=10 => (3.0, 0.25, 0.6, 0.7, 0.0),
        11..=20 => (4.0, 0.2, 1.5, 0.45, 0.0),
        _ => (4.0, 0.2, 3.0, 0.45, 8.0),
    };
    StepRule { digits, first_step, zoom_from, zoom, tangent_until }
}

impl Guesses for Polar {
    fn walk_digits(dim: u32) -> f64 {
        step_rule(dim).digits
    }

    fn start(_: u32, goal: Parameter<ParameterKind, f64>) -> f64 {
        Strings::start(goal)
    }

    /// The uniform string plus the threshold mode, or in many dimensions more terms of the series.
    fn first(
        dim: u32,
        length: f64,
        b0: f64,
        digits: f64,
        control: &Control,
    ) -> Result<Fields<f64, Self>> {
        let (d, layout) = (dim as i32 - 3, Self::expected(dim, length, b0, digits));
        if dim > MODE_SUFFICES {
            return first_terms((dim, length), &layout, b0, control);
        }
        let (uniform, mode) = (Uniform::new((), d), Mode::new(d, TAU / length, control)?);
        Ok(sample((dim, length), layout, &Bases::new(()), |point| {
            let [x, y] = point.unscaled();
            let (background, ripple) = (uniform.fields(&x), mode.at(x, y));
            [0, 1, 2].map(|field| background[field] + b0 * ripple[field])
        }))
    }

    fn strides(dim: u32, b0: f64) -> [f64; 2] {
        let StepRule { first_step, zoom_from, zoom, .. } = step_rule(dim);
        let ahead = if b0 < zoom_from { first_step + b0 / 5.0 } else { zoom * b0 };
        [ahead.min(b0 / 2.0), ahead]
    }

    fn predict(
        [solution, tangent]: [&Fields<f64, Self>; 2],
        [from, to]: [f64; 2],
        digits: f64,
        bases: &Bases<f64>,
    ) -> Fields<f64, Self> {
        let (dim, length, step) = (solution.dim, solution.length, to - from);
        let layout = Self::expected(dim, length, to, digits);
        if from.min(to) < step_rule(dim).zoom_from {
            let mut moved = solution.clone();
            moved.add_multiple(&step, tangent);
            return layout.resample(&moved, bases);
        }
        let zoomed = |known: &Fields<f64, Self>, from: f64| {
            let (zoom, old) =
                (Zoom::new(dim, to - from, -Self::depth(dim, from)), Evaluator::new(known, bases));
            sample((dim, length), layout.clone(), bases, |point| {
                let zoomed = Point { ln_scale: point.ln_scale + zoom.ln_factor, ..*point };
                zoom.blend(point.ln_w() - (length / 4.0).ln(), || old.at(&zoomed), || old.at(point))
            })
        };
        if step == 0.0 || from.min(to) > step_rule(dim).tangent_until {
            return zoomed(solution, from);
        }
        solution.carried(tangent, step, &|known, moved| zoomed(known, from + moved))
    }
}
