//! The rows at a patch's edges.

use std::ops::Range;

use blackstring_precision::Real;

use super::border::Side;
use super::component::{Component, Parity};
use super::frame::{Frame, combine};
use super::patch::Patch;
use super::shape::Point;
use crate::numerics::collocation::{Array, Block, Linear, Sampler};
use crate::numerics::spectral::{Span, Stencil};
use crate::run::joined;

/// A joint matches u + (w/`REACH`) ∂u/∂ν. The two sides have opposite normals ν, so their rows
/// together match u and its derivative. With a length near the grid spacing, the two rows differ
/// for short waves too.
const REACH: i32 = 30;

/// Some nodes on a side of a patch.
pub(crate) struct Edge<'a, T> {
    pub patch: &'a Patch<T>,
    pub side: Side,
    nodes: Range<usize>,
    is_in_full: bool,
}

/// How one patch enters the rows of a joint.
pub(crate) struct JointSide<T> {
    /// For each component, its value and then its derivatives across the edge.
    pub samplers: Vec<Vec<Sampler<T>>>,
    /// For each component and node, the weight of each of these.
    pub weights: Vec<Vec<Vec<T>>>,
}

/// The rows of a joint: the sum of its two sides vanishes.
pub(crate) struct Joint<T> {
    pub own: JointSide<T>,
    pub other: JointSide<T>,
    /// For each component, its row at each node.
    pub rows: Vec<Vec<usize>>,
    /// Each node, and the direction in which both sides are differentiated there.
    pub places: Vec<(Point<T>, [T; 2])>,
}

impl<T: Real> JointSide<T> {
    /// Its part of the `rows` of a joint.
    pub fn blocks(self, rows: &[Vec<usize>]) -> Vec<Block<T>> {
        let block = |((samplers, weights), rows): ((_, Vec<Vec<T>>), &Vec<_>)| {
            Block::new(Linear, samplers, joined(weights), vec![rows.clone()])
        };
        self.samplers.into_iter().zip(self.weights).zip(rows).map(block).collect()
    }
}

impl<T: Real> Joint<T> {
    pub fn blocks(self) -> Vec<Block<T>> {
        let Self { mut own, other, rows, .. } = self;
        own.samplers.iter_mut().zip(other.samplers).for_each(|(own, other)| own.extend(other));
        let nodes = own.weights.iter_mut().flatten().zip(other.weights.into_iter().flatten());
        nodes.for_each(|(own, other)| own.extend(other));
        own.blocks(&rows)
    }
}

impl<'a, T: Real> Edge<'a, T> {
    /// The nodes whose rows belong to `side`. The corners go to the first axis, and a side of
    /// Gauss or Radau nodes may have none: the series is even there as it stands.
    pub fn new(patches: &'a [Patch<T>], side: Side) -> Self {
        let patch = &patches[side.patch];
        let [across, along] = [side.axis, 1 - side.axis].map(|axis| patch.bases[axis].axis);
        let has_nodes = !across.range(Span::Interior).contains(&across.range(side.end).start);
        let owned = along.range(if side.axis == 0 { Span::All } else { Span::Interior });
        Self { patch, side, nodes: if has_nodes { owned } else { 0..0 }, is_in_full: false }
    }

    /// Says whether the preconditioner gets the whole derivative across the edge.
    pub fn in_full(self, is_in_full: bool) -> Self {
        Self { is_in_full, ..self }
    }

    fn node(&self, along: usize) -> [usize; 2] {
        let across = self.patch.bases[self.side.axis].axis.range(self.side.end).start;
        if self.side.axis == 0 { [across, along] } else { [along, across] }
    }

    fn frames(&self) -> Vec<Frame<T>> {
        self.nodes.clone().map(|along| self.patch.frame(self.node(along))).collect()
    }

    /// For each component, its row at each node.
    pub fn rows(&self) -> Vec<Vec<usize>> {
        let nodes = || self.nodes.clone().map(|along| self.node(along));
        let of = |array: &Array| nodes().map(|[i, j]| array.index(i, j)).collect();
        self.patch.arrays.iter().map(of).collect()
    }

    fn outward_normal(&self, frame: &Frame<T>) -> [T; 2] {
        let gradient = frame.gradient(self.side.axis);
        let length = combine::<T>(gradient, gradient).sqrt();
        let length = if self.side.end == Span::First { -length } else { length };
        gradient.clone().map(|component| component / &length)
    }

    /// The axes whose derivatives make up the normal derivative.
    fn axes(&self) -> Vec<usize> {
        if self.patch.shape.is_orthogonal() { vec![self.side.axis] } else { vec![0, 1] }
    }

    /// `value` · u + direction · ∇u for each component u, at each of `frames`, which are this patch's.
    /// They lie at `places` along the edge, or else on its own nodes.
    ///
    /// Only the derivatives in the patch's own coordinates are smooth in them: ∂/∂x and ∂/∂y are
    /// odd about the walls.
    fn joint_side(
        &self,
        frames: &[Frame<T>],
        value: i32,
        directions: &[[T; 2]],
        places: Option<&[T]>,
    ) -> JointSide<T> {
        let Side { axis, end, .. } = self.side;
        let [across, along] = [axis, 1 - axis].map(|axis| &self.patch.bases[axis]);
        let interpolation =
            places.map_or_else(|| Stencil::pick(self.nodes.clone()), |places| along.at(places, 0));
        let places = places.unwrap_or_else(|| &along.nodes[self.nodes.clone()]);
        let stencils = |derived: Option<usize>| {
            let tangential = derived == Some(1 - axis);
            let along = if tangential { along.at(places, 1) } else { interpolation.clone() };
            let across = across.at_nodes(end, usize::from(derived == Some(axis)));
            let across = if self.is_in_full { across.in_full() } else { across };
            if axis == 0 { [across, along] } else { [along, across] }
        };
        let derived = [None].into_iter().chain(self.axes().into_iter().map(Some));
        let stencils: Vec<_> = derived.map(stencils).collect();
        let of_field =
            |array: &Array| stencils.iter().map(|pair| array.sampler(pair.clone())).collect();
        let of_node = |(frame, direction): (&Frame<T>, &[T; 2])| {
            let slopes =
                self.axes().into_iter().map(|axis| combine(frame.gradient(axis), direction));
            [direction[0].constant(value)].into_iter().chain(slopes).collect()
        };
        let even: Vec<Vec<T>> = frames.iter().zip(directions).map(of_node).collect();
        // The product rule, where u is stored over a factor.
        let of_component = |component: &Component| {
            let mut all = even.clone();
            for ((weights, frame), direction) in all.iter_mut().zip(frames).zip(directions) {
                if let Some(factor) = self.patch.shape.factor_near(component, &frame.point) {
                    weights.iter_mut().for_each(|weight| *weight *= &factor.value.value);
                    weights[0] += combine::<T>(&factor.value.slopes, direction);
                }
            }
            all
        };
        JointSide {
            samplers: self.patch.arrays.iter().map(of_field).collect(),
            weights: self.patch.components.iter().map(of_component).collect(),
        }
    }

    /// ∂u/∂ν = 0 for a component whose `parity` is even, and u = 0 for an odd one.
    pub fn wall(&self, parity: impl Fn(&Component) -> Parity) -> Vec<Block<T>> {
        if self.nodes.is_empty() {
            return Vec::new();
        }
        let frames = self.frames();
        let normals: Vec<_> = frames.iter().map(|frame| self.outward_normal(frame)).collect();
        let mut side = self.joint_side(&frames, 0, &normals, None);
        for (index, component) in self.patch.components.iter().enumerate() {
            if parity(component) == Parity::Odd {
                side.samplers[index].truncate(1);
                side.weights[index].fill(vec![normals[0][0].constant(1)]);
            }
        }
        side.blocks(&self.rows())
    }

    /// The joint with each of the `neighbours` that has any of the nodes.
    pub fn joints(&self, patches: &'a [Patch<T>], neighbours: &[Side]) -> Vec<(Side, Joint<T>)> {
        let cut =
            |part: usize| self.nodes.start + (part * self.nodes.len()).div_ceil(neighbours.len());
        let with = |(part, &other): (usize, &Side)| {
            let own = Self { nodes: cut(part)..cut(part + 1), ..*self };
            (!own.nodes.is_empty())
                .then(|| (other, own.joint(&Self::new(patches, other).in_full(self.is_in_full))))
        };
        neighbours.iter().enumerate().filter_map(with).collect()
    }

    fn joint(&self, other: &Self) -> Joint<T> {
        let frames = self.frames();
        let reach = |sign: i32| -> Vec<[T; 2]> {
            let normals = frames.iter().map(|frame| self.outward_normal(frame));
            normals.map(|normal| normal.map(|part| part.div_int(sign * REACH))).collect()
        };
        let across: Vec<_> = frames
            .iter()
            .map(|frame| Frame::new(&other.patch.shape, frame.point.clone()))
            .collect();
        let places: Vec<T> =
            across.iter().map(|frame| frame.coordinate(1 - other.side.axis).clone()).collect();
        Joint {
            own: self.joint_side(&frames, 1, &reach(1), None),
            other: other.joint_side(&across, -1, &reach(-1), Some(&places)),
            rows: self.rows(),
            places: frames.iter().map(|frame| frame.point.clone()).zip(reach(1)).collect(),
        }
    }
}
