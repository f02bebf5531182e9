//! The polar scheme for strings: a core about the waist, and the horizon on the wall x = 0.

mod guess;
mod layout;
mod mesh;
mod reach;

pub(crate) use layout::Polar;
