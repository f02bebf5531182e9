//! The table of edges: what lies beyond each side of each patch.

use crate::numerics::spectral::Span;

/// The side of a patch where coordinate `axis` is at one `end`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Side {
    pub patch: usize,
    pub axis: usize,
    pub end: Span,
}

/// What a side meets.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Beyond {
    /// Other patches, which share the side evenly and in this order.
    Joint(Vec<Side>),
    /// A line about which each component is even or odd. Among polar patches it is x = 0.
    Wall,
    /// The same, where components may have another parity: y = 0 and y = L/2.
    Mirror,
    /// The region that no patch covers.
    Exterior,
}

/// One row of the table.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Border {
    pub side: Side,
    pub beyond: Beyond,
}
