//! The field equations at the inner nodes of a far patch.

use blackstring_precision::Real;

use super::far_equations::{
    Line, LineData, LineInputs, Quotient, Remainder, Ripple, Wave, WaveData, WaveInputs,
};
use super::mesh::{FarPatch, PublishedMesh};
use super::split::Station;
use crate::numerics::collocation::{Block, List};
use crate::numerics::spectral::{Span, Stencil};

const INSIDE: [Span; 2] = [Span::Interior, Span::All];

fn remainder<T: Real>(mesh: &PublishedMesh<T>) -> Remainder {
    Remainder::new(T::digits(mesh.length.context()))
}

pub(super) fn line_bulk<T: Real>(mesh: &PublishedMesh<T>, patch: &FarPatch<T>) -> Block<T> {
    let FarPatch { zone, line, wave } = patch;
    let stations: Vec<Station<T>> =
        line.nodes(0, Span::Interior).iter().map(|place| zone.on_line(place)).collect();
    let places: Vec<T> = stations.iter().map(|station| zone.wave_place(station)).collect();
    let (along, centre) = (wave.bases[0].at(&places, 0), [mesh.length.constant(0)]);
    let samplers = LineInputs {
        waves: wave.samplers([0, 1].map(|n| [along.clone(), wave.bases[1].at(&centre, n)])),
        line: mesh.line_samplers(patch, 1, |order| line.radial(Span::Interior, order)),
    };
    let data = stations.iter().flat_map(|station| {
        let coupling = zone.envelope(station, 2 + mesh.m) * zone.k.square();
        let (envelope, weights) = (zone.envelope(station, 0), zone.weights(station));
        LineData { site: zone.line_site(station), coupling, envelope, weights }.list()
    });
    let equation = Line { m: mesh.m, remainder: remainder(mesh) };
    Block::new(equation, samplers.list(), data.collect(), line.rows(INSIDE))
}

pub(super) fn wave_bulk<T: Real>(mesh: &PublishedMesh<T>, patch: &FarPatch<T>) -> Block<T> {
    let FarPatch { zone, line, wave } = patch;
    let stations: Vec<Station<T>> =
        wave.nodes(0, Span::Interior).iter().map(|place| zone.on_wave(place)).collect();
    let places: Vec<T> = stations.iter().map(|station| zone.line_place(station)).collect();
    let (across, nodes) = (&wave.bases[1], wave.nodes(1, Span::All));
    let (count, centre) = (nodes.len(), nodes.len() / 2);
    let along = |order| wave.radial(Span::Interior, order);
    let at_nodes = |[i, j]: [usize; 2]| [along(i), across.at_nodes(Span::All, j)];
    let (radial, angular) =
        ([[0, 0], [1, 0], [2, 0]].map(at_nodes), [[0, 1], [0, 2]].map(at_nodes));
    let at_centre =
        [Stencil::pick(vec![centre; count]), across.at(&vec![zone.k.constant(0); count], 1)]
            .map(|across| [along(0), across]);
    let waves = wave.arrays.map(|array| Ripple {
        radial: radial.clone().map(|reading| array.sampler(reading)),
        angular: angular.clone().map(|reading| array.sampler(reading)),
        at_centre: at_centre.clone().map(|reading| array.sampler(reading)),
    });
    let of_line = mesh.line_samplers(patch, count, |order| line.bases[0].at(&places, order));
    let mut data = Vec::new();
    for station in &stations {
        let (line, wave) = (zone.line_site(station), zone.wave_site(station));
        for (node, u) in nodes.iter().enumerate() {
            let quotient = Quotient::at(u, node == centre);
            WaveData { line: line.clone(), wave: wave.clone(), u: u.clone(), quotient }
                .append_to(&mut data);
        }
    }
    let equation = Wave { m: mesh.m, remainder: remainder(mesh) };
    Block::new(equation, WaveInputs { waves, line: of_line }.list(), data, wave.rows(INSIDE))
}
