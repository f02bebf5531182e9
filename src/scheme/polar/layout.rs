//! Where the patches lie.
//!
//! Edges are free choices. They are short binary fractions, so an f64 holds them exactly.

use blackstring_precision::Real;
use serde::{Deserialize, Serialize};

use crate::domain::Shape;
use crate::physics::double_cone::sigma;
use crate::spectral::{Axis, Nodes};

pub(super) const FIELDS: [&str; 3] = ["a", "b", "c"];
const FAR_RATIO: f64 = 2.5;
/// The widths in ln w of the shells at either end of the cone, and of those deep inside it.
const SHELL_WIDTHS: [f64; 2] = [1.5, 8.0];
const SHELL_GROWTH: f64 = 1.5;

/// From the waist outwards: the core, shells, two quads, and far patches.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Polar {
    pub(super) patches: Vec<Plan>,
    /// The stretch of x/L across which the fluxes are read.
    pub(super) reading: [f64; 2],
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Plan {
    #[serde(flatten)]
    pub region: Region,
    pub points: [usize; 2],
}

/// The ends are ln(4w/L) for the core and the shells, and x/L for the far patches.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "shape", rename_all = "snake_case")]
pub(super) enum Region {
    Core { to: f64 },
    Shell { from: f64, to: f64 },
    WaistQuad,
    HorizonQuad,
    Far { from: f64, to: f64 },
}

impl Plan {
    pub fn axes(&self) -> [Axis; 2] {
        let [radial, angular] = self.points;
        match self.region {
            Region::Core { .. } => {
                [Axis { nodes: Nodes::Radau, points: radial }, Axis::gauss(angular)]
            }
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
            Self::Shell { from, to } => Shape::Shell { inner: ln_w(from), outer: ln_w(to) },
            Self::WaistQuad | Self::HorizonQuad => Shape::Quad {
                inner: ln_w(0.0),
                quarter_turn: pi().div_int(2),
                at_horizon: self == Self::HorizonQuad,
            },
            Self::Far { from, to } => {
                Shape::Far { inner: ln_x(from), outer: ln_x(to), k: pi().mul_int(2) / length }
            }
        }
    }

    /// The part of a stretch of x/L that lies in this region, if it is a far patch and there is one.
    pub fn overlap(self, [start, end]: [f64; 2]) -> Option<[f64; 2]> {
        let Self::Far { from, to } = self else { return None };
        Some([from.max(start), to.min(end)]).filter(|[start, end]| start < end)
    }

    /// The core, the shells and the quads for a waist at `b0`.
    pub fn inner(dim: u32, b0: f64) -> Vec<Self> {
        // The core has the radius (L/10) √(3/(D-2)) exp(-b₀/σ).
        let depth = (2.5 * (f64::from(dim - 2) / 3.0).sqrt()).ln() + b0 / sigma(dim);
        // Structure fades into the cone from both ends, so shells widen towards the middle.
        let widths = |count: i32| -> Vec<f64> {
            let width = |j: i32| SHELL_WIDTHS[0] * SHELL_GROWTH.powi(j.min(count - 1 - j));
            (0..count).map(|j| width(j).min(SHELL_WIDTHS[1])).collect()
        };
        let widths =
            (1..).map(widths).find(|all| all.iter().sum::<f64>() >= depth).unwrap_or_default();
        let shrink = depth / widths.iter().sum::<f64>();
        let edge =
            |j: usize| 0.0 - (256.0 * shrink * widths[j..].iter().sum::<f64>()).round() / 256.0;
        let shells = (0..widths.len()).map(|j| Self::Shell { from: edge(j), to: edge(j + 1) });
        [Self::Core { to: edge(0) }]
            .into_iter()
            .chain(shells)
            .chain([Self::WaistQuad, Self::HorizonQuad])
            .collect()
    }

    /// The far patches that it takes to reach x/L = `reach`.
    pub fn far(reach: f64) -> Vec<Self> {
        let edges = std::iter::successors(Some(0.5), |edge| Some(edge * FAR_RATIO));
        edges
            .take_while(|&from| from < reach)
            .map(|from| Self::Far { from, to: from * FAR_RATIO })
            .collect()
    }
}

impl Polar {
    /// The index of the quad on y = 0. The one on the horizon follows it, and then the far patches.
    pub(super) fn quads(&self) -> usize {
        self.patches.iter().position(|plan| plan.region == Region::WaistQuad).unwrap_or(0)
    }

    /// x/L at the outer edge.
    pub(super) fn edge(&self) -> f64 {
        match self.patches.last().map(|plan| plan.region) {
            Some(Region::Far { to, .. }) => to,
            _ => 0.5,
        }
    }

    pub(super) fn check_structure(&self) -> Result<(), &'static str> {
        use Region::{Core, Far, HorizonQuad, Shell, WaistQuad};
        let follows = |pair: &[Plan]| match (pair[0].region, pair[1].region) {
            (Core { to: edge } | Shell { to: edge, .. }, Shell { from, to }) => {
                edge == from && -1e4 < from && from < to
            }
            (Shell { to, .. }, WaistQuad) => to == 0.0,
            (WaistQuad, HorizonQuad) => true,
            (HorizonQuad, Far { from, to }) => from == 0.5 && from < to,
            (Far { to: edge, .. }, Far { from, to }) => edge == from && from < to,
            _ => false,
        };
        let ends = matches!(
            self.patches[..],
            [Plan { region: Core { .. }, .. }, .., Plan { region: Far { .. }, .. }]
        );
        let has_interior = |plan: &Plan| {
            plan.axes()
                .iter()
                .all(|axis| axis.points >= if axis.nodes == Nodes::Gauss { 1 } else { 4 })
        };
        if !ends || !self.patches.windows(2).all(follows) || self.edge() > 1e4 {
            Err("its patches do not fit together")
        } else if !self.patches.iter().all(has_interior) {
            Err("a patch has too few points")
        } else if !(0.5 <= self.reading[0] && self.reading[0] < self.reading[1].min(self.edge())) {
            Err("its fluxes are read outside the far patches")
        } else {
            Ok(())
        }
    }
}
