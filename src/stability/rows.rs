//! The rows of an eigenvalue problem: the operator at the inner nodes, the joints, and the edges.

use blackstring_precision::{Real, Scalar};

use super::background::Geometry;
use super::basis::{Basis, Half, Inverse, SHEAR_COLUMNS};
use super::eigenfunction::Eigenfunction;
use super::kind::ModeKind;
use crate::error::Result;
use crate::family::plane::{Plane, Region, THIN, Wall};
use crate::numerics::collocation::{
    Array, Block, Equation, Linear, List, Read, Sampler, System, inputs,
};
use crate::numerics::domain::{
    Beyond, Border, Component, Edge, Frame, Joint, JointSide, ORDERS, Parity, Patch, Side, combine,
};
use crate::numerics::spectral::{Axis, Bases, Second, Span, Stencil};
use crate::physics::lichnerowicz::{Tensor, tensor};
use crate::run::{CancelToken, Krylov, Spread};

const INSIDE: [Span; 2] = [Span::Interior; 2];

inputs! {
    /// A node: the weights of [`Frame`], a = ∇α, and what multiplies the eigenvalue's highest power.
    struct Node<X> { gradient: [[X; 2]; 2], laplacian: [X; 5], a: [X; 2], weight: X }
}

/// Its data are a [`Node`], and for each unknown the coefficients of its ∂_x, its ∂_y, itself and,
/// if it grows, m times itself, in each row. Its samples are each unknown with its derivatives, and
/// last what stands for the eigenvalue.
struct Bulk {
    kind: ModeKind,
    /// The unknowns at a node.
    size: usize,
}

impl Equation for Bulk {
    fn residuals<S: Scalar>(&self, mut data: &[S], samples: &[S], out: &mut Vec<S>) {
        let (size, is_growing) = (self.size, self.kind == ModeKind::Growing);
        let node = Node::<&S>::take(&mut data);
        let (eigenvalue, start) = (self.kind.eigenvalue(&samples[samples.len() - 1]), out.len());
        let own = if is_growing { eigenvalue.square() } else { -eigenvalue.clone() } * node.weight;
        out.resize(start + size, own.constant(0));
        let unknowns =
            samples.chunks_exact(samples.len() / size).zip(data.chunks(data.len() / size));
        for (j, (f, coefficients)) in unknowns.enumerate() {
            let [f_x, f_y]: [S; 2] = node.gradient.map(|weights| combine(&weights, &f[1..]));
            out[start + j] += own.times(&f[0]) + combine::<S>(&node.laplacian, &f[1..]);
            if is_growing {
                out[start + j] +=
                    (f_x.times(node.a[0]) + f_y.times(node.a[1])).mul_int(2) * &eigenvalue;
            }
            let factors = [f_x, f_y, f[0].clone(), f[0].times(&eigenvalue)];
            for (factor, column) in factors.iter().zip(coefficients.chunks(size)) {
                out[start..].iter_mut().zip(column).for_each(|(row, by)| *row += by.times(factor));
            }
        }
    }
}

/// Each residual is a row of the data times the samples.
struct Rows;

impl Equation for Rows {
    fn residuals<S: Scalar>(&self, data: &[S], samples: &[S], out: &mut Vec<S>) {
        out.extend(data.chunks(samples.len()).map(|weights| combine::<S>(weights, samples)));
    }
}

/// The neighbour's side of a joint, before the scales of the two patches go in.
struct Coupling<T> {
    samplers: Vec<Sampler<T>>,
    data: Vec<T>,
    rows: Vec<Vec<usize>>,
    /// The patch that has the rows, and the neighbour.
    patches: [usize; 2],
}

/// The patches of one kind of mode, in a number type.
pub(super) struct ModeMesh<T> {
    pub kind: ModeKind,
    pub patches: Vec<Patch<T>>,
    /// The unknown that stands for the eigenvalue. It follows the functions.
    pub eigenvalue: Array,
    /// Those that only a slow mode has after it.
    pub amplitudes: Vec<Array>,
    /// ln R of each patch, or 0 if that is less.
    ln_radii: Vec<f64>,
    d: i32,
    krylov: Krylov,
    /// The rows that all modes share. A system borrows them.
    blocks: Vec<Block<T>>,
    couplings: Vec<Coupling<T>>,
}

impl<T: Real> ModeMesh<T> {
    /// If it `is_direct`, the preconditioner is the whole matrix.
    pub fn new(
        (kind, plane): (ModeKind, &Plane),
        geometry: &Geometry<'_, T>,
        bases: &Bases<T>,
        is_direct: bool,
        cancel: &CancelToken,
    ) -> Result<Self> {
        let size = kind.components() * geometry.halves.len();
        let grids = plane.patches.iter().flat_map(|spec| std::iter::repeat_n(spec.axes(), size));
        let mut arrays = Array::sequence(grids.chain(vec![[Axis::SINGLE; 2]; 1 + kind.probes()]));
        let amplitudes = arrays.split_off(arrays.len() - kind.probes());
        let patch = |(region, arrays): (Region, &[Array])| {
            let has_wall = region == Region::EvenQuad { at_wall: true };
            let is_odd = |j: usize| {
                let (half, column) =
                    (geometry.halves[j / kind.components()], j % kind.components());
                SHEAR_COLUMNS.contains(&column) != (half == Parity::Odd)
            };
            let component = |j| match has_wall && is_odd(j) {
                true => Component { name: "f", parity: [Parity::Even, Parity::Odd] },
                false => Component::even("f"),
            };
            Patch::new(
                geometry.shape(region),
                &Vec::from_iter((0..size).map(component)),
                arrays,
                bases,
            )
        };
        let is_hole = matches!(geometry.innermost.0, Region::Collar { .. });
        let mut mesh = Self {
            kind,
            patches: plane.regions().zip(arrays.chunks(size)).spread(patch).collect(),
            eigenvalue: arrays[arrays.len() - 1],
            amplitudes,
            ln_radii: plane.regions().map(|region| geometry.ln_radius(region).min(0.0)).collect(),
            d: geometry.d,
            krylov: if is_hole { Krylov::Gmres } else { Krylov::Bicgstab },
            blocks: Vec::new(),
            couplings: Vec::new(),
        };
        let bulk =
            mesh.patches.iter().spread(|patch| mesh.bulk(patch, geometry, is_direct, cancel));
        let mut blocks = bulk.collect::<Result<Vec<_>>>()?;
        let borders = plane.borders();
        let edges = borders
            .iter()
            .spread(|border| cancel.check().map(|()| mesh.edge(border, geometry, is_direct)));
        for (own, couplings) in edges.collect::<Result<Vec<_>>>()? {
            blocks.extend(own);
            mesh.couplings.extend(couplings);
        }
        Ok(Self { blocks, ..mesh })
    }

    pub fn unknowns(&self) -> usize {
        self.eigenvalue.range().end
    }

    fn bulk(
        &self,
        patch: &Patch<T>,
        geometry: &Geometry<'_, T>,
        is_direct: bool,
        cancel: &CancelToken,
    ) -> Result<Block<T>> {
        let data = patch.visit_frames(INSIDE, cancel, |_, frame, data| {
            self.node(patch, frame, geometry, data)
        })?;
        let is_thin = patch.bases[1].nodes.len() <= THIN;
        let on_axis = geometry.wall == Wall::Axis
            && patch.shape.along_wall(&geometry.length.constant(1)).is_some();
        let in_full = [is_direct, is_direct || is_thin || on_axis];
        let count = if patch.shape.is_orthogonal() { 4 } else { 5 };
        let stencils: Vec<_> = [[0, 0]]
            .iter()
            .chain(&ORDERS[..count])
            .map(|orders| {
                [0, 1].map(|axis| {
                    let stencil = patch.bases[axis].at_nodes(Span::Interior, orders[axis]);
                    if in_full[axis] { stencil.in_full() } else { stencil }
                })
            })
            .collect();
        let of_array =
            |array: &Array| Vec::from_iter(stencils.iter().map(|pair| array.sampler(pair.clone())));
        let samplers = patch.arrays.iter().flat_map(of_array).chain([self.scalar()]).collect();
        let rows = patch.arrays.iter().map(|array| array.indices(INSIDE)).collect();
        Ok(Block::new(Bulk { kind: self.kind, size: patch.arrays.len() }, samplers, data, rows))
    }

    fn scalar(&self) -> Sampler<T> {
        self.eigenvalue.sampler([Stencil::pick([0]), Stencil::pick([0])])
    }

    /// The equation is multiplied by the inverse of T, so that its principal part is Δfⱼ.
    fn node(
        &self,
        patch: &Patch<T>,
        frame: &Frame<T>,
        geometry: &Geometry<'_, T>,
        data: &mut Vec<T>,
    ) {
        let (site, is_growing) = (geometry.site(&frame.point), self.kind == ModeKind::Growing);
        let basis = Basis::new(&patch.shape, geometry, self.kind, &frame.point);
        let inverses = inverses(&basis);
        let weight = if is_growing { site.inertia() } else { site.conformal.clone() };
        let gradient = [0, 1].map(|direction| frame.first(direction));
        Node { gradient, laplacian: frame.laplacian(), a: site.a.clone(), weight }.append_to(data);
        for images in basis.images(&site) {
            for term in 0..if is_growing { 4 } else { 3 } {
                for ((image, inverse), half) in images.iter().zip(&inverses).zip(&basis.halves) {
                    let (mut rows, divergence) =
                        (inverse.of(&image.operator[term]), &image.divergence[term]);
                    // Polynomials nearly represent the outgoing wave on the horizon, which gives false
                    // modes. The gauge condition vanishes for a true one, and removes them.
                    if let Some([in_time, along @ ..]) = &half.damping {
                        rows[4] += in_time.times(&divergence[0]);
                        rows[5] += combine::<T>(along, &divergence[1..]);
                    }
                    data.extend(rows);
                }
            }
        }
    }

    fn edge(
        &self,
        Border { side, beyond }: &Border,
        geometry: &Geometry<'_, T>,
        is_direct: bool,
    ) -> (Vec<Block<T>>, Vec<Coupling<T>>) {
        let edge = Edge::new(&self.patches, *side).in_full(is_direct);
        let others = match beyond {
            Beyond::Wall | Beyond::Mirror => return (edge.wall(|of| of.parity[1]), Vec::new()),
            Beyond::Exterior => return (edge.wall(|_| Parity::Odd), Vec::new()),
            Beyond::Joint(others) => others,
        };
        let of_joint = |(neighbour, Joint { own, other, rows, places }): (Side, Joint<T>)| {
            let [mut own_data, mut data] = [Vec::new(), Vec::new()];
            for (node, (point, direction)) in places.iter().enumerate() {
                let [ours, theirs] = [side, &neighbour].map(|of| {
                    Basis::new(&self.patches[of.patch].shape, geometry, self.kind, point)
                });
                let (inverses, phase) = (inverses(&ours), (theirs.q.clone() - &ours.q) * &point.y);
                own_data.extend(joint_rows(
                    (&ours, &phase.constant(0)),
                    &own.weights[0][node],
                    direction,
                    &inverses,
                ));
                data.extend(joint_rows(
                    (&theirs, &phase),
                    &other.weights[0][node],
                    direction,
                    &inverses,
                ));
            }
            let samplers = |of: JointSide<T>| of.samplers.concat();
            let block = Block::new(Rows, samplers(own), own_data, rows.clone());
            (
                block,
                Coupling {
                    samplers: samplers(other),
                    data,
                    rows,
                    patches: [side.patch, neighbour.patch],
                },
            )
        };
        edge.joints(&self.patches, others).into_iter().map(of_joint).unzip()
    }

    /// The logarithm of what the unknowns of a patch are multiplied by. Towards the waist a mode
    /// grows like R^{-(d+1)/2}, and e^{mα} falls like Rᵐ. `guess` is about the eigenvalue.
    pub fn ln_scale(&self, patch: usize, guess: f64) -> f64 {
        let rate = if self.kind == ModeKind::Growing { guess } else { 0.0 };
        -(f64::from(self.d + 1) / 2.0 + rate) * self.ln_radii[patch]
    }

    /// The series of the functions in `u`, which has the scales of `guess`.
    pub fn eigenfunction(
        &self,
        u: &[T],
        unknown: T,
        guess: f64,
        bases: &Bases<T>,
    ) -> Eigenfunction<T> {
        let series = |array: &Array| bases.coefficients(array.axes, &u[array.range()]);
        Eigenfunction {
            series: self
                .patches
                .iter()
                .map(|patch| patch.arrays.iter().map(series).collect())
                .collect(),
            ln_scales: (0..self.patches.len()).map(|patch| self.ln_scale(patch, guess)).collect(),
            unknown,
        }
    }

    /// Hands `work` the system in which the unknown at `pinned` is set to a `value`, with some `more` terms.
    pub fn with_system<R>(
        &mut self,
        guess: f64,
        (pinned, value): (usize, &T),
        more: Vec<Block<T>>,
        work: impl FnOnce(&System<T>) -> R,
    ) -> R {
        let (shared, mut blocks) = (self.blocks.len(), std::mem::take(&mut self.blocks));
        blocks.extend(more);
        for Coupling { samplers, data, rows, patches } in &self.couplings {
            let [own, other] =
                patches.map(|patch| T::from_real(value.context(), &self.ln_scale(patch, guess)));
            let ratio = (other - own).exp();
            let data = data.iter().map(|weight| weight.times(&ratio)).collect();
            blocks.push(Block::new(Rows, samplers.clone(), data, rows.clone()));
        }
        let mut arrays = self.patches.iter().flat_map(|patch| &patch.arrays);
        let array =
            arrays.find(|array| array.range().contains(&pinned)).unwrap_or(&self.eigenvalue);
        let (offset, columns) = (pinned - array.range().start, array.shape()[1]);
        let sampler =
            array.sampler([offset / columns, offset % columns].map(|node| Stencil::pick([node])));
        let (data, row) = (vec![value.constant(1), -value.clone()], self.eigenvalue.index(0, 0));
        blocks.push(Block::new(Linear, vec![sampler], data, vec![vec![row]]));
        let system = System::new(blocks).solved_by(self.krylov);
        let result = work(&system);
        self.blocks = system.into_blocks();
        self.blocks.truncate(shared);
        result
    }
}

fn inverses<T: Real>(basis: &Basis<T>) -> Vec<Inverse<T>> {
    basis.halves.iter().map(|half| Inverse::new(&half.columns)).collect()
}

/// One side of a joint at one node. The `weights` of a [`JointSide`] make ±(u + `direction`·∇u) of an
/// unknown u. These rows make the same of h, and take it to the unknowns that the `inverses` give.
/// The `phase` is that of this side's e^{iqy}, less that of the side which has the rows.
fn joint_rows<T: Real>(
    (basis, phase): (&Basis<T>, &T),
    weights: &[T],
    direction: &[T; 2],
    inverses: &[Inverse<T>],
) -> Vec<T> {
    let ((sin, cos), turning) = (phase.sin_cos(), basis.q.times(&direction[1]));
    let mut rows = Vec::new();
    for (Half { parity: half, columns, .. }, inverse) in basis.halves.iter().zip(inverses) {
        let of_column = |(parity, column): (Parity, &Tensor<Second<T>>)| {
            // The share of e^{i phase} that falls into this half, and that of i times it.
            let [share, turned] = match (parity, half) {
                (Parity::Even, Parity::Odd) => [sin.clone(), cos.clone()],
                (Parity::Odd, Parity::Even) => [-sin.clone(), -cos.clone()],
                _ => [cos.clone(), -sin.clone()],
            };
            let (value, turned) = (|at: usize| &column[at].value.value, turned * &turning);
            let slope = tensor(|at| {
                combine::<T>(&column[at].value.slopes, direction) * &share
                    + value(at).times(&turned)
            });
            [inverse.of(&tensor(|at| value(at).times(&share))), inverse.of(&slope)]
        };
        let parts: Vec<_> = basis.columns().map(of_column).collect();
        for row in 0..columns.len() {
            for [value, slope] in &parts {
                rows.push((value[row].clone() + &slope[row]) * &weights[0]);
                rows.extend(weights[1..].iter().map(|weight| weight.times(&value[row])));
            }
        }
    }
    rows
}
