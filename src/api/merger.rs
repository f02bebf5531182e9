//! The commands that take both families: the merger point, and the phases.

use super::figures::refuse_folder;
use super::saved::Branches;
use crate::analysis::{self, Merger, Phases};
use crate::error::Result;
use crate::family::hole::Holes;
use crate::family::string::Strings;
use crate::run::{FamilyName, Options};

/// The merger point as [`Options::family`] reaches it, for D from 5 to 24, and up to 100 digits from
/// the strings and 50 from the holes. It is a solution so deep that what is left to the limit is a
/// small part of the bounds.
///
/// With [`Options::cross_check`] both families reach it, and it fails if they differ by more than their bounds.
pub fn merger(dim: u32, options: &Options) -> Result<Merger> {
    match options.family {
        _ if options.cross_check => analysis::cross_checked_merger(dim, options),
        FamilyName::String => analysis::merger::<Strings>(dim, options),
        FamilyName::Hole => analysis::merger::<Holes>(dim, options),
    }
}

/// The microcanonical and the canonical transition, for D from 5 to 24 and up to 50 digits.
///
/// It takes points from each [`Options::branch`], and draws the three phase diagrams into
/// [`Options::out`]. Their curves have their own digits.
pub fn phases(dim: u32, options: &Options) -> Result<Phases> {
    let saved = Branches::load(Some(dim), options)?;
    #[cfg(feature = "plot")]
    if let Some(out) = &options.out {
        return crate::plot::plot_phases(dim, &saved.strings(), &saved.holes(), out, options);
    }
    refuse_folder(options)?;
    analysis::phases(dim, &saved.strings(), &saved.holes(), options)
}
