//! One solution under examination: it is refined as far as its modes need.

use blackstring_precision::{Bits, Mp, Real};

use super::poincare::Perturbable;
use crate::accuracy::{Estimate, Goal, Residual, afford};
use crate::error::{Error, Result};
use crate::run::{Control, Precision, Scheme};
use crate::solution::{Finished, Request};
use crate::stability::{ModeCost, ModeShape, Perturbed, Sector, Seeds, refine_modes};

/// Those of positions and temperatures.
pub(super) const BITS: u32 = 448;
/// A goal counts the digits of the quantities, and the fields mostly come out with so many more.
const FIELDS_AHEAD: f64 = 2.0;

/// A solution on the polar patches.
#[derive(Clone)]
pub(crate) struct Specimen<F: Perturbable> {
    pub solution: Finished<F>,
}

/// The modes of one kind, the fastest first.
#[derive(Default)]
pub(crate) struct Found {
    /// k², or Ω.
    pub values: Vec<Estimate>,
    /// Empty unless they were asked for.
    pub shapes: Vec<ModeShape>,
    pub unresolved: usize,
    /// The gauge residual of each refinement, and its number type.
    pub(super) runs: Vec<(Residual, Precision)>,
}

/// The largest gauge residual of all.
pub(super) fn gauge(found: &[Found]) -> Residual {
    let all = found.iter().flat_map(|of| &of.runs).map(|(gauge, _)| gauge);
    all.max_by(|one, other| one.log10().total_cmp(&other.log10()))
        .cloned()
        .unwrap_or_else(|| Residual::new(&0.0))
}

impl<F: Perturbable> Specimen<F> {
    /// Solves it again, unless it is of the polar scheme and its fields have these `digits`.
    pub(super) fn sharpen(&mut self, digits: f64, control: &Control) -> Result<()> {
        for aim in [digits - FIELDS_AHEAD, digits] {
            let summary = &self.solution.summary;
            if summary.scheme == Scheme::Polar && summary.field_error.log10() <= -digits {
                break;
            }
            let (goal, control) = (Goal::aiming_at(aim.ceil().max(1.0) as u32), control.clone());
            let request =
                Request { method: F::method(Scheme::Polar)?, dim: summary.dim, goal, control };
            self.solution = request.prepare()?.solve(&summary.target, Some(&self.solution))?;
        }
        Ok(())
    }

    pub fn perturbed(&self, sector: Sector) -> Result<Perturbed<F::Layout>> {
        let (Finished { summary, fields }, bits) = (&self.solution, Bits::new(BITS));
        let fields = fields
            .polar()
            .ok_or_else(|| Error::OutOfReach("modes need the polar scheme".into()))?;
        Ok(Perturbed {
            fields: fields.clone(),
            field_error: Mp::from_decimal(bits, summary.field_error.value()),
            temperature: Mp::from_decimal(bits, summary.quantities[F::COMMON.temperature].value()),
            lambda: F::BIFURCATES.then(|| summary.quantities[F::ORDER].to_f64()),
            sector,
        })
    }

    /// Refines the groups of seeds of each kind, all on one background.
    pub(super) fn refine(
        &mut self,
        (sector, groups): (Sector, &[Seeds]),
        (goal, wants_shapes): (Goal, bool),
        control: &Control,
    ) -> Result<[Found; 2]> {
        let groups: Vec<&Seeds> = groups.iter().filter(|seeds| seeds.count() > 0).collect();
        let (rough, mut digits) = (self.perturbed(sector)?, 0.0_f64);
        for seeds in &groups {
            let cost = ModeCost::new(&rough, seeds);
            afford(&cost, goal, control)?;
            digits = digits.max(cost.background_digits(goal));
        }
        self.sharpen(digits, &control.quiet())?;
        let (background, mut found) = (self.perturbed(rough.sector)?, <[Found; 2]>::default());
        for (done, seeds) in groups.iter().enumerate() {
            let [from, to] = [done, done + 1].map(|done| done as f64 / groups.len() as f64);
            let (modes, reached) =
                refine_modes(&background, seeds, (goal, wants_shapes), &control.part(from, to))?;
            goal.accept(reached)?;
            let own = &mut found[seeds.kind as usize];
            own.values.extend(modes.values);
            own.shapes.extend(modes.shapes);
            own.runs.push((modes.gauge, modes.precision));
        }
        Ok(found)
    }
}
