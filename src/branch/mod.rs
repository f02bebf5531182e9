//! Solutions along the branch: continuation, refinement, turning points and the merger.

mod checks;
mod refine;
mod setting;
mod solution;
mod target;
mod walk;

pub use checks::Checks;
pub use solution::Solution;
pub use target::Target;

use crate::accuracy::{Goal, Options};
use crate::error::{Result, require_within};
use crate::scheme::{Layout, in_scheme};
use crate::threshold::Threshold;
use setting::Setting;

/// L_GL and k_GL, for D from 5 to 100 and up to 300 digits.
///
/// ```
/// let found = blackstring::threshold(6, &blackstring::Options::default())?;
/// assert_eq!(found.l_gl.rounded(10).as_deref(), Some("4.951615420"));
/// # Ok::<(), blackstring::Error>(())
/// ```
pub fn threshold(dim: u32, options: &Options) -> Result<Threshold> {
    require_within("the dimension", dim, 5..=100)?;
    let goal = Goal::new(options, 300)?;
    let (threshold, reached) = in_scheme!(options.scheme, |L| {
        L::admit(dim, 0.0)?;
        L::threshold(dim, &goal, options)?
    });
    goal.accept(reached).map(|()| threshold)
}

/// The black string at `target`, for D from 5 to 15 and up to 100 digits.
///
/// ```
/// use blackstring::{Options, Target};
///
/// let string = blackstring::solve(6, &Target::beta_c("0.5")?, &Options::default().digits(8))?;
/// assert_eq!(string.quantities().mass.rounded(6).as_deref(), Some("1.24074"));
/// assert!(string.checks().smarr.is_below(8));
/// # Ok::<(), blackstring::Error>(())
/// ```
pub fn solve(dim: u32, target: &Target, options: &Options) -> Result<Solution> {
    target.validate(dim)?;
    in_scheme!(options.scheme, |L| Setting::<L>::new(dim, target, options)?.solve(target))
}
