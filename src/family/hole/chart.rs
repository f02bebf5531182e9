//! The two ways to lay a hole out. Either can hold any hole, and each resolves its own side well.

use serde::{Deserialize, Serialize};

use crate::family::plane::Wall;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Chart {
    /// The arc w = w₀ is the horizon, and the wall the axis. A small hole has a small w₀.
    Ball,
    /// The arc is the axis, and the wall the horizon. w₀ vanishes at the merger.
    Neck,
}

impl Chart {
    pub fn other(self) -> Self {
        if self == Self::Ball { Self::Neck } else { Self::Ball }
    }

    pub fn wall(self) -> Wall {
        if self == Self::Ball { Wall::Axis } else { Wall::Horizon }
    }

    /// The field that has a logarithm split off for the arc.
    pub fn arc_field(self) -> usize {
        self.other().wall().field()
    }

    /// What belongs to the horizon and to the axis, from what belongs to the arc and to the wall.
    pub fn horizon_and_axis<X>(self, arc: X, wall: X) -> [X; 2] {
        if self == Self::Ball { [arc, wall] } else { [wall, arc] }
    }
}
