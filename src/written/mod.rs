//! A number as somebody wrote it: its spelling, what it says of its own error, and its right digits.
//! The cells of a table and a claim are both read here.

mod number;
mod spelling;

pub(crate) use number::{DecimalMark, Range, Written};
pub(crate) use spelling::{is_number, parse};
