//! The rows of the far patches: field equations, joints, and the conditions at infinity.

use std::sync::Arc;

use blackstring_precision::{Real, Scalar};
use rayon::prelude::*;

use super::far_equations::{Line, Remainder, Wave, quotient_weights};
use super::mesh::{EXPONENTS, FarPatch, PublishedMesh, Triple, potential};
use super::near_rows::proportional;
use super::split::{LineSite, Station, WaveSite};
use crate::error::Result;
use crate::numerics::collocation::{Block, Equation, Linear, Probe};
use crate::numerics::spectral::{Span, Stencil};
use crate::run::CancelToken;

/// The most points along u at which full radial derivatives cost the LU less than they save.
const MOST_HARMONICS_IN_FULL: usize = 7;

/// The line has the trapezoid's values at z = L/4.
/// Data: a [`LineSite`]. Samples: α, β and γ, then those of [`LineSite::amplitudes`].
struct LineValue {
    m: i32,
}

impl Equation for LineValue {
    fn residuals<S: Scalar>(&self, data: &[S], samples: &[S], out: &mut Vec<S>) {
        let (line, one) =
            (LineSite::from_data(data).fields(self.m, &samples[3..]), data[0].constant(1));
        out.extend((0..3).map(|x| -potential(x, samples[x].clone(), &one) + &line[x][0]));
    }
}

/// The wave is (X(u) - X(0))/u of the trapezoid.
///
/// Data: the [`quotient_weights`], the second times dφ/du, and each wave's factor.
/// Samples: each X₁; then each of α, β and γ at u, at 0, and its φ-derivative at 0.
struct WaveValue;

impl Equation for WaveValue {
    fn residuals<S: Scalar>(&self, data: &[S], samples: &[S], out: &mut Vec<S>) {
        out.extend((0..3).map(|x| {
            let [here, slope] = [3, 5].map(|i| samples[3 * x + i].clone() / &samples[3 * x + 4]);
            let quotient = here.ln() * &data[0] + slope * &data[1];
            samples[x].times(&data[2 + x]) - quotient.div_int(EXPONENTS[x])
        }));
    }
}

/// The trapezoid has the rX' of the split.
///
/// Data: a [`LineSite`], a [`WaveSite`], u, and the trapezoid's rate in ln r.
/// Samples: each of α, β and γ with its derivative; each X₁ with two; those of the line.
struct Slope {
    m: i32,
}

impl Equation for Slope {
    fn residuals<S: Scalar>(&self, data: &[S], samples: &[S], out: &mut Vec<S>) {
        let line = LineSite::from_data(data).fields(self.m, &samples[15..]);
        let data = &data[LineSite::<S>::DATA..];
        let (site, rest) = (WaveSite::from_data(data), &data[WaveSite::<S>::DATA..]);
        out.extend((0..3).map(|x| {
            let [_, wave, _] = site.radial(self.m, x, &samples[6 + 3 * x..]);
            let own = (samples[2 * x + 1].times(&rest[1]) / &samples[2 * x]).div_int(EXPONENTS[x]);
            own - wave * &site.envelope * &rest[0] - &line[x][1]
        }));
    }
}

/// C₀₁ + 2(2A∞ + 4B∞ + C∞²) = 0 in D = 6. Samples: A∞, B∞, C₀₁ and C∞.
struct SecondOrder;

impl Equation for SecondOrder {
    fn residuals<S: Scalar>(&self, _: &[S], samples: &[S], out: &mut Vec<S>) {
        let charges = (samples[1].clone().mul_int(2) + &samples[0]).mul_int(2);
        out.push((charges + samples[3].square()).mul_int(2) + &samples[2]);
    }
}

/// Towards infinity the radial equations become first-order, where centred differences say nothing
/// about the finest modes. So the preconditioner gets these few derivatives in full.
pub(super) fn radial<T: Real>(grid: &Triple<T>, span: Span, order: usize) -> Arc<Stencil<T>> {
    let stencil = grid.bases[0].at_nodes(span, order);
    if grid.bases[1].nodes.len() <= MOST_HARMONICS_IN_FULL { stencil.in_full() } else { stencil }
}

/// The same reading `count` times over.
fn repeated<T: Real>(node: usize, count: usize) -> Arc<Stencil<T>> {
    Stencil::pick(vec![node; count])
}

pub(super) fn far_rows<T: Real>(
    mesh: &PublishedMesh<T>,
    cancel: &CancelToken,
) -> Result<Vec<Block<T>>> {
    let of_patch = |(index, patch): (usize, &FarPatch<T>)| {
        cancel.check()?;
        let mut blocks = vec![line_bulk(mesh, patch), wave_bulk(mesh, patch)];
        blocks.extend(match index {
            0 => trapezoid_joint(mesh),
            _ => far_joint(&mesh.far[index - 1], patch),
        });
        Ok(blocks)
    };
    let each: Vec<Vec<_>> = mesh.far.par_iter().enumerate().map(of_patch).collect::<Result<_>>()?;
    let mut blocks: Vec<_> = each.into_iter().flatten().collect();
    blocks.extend(line_at_infinity(mesh));
    blocks.extend(wave_at_infinity(mesh));
    Ok(blocks)
}

/// The samples of [`LineSite::amplitudes`], each `count` times, given the stencil of each order.
pub(super) fn line_probes<T: Real>(
    mesh: &PublishedMesh<T>,
    patch: &FarPatch<T>,
    count: usize,
    along: impl Fn(usize) -> Arc<Stencil<T>>,
) -> Vec<Probe<T>> {
    let mut probes = patch.line.probes(&[0, 1, 2].map(|n| [along(n), repeated(0, count)]));
    probes.extend(mesh.c_infinity.map(|array| array.probe([repeated(0, 1), repeated(0, 1)])));
    probes
}

fn remainder<T: Real>(mesh: &PublishedMesh<T>) -> Remainder {
    Remainder::new(T::digits(mesh.length.context()))
}

fn line_bulk<T: Real>(mesh: &PublishedMesh<T>, patch: &FarPatch<T>) -> Block<T> {
    let FarPatch { zone, line, wave } = patch;
    let stations: Vec<Station<T>> =
        line.nodes(0, Span::Interior).iter().map(|place| zone.on_line(place)).collect();
    let places: Vec<T> = stations.iter().map(|station| zone.wave_place(station)).collect();
    let (along, centre) = (wave.bases[0].at(&places, 0), [mesh.length.constant(0)]);
    let mut probes = wave.probes(&[0, 1].map(|n| [along.clone(), wave.bases[1].at(&centre, n)]));
    probes.extend(line_probes(mesh, patch, 1, |order| radial(line, Span::Interior, order)));
    let data = stations.iter().flat_map(|station| {
        let coupling = zone.envelope(station, 2 + mesh.m) * zone.k.square();
        let wave = [coupling, zone.envelope(station, 0)].into_iter().chain(zone.weights(station));
        zone.line_site(station).into_data().chain(wave)
    });
    let equation = Line { m: mesh.m, remainder: remainder(mesh) };
    Block::new(equation, probes, data.collect(), line.rows([Span::Interior, Span::All]))
}

/// The equations hold at u = ±1 too, where they are the conditions of symmetry.
fn wave_bulk<T: Real>(mesh: &PublishedMesh<T>, patch: &FarPatch<T>) -> Block<T> {
    let FarPatch { zone, line, wave } = patch;
    let stations: Vec<Station<T>> =
        wave.nodes(0, Span::Interior).iter().map(|place| zone.on_wave(place)).collect();
    let places: Vec<T> = stations.iter().map(|station| zone.line_place(station)).collect();
    let (across, nodes) = (&wave.bases[1], wave.nodes(1, Span::All));
    let count = nodes.len();
    let along = |order| radial(wave, Span::Interior, order);
    let mut readings: Vec<_> = [[0, 0], [1, 0], [2, 0], [0, 1], [0, 2]]
        .map(|[i, j]| [along(i), across.at_nodes(Span::All, j)])
        .into();
    readings.push([along(0), repeated(count / 2, count)]);
    readings.push([along(0), across.at(&vec![mesh.length.constant(0); count], 1)]);
    let mut probes = wave.probes(&readings);
    probes.extend(line_probes(mesh, patch, count, |order| line.bases[0].at(&places, order)));
    let mut data = Vec::new();
    for station in &stations {
        let sites = zone.line_site(station).into_data().chain(zone.wave_site(station).into_data());
        let sites: Vec<T> = sites.collect();
        for (node, u) in nodes.iter().enumerate() {
            data.extend(sites.iter().chain([u]).cloned());
            data.extend(quotient_weights(u, node == count / 2));
        }
    }
    let equation = Wave { m: mesh.m, remainder: remainder(mesh) };
    Block::new(equation, probes, data, wave.rows([Span::Interior, Span::All]))
}

/// A_I takes the values of B, which takes its slopes. B's second coordinate has u = sin(πφ/2).
fn trapezoid_joint<T: Real>(mesh: &PublishedMesh<T>) -> Vec<Block<T>> {
    let (m, trapezoid, patch) = (mesh.m, &mesh.near[mesh.near.len() - 1], &mesh.far[0]);
    let (FarPatch { zone, line, wave }, grid) = (patch, &trapezoid.grid);
    let (int, edge) = (|n| mesh.length.constant(n), [Span::First, Span::All]);
    let (station, quarter_turn) = (zone.on_wave(&int(-1)), T::pi(mesh.length.context()).div_int(2));
    let (line_site, site) = (zone.line_site(&station), zone.wave_site(&station));
    let of_line = |count| line_probes(mesh, patch, count, |n| radial(line, Span::First, n));
    let on_trapezoid = |places: &[T], order| {
        [grid.bases[0].at_nodes(Span::Last, 0), grid.bases[1].at(places, order)]
    };
    let [centre, centre_slope] = [0, 1].map(|order| on_trapezoid(&[int(0)], order));

    let mut probes = grid.probes(std::slice::from_ref(&centre));
    probes.extend(of_line(1));
    let data = line_site.clone().into_data().collect();
    let line_value = Block::new(LineValue { m }, probes, data, line.rows(edge));

    // The nodes in u are equally spaced in z.
    let last = wave.bases[1].nodes.len() as i32 - 1;
    let places: Vec<T> = (0..=last).map(|node| int(2 * node - last).div_int(last)).collect();
    let mut probes = wave.probes(&[wave.stencils(edge, [0, 0])]);
    probes.extend(grid.probes(&[on_trapezoid(&places, 0), centre, centre_slope]));
    let data = (0..).zip(wave.nodes(1, Span::All)).flat_map(|(node, u)| {
        let [change, slope] = quotient_weights(u, 2 * node == last);
        let factors = site.weights.clone().map(|weight| weight * &site.envelope);
        [change, slope / &quarter_turn].into_iter().chain(factors)
    });
    let wave_value = Block::new(WaveValue, probes, data.collect(), wave.rows(edge));

    let own = [Span::Last, Span::Interior];
    let u: Vec<T> =
        grid.nodes(1, own[1]).iter().map(|phi| phi.times(&quarter_turn).sin_cos().0).collect();
    let across = wave.bases[1].at(&u, 0);
    let mut probes = grid.probes(&[0, 1].map(|order| grid.stencils(own, [order, 0])));
    probes.extend(wave.probes(&[0, 1, 2].map(|n| [radial(wave, Span::First, n), across.clone()])));
    probes.extend(of_line(1));
    let [v_rate, _] = station.0.v_rates();
    let data = trapezoid.frames(own).zip(u).flat_map_iter(|(frame, u)| {
        let sites = line_site.clone().into_data().chain(site.clone().into_data());
        sites.chain([u, frame.first(0)[0].times(&v_rate)])
    });
    vec![line_value, wave_value, Block::new(Slope { m }, probes, data.collect(), grid.rows(own))]
}

/// A₀ and B₀ are level. In D = 5, A∞ + 2B∞ = C∞. In D = 6, C₀₁ + C₀₁,ξ = 0 and [`SecondOrder`].
fn line_at_infinity<T: Real>(mesh: &PublishedMesh<T>) -> Vec<Block<T>> {
    let (FarPatch { zone, line, .. }, int) =
        (&mesh.far[mesh.far.len() - 1], |n| mesh.length.constant(n));
    let slope = |x: usize| line.arrays[x].probe([radial(line, Span::Last, 1), repeated(0, 1)]);
    let row = |x: usize| vec![line.arrays[x].indices([Span::Last, Span::All])];
    let mut blocks: Vec<_> =
        (0..2).map(|x| Block::new(Linear, vec![slope(x)], vec![int(1)], row(x))).collect();
    let mut values: Vec<_> = (0..3).map(|x| mesh.at_infinity(x)).collect();
    let Some(c_infinity) = mesh.c_infinity else {
        blocks.push(Block::new(Linear, values, [1, 2, -1].map(int).into(), row(2)));
        return blocks;
    };
    let probes = vec![mesh.at_infinity(2), slope(2)];
    blocks.push(Block::new(Linear, probes, vec![int(1), zone.line.rate()], row(2)));
    values.push(c_infinity.probe([repeated(0, 1), repeated(0, 1)]));
    blocks.push(Block::new(SecondOrder, values, Vec::new(), vec![c_infinity.range().collect()]));
    blocks
}

/// In D = 5 the X₁ vanish. In D = 6 they do not vary with u, and A₁,ξ = B₁,ξ = B₁ + kC₁ = 0.
fn wave_at_infinity<T: Real>(mesh: &PublishedMesh<T>) -> Vec<Block<T>> {
    let (FarPatch { zone, wave, .. }, one) =
        (&mesh.far[mesh.far.len() - 1], mesh.length.constant(1));
    let (edge, count) = ([Span::Last, Span::All], wave.bases[1].nodes.len());
    let (centre, mut blocks) = (count / 2, Vec::new());
    let probe = |x: usize, order, nodes: Vec<usize>| {
        wave.arrays[x].probe([radial(wave, Span::Last, order), Stencil::pick(nodes)])
    };
    for (x, mut rows) in wave.rows(edge).into_iter().enumerate() {
        if mesh.m == 1 {
            let values = vec![wave.probe(x, edge, [0, 0])];
            blocks.push(Block::new(Linear, values, vec![one.clone(); count], vec![rows]));
            continue;
        }
        let (probes, data) = match x {
            2 => (
                [1, 2].map(|x| probe(x, 0, vec![centre])).into(),
                vec![one.clone(), zone.k.clone()],
            ),
            _ => (vec![probe(x, 1, vec![centre])], vec![one.clone()]),
        };
        blocks.push(Block::new(Linear, probes, data, vec![vec![rows.remove(centre)]]));
        let others = (0..count).filter(|&node| node != centre).collect();
        blocks.push(proportional([probe(x, 0, others), probe(x, 0, vec![centre])], &one, rows));
    }
    blocks
}

/// The outer grid takes the values of the inner one, which takes its slopes.
/// `ratio` is the inner grid's width over the outer one's.
pub(super) fn radial_joint<T: Real>(
    inner: &Triple<T>,
    outer: &Triple<T>,
    ratio: &T,
) -> Vec<Block<T>> {
    let mut blocks = Vec::new();
    for ((own, own_end), (other, other_end), order, factor) in [
        ((outer, Span::First), (inner, Span::Last), 0, ratio.constant(1)),
        ((inner, Span::Last), (outer, Span::First), 1, ratio.clone()),
    ] {
        let here = [radial(own, own_end, order), own.bases[1].at_nodes(Span::All, 0)];
        let there =
            [radial(other, other_end, order), other.bases[1].at(own.nodes(1, Span::All), 0)];
        for (x, rows) in own.rows([own_end, Span::All]).into_iter().enumerate() {
            let both = [own.arrays[x].probe(here.clone()), other.arrays[x].probe(there.clone())];
            blocks.push(proportional(both, &factor, rows));
        }
    }
    blocks
}

fn far_joint<T: Real>(inner: &FarPatch<T>, outer: &FarPatch<T>) -> Vec<Block<T>> {
    let lines = outer.zone.line.rate() / inner.zone.line.rate();
    let waves = outer.zone.wave.rate() / inner.zone.wave.rate();
    let mut blocks = radial_joint(&inner.line, &outer.line, &lines);
    blocks.extend(radial_joint(&inner.wave, &outer.wave, &waves));
    blocks
}
