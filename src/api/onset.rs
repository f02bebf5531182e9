//! The onset of the branch, in any real dimension.

use blackstring_precision::Decimal;

use crate::accuracy::Goal;
use crate::error::Result;
use crate::run::Options;
use crate::uniform::{self, CriticalDimensions, Onset};

const MOST_DIGITS: u32 = 100;

/// The series of the branch beside the uniform string, up to an even `order` of at most 20, for
/// any D from 5 to 100 and up to 100 digits. The scheme of `options` plays no part.
///
/// ```
/// let onset = blackstring::onset(&"13.5".parse()?, 2, &blackstring::Options::default())?;
/// assert_eq!(onset.terms[0].mass.rounded(5).as_deref(), Some("1.6605"));
/// assert_eq!((onset.microcanonical.order, onset.canonical.order), (Some(1), Some(2)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn onset(dim: &Decimal, order: u32, options: &Options) -> Result<Onset> {
    let goal = Goal::new(options, MOST_DIGITS)?;
    let (found, reached) = uniform::coefficients(dim, order, goal, &options.control.for_call())?;
    goal.accept(reached).map(|()| found)
}

/// The two real dimensions at which the transition changes its order, to up to 100 digits.
///
/// ```
/// let found = blackstring::critical_dimensions(&blackstring::Options::default().digits(6))?;
/// assert_eq!(found.canonical.rounded(4).as_deref(), Some("12.79"));
/// # Ok::<(), blackstring::Error>(())
/// ```
pub fn critical_dimensions(options: &Options) -> Result<CriticalDimensions> {
    let goal = Goal::new(options, MOST_DIGITS)?;
    let (found, reached) = uniform::critical_dimensions(goal, &options.control.for_call())?;
    goal.accept(reached).map(|()| found)
}
