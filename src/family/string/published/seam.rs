//! The joint of the trapezoid B with A_I, where α, β and γ meet the split.
//!
//! B's second coordinate has u = sin(πφ/2).

use std::array::from_fn;

use blackstring_precision::{Real, Scalar};

use super::far_equations::Quotient;
use super::mesh::{EXPONENTS, FarPatch, NearPatch, PublishedMesh, potential};
use super::split::{LineSamples, LineSite, WaveSite};
use crate::numerics::collocation::{Block, Equation, List, Read, inputs};
use crate::numerics::spectral::Span;

inputs! {
    /// At z = L/4. `near` is α, β and γ.
    struct AtCentre<X> { near: [X; 3], line: LineSamples<X> }
}

/// The line has the trapezoid's values at z = L/4.
struct LineValue {
    m: i32,
}

impl Equation for LineValue {
    fn residuals<S: Scalar>(&self, data: &[S], samples: &[S], out: &mut Vec<S>) {
        let (site, AtCentre { near, line }) = (LineSite::read(data), AtCentre::read(samples));
        let (line, one) = (site.fields(self.m, &line), site.s.constant(1));
        out.extend((0..3).map(|x| -potential(x, near[x].clone(), &one) + &line[x][0]));
    }
}

inputs! {
    /// The quotient is for a slope in φ. Each X₁ times its factor is a wave.
    struct WaveWeights<X> { quotient: Quotient<X>, factors: [X; 3] }
}

inputs! {
    /// One of α, β and γ at u and at u = 0, and its slope in φ there.
    struct AlongEdge<X> { here: X, centre: X, slope: X }
}

inputs! {
    struct BothSides<X> { waves: [X; 3], near: [AlongEdge<X>; 3] }
}

/// The wave is (X(u) - X(0))/u of the trapezoid.
struct WaveValue;

impl Equation for WaveValue {
    fn residuals<S: Scalar>(&self, data: &[S], samples: &[S], out: &mut Vec<S>) {
        let (at, BothSides { waves, near }) = (WaveWeights::read(data), BothSides::read(samples));
        out.extend((0..3).map(|x| {
            let [here, slope] = [near[x].here, near[x].slope].map(|of| of.clone() / near[x].centre);
            let quotient = here.ln() * at.quotient.change + slope * at.quotient.slope;
            waves[x].times(at.factors[x]) - quotient.div_int(EXPONENTS[x])
        }));
    }
}

inputs! {
    /// `rate` is that of the trapezoid's first coordinate in ln r.
    struct SlopeSite<X> { line: LineSite<X>, wave: WaveSite<X>, u: X, rate: X }
}

inputs! {
    /// α, β and γ with one radial derivative, and the X₁ with two.
    struct Radial<X> { near: [[X; 2]; 3], waves: [[X; 3]; 3], line: LineSamples<X> }
}

/// The trapezoid has the rX' of the split.
struct Slope {
    m: i32,
}

impl Equation for Slope {
    fn residuals<S: Scalar>(&self, data: &[S], samples: &[S], out: &mut Vec<S>) {
        let (at, Radial { near, waves, line }) = (SlopeSite::read(data), Radial::read(samples));
        let line = at.line.fields(self.m, &line);
        out.extend((0..3).map(|x| {
            let ([value, slope], [_, wave, _]) = (near[x], at.wave.radial(self.m, x, waves[x]));
            let own = (slope.times(at.rate) / value).div_int(EXPONENTS[x]);
            own - wave * at.wave.envelope * at.u - &line[x][1]
        }));
    }
}

/// The rows of A_I, for its line and its wave.
pub(super) fn values<T: Real>(
    mesh: &PublishedMesh<T>,
    NearPatch { grid, .. }: &NearPatch<T>,
    far: &FarPatch<T>,
) -> [Block<T>; 2] {
    let FarPatch { zone, line, wave } = far;
    let (int, edge) = (|n| mesh.length.constant(n), [Span::First, Span::All]);
    let (at, quarter_turn) = (zone.on_wave(&int(-1)), T::pi(mesh.length.context()).div_int(2));
    let on_trapezoid = |places: &[T], order| {
        grid.each([grid.bases[0].at_nodes(Span::Last, 0), grid.bases[1].at(places, order)])
    };
    let [centre, slope] = [0, 1].map(|order| on_trapezoid(&[int(0)], order));

    let of_line = mesh.line_samplers(far, 1, |order| line.radial(Span::First, order));
    let samplers = AtCentre { near: centre.clone(), line: of_line }.list();
    let data = zone.line_site(&at).list();
    let line_value = Block::new(LineValue { m: mesh.m }, samplers, data, line.rows(edge));

    // The nodes in u are equally spaced in z.
    let last = wave.bases[1].nodes.len() as i32 - 1;
    let places: Vec<T> = (0..=last).map(|node| int(2 * node - last).div_int(last)).collect();
    let here = on_trapezoid(&places, 0);
    let near = from_fn(|x| AlongEdge {
        here: here[x].clone(),
        centre: centre[x].clone(),
        slope: slope[x].clone(),
    });
    let samplers = BothSides { waves: wave.each(wave.stencils(edge, [0, 0])), near }.list();
    let envelope = zone.envelope(&at, 0);
    let factors = zone.weights(&at).map(|weight| weight * &envelope);
    let data = (0..).zip(wave.nodes(1, Span::All)).flat_map(|(node, u)| {
        let Quotient { change, slope } = Quotient::at(u, 2 * node == last);
        let quotient = Quotient { change, slope: slope / &quarter_turn };
        WaveWeights { quotient, factors: factors.clone() }.list()
    });
    [line_value, Block::new(WaveValue, samplers, data.collect(), wave.rows(edge))]
}

/// The rows of B. Its corners belong to its walls.
pub(super) fn slopes<T: Real>(
    mesh: &PublishedMesh<T>,
    trapezoid: &NearPatch<T>,
    far: &FarPatch<T>,
) -> Block<T> {
    let (FarPatch { zone, line, wave }, grid) = (far, &trapezoid.grid);
    let (edge, quarter_turn) =
        ([Span::Last, Span::Interior], T::pi(mesh.length.context()).div_int(2));
    let angles = grid.nodes(1, Span::Interior).iter().map(|phi| phi.times(&quarter_turn));
    let u: Vec<T> = angles.map(|angle| angle.sin_cos().0).collect();
    let across = wave.bases[1].at(&u, 0);
    let samplers = Radial {
        near: grid.samplers([0, 1].map(|order| grid.stencils(edge, [order, 0]))),
        waves: wave.samplers([0, 1, 2].map(|n| [wave.radial(Span::First, n), across.clone()])),
        line: mesh.line_samplers(far, 1, |order| line.radial(Span::First, order)),
    };
    let at = zone.on_wave(&mesh.length.constant(-1));
    let (line, wave) = (zone.line_site(&at), zone.wave_site(&at));
    let [v_rate, _] = at.radius.v_rates();
    let data = trapezoid.frames(edge).zip(u).flat_map(|(frame, u)| {
        let rate = frame.first(0)[0].times(&v_rate);
        SlopeSite { line: line.clone(), wave: wave.clone(), u, rate }.list()
    });
    Block::new(Slope { m: mesh.m }, samplers.list(), data.collect(), grid.rows(edge))
}
