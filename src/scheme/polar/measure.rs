//! The patches in a number type, and what is read off a solution on them.

use blackstring_precision::{Dual, Real, Scalar};
use rayon::prelude::*;

use super::layout::{Plan, Polar};
use super::quadrature::{FarPiece, HorizonPiece};
use crate::collocation::{Probe, System};
use crate::domain::{ORDERS, Patch, combine};
use crate::physics::einstein::{Jet, Shear, Site, constraints};
use crate::physics::exterior::Fluxes;
use crate::physics::thermodynamics::Reading;
use crate::scheme::{Fields, Mesh, NodeValue, Parameter};
use crate::solver::largest;
use crate::spectral::{Bases, Span};

pub(super) struct PolarMesh<T> {
    pub d: i32,
    pub length: T,
    pub patches: Vec<Patch<T>>,
    /// See [`Polar::quads`].
    pub quads: usize,
    stretch: Vec<FarPiece<T>>,
    horizon: Vec<HorizonPiece<T>>,
}

impl<T: Real> PolarMesh<T> {
    pub fn new(fields: &Fields<T, Polar>, bases: &Bases<T>) -> Self {
        let (layout, length) = (&fields.layout, &fields.length);
        let arrays = fields.arrays();
        let plans = layout.patches.par_iter().zip(arrays.par_chunks(3));
        let patches: Vec<_> = plans
            .map(|(plan, arrays)| Patch::new(plan.region.shape(length), arrays, bases))
            .collect();
        let piece = |(plan, patch): (&Plan, _)| {
            FarPiece::new(patch, plan.region.overlap(layout.reading)?, length, bases).into()
        };
        let stretch = layout.patches.iter().zip(&patches).filter_map(piece).collect();
        Self {
            d: fields.d(),
            length: length.clone(),
            quads: layout.quads(),
            stretch,
            horizon: patches
                .par_iter()
                .filter_map(|patch| HorizonPiece::new(patch, bases))
                .collect(),
            patches,
        }
    }

    /// A field at the centre of the core.
    pub fn waist(&self, field: usize) -> Probe<T> {
        let core = &self.patches[0];
        core.arrays[field]
            .probe([core.bases[0].at(&[self.length.constant(-1)], 0), core.bases[1].mean()])
    }

    /// c on the horizon at y = L/2.
    pub fn bulge(&self) -> Probe<T> {
        self.patches[self.quads + 1].probe(2, [Span::Last; 2], [0, 0])
    }

    /// The fluxes, where `read` gives what a probe reads.
    ///
    /// They are Δ(a + ln x) and Δb over ∫ e^{-a-dc} d ln x. Unlike a derivative at one place, a
    /// difference across a stretch does not magnify rounding.
    pub fn fluxes<S: Scalar>(
        &self,
        read: impl Fn(&Probe<T>) -> Vec<S>,
        lift: impl Fn(T) -> S,
    ) -> Fluxes<S> {
        let [mut lapse, mut conformal, mut tau] =
            [0; 3].map(|zero| lift(self.length.constant(zero)));
        for piece in &self.stretch {
            let [a, b, c] = [0, 1, 2].map(|field| read(&piece.probes[field]));
            let rise = |values: &[S]| values[values.len() - 1].clone() - &values[0];
            lapse += rise(&a) + lift(piece.width.clone());
            conformal += rise(&b);
            for ((a, c), weight) in a.into_iter().zip(c).zip(&piece.weights) {
                tau += (c.mul_int(-self.d) - a).exp() * lift(weight.clone());
            }
        }
        Fluxes { p: lapse / &tau, q: conformal / tau }
    }

    fn constraint_on(&self, index: usize, u: &[T]) -> Vec<NodeValue<T>> {
        let (patch, all) = (&self.patches[index], [Span::All; 2]);
        let read = |field| -> Vec<Vec<T>> {
            [[0, 0]]
                .iter()
                .chain(&ORDERS)
                .map(|&orders| patch.probe(field, all, orders).read(u))
                .collect()
        };
        let samples: Vec<_> = (0..3).into_par_iter().map(read).collect();
        let frames: Vec<_> = patch.frames(all).enumerate().collect();
        let off_horizon = frames
            .into_par_iter()
            .with_min_len(64)
            .filter(|(_, frame)| frame.point.x.to_f64() > 1e-9);
        let at_node = off_horizon.map(|(node, frame)| {
            let point = &frame.point;
            let [xx, xy, yy] = [(0, 0), (0, 1), (1, 1)].map(|(p, q)| frame.second(p, q));
            let [(a, a_shear), (b, _), (c, c_shear)] = [0, 1, 2].map(|field| {
                let u: Vec<T> = samples[field].iter().map(|all| all[node].clone()).collect();
                let [x, y] = [0, 1].map(|direction| combine(&frame.first(direction), &u[1..]));
                let [xx, xy, yy] = [&xx, &xy, &yy].map(|weights| combine(weights, &u[1..]));
                let shear = Shear { xy, xx_minus_yy: xx.clone() - &yy };
                (Jet { value: u[0].clone(), x, y, laplacian: xx + yy }, shear)
            });
            let site = Site { ln_scale: point.ln_scale.clone(), inverse_x: point.x.recip() };
            let both = constraints(self.d, &site, &[a, b, c], [&a_shear, &c_shear]);
            let [x, y] = point.unscaled();
            let value = largest(x.context(), both) / x.square().larger(x.constant(1));
            NodeValue { patch: index, place: [x.to_f64(), y.to_f64()], value }
        });
        at_node.collect()
    }
}

impl<T: Real> Mesh<T> for PolarMesh<T> {
    fn system(&self, parameter: &Parameter<T>) -> (System<T>, usize) {
        self.rows(parameter)
    }

    fn reading(&self, u: &[T], v: &[T]) -> Reading<Dual<T, 1>> {
        let read = |probe: &Probe<T>| probe.read_along(u, v);
        let (mut length, mut area) = (Dual::fixed(u[0].constant(0)), Dual::fixed(u[0].constant(0)));
        for piece in &self.horizon {
            let fields = read(&piece.probes[1]).into_iter().zip(read(&piece.probes[2]));
            for ((b, c), (weight, ln_rate)) in fields.zip(&piece.measure) {
                let weight = Dual::fixed(weight.clone().mul_int(2) / &self.length);
                let ln_length = b + Dual::fixed(ln_rate.clone());
                area += (c.mul_int(self.d) + &ln_length).exp() * &weight;
                length += ln_length.exp() * weight;
            }
        }
        Reading {
            fluxes: self.fluxes(read, Dual::fixed),
            waist: [0, 1, 2].map(|field| read(&self.waist(field)).remove(0)),
            bulge: read(&self.bulge()).remove(0),
            length,
            area,
        }
    }

    fn zeroth_law(&self, u: &[T]) -> T {
        let gaps =
            |a: &Probe<T>, b: &Probe<T>| a.read(u).into_iter().zip(b.read(u)).map(|(a, b)| a - b);
        let at_waist: Vec<T> = gaps(&self.waist(0), &self.waist(1)).collect();
        let all = self.horizon.iter().flat_map(|piece| gaps(&piece.probes[0], &piece.probes[1]));
        largest(u[0].context(), all.map(|gap| gap - &at_waist[0]))
    }

    fn constraint(&self, u: &[T]) -> Vec<NodeValue<T>> {
        (0..self.patches.len())
            .into_par_iter()
            .flat_map_iter(|index| self.constraint_on(index, u))
            .collect()
    }
}
