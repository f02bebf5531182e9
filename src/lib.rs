//! Non-uniform black strings.

pub mod certificate;
