//! One solution, of either family.

use std::path::Path;

use blackstring_precision::Decimal;

use super::family::Family;
use super::solution::SolutionOf;
use crate::continuation::Name;
use crate::disk::require_writable;
use crate::error::{Error, Result, shown};
use crate::family::hole::{HoleTarget, Holes};
use crate::family::string::{Strings, Target};
use crate::run::{Options, Units};
use crate::search::solve_where;
use crate::solution::Request;

#[derive(Clone, Debug)]
pub(super) enum Sought<F: Family> {
    Target(F::Target),
    Value(F::Quantity, Decimal),
}

/// Which solution of a family is wanted, and what to start from. A [`Target`] or a [`HoleTarget`]
/// converts to one.
///
/// ```
/// use blackstring::{Options, Place, Quantity, Strings};
///
/// let place = Place::<Strings>::with_value(Quantity::Mass, "1.7".parse()?).crossing(2);
/// let string = blackstring::solve(5, place, &Options::default().digits(4))?;
/// assert_eq!(string.quantities().lambda.rounded(2).as_deref(), Some("8.1"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Place<F: Family> {
    pub(super) sought: Sought<F>,
    crossing: Option<u32>,
    start: Option<SolutionOf<F>>,
}

impl<F: Family> Place<F> {
    fn new(sought: Sought<F>) -> Self {
        Self { sought, crossing: None, start: None }
    }

    /// The solution at a target.
    pub fn at(target: F::Target) -> Self {
        Self::new(Sought::Target(target))
    }

    /// The first solution whose mass, temperature, entropy or tension is `value`, in the units of
    /// the options. Its `target` is then a place beside that solution's, and its bounds hold for both.
    pub fn with_value(quantity: F::Quantity, value: Decimal) -> Self {
        Self::new(Sought::Value(quantity, value))
    }

    /// By the name of an option of `blackstring solve`, such as `"beta_c"`, `"axis"` or `"mass"`.
    pub fn named(name: &str, value: &str) -> Result<Self> {
        let of = F::COMMON;
        let searched = [of.mass, of.temperature, of.entropy, of.tension];
        let Some(quantity) = searched.into_iter().find(|quantity| quantity.name() == name) else {
            let refusal = || {
                Error::BadInput(format!("{} is not for a {}: {}", shown(name), F::NAME, F::PLACES))
            };
            return F::named(name, value).ok_or_else(refusal)?.map(Self::at);
        };
        let refusal =
            |cause| Error::BadInput(format!("the {name} is \"{}\": {cause}", shown(value)));
        Ok(Self::with_value(quantity, value.parse().map_err(refusal)?))
    }

    /// Takes the solution with this number among those that have the value. They count from 1, at
    /// the uniform string or the smallest hole.
    #[must_use]
    pub fn crossing(self, number: impl Into<Option<u32>>) -> Self {
        Self { crossing: number.into(), ..self }
    }

    /// Starts from a `known` solution of the same dimension, and of any precision. One of the other
    /// scheme, or the uniform string, saves nothing.
    #[must_use]
    pub fn starting_from<'a>(self, known: impl Into<Option<&'a SolutionOf<F>>>) -> Self {
        Self { start: known.into().cloned(), ..self }
    }

    fn solve(&self, dim: u32, options: &Options) -> Result<SolutionOf<F>> {
        let known = self.start.as_ref().map(|known| &known.0);
        let target = match (&self.sought, self.crossing) {
            (Sought::Target(target), None) => target.clone(),
            (Sought::Target(target), Some(_)) => {
                return Err(Error::BadInput(format!(
                    "{target} names one solution, and takes no crossing"
                )));
            }
            (Sought::Value(quantity, value), crossing) => {
                let (number, is_ratio) = (crossing.unwrap_or(1), options.units == Units::Ratios);
                match F::named(quantity.name(), &value.to_string())
                    .filter(|_| number == 1 && is_ratio)
                {
                    Some(target) => target?,
                    None => {
                        return solve_where(dim, (*quantity, value, number), known, options)
                            .map(SolutionOf);
                    }
                }
            }
        };
        let request = Request::new(dim, &target, options)?.starting_from(known)?;
        F::solve_at(&request, &target, known).map(SolutionOf)
    }

    /// Whether the file at `path` holds what was `found` here, to more digits.
    fn is_better_in(&self, path: &Path, found: &SolutionOf<F>) -> bool {
        SolutionOf::<F>::load(path).is_ok_and(|saved| {
            let (old, new) = (saved.summary(), found.summary());
            (old.dim, old.scheme) == (new.dim, new.scheme)
                && (old.target == new.target || matches!(self.sought, Sought::Value(..)))
                && F::Quantity::all().all(|of| old.quantities[of].agrees_with(&new.quantities[of]))
                && saved.digits().floor() > found.digits().floor()
        })
    }
}

impl From<&Target> for Place<Strings> {
    fn from(target: &Target) -> Self {
        Self::at(target.clone())
    }
}

impl From<&HoleTarget> for Place<Holes> {
    fn from(target: &HoleTarget) -> Self {
        Self::at(target.clone())
    }
}

/// The string or the hole at a `place`, for D from 5 to 24 (17 for a hole), and up to 100 digits for a string and 50
/// for a hole. If no solution has a value, the error gives the range, and if several do, a note says so.
///
/// It is saved as [`Options::out`], unless it started from a known solution and the file has more
/// digits of the same one.
///
/// ```
/// use blackstring::{HoleTarget, Options, Target};
///
/// let options = Options::default().digits(6);
/// let string = blackstring::solve(6, &Target::beta_c("0.5")?, &options)?;
/// assert_eq!(string.quantities().mass.rounded(5).as_deref(), Some("1.2407"));
/// let hole = blackstring::solve(6, &HoleTarget::axis("0.7")?, &options)?;
/// assert!(hole.quantities().tension.to_f64() < 1.0 && hole.checks().smarr.is_below(6));
/// # Ok::<(), blackstring::Error>(())
/// ```
pub fn solve<F: Family>(
    dim: u32,
    place: impl Into<Place<F>>,
    options: &Options,
) -> Result<SolutionOf<F>> {
    solve_and_save(dim, &place.into(), options)
}

#[inline(never)]
pub(super) fn solve_and_save<F: Family>(
    dim: u32,
    place: &Place<F>,
    options: &Options,
) -> Result<SolutionOf<F>> {
    let Some(path) = &options.out else { return place.solve(dim, options) };
    require_writable(path)?;
    let found = place.solve(dim, options)?;
    if place.start.is_some() && place.is_better_in(path, &found) {
        options
            .control
            .note(&format!("{} has more digits of this solution, and is kept", path.display()));
    } else {
        found.save(path)?;
    }
    Ok(found)
}
