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

/// The program's own. The system's takes a quarter of the time of these tests.
#[cfg(feature = "cli")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;
