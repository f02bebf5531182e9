//! The saved results that a comparison is given.

use crate::continuation::Record;
use crate::family::hole::Holes;
use crate::family::string::Strings;
use crate::solution::Finished;

#[derive(Default)]
pub(crate) struct Known<'a> {
    /// The points of saved branches, which need not be solved again.
    pub strings: Vec<&'a [Record<Strings>]>,
    pub holes: Vec<&'a [Record<Holes>]>,
    /// The solution whose horizon the rows lie on.
    pub string: Option<Finished<Strings>>,
    pub hole: Option<Finished<Holes>>,
}

impl<'a> Known<'a> {
    /// The branches of one dimension.
    pub(super) fn in_dimension(
        &self,
        dim: u32,
    ) -> (Vec<&'a [Record<Strings>]>, Vec<&'a [Record<Holes>]>) {
        let (mut strings, mut holes) = (self.strings.clone(), self.holes.clone());
        strings.retain(|points| points.first().is_some_and(|point| point.dim == dim));
        holes.retain(|points| points.first().is_some_and(|point| point.dim == dim));
        (strings, holes)
    }
}
