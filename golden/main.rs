//! Snapshots of the physics. They hold only digits that the bounds settle, and each residual as a
//! ceiling, so they are the same on every CPU.

mod branch;
mod growth;
mod holes;
mod modes;
mod onset;
mod polar;
mod published;
mod support;
