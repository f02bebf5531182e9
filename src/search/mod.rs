//! Finding solutions along a branch. A [`Survey`] holds solved points, the quantities are
//! interpolated between them with a bound, and a point is added wherever that leaves a question open.

mod crossings;
mod function;
mod holes;
mod interpolant;
mod root;
mod strings;
mod survey;
mod surveyed;
mod tail;
mod targets;
#[cfg(test)]
mod tests;
mod trends;
mod turn;

pub(crate) use interpolant::{Interpolant, Node};
pub(crate) use root::{first_root, root_after_dip};
pub(crate) use survey::{PointRequest, Survey};
pub(crate) use surveyed::Surveyed;
pub(crate) use tail::Tail;
pub(crate) use targets::solve_where;
