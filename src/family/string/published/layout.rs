//! Where the domains lie, what their sides meet, and which unknowns they carry.
//!
//! Edges are free choices. They are short binary fractions, so an f64 holds them exactly.
//! ξ stands for the radial coordinate of either dimension: the paper calls it χ in D = 5.

use serde::{Deserialize, Serialize};

use crate::continuation::{Grid, Layout};
use crate::family::string::family::Strings;
use crate::numerics::domain::{Beyond, Border, Side};
use crate::numerics::spectral::{Axis, Span};
use crate::run::Scheme;

/// The number of C_J among the patches.
pub(super) const CORE: usize = 0;

/// From the waist outwards: the layers C_J to C₁, the trapezoid B, and A_I to A₁.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Published {
    /// The dimension, which decides between the two splits at infinity.
    pub(super) dim: u32,
    pub(super) xi_h: f64,
    /// The strength of the sinh refinement in C_J.
    pub(super) kappa: f64,
    pub(super) layers: Vec<Layer>,
    /// The points of B along ζ and z.
    pub(super) trapezoid: [usize; 2],
    pub(super) far: Vec<Far>,
}

/// One C_j.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Layer {
    /// Its outer edge has 1 - σ = (1 - ξ_H)/2^`halvings`.
    pub halvings: u8,
    /// Along σ and φ.
    pub points: [usize; 2],
}

/// One A_i. It ends where the next begins, and the last one at infinity.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Far {
    /// ξ_i, its edge towards the horizon.
    pub xi: f64,
    /// For the X₁, along ξ and u. The second is odd, so that u = 0 is a node.
    pub points: [usize; 2],
    /// For the X₀: along η in D = 5, and along ξ in D = 6.
    pub line_points: usize,
}

impl Far {
    pub fn line_axes(&self) -> [Axis; 2] {
        [Axis::lobatto(self.line_points), Axis::SINGLE]
    }

    pub fn wave_axes(&self) -> [Axis; 2] {
        self.points.map(Axis::lobatto)
    }
}

/// One item for each grid, by patch and then by field.
pub(super) struct Parts<'a, U> {
    pub near: &'a [[U; 3]],
    /// The line and the wave.
    pub far: &'a [[[U; 3]; 2]],
    pub c_infinity: Option<&'a U>,
}

/// The ends of `count` patches that follow each other along their first axis, from a wall out to
/// infinity.
pub(super) fn radial_borders(count: usize) -> impl Iterator<Item = Border> {
    let side = |patch, end| Side { patch, axis: 0, end };
    let joints = (1..count).flat_map(move |outer| {
        let (inner, outer) = (side(outer - 1, Span::Last), side(outer, Span::First));
        [(inner, outer), (outer, inner)]
            .map(|(side, other)| Border { side, beyond: Beyond::Joint(vec![other]) })
    });
    joints.chain([
        Border { side: side(0, Span::First), beyond: Beyond::Wall },
        Border { side: side(count - 1, Span::Last), beyond: Beyond::Exterior },
    ])
}

impl Published {
    /// D - 4.
    pub(super) fn m(&self) -> i32 {
        self.dim as i32 - 4
    }

    /// The number of patches near the horizon: the layers and the trapezoid.
    pub(super) fn near_count(&self) -> usize {
        self.layers.len() + 1
    }

    pub(super) fn near_points(&self, patch: usize) -> [usize; 2] {
        self.layers.get(patch).map_or(self.trapezoid, |layer| layer.points)
    }

    /// The unknowns of a near patch are α, β and γ times 2 to this power. They fall about like the
    /// distance from the waist, and Newton's method judges all unknowns on one scale.
    pub(super) fn magnification(&self, patch: usize) -> i32 {
        let sinh = if patch == CORE { (0.75 * self.kappa) as i32 } else { 0 };
        self.layers.get(patch).map_or(0, |layer| i32::from(layer.halvings) + sinh)
    }

    /// The table of edges. The walls are the critical point, which C_J blows up into a side, and
    /// both ends of every second axis: z = L/2, and the horizon or z = 0.
    pub(super) fn borders(&self) -> Vec<Border> {
        let count = self.near_count() + self.far.len();
        let walls = (0..count).flat_map(|patch| {
            [Span::First, Span::Last]
                .map(|end| Border { side: Side { patch, axis: 1, end }, beyond: Beyond::Wall })
        });
        radial_borders(count).chain(walls).collect()
    }

    /// Sorts items that are in the order of [`Layout::grids`].
    pub(super) fn parts<'a, U>(&self, all: &'a [U]) -> Parts<'a, U> {
        let (triples, rest) = all.as_chunks();
        let (near, far) = triples.split_at(self.near_count());
        Parts { near, far: far.as_chunks().0, c_infinity: rest.first() }
    }
}

impl Layout for Published {
    type Family = Strings;
    const SCHEME: Scheme = Scheme::Published;

    fn grids(&self) -> Vec<Grid> {
        let mut grids = Vec::new();
        let mut add = |patch, fields: &[&'static str], axes| {
            grids.extend(fields.iter().map(|&field| Grid { patch, field, axes }));
        };
        for patch in 0..self.near_count() {
            add(patch, &["alpha", "beta", "gamma"], self.near_points(patch).map(Axis::lobatto));
        }
        for (patch, far) in (self.near_count()..).zip(&self.far) {
            add(patch, &["A0", "B0", if self.dim == 6 { "C01" } else { "C0" }], far.line_axes());
            add(patch, &["A1", "B1", "C1"], far.wave_axes());
        }
        if self.dim == 6 {
            add(self.layers.len() + self.far.len(), &["C_inf"], [Axis::SINGLE; 2]);
        }
        grids
    }

    fn validate(&self, dim: u32) -> Result<(), &'static str> {
        let layers_fit = self.layers.last().is_some_and(|outer| outer.halvings == 0)
            && self.layers.is_sorted_by(|inner, outer| inner.halvings > outer.halvings)
            && (0.01..=40.0).contains(&self.kappa);
        let far_fits = self.xi_h < 1.0
            && self.far.first().is_some_and(|first| first.xi < 2.0 * self.xi_h - 1.0)
            && self.far.is_sorted_by(|inner, outer| inner.xi > outer.xi)
            && self.far.iter().all(|far| far.xi > 1e-4);
        let near_points = (0..self.near_count()).flat_map(|patch| self.near_points(patch));
        let radial_points = self.far.iter().flat_map(|far| [far.points[0], far.line_points]);
        if !(5..=6).contains(&self.dim) {
            Err("the published scheme covers D = 5 and 6 only")
        } else if self.dim != dim {
            Err("its layout is for another dimension")
        } else if !layers_fit || !far_fits {
            Err("its patches do not fit together")
        } else if near_points.chain(radial_points).any(|points| points < 4) {
            Err("a patch has too few points")
        } else if self.far.iter().any(|far| far.points[1] < 3 || far.points[1] % 2 == 0) {
            Err("a far patch has no inner node at u = 0")
        } else {
            Ok(())
        }
    }
}
