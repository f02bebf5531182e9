//! The families of solutions: for each its targets and quantities, its layouts, closing rows and guesses.

pub(crate) mod hole;
pub(crate) mod plane;
pub(crate) mod string;
#[cfg(test)]
mod suite;
