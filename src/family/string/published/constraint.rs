//! The two Einstein equations that the scheme does not solve.
//!
//! One contains (A - B)'/√f, so near the horizon it tests the condition B,ϱ = 0 that is not imposed.
//!
//! The nodes closest to the critical point are left out. The chart is singular there, so a second
//! derivative shows its rounding; and the constraints obey Cauchy-Riemann equations, so a violation
//! inside that small region shows around it too.

use std::array::from_fn;

use blackstring_precision::Real;

use super::layout::CORE;
use super::mesh::{EXPONENTS, FarPatch, NearPatch, PublishedMesh, Unknown, potential};
use super::near::{NearFrame, Weights};
use super::radius::CompactRadius;
use super::split::{LineSamples, WaveSite};
use crate::continuation::NodeValue;
use crate::error::Result;
use crate::numerics::collocation::{List, Read, Sampler, inputs};
use crate::numerics::domain::combine;
use crate::numerics::solver::largest;
use crate::numerics::spectral::Span;
use crate::physics::published::{Derivatives, constraints};
use crate::physics::uniform::Uniform;
use crate::run::{CancelToken, Spread};

/// A radius, the distance y from the waist, and A, B and C there.
type NodeFields<T> = (CompactRadius<T>, f64, [Derivatives<T>; 3]);

inputs! {
    /// X₁ and X₁,ᵤ, each with two derivatives along ξ, and X₁,ᵤᵤ.
    struct WaveDerivatives<X> { value: [X; 3], du: [X; 3], duu: X }
}

/// What the samplers read of `u`, as a function of the node.
fn sampler<T: Real>(samplers: Vec<Sampler<T>>, u: &[T]) -> impl Fn(usize) -> Vec<T> + use<T> {
    let values: Vec<Vec<T>> = samplers.iter().spread(|sampler| sampler.read(u)).collect();
    move |node| values.iter().map(|all| all[node.min(all.len() - 1)].clone()).collect()
}

pub(super) fn constraint_at_nodes<T: Real>(
    mesh: &PublishedMesh<T>,
    u: &[T],
    cancel: &CancelToken,
) -> Result<Vec<NodeValue<T>>> {
    let uniform = Uniform::<f64>::new((), mesh.m + 1);
    let compare = |patch: usize, (radius, y, fields): NodeFields<T>| {
        let ln_r = (radius.v.square() / radius.root_power(1)).to_f64().ln_1p();
        let (x, context) = (uniform.at_ln_r(f64::from(mesh.m) * ln_r).x, radius.v.context());
        let both = constraints(mesh.m, &radius.background(), &fields);
        let value = largest(context, both) / T::from_real(context, &(x * x).max(1.0));
        NodeValue { patch, place: [x, y], value }
    };
    let mut all = Vec::new();
    for (index, patch) in mesh.near.iter().enumerate() {
        // The first nodes of C_J are the critical point, which has no frame.
        for &along in &[Span::First, Span::Interior, Span::Last][usize::from(index == CORE)..] {
            cancel.check()?;
            all.extend(
                near_nodes(mesh, patch, along, u).spread_by(64, |node| compare(index, node)),
            );
        }
    }
    for (index, patch) in (mesh.near.len()..).zip(&mesh.far) {
        cancel.check()?;
        all.extend(far_nodes(mesh, patch, u).into_iter().map(|node| compare(index, node)));
    }
    cancel.check().map(|()| all)
}

fn near_nodes<T: Real>(
    mesh: &PublishedMesh<T>,
    patch: &NearPatch<T>,
    along: Span,
    u: &[T],
) -> impl Iterator<Item = NodeFields<T>> {
    let spans = [along, Span::All];
    let samples = sampler(patch.unknowns(spans).list(), u);
    let is_regular = |(_, NearFrame { point, .. }): &(usize, NearFrame<T>)| {
        let off_horizon = point[0].to_f64() > 1e-9 * patch.shape.distance(point).to_f64();
        off_horizon && !patch.shape.is_deep_inside_waist(point)
    };
    patch.frames(spans).enumerate().filter(is_regular).spread_by(64, move |(node, frame)| {
        let radius = CompactRadius::at_v(mesh.m, frame.point[0].clone());
        let samples = samples(node);
        let weights = Weights::new(&frame, &radius, &mesh.length);
        let unknowns = <[Unknown<&T>; 3]>::read(&samples);
        let fields = from_fn(|x| {
            let (Unknown { value, derivatives }, exponent) = (&unknowns[x], EXPONENTS[x]);
            let factor = value.recip().div_int(exponent);
            let first = |weights: &[T]| combine::<T>(weights, derivatives) * &factor;
            let second =
                |weights: &[T], p: &T, q: &T| first(weights) - p.times(q).mul_int(exponent);
            let (r, z) = (first(&weights.r), first(&weights.z));
            Derivatives {
                value: potential(x, T::clone(value), &patch.shrink),
                rr: second(&weights.rr, &r, &r),
                rz: second(&weights.rz, &r, &z),
                zz: second(&weights.zz, &z, &z),
                r,
                z,
            }
        });
        (radius, frame.point[1].to_f64() * mesh.length.to_f64() / 4.0, fields)
    })
}

fn far_nodes<T: Real>(mesh: &PublishedMesh<T>, patch: &FarPatch<T>, u: &[T]) -> Vec<NodeFields<T>> {
    let (FarPatch { zone, line, wave }, m) = (patch, mesh.m);
    // The last nodes are the first of the next patch, or infinity.
    let places = &wave.bases[0].nodes[..wave.bases[0].nodes.len() - 1];
    let radii: Vec<_> = places.iter().map(|place| zone.on_wave(place)).collect();
    let on_line: Vec<T> = radii.iter().map(|at| zone.line_place(at)).collect();
    let lines = sampler(mesh.line_samplers(patch, 1, |n| line.bases[0].at(&on_line, n)).list(), u);
    let waves = [0, 1, 2].map(|x| {
        let sampler = |orders| wave.sampler(x, [Span::All; 2], orders);
        let [value, du] = [0, 1].map(|j| [0, 1, 2].map(|i| sampler([i, j])));
        WaveDerivatives { value, du, duu: sampler([0, 2]) }
    });
    let waves = sampler(waves.list(), u);
    let (cosines, mut nodes) = (wave.nodes(1, Span::All), Vec::new());
    for (i, at) in radii.iter().enumerate() {
        let line = zone.line_fields(at, &LineSamples::read(&lines(i)));
        let site: Vec<T> = zone.wave_site(at).list();
        let site = WaveSite::read(&site);
        for (j, cosine) in cosines.iter().enumerate() {
            let samples = waves(i * cosines.len() + j);
            let samples = <[WaveDerivatives<&T>; 3]>::read(&samples);
            let sine_squared = (-cosine.square()).add_int(1);
            let angle = T::pi(cosine.context()).mul_int(j as i32).div_int(cosines.len() as i32 - 1);
            let z_rate = -angle.sin_cos().0 * site.kr;
            let fields = from_fn(|x| {
                let WaveDerivatives { value, du, duu } = samples[x];
                let [value, du] =
                    [value, du].map(|of| site.radial(m, x, of).map(|part| part * site.envelope));
                // The first and second derivative of uX₁ in u.
                let first = |n: usize| cosine.times(&du[n]) + &value[n];
                let duu = duu.times(site.weights[x]) * site.envelope;
                let second = duu * cosine + du[0].clone().mul_int(2);
                let rr_wave = site.decay(m).square() * &value[0] + &value[2];
                Derivatives {
                    value: cosine.times(&value[0]) + &line[x][0],
                    r: cosine.times(&value[1]) + &line[x][1],
                    z: first(0) * &z_rate,
                    rr: rr_wave * cosine + &line[x][2],
                    rz: first(1) * &z_rate,
                    zz: (second * &sine_squared - first(0) * cosine) * site.kr.square(),
                }
            });
            nodes.push((at.radius.clone(), angle.to_f64() / zone.k.to_f64(), fields));
        }
    }
    nodes
}
