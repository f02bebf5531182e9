//! Chebyshev nodes, derivatives, interpolation and quadrature on [-1, 1].

mod axis;
mod basis;
mod cardinal;
mod decay;
mod difference;
mod mirrored;
mod polynomial;
mod proxy;
mod series;
mod stencil;

pub(crate) use axis::{Axis, Nodes, Span};
pub(crate) use basis::{Bases, Basis};
pub(crate) use cardinal::{hermite_weights, lagrange_weights};
pub(crate) use decay::Decay;
pub(crate) use difference::{Derivative, Differences};
pub(crate) use polynomial::Polynomial;
pub(crate) use proxy::by_proxy;
pub(crate) use series::{Second, fixed, on_even_grid, resized, sum_at, sum_near};
pub(crate) use stencil::{Narrow, Stencil, apply_both};
