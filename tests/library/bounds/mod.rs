//! No value lies further from the truth than half of its bound.
//!
//! The ignored tests are the long forms: `scripts/test --test library bounds -- --ignored --nocapture`.

mod derivatives;
#[cfg(feature = "plot")]
mod figures;
mod holes;
mod krylov;
mod located;
mod strings;
mod support;
mod threshold;
mod turning_points;
