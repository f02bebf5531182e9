//! Holds every operation of every number type against wider MPFR, on seeded random inputs.
//!
//! Run with `--nocapture` to see the worst error of each operation, in units of 2⁻ᵖ for p bits.

#[path = "properties/conversions.rs"]
mod conversions;
#[path = "properties/duals.rs"]
mod duals;
#[path = "properties/functions.rs"]
mod functions;
#[path = "properties/harness.rs"]
mod harness;
#[path = "properties/inline.rs"]
mod inline;
#[path = "properties/products.rs"]
mod products;
