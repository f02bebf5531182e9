//! The field equations E = 0 in the far patches: E(0) for the line, and (E(u) - E(0))/u for the wave.
//!
//! Far out the wave is smaller than the rounding of the line, and A and B than that of C. So each
//! small factor is divided out by hand, and no difference of large terms is ever formed.

use std::array::from_fn;

use blackstring_precision::Scalar;

use super::radius::enveloped;
use super::split::{LineSamples, LineSite, WaveSite};
use crate::numerics::collocation::{Equation, Read, inputs};
use crate::physics::published::{EquationTerms, PAIRS, field_equations, shift_residuals};

/// ψ(x) = (eˣ - 1 - x)/x² for |x| ≤ 4, without cancellation at 0.
#[derive(Clone, Copy)]
pub(super) struct ExpRemainder {
    terms: i32,
}

impl ExpRemainder {
    const HALVINGS: i32 = 5;

    pub fn new(digits: f64) -> Self {
        let mut gained = 0.0;
        let enough = |n: &i32| {
            gained += (8.0 * f64::from(*n)).log10();
            gained > digits
        };
        Self { terms: (1..).find(enough).unwrap_or(1) }
    }

    fn at<S: Scalar>(self, x: &S) -> S {
        let mut x = x.clone().div_int(1 << Self::HALVINGS);
        let horner = |sum: S, n: i32| (sum * &x).add_int(1).div_int(n + 1);
        let mut psi = (1..=self.terms).rev().fold(x.constant(0), horner);
        for _ in 0..Self::HALVINGS {
            // ψ(2x) = ψ/2 + (1 + xψ)²/4
            psi = (x.times(&psi).add_int(1).square().div_int(2) + psi).div_int(2);
            x = x.mul_int(2);
        }
        psi
    }
}

inputs! {
    /// `coupling` is (kr)²/q times the envelope. The last two are as in a [`WaveSite`].
    pub(super) struct LineData<X> { site: LineSite<X>, coupling: X, envelope: X, weights: [X; 3] }
}

inputs! {
    /// `waves` is X₁ and X₁,ᵤ at u = 0, for each field.
    pub(super) struct LineInputs<X> { waves: [[X; 2]; 3], line: LineSamples<X> }
}

/// The field equations at u = 0, over q.
pub(super) struct LineEquations {
    pub m: i32,
    pub remainder: ExpRemainder,
}

impl Equation for LineEquations {
    fn residuals<S: Scalar>(&self, data: &[S], samples: &[S], out: &mut Vec<S>) {
        let LineData { site, coupling, envelope, weights } = LineData::read(data);
        let LineInputs { waves, line } = LineInputs::read(samples);
        let wave = |field: usize, order: usize| waves[field][order].times(weights[field]);
        let (m, f, s) = (self.m, site.f, site.s);
        let s_over_q = s.powi(1 - m);

        // C = G/r. What is linear in G itself, not in its derivatives, is left to `shift_residuals`.
        let [a, b, [g, g_first, g_second]] = site.amplitudes(&line);
        let half_gap = b[0].clone() / &s_over_q - &g;
        let nonlinear = self.remainder.at(&half_gap.times(s).mul_int(2)) * half_gap.square();
        let excess = (nonlinear * s * &s_over_q).mul_int(4) + b[0].clone().mul_int(2);
        let [a, b] = [a, b].map(|a| enveloped(&s.constant(0), &s.constant(m), a));
        let c_second = (g_second - g_first.clone().mul_int(3)) * &s_over_q;
        let seconds = [&a[2], &b[2], &c_second];
        let c_slope = g_first.clone() - &g;
        let radial_products =
            [a[1].square() * site.q, a[1].times(&c_slope) * s, c_slope.square() * s * &s_over_q];
        let terms = EquationTerms {
            laplacians: from_fn(|x| f.times(seconds[x]) + (wave(x, 1) * coupling).mul_int(2)),
            products: from_fn(|pair| {
                let [x, y] = PAIRS[pair];
                f.times(&radial_products[pair]) + wave(x, 0) * wave(y, 0) * coupling * envelope
            }),
            slopes: [a[1].clone(), b[1].clone(), g_first * s_over_q],
            excess,
        };
        let both =
            field_equations(m, &site.background(), terms).into_iter().zip(shift_residuals(m, s));
        out.extend(both.map(|(rest, shift)| rest + shift * &g));
    }
}

inputs! {
    /// The weights of g(u) - g(0) and of g'(u) in (g(u) - g(0))/u.
    pub(super) struct Quotient<X> { change: X, slope: X }
}

impl<S: Scalar> Quotient<S> {
    /// At the `centre` the quotient is g'(0).
    pub fn at(u: &S, centre: bool) -> Self {
        let change = if centre { u.constant(0) } else { u.recip() };
        Self { change, slope: u.constant(centre.into()) }
    }
}

inputs! {
    pub(super) struct WaveData<X> { line: LineSite<X>, wave: WaveSite<X>, u: X, quotient: Quotient<X> }
}

inputs! {
    /// One X₁ with two derivatives along ξ, its two along u, and X₁ and X₁,ᵤ at u = 0.
    pub(super) struct WaveSamples<X> { radial: [X; 3], angular: [X; 2], at_centre: [X; 2] }
}

inputs! {
    pub(super) struct WaveInputs<X> { waves: [WaveSamples<X>; 3], line: LineSamples<X> }
}

/// The field equations at u, less those at u = 0, over u and the envelope.
pub(super) struct WaveEquations {
    pub m: i32,
    pub remainder: ExpRemainder,
}

impl Equation for WaveEquations {
    fn residuals<S: Scalar>(&self, data: &[S], samples: &[S], out: &mut Vec<S>) {
        let WaveData { line: line_site, wave: site, u, quotient: weight } = WaveData::read(data);
        let WaveInputs { waves, line } = WaveInputs::read(samples);
        let (m, at) = (self.m, &line_site.background());
        let quotient = |here: &S, centre: &S, slope: &S| {
            (here.clone() - centre) * weight.change + slope.times(weight.slope)
        };
        let line = line_site.fields(m, &line);
        let radial: [[S; 3]; 3] = from_fn(|x| site.radial(m, x, waves[x].radial));
        let angular: [[S; 5]; 3] = from_fn(|x| {
            let WaveSamples { radial: [value, ..], angular: [first, second], at_centre } = waves[x];
            let [at_centre, first_at_centre] = at_centre;
            [value, first, second, at_centre, first_at_centre].map(|of| of.times(site.weights[x]))
        });
        let (kr_squared, size) = (site.kr.square(), site.envelope.times(u));
        // f(κr)² - (kr)²
        let detuning = if m == 1 { -kr_squared.clone() } else { -kr_squared.times(&at.q) };

        let laplacian = |x: usize| {
            let [value, first, second, _, first_at_centre] = &angular[x];
            let along_u = (-u.square()).add_int(1) * second - u.times(first).mul_int(3)
                + quotient(first, first_at_centre, second).mul_int(2);
            at.f.times(&radial[x][2]) + detuning.times(value) + along_u * &kr_squared
        };
        // V = (uX₁),ᵤ and (V - V(0))/u.
        let u_slopes = angular.each_ref().map(|[value, first, _, at_centre, _]| {
            (u.times(first) + value, quotient(value, at_centre, first) + first)
        });
        let product = |[x, y]: [usize; 2]| {
            let along_r = (size.times(&radial[x][1]) + &line[x][1]) * &radial[y][1]
                + radial[x][1].times(&line[y][1]);
            let [.., at_centre, _] = &angular[x];
            let along_u = at_centre.times(&u_slopes[y].1)
                + (u_slopes[x].1.clone() - u.times(&u_slopes[x].0)) * &u_slopes[y].0;
            along_r * &at.f + along_u * &kr_squared * site.envelope
        };
        let gap = (radial[1][0].clone() - &radial[2][0]).mul_int(2);
        let change = size.times(&gap);
        let on_line = (line[1][0].clone() - &line[2][0]).mul_int(2).exp();
        let terms = EquationTerms {
            slopes: from_fn(|x| radial[x][1].clone()),
            laplacians: from_fn(laplacian),
            products: PAIRS.map(product),
            excess: (self.remainder.at(&change) * change).add_int(1) * gap * on_line,
        };
        out.extend(field_equations(m, at, terms));
    }
}

#[cfg(test)]
mod tests {
    use blackstring_precision::{Bits, Mp, Real};

    use super::*;

    #[test]
    fn the_remainder_of_the_exponential_has_every_digit() {
        let (bits, wide) = (Bits::new(200), Bits::new(600));
        for (numerator, denominator) in [(4, 1), (-4, 1), (1, 3), (-1, 1 << 30)] {
            let found = ExpRemainder::new(60.0).at(&Mp::ratio(bits, numerator, denominator));
            let x = Mp::ratio(wide, numerator, denominator);
            let exact = (x.exp_m1() - &x) / x.square();
            assert!((exact - Mp::from_real(wide, &found)).log10_abs() < -57.0);
        }
    }
}
