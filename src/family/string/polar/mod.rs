//! The polar scheme for strings: a core about the waist, and the horizon on the wall x = 0.

mod convergence;
mod guess;
mod layout;
mod mesh;
mod reach;
mod series;

pub(crate) use layout::Polar;
