//! Which points a whole branch has, and their computation side by side.

mod points;
mod route;

pub(crate) use points::{Solutions, has_reached};
