//! The residuals that a true solution would make vanish, and their ceilings.

use blackstring_precision::{Dual, Mp, Real};
use serde::{Deserialize, Serialize};

use super::family::{Family, Table};
use crate::accuracy::{Estimate, Residual};
use crate::error::{Error, Result};
use crate::physics::thermodynamics::{first_law, smarr};

/// The digits by which each check may lie above the bound. The first law takes a derivative along
/// the branch, and the constraint two in space.
const SMARR_ALLOWANCE: f64 = 1.5;
const FIRST_LAW_ALLOWANCE: f64 = 3.0;
const ZEROTH_LAW_ALLOWANCE: f64 = 1.0;
const CONSTRAINT_ALLOWANCE: f64 = 6.0;
/// The digits by which the residue may lie above what the quantities and the models let one expect.
/// The sweeps of `tests/library/bounds` stay more than a digit below it.
const RESIDUE_ALLOWANCE: f64 = 3.0;
/// The most that the first law's ceiling rises by where the Jacobian is nearly singular.
const MOST_SINGULAR_LOSS: f64 = 6.0;

/// Five tests of a solution. The solver imposes none of them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Checks {
    /// Smarr's relation between the horizon and the charges at infinity.
    pub smarr: Residual,
    /// dM - (d-1)/d · T dS, from the derivative along the branch.
    pub first_law: Residual,
    /// The largest change of ln T along the horizon.
    pub zeroth_law: Residual,
    /// The largest violation of the two Einstein equations that are not solved.
    pub constraint: Residual,
    /// The largest change of a field between the last two resolutions.
    pub residue: Residual,
}

impl Checks {
    /// From quantities with their slopes in the position, and what else was measured.
    pub(crate) fn new<F: Family>(
        dim: u32,
        quantities: &Table<F, Dual<Mp, 1>>,
        [zeroth_law, constraint, residue]: [&Mp; 3],
    ) -> Self {
        let (d, of) = (dim as i32 - 3, F::COMMON.map(|quantity| &quantities[quantity]));
        let first_law =
            first_law(d, &of.temperature.value, &of.mass.slopes[0], &of.entropy.slopes[0]);
        Self {
            smarr: Residual::new(&smarr(d, &of.map(|of| of.value.clone()))),
            first_law: Residual::new(&first_law),
            zeroth_law: Residual::new(zeroth_law),
            constraint: Residual::new(constraint),
            residue: Residual::new(residue),
        }
    }

    pub(crate) const NAMES: [&str; 5] =
        ["smarr", "first_law", "zeroth_law", "constraint", "residue"];

    /// Each check with its name in JSON and CSV.
    pub fn named(&self) -> [(&'static str, &Residual); 5] {
        let all = [&self.smarr, &self.first_law, &self.zeroth_law, &self.constraint, &self.residue];
        std::array::from_fn(|index| (Self::NAMES[index], all[index]))
    }

    /// The digits by which each check but the residue may lie above an error of the fields.
    pub(crate) fn allowances<F: Family>(position: f64) -> [f64; 4] {
        let singular = F::singular_loss(position.abs().max(f64::MIN_POSITIVE).copysign(position));
        let first_law = FIRST_LAW_ALLOWANCE + singular.min(MOST_SINGULAR_LOSS);
        [SMARR_ALLOWANCE, first_law, ZEROTH_LAW_ALLOWANCE, CONSTRAINT_ALLOWANCE]
    }

    /// The power of ten that the check of this name must stay below, for a result of so many `digits`.
    /// Any other check is taken for one of second derivatives.
    pub(crate) fn ceiling(name: &str, digits: u32) -> u32 {
        let all =
            [SMARR_ALLOWANCE, FIRST_LAW_ALLOWANCE, ZEROTH_LAW_ALLOWANCE, CONSTRAINT_ALLOWANCE, 0.0];
        let own = Self::NAMES.iter().position(|own| *own == name);
        digits.saturating_sub(own.map_or(CONSTRAINT_ALLOWANCE, |own| all[own]).ceil() as u32).max(1)
    }

    /// Fails if a check is larger than an error of `bound` in the fields can explain.
    pub(crate) fn require_within<F: Family>(&self, bound: &Residual, position: f64) -> Result<()> {
        let mut ceilings = self.named().into_iter().zip(Self::allowances::<F>(position));
        ceilings.try_for_each(|((check, found), more)| {
            require_below(check, found, bound.log10() + more)
        })
    }

    /// Fails if the fields changed by far more than `expected`. The residue is a part of the bound,
    /// so that cannot be its measure.
    pub(crate) fn require_residue(&self, expected: &Mp) -> Result<()> {
        require_below("residue", &self.residue, expected.log10_abs() + RESIDUE_ALLOWANCE)
    }
}

/// Fails if `found` is above 10^`ceiling`.
pub(crate) fn require_below(check: &'static str, found: &Residual, ceiling: f64) -> Result<()> {
    if found.log10() <= ceiling {
        return Ok(());
    }
    let ceiling = Residual::new(&10f64.powf(ceiling)).to_string();
    Err(Error::CheckFailed { check, found: found.to_string(), ceiling })
}

/// The gap between a claim and what was found, if their errors cover it.
pub(crate) fn require_near(
    check: &'static str,
    claimed: &Estimate,
    [value, error]: [Mp; 2],
) -> Result<Mp> {
    let [claimed, claimed_error] = claimed.parts::<Mp>(value.context());
    let (gap, allowed) = ((claimed - value).abs(), claimed_error + error);
    if gap <= allowed {
        return Ok(gap);
    }
    let [found, ceiling] = [gap, allowed].map(|size| Residual::new(&size).to_string());
    Err(Error::CheckFailed { check, found, ceiling })
}
