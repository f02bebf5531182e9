//! The unknown functions of a system, and how each continues across a wall.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Parity {
    Even,
    Odd,
}

/// Where a patch has no nodes on a wall, its series are even there. An odd component is then stored
/// over [`Shape::odd_factor`](super::Shape::odd_factor).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Component {
    pub name: &'static str,
    /// About x = 0, and about the mirror planes y = 0 and y = L/2.
    pub parity: [Parity; 2],
}

impl Component {
    pub const fn even(name: &'static str) -> Self {
        Self { name, parity: [Parity::Even; 2] }
    }
}
