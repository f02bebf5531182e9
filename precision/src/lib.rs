//! The number types of `blackstring`.
//!
//! [`Real`] covers `f64`, [`Dd`] (double-double) and [`Mp`] (MPFR). A formula written against
//! [`Scalar`] runs in each of them, in [`Dual`] numbers, which differentiate it, and in
//! [`Series`], which expand it.
//! [`ball`] holds the outward-rounded arithmetic for proofs.
//!
//! ```
//! use blackstring_precision::{Bits, Mp, Real, Scalar};
//!
//! let two = Mp::int(Bits::new(256), 2);
//! let error = two.sqrt().square() - two;
//! assert!(error.log10_abs() < -75.0);
//! ```

pub mod ball;
mod dd;
mod decimal;
mod double;
mod dual;
mod last_term;
mod matrix;
mod mp;
mod operators;
mod product;
mod real;
mod series;

pub use dd::Dd;
pub use decimal::{Decimal, DecimalError};
pub use dual::Dual;
pub use last_term::LastTerm;
pub use matrix::{Matrix, View};
pub use mp::{Bits, Mp};
pub use real::{Real, Scalar};
pub use series::Series;
