//! The unstable modes of a solution, as they are reported and saved.

use blackstring_precision::Decimal;
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::poincare::{Expected, Perturbable};
use crate::accuracy::{Estimate, Named, Residual, as_text};
use crate::continuation::{Record, named};
use crate::solution::Heading;

/// The unstable modes of one solution, among spherical perturbations. Lengths and times are in
/// units of r₀.
///
/// It serialises to the JSON of `blackstring modes`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Spectrum {
    #[serde(flatten)]
    pub(crate) heading: Heading,
    /// Those of the solution, by their names.
    pub(crate) quantities: IndexMap<String, Estimate>,
    /// k² of each static mode that is even about both mirror planes, falling.
    pub negative_modes: Vec<Estimate>,
    /// Ω of each such mode that grows as e^{Ωt}, falling.
    pub growth_rates: Vec<Estimate>,
    /// The modes that the turning points call for, and that are too slow to resolve.
    pub unresolved: Unresolved,
    /// What follows from these and from the odd modes.
    pub stable: Stable,
    /// The checks.
    pub checks: SpectrumChecks,
    /// One for each phase of [`Options::bloch`](crate::Options::bloch). That of phase 0 is here
    /// unasked if its modes decide a verdict.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub bands: Vec<Band>,
}

/// The modes that gain one phase from each period to the next.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Band {
    /// That phase over 2π. At 0 these are the modes that are odd about both mirror planes.
    #[serde(with = "as_text")]
    pub bloch: Decimal,
    /// k² of each static mode, falling.
    pub negative_modes: Vec<Estimate>,
    /// Ω of each growing mode, falling.
    pub growth_rates: Vec<Estimate>,
    /// The modes that those of the other kind call for, and their bound. If there are none, any
    /// mode that is not listed lies below that bound.
    pub unresolved: Unresolved,
    /// The checks.
    pub checks: SpectrumChecks,
}

/// So many modes of each kind are too slow to tell from zero.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Unresolved {
    /// Of the static ones.
    pub negative_modes: usize,
    /// Of the growing ones.
    pub growth_rates: usize,
    /// The k or the Ω of each is below this.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub below: Option<f64>,
}

/// Whether a solution is stable. That is open where its only mode is neutral, as on a turning point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stable {
    /// In isolation: it has no growing mode.
    pub fixed_mass: Option<bool>,
    /// In a heat bath: it has no negative mode.
    pub fixed_temperature: Option<bool>,
}

/// What should vanish for a true mode.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SpectrumChecks {
    /// The largest divergence of any mode. The equations do not impose it.
    pub gauge: Residual,
}

/// The negative modes and the growth rates, each with the number that are unresolved.
pub(crate) type Kinds<'a> = [(&'a [Estimate], usize); 2];

fn fewest_digits(kinds: Kinds<'_>) -> f64 {
    kinds
        .into_iter()
        .flat_map(|(values, _)| values)
        .map(Estimate::digits)
        .fold(f64::INFINITY, f64::min)
}

/// k² of the negative mode of this `number`, from 1, and the growth rate of that number. One that
/// is not there is 0. There is no answer if one is too slow to resolve.
pub(crate) fn numbered(kinds: Kinds<'_>, number: usize) -> Option<Named> {
    let one = |(name, (values, unresolved)): (&str, (&[Estimate], usize))| {
        let zero = (number > values.len() + unresolved).then(|| Estimate::exact(0));
        Some((name.into(), values.get(number - 1).cloned().or(zero)?))
    };
    ["negative_modes", "growth_rates"].into_iter().zip(kinds).map(one).collect()
}

impl Band {
    /// The fewest digits that any mode has.
    pub fn digits(&self) -> f64 {
        fewest_digits(self.kinds())
    }

    pub(crate) fn kinds(&self) -> Kinds<'_> {
        [
            (&self.negative_modes, self.unresolved.negative_modes),
            (&self.growth_rates, self.unresolved.growth_rates),
        ]
    }

    pub(crate) fn has_phase(&self, bloch: &Decimal) -> bool {
        self.bloch.to_rational() == bloch.to_rational()
    }

    /// Whether it has odd modes of this `kind`, which fit on the solution's own circle.
    pub(crate) fn has_odd(&self, kind: usize) -> bool {
        self.has_phase(&0.into()) && !self.kinds()[kind].0.is_empty()
    }
}

impl Spectrum {
    /// The fewest digits that any even mode has.
    pub fn digits(&self) -> f64 {
        fewest_digits(self.kinds())
    }

    pub(crate) fn kinds(&self) -> Kinds<'_> {
        [
            (&self.negative_modes, self.unresolved.negative_modes),
            (&self.growth_rates, self.unresolved.growth_rates),
        ]
    }

    /// What its modes imply, where the turning points have called for the `expected` ones.
    pub(super) fn verdicts(&self, expected: [Expected; 2]) -> Stable {
        let [fixed_temperature, fixed_mass] = [0, 1].map(|kind| {
            let (values, unresolved) = self.kinds()[kind];
            let has_none = values.is_empty() && !self.bands.iter().any(|band| band.has_odd(kind));
            let is_open = has_none && unresolved > 0 && expected[kind].is_marginal;
            (!is_open).then_some(has_none && unresolved == 0)
        });
        Stable { fixed_mass, fixed_temperature }
    }

    /// With the bands of these `phases` alone, in their order, and then any odd modes.
    pub(crate) fn with_bands(mut self, phases: &[Decimal]) -> Self {
        let own = |bloch: &Decimal| {
            let band = self.bands.iter().find(|band| band.has_phase(bloch))?;
            Some(Band { bloch: bloch.clone(), ..band.clone() })
        };
        let is_unasked = |band: &&Band| {
            (band.has_odd(0) || band.has_odd(1))
                && !phases.iter().any(|bloch| band.has_phase(bloch))
        };
        self.bands = phases
            .iter()
            .filter_map(own)
            .chain(self.bands.iter().filter(is_unasked).cloned())
            .collect();
        self
    }

    /// Whether it has the `expected` modes, positive and falling, and the verdicts that follow.
    pub(crate) fn has_counts(&self, expected: [Expected; 2]) -> bool {
        let is_whole = |((values, unresolved), expected): ((&[Estimate], usize), Expected)| {
            let sizes = values.iter().map(Estimate::to_f64).chain([0.0]);
            let least = expected.count - usize::from(expected.is_marginal);
            unresolved <= 1
                && (least..=expected.count).contains(&(values.len() + unresolved))
                && sizes.is_sorted_by(|one, next| one > next)
        };
        self.kinds().into_iter().zip(expected).all(is_whole)
            && self.stable == self.verdicts(expected)
    }

    /// Whether it is that of this solution.
    pub(crate) fn belongs_to<F: Perturbable>(&self, point: &Record<F>) -> bool {
        let Heading { dim, family, .. } = &self.heading;
        (*dim, family.as_str()) == (point.dim, F::NAME)
            && self.quantities == IndexMap::<_, _>::from_iter(named::<F>(&point.quantities))
    }
}
