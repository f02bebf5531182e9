//! Solutions along the branch: continuation, refinement, turning points and the merger.

mod checks;
mod coordinates;
mod curve;
mod diagnostics;
mod first_law;
mod merger;
mod metric;
mod near_uniform;
mod places;
mod points;
mod refine;
mod setting;
mod solution;
mod spiral;
mod target;
mod verify;
mod walk;

pub use checks::Checks;
pub(crate) use coordinates::{Coordinate, Coordinates, STRING_COORDINATES};
pub use coordinates::{Exact, Points, Unit};
pub(crate) use curve::smoothed;
pub(crate) use diagnostics::{Diagnostics, Stage};
pub use first_law::{Deviation, FirstLaw, first_law};
pub(crate) use merger::merger_for;
pub use merger::{Merger, merger};
pub use points::{Branch, branch};
pub(crate) use points::{admit_branch, branch_after};
pub use solution::{Solution, Summary};
pub use spiral::{Exponents, Spiral, TurningPoint};
pub use target::Target;
pub use verify::CrossCheck;

use crate::accuracy::{Goal, Options};
use crate::error::{Error, Result, require_within};
use crate::scheme::{Layout, in_scheme};
use crate::threshold::Threshold;
use setting::{Setting, advise};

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
    let found = in_scheme!(options.scheme, |L| L::admit(dim, 0.0)
        .and_then(|()| L::threshold(dim, &goal, options)));
    advise(options, found.and_then(|(threshold, reached)| goal.accept(reached).map(|()| threshold)))
}

/// The black string at `target`, for D from 5 to 15 and up to 100 digits.
///
/// ```
/// use blackstring::{Options, Target};
///
/// let string = blackstring::solve(6, &Target::beta_c("0.5")?, &Options::default().digits(8))?;
/// assert_eq!(string.quantities().mass.rounded(5).as_deref(), Some("1.2407"));
/// assert!(string.checks().smarr.is_below(8));
/// # Ok::<(), blackstring::Error>(())
/// ```
pub fn solve(dim: u32, target: &Target, options: &Options) -> Result<Solution> {
    advise(options, in_scheme!(options.scheme, |L| Setting::<L>::solve_once(dim, target, options)))
}

/// Like [`solve`], but starts from a `known` solution of the same dimension and any precision.
///
/// One of the other scheme, or at the uniform string, saves nothing: the start is then cold.
pub fn solve_from(
    dim: u32,
    target: &Target,
    known: &Solution,
    options: &Options,
) -> Result<Solution> {
    if known.summary.dim != dim {
        let allowed = format!("{}, as in the solution to start from", known.summary.dim);
        return Err(Error::out_of_range("the dimension", dim, allowed));
    }
    advise(
        options,
        in_scheme!(options.scheme, |L| {
            Setting::<L>::new(dim, target, options)
                .and_then(|setting| setting.solve_from(target, known))
        }),
    )
}
