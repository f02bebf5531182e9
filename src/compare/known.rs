//! The saved results that a comparison is given.

use crate::continuation::Record;
use crate::family::hole::Holes;
use crate::family::string::Strings;
use crate::solution::Finished;

type Branches<'a, F> = Vec<&'a [Record<F>]>;

#[derive(Default)]
pub(crate) struct Known<'a> {
    /// The points of saved branches, which need not be solved again.
    pub strings: Branches<'a, Strings>,
    pub holes: Branches<'a, Holes>,
    /// The solution whose horizon the rows lie on.
    pub string: Option<Finished<Strings>>,
    pub hole: Option<Finished<Holes>>,
}

impl<'a> Known<'a> {
    /// The branches of one dimension.
    pub(super) fn in_dimension(&self, dim: u32) -> (Branches<'a, Strings>, Branches<'a, Holes>) {
        let (mut strings, mut holes) = (self.strings.clone(), self.holes.clone());
        strings.retain(|points| points.first().is_some_and(|point| point.dim == dim));
        holes.retain(|points| points.first().is_some_and(|point| point.dim == dim));
        (strings, holes)
    }
}
