//! The library, through its public functions. One program holds all these tests, so that it is linked once.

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
mod published;
mod running;
mod tables;
mod verdicts;
