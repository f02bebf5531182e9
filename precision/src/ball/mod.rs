//! Ball arithmetic.
