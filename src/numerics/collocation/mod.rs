//! Discrete systems: pointwise equations fed by spectral derivatives.
//!
//! The unknowns are arrays of values on grids. A [`Sampler`] reads values or derivatives of one
//! array at a set of points. A [`Block`] hands what its samplers read at each point to an
//! [`Equation`]. The residual, the Jacobian and the preconditioner all follow from that.

mod block;
mod inputs;
mod jacobian;
mod sampler;
mod system;

pub(crate) use block::{Block, Equation, Linear};
pub(crate) use inputs::{List, Read, inputs};
pub(crate) use sampler::{Array, Sampler};
pub(crate) use system::System;
