//! What a caller asks of a computation, and what passes between them while it runs.

mod control;
mod memory;
mod options;
mod precision;
mod progress;

pub use control::CancelToken;
pub(crate) use control::Control;
pub(crate) use memory::PROGRAM_BYTES;
pub use options::{Options, Scheme};
pub(crate) use precision::in_precision;
pub use precision::{LinearPrecision, Precision};
pub use progress::{Progress, Stage};
