//! The library, through its public functions. One program holds all these tests, so that it is linked once.

mod bands;
mod bounds;
mod certificate;
mod compare;
mod edits;
mod families;
mod geometry;
mod growth;
mod layers;
mod modes;
mod onset;
mod perturbations;
mod published;
mod running;
mod tables;
mod verdicts;

/// The program's own. The system's takes a quarter of the time of these tests.
#[cfg(feature = "cli")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;
