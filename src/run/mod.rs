//! What a caller asks of a computation, and what passes between them while it runs.

mod control;
mod krylov;
mod list;
mod memory;
mod options;
mod precision;
mod progress;
mod spread;

pub use control::CancelToken;
pub(crate) use control::Control;
pub use krylov::Krylov;
pub use list::list;
pub(crate) use list::require_few;
pub(crate) use memory::{footprint, program_bytes};
pub(crate) use options::DEFAULT_DIGITS;
pub use options::{FamilyName, Options, Scheme, Units};
pub use precision::{LinearPrecision, Precision};
pub(crate) use precision::{in_extended_precision, in_precision};
pub use progress::{Progress, Stage};
pub(crate) use spread::{Spread, both, joined};
