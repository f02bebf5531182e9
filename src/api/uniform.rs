//! The commands about the uniform string.

use blackstring_precision::Decimal;

use super::figures::refuse_folder;
use crate::accuracy::Goal;
use crate::error::{Result, require_within};
use crate::family::string::Strings;
use crate::run::Options;
use crate::solution::Solvable;
use crate::uniform::{
    self, CriticalDimensions, Growth, MOST_GROWTH_DIGITS, Onset, Threshold, Wave,
};

const MOST_ONSET_DIGITS: u32 = 100;

/// L_GL and k_GL, for D from 5 to 100 and up to 300 digits.
///
/// ```
/// let found = blackstring::threshold(6, &blackstring::Options::default())?;
/// assert_eq!(found.l_gl.rounded(10).as_deref(), Some("4.951615420"));
/// # Ok::<(), blackstring::Error>(())
/// ```
pub fn threshold(dim: u32, options: &Options) -> Result<Threshold> {
    require_within("the dimension", dim, 5..=100)?;
    let (goal, method) = (Goal::new(options, 300)?, Strings::method(options.scheme)?);
    let found = method.threshold(dim, goal, &options.control.for_call());
    let accepted = found.and_then(|(threshold, reached)| goal.accept(reached).map(|()| threshold));
    accepted.map_err(|error| method.explain(error))
}

/// The rate at which a `wave` on the uniform string grows, for any D from 5 to 100 and up to 300
/// digits. The digits are relative ones, however small the rate. The scheme of `options` plays no part.
///
/// [`Options::out`] gets figures of the rate against k, and of the mode if it grows. `profile.csv`
/// then has the mode's perturbation of the metric, to the digits asked for.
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
    #[cfg(feature = "plot")]
    if let Some(out) = &options.out {
        return crate::plot::plot_growth(dim, wave, out, options);
    }
    refuse_folder(options)?;
    let goal = Goal::new(options, MOST_GROWTH_DIGITS)?;
    let (found, _, reached) =
        uniform::growth((dim, wave), false, goal, &options.control.for_call())?;
    goal.accept(reached).map(|()| found)
}

/// The series of the branch beside the uniform string, up to an even `order` of at most 20, for
/// any D from 5 to 100 and up to 100 digits. The scheme of `options` plays no part.
/// [`Options::out`] gets the figures of `plot_onset`.
///
/// ```
/// let onset = blackstring::onset(&"13.5".parse()?, 2, &blackstring::Options::default())?;
/// assert_eq!(onset.terms[0].mass.rounded(5).as_deref(), Some("1.6605"));
/// assert_eq!((onset.microcanonical.order, onset.canonical.order), (Some(1), Some(2)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn onset(dim: &Decimal, order: u32, options: &Options) -> Result<Onset> {
    let goal = Goal::new(options, MOST_ONSET_DIGITS)?;
    let series = || {
        let (found, reached) =
            uniform::coefficients(dim, order, goal, &options.control.for_call())?;
        goal.accept(reached).map(|()| found)
    };
    #[cfg(feature = "plot")]
    if let Some(out) = &options.out {
        let found = crate::plot::require_room_for_onset(out).and_then(|()| series())?;
        return Ok(Onset { files: crate::plot::plot_onset(order, out, options)?, ..found });
    }
    refuse_folder(options).and_then(|()| series())
}

/// The two real dimensions at which the transition changes its order, to up to 100 digits.
///
/// ```
/// let found = blackstring::critical_dimensions(&blackstring::Options::default().digits(6))?;
/// assert_eq!(found.canonical.rounded(4).as_deref(), Some("12.79"));
/// # Ok::<(), blackstring::Error>(())
/// ```
pub fn critical_dimensions(options: &Options) -> Result<CriticalDimensions> {
    let goal = Goal::new(options, MOST_ONSET_DIGITS)?;
    let (found, reached) = uniform::critical_dimensions(goal, &options.control.for_call())?;
    goal.accept(reached).map(|()| found)
}
