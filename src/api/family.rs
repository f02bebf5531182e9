//! The families, as types.

use super::figures::Drawn;
use crate::analysis::Perturbable;
use crate::family::hole::Holes;
use crate::family::string::Strings;

/// [`Strings`] or [`Holes`], for code that serves both.
///
/// ```
/// use blackstring::{Family, HoleTarget, Options, Place, Target};
///
/// fn digits<F: Family>(place: impl Into<Place<F>>) -> blackstring::Result<f64> {
///     Ok(blackstring::solve(6, place, &Options::default().digits(4))?.digits())
/// }
/// assert!(digits(&Target::lambda("1")?)? >= 4.0 && digits(&HoleTarget::axis("0.7")?)? >= 4.0);
/// # Ok::<(), blackstring::Error>(())
/// ```
#[expect(private_bounds, reason = "they seal it")]
pub trait Family: Perturbable + Drawn {}

impl Family for Strings {}

impl Family for Holes {}
