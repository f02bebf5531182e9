//! Starting points for Newton's method.

use std::f64::consts::{FRAC_PI_2, PI};

use blackstring_precision::Matrix;

use super::chart::Chart;
use super::complex::Complex;
use super::family::Holes;
use super::field::Field;
use super::layout::{HoleLayout, switch, width};
use super::slit::Slit;
use super::target::ParameterKind;
use crate::continuation::{Fields, Guesses, Parameter};
use crate::error::Result;
use crate::family::plane::{OnPlane, PatchSpec, Region, Zoom, interpolate};
use crate::numerics::domain::Point;
use crate::numerics::spectral::Bases;
use crate::physics::double_cone::sigma;
use crate::physics::small_hole::{self, SmallHole};
use crate::run::{Control, Spread};

/// The position up to which Schwarzschild's hole is a good enough guess.
const FIRST_POSITION: f64 = -0.5;
/// The digits of the map between the charts. A map that is off by 1e-3 is too rough.
const MAP_DIGITS: f64 = 9.0;
/// The x/w at which a node on the wall is sampled. The fields are even, so that costs its square.
const OFF_WALL: f64 = 1e-4;
/// The largest w₀/L that leaves the collar room before the quads.
const WIDEST_ARC: f64 = 0.215;
/// The longest step in the position in the ball chart.
const BALL_STRIDE: f64 = 0.35;
/// Up to this dimension a slide is good enough by itself.
const LAST_WITHOUT_TANGENT: u32 = 10;
/// From this position on, steps are those of the neck chart.
const NECK_FROM: f64 = 0.1;
/// A slide's step in ln w₀ is this, plus a share of the depth.
const SLIDE: f64 = 0.3;

/// How a walk goes. These are about the longest steps that it seldom has to halve.
struct StepRule {
    digits: f64,
    /// The share of the depth in a slide's step.
    slide: f64,
    /// From this depth on the neck is zoomed, by this share of its depth.
    zoom_from: f64,
    zoom: f64,
}

fn step_rule(dim: u32) -> StepRule {
    match dim {
        ..=7 => StepRule { digits: 3.5, slide: 0.25, zoom_from: 3.0, zoom: 0.45 },
        8..=10 => StepRule { digits: 4.5, slide: 0.08, zoom_from: 3.0, zoom: 0.45 },
        _ => StepRule { digits: 5.5, slide: 0.08, zoom_from: 8.0, zoom: 0.3 },
    }
}

/// α, b and γ at any point off the boundary.
type Logarithms<'a> = Box<dyn Fn(&Point<f64>) -> [f64; 3] + Sync + 'a>;

/// A hole in one chart, however it is known.
struct Guess<'a> {
    chart: Chart,
    /// ln w₀.
    inner: f64,
    at: Logarithms<'a>,
}

impl<'a> Guess<'a> {
    fn of(fields: &'a Fields<f64, HoleLayout>, bases: &Bases<f64>) -> Self {
        let field = Field::new(fields, bases);
        Self {
            chart: field.chart,
            inner: field.inner,
            at: Box::new(move |point| field.at(point).logarithms()),
        }
    }

    fn recharted(self, length: f64) -> Self {
        let unit = length / PI;
        let old = Slit::new(self.inner.exp() / unit, MAP_DIGITS);
        let new = old.other(MAP_DIGITS);
        let (chart, inner) = (self.chart.other(), (new.arc() * unit).ln());
        let at = move |point: &Point<f64>| {
            let [re, im] = point.unscaled().map(|part| part / unit);
            let flat = new.flatten(&Complex { re, im });
            let curved =
                old.unflatten(&Complex { re: flat.point.re, im: FRAC_PI_2 - flat.point.im });
            let [a, b, c] =
                (self.at)(&Point { ln_scale: unit.ln(), x: curved.point.re, y: curved.point.im });
            [a, b + (&flat.slope / &curved.slope).norm_squared().ln() / 2.0, c]
        };
        Self { chart, inner, at: Box::new(at) }
    }

    fn is_zoomed(&self, (dim, length): (u32, f64), inner: f64) -> bool {
        let depth = (length / 4.0).ln() - self.inner.max(inner);
        self.chart == Chart::Neck && depth > step_rule(dim).zoom_from - SLIDE
    }

    /// Slides the inside along ln w, to an arc at ln w₀ = `inner`. That is exact on the cone, and
    /// for a small hole once its Schwarzschild part is replaced.
    fn slid(self, (dim, length): (u32, f64), inner: f64) -> Self {
        if self.is_zoomed((dim, length), inner) {
            return self.zoomed((dim, length), inner);
        }
        let (chart, d, step, span) =
            (self.chart, dim as i32 - 3, self.inner - inner, (length / 2.0).ln() - inner);
        let at = move |point: &Point<f64>| {
            let s = point.ln_w() - inner;
            let left = (1.0 - s / span).clamp(0.0, 1.0);
            let slide = step * left * left * (3.0 - 2.0 * left);
            let old = (self.at)(&Point { ln_scale: point.ln_scale + slide, ..*point });
            let shifts = match chart {
                Chart::Neck => [-1.0, 0.0, -1.0].map(|more| (sigma(dim) + more) * slide),
                Chart::Ball => {
                    let [new, old] = [s, s + slide - step].map(|s| small_hole::fields(d, s));
                    [new[0] - old[0], new[1] - old[1], new[2] - old[2] - slide]
                }
            };
            [0, 1, 2].map(|field| old[field] + shifts[field])
        };
        Self { chart, inner, at: Box::new(at) }
    }

    /// The same for a long neck, whose two ends are then left as they are.
    fn zoomed(self, (dim, length): (u32, f64), inner: f64) -> Self {
        let quads = (length / 4.0).ln();
        let zoom = Zoom::new(dim, (self.inner - inner) * sigma(dim), self.inner - quads);
        let at = move |point: &Point<f64>| {
            // The zoom takes α less the logarithm of the scale.
            let old = |ln_scale: f64| {
                let [alpha, b, c] = (self.at)(&Point { ln_scale, ..*point });
                [alpha - ln_scale, b, c]
            };
            let scale = point.ln_scale;
            let [a, b, c] =
                zoom.blend(point.ln_w() - quads, || old(scale + zoom.ln_factor), || old(scale));
            [a + scale, b, c]
        };
        Self { chart: Chart::Neck, inner, at: Box::new(at) }
    }

    fn sample(
        &self,
        (dim, length): (u32, f64),
        digits: f64,
        bases: &Bases<f64>,
    ) -> Fields<f64, HoleLayout> {
        let depth = (length / 4.0).ln() - self.inner;
        let layout = HoleLayout::expected(self.chart, (dim, length), depth, digits);
        let (outer, [wall, arc]) =
            (layout.outer(&length), [self.chart.wall().field(), self.chart.arc_field()]);
        let width = outer - self.inner;
        let outside = |point: &Point<f64>| {
            // On the wall itself both logarithms are infinite.
            let point = &Point { x: point.x.max(OFF_WALL), ..*point };
            let mut fields = (self.at)(point);
            fields[wall] -= point.x.ln() + point.ln_scale;
            fields
        };
        let in_collar = |point: &Point<f64>| {
            let s = (point.ln_scale - outer + 1.0) * width;
            let mut fields = (self.at)(&Point { ln_scale: self.inner + s, ..*point });
            fields[wall] -= point.x.ln();
            fields[1] += self.inner + s;
            fields[arc] -= s.ln();
            fields
        };
        let of_patch = |spec: &PatchSpec| match spec.region {
            Region::Collar { .. } => interpolate(spec, &length, bases, &in_collar),
            _ => interpolate(spec, &length, bases, &outside),
        };
        let mut series: Vec<_> = layout.plane().patches.iter().spread(of_patch).flatten().collect();
        series.push(Matrix::from_fn([1, 1], |_, _| width));
        Fields { dim, length, layout, series }
    }
}

/// w₀/L in the other chart.
fn other_arc(arc: f64) -> f64 {
    Slit::new(PI * arc, MAP_DIGITS).other(MAP_DIGITS).arc() / PI
}

impl Guesses for HoleLayout {
    fn walk_digits(dim: u32) -> f64 {
        step_rule(dim).digits
    }

    fn start(dim: u32, goal: Parameter<ParameterKind, f64>) -> f64 {
        Holes::position_of(dim, goal).min(FIRST_POSITION)
    }

    fn first(
        dim: u32,
        length: f64,
        position: f64,
        digits: f64,
        _: &Control,
    ) -> Result<Fields<f64, Self>> {
        let inner = (SmallHole::at(dim, position).arc() * length).ln();
        let at = move |point: &Point<f64>| {
            let [a, b, c] = small_hole::fields(dim as i32 - 3, point.ln_w() - inner);
            [a, b, c + point.x.ln() + point.ln_scale]
        };
        let guess = Guess { chart: Chart::Ball, inner, at: Box::new(at) };
        Ok(guess.sample((dim, length), digits, &Bases::new(())))
    }

    fn strides(dim: u32, position: f64) -> [f64; 2] {
        if position < NECK_FROM {
            let spare = (FIRST_POSITION - position).max(0.0);
            return [BALL_STRIDE + 4.0 * spare, BALL_STRIDE + spare];
        }
        // The axis goes like w₀^{1-σ}.
        let (rate, StepRule { slide, zoom_from, zoom, .. }) = (1.0 - sigma(dim), step_rule(dim));
        let depth = (position / rate).max(1.0);
        let ahead = if depth < zoom_from { SLIDE + slide * depth } else { zoom * depth };
        [0.7 * ahead * rate, ahead * rate]
    }

    fn predict(
        [solution, tangent]: [&Fields<f64, Self>; 2],
        [from, to]: [f64; 2],
        digits: f64,
        bases: &Bases<f64>,
    ) -> Fields<f64, Self> {
        let (problem, guess) = ((solution.dim, solution.length), Guess::of(solution, bases));
        let inner = guess.inner - (to - from) * width(tangent);
        let arc = (inner.exp() / solution.length).min(0.3);
        let widest = if guess.chart == Chart::Ball {
            switch(solution.dim)
        } else {
            other_arc(switch(solution.dim))
        };
        // A little overlap keeps a walk that ends at the switch from changing to and fro.
        let changes_chart = arc > 1.03 * widest;
        let moved = |known: &Fields<f64, Self>| {
            let (own, length) = (Guess::of(known, bases), solution.length);
            let own = match changes_chart {
                true => own.recharted(length).slid(problem, (other_arc(arc) * length).ln()),
                false => own.slid(problem, inner),
            };
            own.sample(problem, digits, bases)
        };
        // The steps of a small hole and of a long neck are too long for the tangent, and need none.
        let is_long = from.min(to) < FIRST_POSITION || guess.is_zoomed(problem, inner);
        if is_long || from == to || solution.dim <= LAST_WITHOUT_TANGENT {
            return moved(solution);
        }
        solution.carried(tangent, to - from, &|known, _| moved(known))
    }

    fn alternative(fields: &Fields<f64, Self>, bases: &Bases<f64>) -> Option<Fields<f64, Self>> {
        let (problem, guess) = ((fields.dim, fields.length), Guess::of(fields, bases));
        let fits = guess.inner.exp() / fields.length > other_arc(WIDEST_ARC);
        fits.then(|| {
            guess.recharted(fields.length).sample(
                problem,
                2.0 * Self::walk_digits(fields.dim),
                bases,
            )
        })
    }
}
