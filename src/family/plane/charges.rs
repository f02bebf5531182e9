//! Mass and tension, read off the far patches by the laws of [`crate::physics::balance`].
//!
//! The laws hold at each x of a stretch, and a derivative at one place would magnify rounding. So
//! they are averaged, with a weight φ ∝ x⁻ᵈ that favours the near end, where W magnifies errors least:
//!
//! ```text
//! P = ∫ φ ⟨W α_x⟩ dx,        Q = ∫ (φ ⟨W b_x⟩ + Φ ⟨W S⟩) dx
//! ```
//!
//! Φ is the integral of φ, and rises from 0 to 1. The stretch ends where W S is negligible.

use blackstring_precision::{Real, Scalar};

use super::layout::{FAR_START, Plane};
use super::quadrature::points_for;
use super::wall::Wall;
use crate::numerics::collocation::{Block, Equation, Linear, List, Read, Sampler, inputs};
use crate::numerics::domain::{Patch, Shape};
use crate::numerics::spectral::{Axis, Bases, Span};
use crate::physics::balance::source;
use crate::physics::exterior::Fluxes;
use crate::physics::thermodynamics::mass;
use crate::run::Spread;

inputs! {
    /// The weights of one point in the two kinds of term, with all known factors. `split_off` is the
    /// derivative in ξ₁ of the ln x that a horizon takes out of α.
    struct Weights<X> { mean: X, source: X, split_off: X }
}

inputs! {
    /// The fields a and c, the derivatives of a and b in ξ₁, and those of all three in ξ₂.
    struct Samples<X> { a: X, c: X, outwards: [X; 2], along: [X; 3] }
}

/// What one point adds to the fluxes.
#[inline]
fn terms<S: Scalar>(d: i32, weights: &[S], samples: &[S]) -> Fluxes<S> {
    let weights = Weights::<&S>::read(weights);
    let Samples { a, c, outwards: [a_slope, b_slope], along } = Samples::<&S>::read(samples);
    let volume = (c.clone().mul_int(d) + a).exp();
    Fluxes {
        p: (a_slope.clone() + weights.split_off) * weights.mean * &volume,
        q: (source(d, along) * weights.source + b_slope.times(weights.mean)) * volume,
    }
}

/// What one point adds to the mass.
struct MassTerm {
    d: i32,
}

impl Equation for MassTerm {
    fn residuals<S: Scalar>(&self, data: &[S], samples: &[S], out: &mut Vec<S>) {
        out.push(mass(self.d, &terms(self.d, data, samples)));
    }
}

/// One far patch's part of the stretch.
struct Piece<T> {
    samplers: Vec<Sampler<T>>,
    weights: Vec<Vec<T>>,
}

/// The quadrature of the fluxes.
pub(crate) struct Charges<T> {
    d: i32,
    pieces: Vec<Piece<T>>,
}

impl<T: Real> Charges<T> {
    pub fn new(
        (d, wall): (i32, Wall),
        (plane, patches): (&Plane, &[Patch<T>]),
        length: &T,
        bases: &Bases<T>,
    ) -> Self {
        let ln_x = |edge: f64| (T::from_real(bases.context, &edge) * length).ln();
        // A file before version 4 has a stretch that starts further out, and may pass the edge.
        let reading = [FAR_START, plane.reading[1].min(plane.edge())];
        let [first, last] = reading.map(ln_x);
        // (x₁/x)^{d-1}, and the integral that φ is divided by.
        let falling = |ln_x: &T| (first.clone() - ln_x).mul_int(d - 1).exp();
        let whole = (-falling(&last)).add_int(1);
        let piece = |(region, patch): (super::Region, &Patch<T>)| {
            let [start, end] = region.overlap(reading)?.map(ln_x);
            let Shape::Far { inner, outer, k } = &patch.shape else { return None };
            let (rule, across) = (bases.get(Axis::gauss(points_for(patch))), &patch.bases[1]);
            let (half_width, rate) = ((end - &start).div_int(2), (outer.clone() - inner).recip());
            let (mut places, mut weights) = (Vec::new(), Vec::new());
            for (node, weight) in rule.nodes.iter().zip(rule.quadrature()) {
                let ln_x = node.clone().add_int(1) * &half_width + &start;
                places.push(((ln_x.clone() - inner) * &rate).mul_int(2).add_int(-1));
                // The weight of ∫ ⟨·⟩ d ln x, times the power of x that the wall takes out of W.
                let power = if wall == Wall::Horizon { 1 } else { d };
                let weight = (weight * &half_width).div_int(across.nodes.len() as i32)
                    * ln_x.clone().mul_int(power).exp()
                    / &whole;
                let (x, falling) = (ln_x.exp(), falling(&ln_x));
                let mean = (falling.times(&weight) * &rate / &x).mul_int(2 * (d - 1));
                let source = (-falling).add_int(1) * weight * x * k.square();
                let split_off = rate.recip().div_int(2).mul_int((wall == Wall::Horizon).into());
                weights.extend(across.nodes.iter().map(|xi| {
                    // ξ₂ = -cos ky, so its derivative squared is k² (1 - ξ₂²).
                    let source = (-xi.square()).add_int(1) * &source;
                    Weights { mean: mean.clone(), source, split_off: split_off.clone() }.list()
                }));
            }
            let radial = [0, 1].map(|order| patch.bases[0].at(&places, order));
            let angular = [0, 1].map(|order| across.at_nodes(Span::All, order).in_full());
            let of = |field: usize, [i, j]: [usize; 2]| {
                patch.arrays[field].sampler([radial[i].clone(), angular[j].clone()])
            };
            let samples = Samples {
                a: of(0, [0, 0]),
                c: of(2, [0, 0]),
                outwards: [0, 1].map(|field| of(field, [1, 0])),
                along: [0, 1, 2].map(|field| of(field, [0, 1])),
            };
            Some(Piece { samplers: samples.list(), weights })
        };
        Self { d, pieces: plane.regions().zip(patches).spread(piece).flatten().collect() }
    }

    /// `read` gives what a sampler reads, and `lift` takes a number to the same type.
    pub fn fluxes<S: Scalar>(
        &self,
        read: impl Fn(&Sampler<T>) -> Vec<S> + Sync,
        lift: impl Fn(T) -> S + Sync,
    ) -> Fluxes<S> {
        let zero = lift(self.pieces[0].weights[0][0].constant(0));
        let sum = |mut all: Fluxes<S>, one: Fluxes<S>| {
            all.p += one.p;
            all.q += one.q;
            all
        };
        let none = || Fluxes { p: zero.clone(), q: zero.clone() };
        let of_piece = |Piece { samplers, weights }: &Piece<T>| {
            let readings: Vec<Vec<S>> = samplers.iter().map(&read).collect();
            let of_point = |(point, weights): (usize, &Vec<T>)| {
                let samples: Vec<S> = readings.iter().map(|all| all[point].clone()).collect();
                terms(self.d, &Vec::from_iter(weights.iter().cloned().map(&lift)), &samples)
            };
            weights.iter().enumerate().map(of_point).fold(none(), sum)
        };
        self.pieces.iter().spread(of_piece).fold(none(), sum)
    }

    /// The `row` M - `mass`. Its constant needs a sampler of one value, and `any` will do.
    pub fn mass_row(&self, mass: &T, row: usize, any: &Sampler<T>) -> Vec<Block<T>> {
        let of_piece = |Piece { samplers, weights }: &Piece<T>| {
            let rows = vec![vec![row; weights.len()]];
            Block::new(MassTerm { d: self.d }, samplers.clone(), weights.concat(), rows)
        };
        let constant = vec![mass.constant(0), -mass.clone()];
        let constant = Block::new(Linear, vec![any.clone()], constant, vec![vec![row]]);
        self.pieces.iter().map(of_piece).chain([constant]).collect()
    }

    /// Multiplies the source term by `factor`.
    #[cfg(test)]
    pub fn spoil(&mut self, factor: &T) {
        let all = self.pieces.iter_mut().flat_map(|piece| &mut piece.weights);
        all.for_each(|weights| weights[1] *= factor);
    }
}
