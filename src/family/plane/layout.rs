//! Where the patches lie, and what each of their sides meets.
//!
//! Edges are free choices. They are short binary fractions, so an f64 holds them exactly.

use blackstring_precision::Real;
use serde::{Deserialize, Serialize};

use super::wall::Wall;
use crate::continuation::{Grid, Layout};
use crate::numerics::collocation::Array;
use crate::numerics::domain::{Beyond, Border, Component, Patch, Point, Shape, Side};
use crate::numerics::spectral::{Axis, Bases, Nodes, Span};
use crate::physics::double_cone::DOUBLE_ROOT;
use crate::run::Spread;

pub(crate) const METRIC: [Component; 3] =
    [Component::even("a"), Component::even("b"), Component::even("c")];
/// x/L where the far patches start.
pub(super) const FAR_START: f64 = 0.5;
/// Each far patch reaches this much further than the last.
const FAR_RATIO: f64 = 2.5;
/// The widths in ln w of the shells at either end of the cone, and of those deep inside it. They
/// gave the fewest unknowns at 12 digits.
const END_SHELL: f64 = 1.5;
const WIDEST_SHELL: f64 = 8.0;
/// Above D = 10 the cone's two terms fall at different rates. Across a wider shell than this the one
/// drowns the other, and Newton's method slows down or fails.
const WIDEST_OVERDAMPED_SHELL: f64 = 2.25;
const SHELL_GROWTH: f64 = 1.5;
/// No end of a patch in a file may be further from 0 than this.
const FURTHEST_END: f64 = 1e4;

/// A layout that is made of these patches.
pub(crate) trait OnPlane: Layout {
    fn plane(&self) -> &Plane;

    fn wall(&self) -> Wall {
        Wall::Horizon
    }

    /// The patch, if any, that has unknowns and equations of the family's own.
    const CUSTOM_PATCH: Option<usize> = None;
}

/// From the origin outwards.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Plane {
    pub patches: Vec<PatchSpec>,
    /// The stretch of x/L over which the charges are integrated.
    pub reading: [f64; 2],
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct PatchSpec {
    #[serde(flatten)]
    pub region: Region,
    pub points: [usize; 2],
}

/// The ends are ln(4w/L) for the core, the collar and the shells, and x/L for the far patches.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "shape", rename_all = "snake_case")]
pub(crate) enum Region {
    Core {
        to: f64,
    },
    /// A ring in place of the core, with no nodes on its inner arc.
    Collar {
        to: f64,
    },
    Shell {
        from: f64,
        to: f64,
    },
    WaistQuad,
    HorizonQuad,
    /// The same two with no nodes on x = 0 or y = 0.
    EvenQuad {
        at_wall: bool,
    },
    Far {
        from: f64,
        to: f64,
    },
}

/// A line that a side lies on.
#[derive(Clone, Copy, PartialEq)]
enum Boundary {
    /// ln(4w/L) is constant.
    Arc(f64),
    /// x/L is constant.
    Line(f64),
    Diagonal,
    /// x = 0.
    Wall,
    /// y = 0 or y = L/2.
    Mirror,
}

impl PatchSpec {
    pub fn axes(&self) -> [Axis; 2] {
        let ([radial, angular], radau) =
            (self.points, |points| Axis { nodes: Nodes::Radau, points });
        match self.region {
            Region::Core { .. } | Region::Collar { .. } => [radau(radial), Axis::gauss(angular)],
            Region::EvenQuad { .. } => [Axis::lobatto(radial), radau(angular)],
            Region::Shell { .. } | Region::Far { .. } => {
                [Axis::lobatto(radial), Axis::gauss(angular)]
            }
            Region::WaistQuad | Region::HorizonQuad => self.points.map(Axis::lobatto),
        }
    }
}

impl Region {
    pub fn shape<T: Real>(self, length: &T) -> Shape<T> {
        let exact = |edge: f64| T::from_real(length.context(), &edge);
        let pi = || T::pi(length.context());
        let ln_w = |edge| length.clone().div_int(4).ln() + exact(edge);
        let ln_x = |edge| (exact(edge) * length).ln();
        match self {
            Self::Core { to } => Shape::Core { outer: ln_w(to) },
            // Its true width is an unknown, and its equations scale this one to that.
            Self::Collar { to } => Shape::Collar { outer: ln_w(to), width: length.constant(1) },
            Self::Shell { from, to } => Shape::Shell { inner: ln_w(from), outer: ln_w(to) },
            Self::WaistQuad | Self::HorizonQuad | Self::EvenQuad { .. } => Shape::Quad {
                inner: ln_w(0.0),
                quarter_turn: pi().div_int(2),
                at_horizon: matches!(self, Self::HorizonQuad | Self::EvenQuad { at_wall: true }),
                is_even: matches!(self, Self::EvenQuad { .. }),
            },
            Self::Far { from, to } => {
                Shape::Far { inner: ln_x(from), outer: ln_x(to), k: pi().mul_int(2) / length }
            }
        }
    }

    /// The boundaries at the first and the last end of each axis. The innermost patch has no inner side.
    fn boundaries(self) -> [[Option<Boundary>; 2]; 2] {
        use Boundary::{Arc, Diagonal, Line, Mirror, Wall};
        let (radial, angular) = match self {
            Self::Core { to } | Self::Collar { to } => {
                return [[None, Some(Arc(to))], [Some(Mirror), Some(Wall)]];
            }
            Self::Shell { from, to } => ([Arc(from), Arc(to)], [Mirror, Wall]),
            Self::EvenQuad { at_wall: true } => ([Arc(0.0), Mirror], [Wall, Diagonal]),
            Self::WaistQuad | Self::EvenQuad { at_wall: false } => {
                ([Arc(0.0), Line(FAR_START)], [Mirror, Diagonal])
            }
            Self::HorizonQuad => ([Arc(0.0), Mirror], [Diagonal, Wall]),
            Self::Far { from, to } => ([Line(from), Line(to)], [Mirror; 2]),
        };
        [radial.map(Some), angular.map(Some)]
    }

    /// The part of a stretch of x/L that lies in this region, if it is a far patch and there is one.
    pub fn overlap(self, [start, end]: [f64; 2]) -> Option<[f64; 2]> {
        let Self::Far { from, to } = self else { return None };
        Some([from.max(start), to.min(end)]).filter(|[start, end]| start < end)
    }

    /// The shells from about ln(4w/L) = -`depth` out to the quads, and the edge that they start at.
    pub fn shells(dim: u32, depth: f64) -> (f64, Vec<Self>) {
        let widest = if dim > DOUBLE_ROOT { WIDEST_OVERDAMPED_SHELL } else { WIDEST_SHELL };
        // Structure fades into the cone from both ends, so shells widen towards the middle.
        let widths = |count: i32| -> Vec<f64> {
            let width = |j: i32| END_SHELL * SHELL_GROWTH.powi(j.min(count - 1 - j));
            (0..count).map(|j| width(j).min(widest)).collect()
        };
        let widths =
            (1..).map(widths).find(|all| all.iter().sum::<f64>() >= depth).unwrap_or_default();
        let shrink = depth / widths.iter().sum::<f64>();
        let edge =
            |j: usize| 0.0 - (256.0 * shrink * widths[j..].iter().sum::<f64>()).round() / 256.0;
        let shells = (0..widths.len()).map(|j| Self::Shell { from: edge(j), to: edge(j + 1) });
        (edge(0), shells.collect())
    }

    /// The far patches that it takes from x/L = `from` to `reach`.
    pub fn far(from: f64, reach: f64) -> Vec<Self> {
        let edges = std::iter::successors(Some(from), |edge| Some(edge * FAR_RATIO));
        edges
            .take_while(|&from| from < reach)
            .map(|from| Self::Far { from, to: from * FAR_RATIO })
            .collect()
    }
}

impl Plane {
    /// The arrays of the metric.
    pub fn grids(&self) -> Vec<Grid> {
        self.grids_of(&METRIC)
    }

    pub fn grids_of(&self, components: &[Component]) -> Vec<Grid> {
        let of_patch = |(patch, spec): (usize, &PatchSpec)| {
            let axes = spec.axes();
            components.iter().map(move |of| Grid { patch, field: of.name, axes })
        };
        self.patches.iter().enumerate().flat_map(of_patch).collect()
    }

    /// The patches in a number type. `arrays` are those of [`Plane::grids_of`].
    pub fn build<T: Real>(
        &self,
        (components, arrays): (&[Component], &[Array]),
        length: &T,
        bases: &Bases<T>,
    ) -> Vec<Patch<T>> {
        let each = self.regions().zip(arrays.chunks(components.len()));
        each.spread(|(region, own)| Patch::new(region.shape(length), components, own, bases))
            .collect()
    }

    pub fn regions(&self) -> impl Iterator<Item = Region> {
        self.patches.iter().map(|spec| spec.region)
    }

    /// The patch from the `first` on that holds a point with y ≤ L/2. Within rounding of an edge,
    /// either one serves.
    pub fn patch_at(&self, point: &Point<f64>, length: f64, first: usize) -> Option<usize> {
        let (depth, [x, y]) = (point.ln_w() - (length / 4.0).ln(), point.unscaled());
        let holds = |&patch: &usize| match self.patches[patch].region {
            Region::Core { to } | Region::Collar { to } | Region::Shell { to, .. } => depth <= to,
            Region::WaistQuad | Region::EvenQuad { at_wall: false } => y <= x && x <= length / 2.0,
            Region::HorizonQuad | Region::EvenQuad { at_wall: true } => x <= y,
            Region::Far { to, .. } => x <= to * length,
        };
        (first..self.patches.len()).find(holds)
    }

    /// The table of edges. Sides that face each other on one boundary are joined.
    pub fn borders(&self) -> Vec<Border> {
        let of_patch = |(patch, region): (usize, Region)| {
            let ends = [(0, Span::First), (0, Span::Last), (1, Span::First), (1, Span::Last)];
            let boundaries = ends.into_iter().zip(region.boundaries().into_iter().flatten());
            boundaries.filter_map(move |((axis, end), boundary)| {
                Some((Side { patch, axis, end }, boundary?))
            })
        };
        let sides: Vec<(Side, Boundary)> = self.regions().enumerate().flat_map(of_patch).collect();
        let border = |&(side, boundary): &(Side, Boundary)| {
            let faces = |other: &Side| {
                other.end != side.end || (boundary == Boundary::Diagonal && *other != side)
            };
            let others = sides.iter().filter(|other| other.1 == boundary && faces(&other.0));
            let beyond = match others.map(|other| other.0).collect::<Vec<_>>() {
                _ if boundary == Boundary::Wall => Beyond::Wall,
                _ if boundary == Boundary::Mirror => Beyond::Mirror,
                others if others.is_empty() => Beyond::Exterior,
                others => Beyond::Joint(others),
            };
            Border { side, beyond }
        };
        sides.iter().map(border).collect()
    }

    /// x/L at the outer edge.
    pub fn edge(&self) -> f64 {
        match self.regions().last() {
            Some(Region::Far { to, .. }) => to,
            _ => 0.5,
        }
    }

    /// Checks all but which patch is the first.
    pub fn validate(&self) -> Result<(), &'static str> {
        use Region::{Collar, Core, EvenQuad, Far, HorizonQuad, Shell, WaistQuad};
        let follows = |pair: &[PatchSpec]| match (pair[0].region, pair[1].region) {
            (
                Core { to: edge } | Collar { to: edge } | Shell { to: edge, .. },
                Shell { from, to },
            ) => edge == from && -FURTHEST_END < from && from < to,
            (Shell { to, .. }, WaistQuad) => to == 0.0,
            (Collar { to } | Shell { to, .. }, EvenQuad { at_wall: false }) => to == 0.0,
            (WaistQuad | EvenQuad { at_wall: false }, HorizonQuad)
            | (EvenQuad { at_wall: false }, EvenQuad { at_wall: true }) => true,
            (HorizonQuad | EvenQuad { at_wall: true }, Far { from, to }) => {
                from == 0.5 && from < to
            }
            (Far { to: edge, .. }, Far { from, to }) => edge == from && from < to,
            _ => false,
        };
        let has_interior =
            |axis: Axis| axis.points >= if axis.nodes == Nodes::Gauss { 1 } else { 4 };
        let ends_far = (0.5 + f64::EPSILON..FURTHEST_END).contains(&self.edge());
        if !ends_far || !self.patches.windows(2).all(follows) {
            Err("its patches do not fit together")
        } else if !self.patches.iter().flat_map(PatchSpec::axes).all(has_interior) {
            Err("a patch has too few points")
        } else if !(0.5 <= self.reading[0] && self.reading[0] < self.reading[1].min(self.edge())) {
            Err("its fluxes are read outside the far patches")
        } else {
            Ok(())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_joint_is_mutual_and_only_the_last_side_faces_the_exterior() {
        let (core, shells) = Region::shells(5, 9.0);
        let regions = [Region::Core { to: core }].into_iter().chain(shells);
        let regions =
            regions.chain([Region::WaistQuad, Region::HorizonQuad]).chain(Region::far(0.5, 4.0));
        let patches: Vec<_> = regions.map(|region| PatchSpec { region, points: [5; 2] }).collect();
        let last = Side { patch: patches.len() - 1, axis: 0, end: Span::Last };
        let borders = Plane { patches, reading: [1.0, 2.0] }.borders();
        let neighbours = |side: Side| match borders.iter().find(|border| border.side == side) {
            Some(Border { beyond: Beyond::Joint(others), .. }) => others.clone(),
            _ => Vec::new(),
        };
        for Border { side, beyond } in &borders {
            assert_eq!(*beyond == Beyond::Exterior, *side == last);
            assert!(neighbours(*side).into_iter().all(|other| neighbours(other).contains(side)));
        }
        let forks = borders.iter().filter(|border| neighbours(border.side).len() == 2);
        assert_eq!(forks.count(), 1);
    }
}
