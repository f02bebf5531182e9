//! The master equation, (2) in `docs/proof.md`:
//!
//! ```text
//! (r^d f ψ')' / r^d = (k² + V) ψ,     f = 1 - 1/x,     V = -W / (r Q)²,
//! m = D - 4,    d = m + 1,    x = r^m,    Q = 2d x - (m + 2),    W = 2m³(m + 2).
//! ```
//!
//! For r ≥ 1, f and Q grow with r, and the depth -V falls.

use rug::Rational;
use rug::ops::Pow;

/// The coefficients of the master equation, exactly, at rational r ≥ 1.
#[derive(Clone, Copy, Debug)]
pub struct Equation {
    pub m: u32,
}

impl Equation {
    /// `dim` must be in `DIMENSIONS`.
    pub fn new(dim: u32) -> Self {
        Self { m: dim - 4 }
    }

    pub fn w(self) -> u32 {
        2 * self.m.pow(3) * (self.m + 2)
    }

    pub fn x(self, r: &Rational) -> Rational {
        r.clone().pow(self.m)
    }

    pub fn f(self, r: &Rational) -> Rational {
        1 - self.x(r).recip()
    }

    pub fn q(self, r: &Rational) -> Rational {
        self.x(r) * (2 * (self.m + 1)) - (self.m + 2)
    }

    /// -V(r), which is positive.
    pub fn depth(self, r: &Rational) -> Rational {
        self.w() / (self.q(r) * r).square()
    }
}
