//! The instability of the uniform string, in any real dimension.

use blackstring_precision::Decimal;

use crate::accuracy::Goal;
use crate::error::Result;
use crate::run::Options;
use crate::uniform::{self, Growth, MOST_GROWTH_DIGITS, Wave};

/// The rate at which a `wave` on the uniform string grows, for any D from 5 to 100 and up to 300
/// digits. The digits are relative ones, however small the rate. The scheme of `options` plays no part.
///
/// ```
/// use blackstring::{Options, Wave, growth};
///
/// let found = growth(&5.into(), &Wave::Wavenumber("0.5".parse()?), &Options::default())?;
/// assert_eq!(found.rate.and_then(|rate| rate.rounded(8)).as_deref(), Some("0.083367801"));
/// assert!(growth(&5.into(), &Wave::Length(7.into()), &Options::default())?.rate.is_none());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn growth(dim: &Decimal, wave: &Wave, options: &Options) -> Result<Growth> {
    let goal = Goal::new(options, MOST_GROWTH_DIGITS)?;
    let (found, _, reached) =
        uniform::growth((dim, wave), false, goal, &options.control.for_call())?;
    goal.accept(reached).map(|()| found)
}
