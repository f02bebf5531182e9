//! The node families.

use std::ops::Range;

/// Which ends of [-1, 1] are nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Nodes {
    /// Both.
    Lobatto,
    /// Only +1.
    Radau,
    /// Neither.
    Gauss,
}

/// One direction of a grid. Its nodes rise: ξⱼ = -cos φⱼ, with equally spaced angles φⱼ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Axis {
    pub nodes: Nodes,
    pub points: usize,
}

/// A run of nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Span {
    All,
    /// Those that are not an end of the interval.
    Interior,
    First,
    Last,
}

impl Axis {
    /// The direction along which a function of one variable does not vary.
    pub const SINGLE: Self = Self::gauss(1);

    pub const fn lobatto(points: usize) -> Self {
        Self { nodes: Nodes::Lobatto, points }
    }

    pub const fn gauss(points: usize) -> Self {
        Self { nodes: Nodes::Gauss, points }
    }

    /// φⱼ = π · `numerator(j)` / `denominator()`.
    pub(super) fn numerator(self, j: usize) -> usize {
        if self.nodes == Nodes::Lobatto { j } else { 2 * j + 1 }
    }

    pub(super) fn denominator(self) -> usize {
        match self.nodes {
            Nodes::Lobatto => self.points - 1,
            Nodes::Radau => 2 * self.points - 1,
            Nodes::Gauss => 2 * self.points,
        }
    }

    pub fn range(self, span: Span) -> Range<usize> {
        let n = self.points;
        match (span, self.nodes) {
            (Span::First, _) => 0..1,
            (Span::Last, _) => n - 1..n,
            (Span::Interior, Nodes::Lobatto) => 1..n - 1,
            (Span::Interior, Nodes::Radau) => 0..n - 1,
            (Span::Interior, Nodes::Gauss) | (Span::All, _) => 0..n,
        }
    }
}
