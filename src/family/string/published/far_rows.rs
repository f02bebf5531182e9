//! The field equations at the inner nodes of a far patch.

use blackstring_precision::Real;

use super::far_equations::{
    ExpRemainder, LineData, LineEquations, LineInputs, Quotient, WaveData, WaveEquations,
    WaveInputs, WaveSamples,
};
use super::mesh::{FarPatch, PublishedMesh};
use crate::numerics::collocation::{Block, List};
use crate::numerics::spectral::{Span, Stencil};

const INSIDE: [Span; 2] = [Span::Interior, Span::All];

fn remainder<T: Real>(mesh: &PublishedMesh<T>) -> ExpRemainder {
    ExpRemainder::new(T::digits(mesh.length.context()))
}

pub(super) fn line_bulk<T: Real>(mesh: &PublishedMesh<T>, patch: &FarPatch<T>) -> Block<T> {
    let FarPatch { zone, line, wave } = patch;
    let radii: Vec<_> =
        line.nodes(0, Span::Interior).iter().map(|place| zone.on_line(place)).collect();
    let places: Vec<T> = radii.iter().map(|at| zone.wave_place(at)).collect();
    let (along, centre) = (wave.bases[0].at(&places, 0), [mesh.length.constant(0)]);
    let samplers = LineInputs {
        waves: wave.samplers([0, 1].map(|n| [along.clone(), wave.bases[1].at(&centre, n)])),
        line: mesh.line_samplers(patch, 1, |order| line.radial(Span::Interior, order)),
    };
    let data = radii.iter().flat_map(|at| {
        let coupling = zone.envelope(at, 2 + mesh.m) * zone.k.square();
        let (envelope, weights) = (zone.envelope(at, 0), zone.weights(at));
        LineData { site: zone.line_site(at), coupling, envelope, weights }.list()
    });
    let equation = LineEquations { m: mesh.m, remainder: remainder(mesh) };
    Block::new(equation, samplers.list(), data.collect(), line.rows(INSIDE))
}

pub(super) fn wave_bulk<T: Real>(mesh: &PublishedMesh<T>, patch: &FarPatch<T>) -> Block<T> {
    let FarPatch { zone, line, wave } = patch;
    let radii: Vec<_> =
        wave.nodes(0, Span::Interior).iter().map(|place| zone.on_wave(place)).collect();
    let places: Vec<T> = radii.iter().map(|at| zone.line_place(at)).collect();
    let (across, nodes) = (&wave.bases[1], wave.nodes(1, Span::All));
    let (count, centre) = (nodes.len(), nodes.len() / 2);
    let along = |order| wave.radial(Span::Interior, order);
    let at_nodes = |[i, j]: [usize; 2]| [along(i), across.at_nodes(Span::All, j)];
    let (radial, angular) =
        ([[0, 0], [1, 0], [2, 0]].map(at_nodes), [[0, 1], [0, 2]].map(at_nodes));
    let at_centre =
        [Stencil::pick(vec![centre; count]), across.at(&vec![zone.k.constant(0); count], 1)]
            .map(|across| [along(0), across]);
    let waves = wave.arrays.map(|array| WaveSamples {
        radial: radial.clone().map(|stencils| array.sampler(stencils)),
        angular: angular.clone().map(|stencils| array.sampler(stencils)),
        at_centre: at_centre.clone().map(|stencils| array.sampler(stencils)),
    });
    let of_line = mesh.line_samplers(patch, count, |order| line.bases[0].at(&places, order));
    let mut data = Vec::new();
    for at in &radii {
        let (line, wave) = (zone.line_site(at), zone.wave_site(at));
        for (node, u) in nodes.iter().enumerate() {
            let quotient = Quotient::at(u, node == centre);
            WaveData { line: line.clone(), wave: wave.clone(), u: u.clone(), quotient }
                .append_to(&mut data);
        }
    }
    let equation = WaveEquations { m: mesh.m, remainder: remainder(mesh) };
    Block::new(equation, WaveInputs { waves, line: of_line }.list(), data, wave.rows(INSIDE))
}
