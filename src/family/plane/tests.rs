//! A system that is not Einstein's, on the same patches: Δuᵢ - uᵢ + Σⱼ pᵢ pⱼ uⱼ/(1 + x²)² = sᵢ.
//! The pᵢ are 1, x, sin ky and x sin ky in turn, so its components have every parity.

use std::f64::consts::TAU;

use blackstring_precision::Scalar;

use super::{PatchSpec, Plane, Region, grid_bytes};
use crate::accuracy::{Level, Role};
use crate::numerics::collocation::{Array, Block, Equation, System};
use crate::numerics::domain::{Component, Frame, ORDERS, Parity, Patch, Point, combine, edge_rows};
use crate::numerics::solver::{Newton, largest};
use crate::numerics::spectral::{Bases, Second, Span, fixed};
use crate::run::Control;

const LENGTH: f64 = 4.0;
const INSIDE: [Span; 2] = [Span::Interior; 2];

fn components(count: usize) -> Vec<Component> {
    let parity = |bit: usize| if bit & 1 == 1 { Parity::Odd } else { Parity::Even };
    (0..count).map(|i| Component { name: "u", parity: [parity(i), parity(i / 2)] }).collect()
}

fn prefactor<S: Scalar>(i: usize, x: &S, phase: &S) -> S {
    x.powi(i as i32 & 1) * phase.sin_cos().0.powi((i as i32 / 2) & 1)
}

/// The known answer, of which each `rate` gives another.
fn answer(i: usize, rate: f64, point: &Point<f64>) -> Second<f64> {
    let [x, y] = point.varied().unscaled();
    let phase = y * fixed(&(TAU / LENGTH));
    let ripple = phase.sin_cos().1.div_int(i as i32 + 2);
    prefactor(i, &x, &phase) * (ripple - x.square() * fixed(&rate)).exp()
}

fn laplacian(u: &Second<f64>) -> f64 {
    u.slopes[0].slopes[0] + u.slopes[1].slopes[1]
}

/// The coefficient of uⱼ in equation i, in units of the point's scale.
fn coupling([i, j]: [usize; 2], point: &Point<f64>) -> f64 {
    let [x, y] = point.unscaled();
    let [own, other] = [i, j].map(|at| prefactor(at, &x, &(y * TAU / LENGTH)) / (1.0 + x * x));
    (0.1 * own * other - f64::from(i == j)) * (2.0 * point.ln_scale).exp()
}

/// Each residual is a row of the data times the samples.
struct Rows;

impl Equation for Rows {
    fn residuals<S: Scalar>(&self, data: &[S], samples: &[S], out: &mut Vec<S>) {
        out.extend(data.chunks(samples.len()).map(|weights| combine::<S>(weights, samples)));
    }
}

fn bulk(patch: &Patch<f64>, control: &Control) -> Block<f64> {
    let count = patch.components.len();
    let weights = |_, frame: &Frame<f64>, data: &mut Vec<f64>| {
        for (i, j) in (0..count).flat_map(|i| (0..count).map(move |j| (i, j))) {
            let factor = patch.shape.factor_near(&patch.components[j], &frame.point);
            let (factor, own) = (factor.unwrap_or(fixed(&1.0)), f64::from(i == j));
            let (value, gradient) = (factor.value.value, factor.value.slopes);
            data.push(coupling([i, j], &frame.point) * value + own * laplacian(&factor));
            let cross =
                |order| (order < 2).then(|| combine::<f64>(frame.gradient(order), &gradient));
            let of_order =
                |(order, weight)| own * (value * weight + 2.0 * cross(order).unwrap_or(0.0));
            data.extend(frame.laplacian().into_iter().enumerate().map(of_order));
        }
    };
    let orders = || [[0, 0]].into_iter().chain(ORDERS);
    let samplers = (0..count).flat_map(|j| orders().map(move |of| patch.sampler(j, INSIDE, of)));
    let data = patch.visit_frames(INSIDE, &control.cancel, weights).unwrap();
    let rows = patch.arrays.iter().map(|array| array.indices(INSIDE)).collect();
    Block::new(Rows, samplers.collect(), data, rows)
}

/// Solves for two answers with one set of factors. Returns the largest error of any component or
/// derivative off the grid, and the bytes of the factors over their forecast.
fn solve(quads: [Region; 2], components: &[Component]) -> [f64; 2] {
    let (core, shells) = Region::shells(5, 1.0);
    let regions =
        [&[Region::Core { to: core }], &shells[..], &quads, &Region::far(0.5, 1.2)].concat();
    let patches = regions.iter().map(|&region| PatchSpec { region, points: [24, 18] }).collect();
    let (plane, bases) = (Plane { patches, reading: [0.5, 1.0] }, Bases::new(()));
    let arrays = Array::sequence(plane.grids_of(components).iter().map(|grid| grid.axes));
    let (patches, control) =
        (plane.build((components, &arrays), &LENGTH, &bases), Control::default());
    let domain = (&patches[..], &plane.borders()[..]);
    let (edges, _) =
        edge_rows(domain, None, |edge| edge.wall(|_| Parity::Odd), &control.cancel).unwrap();
    let system =
        System::new(patches.iter().map(|patch| bulk(patch, &control)).chain(edges).collect());
    let (newton, zeros) = (Newton::new(11.0, 9.0), vec![0.0; arrays[arrays.len() - 1].range().end]);
    let (mut factored, mut errors) = (newton.factor(&system, zeros, &control).unwrap(), Vec::new());
    for rate in [1.0, 1.3] {
        let sources = |patch: &Patch<f64>| {
            let rows: Vec<_> = patch.arrays.iter().map(|array| array.indices(INSIDE)).collect();
            let at_node = |node: usize, Frame { point, .. }: &Frame<f64>, all: &mut Vec<_>| {
                let u: Vec<_> = (0..rows.len()).map(|i| answer(i, rate, point)).collect();
                let coupled = |i| {
                    (0..u.len()).map(|j| coupling([i, j], point) * u[j].value.value).sum::<f64>()
                };
                all.extend((0..u.len()).map(|i| (rows[i][node], laplacian(&u[i]) + coupled(i))));
            };
            patch.visit_frames(INSIDE, &control.cancel, at_node).unwrap()
        };
        let b: Vec<_> = patches.iter().flat_map(sources).collect();
        let found = newton.solve_linear(&system, &mut factored, &b, None, &control).unwrap().0;
        for (patch, i) in patches.iter().flat_map(|of| (0..components.len()).map(move |i| (of, i)))
        {
            let (array, point) = (patch.arrays[i], patch.shape.point([&-0.83, &0.41]));
            let series = bases.coefficients(array.axes, &found[array.range()]);
            let gap = patch.shape.component_near(&components[i], &series, &point)
                - answer(i, rate, &point);
            errors.extend(gap.slopes.iter().flat_map(|of| of.slopes).chain(gap.value.slopes));
            errors.push(gap.value.value);
        }
    }
    let forecast =
        grid_bytes(&plane, components.len(), &Level::in_f64(9.0, Role::Start), |_| false);
    [largest((), errors), factored.factor_bytes() as f64 / forecast]
}

const EVEN_QUADS: [Region; 2] =
    [Region::EvenQuad { at_wall: false }, Region::EvenQuad { at_wall: true }];

#[test]
fn components_of_every_parity_meet_a_known_answer_on_both_kinds_of_quad() {
    for quads in [EVEN_QUADS, [Region::WaistQuad, Region::HorizonQuad]] {
        let [error, _] = solve(quads, &components(4));
        assert!(error < 1e-5, "{error:e} on {quads:?}");
        let [error, _] = solve(quads, &[Component::even("u"); 2]);
        assert!(error > 1e-2, "the wrong parity leaves only {error:e}");
    }
}

#[test]
fn the_forecast_of_memory_grows_with_the_components_as_the_factors_do() {
    let [four, eight] = [4, 8].map(|count| solve(EVEN_QUADS, &components(count))[1]);
    assert!(four < 1.0 && (eight / four - 1.0).abs() < 0.25, "{four} and {eight}");
}
