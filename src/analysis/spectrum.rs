//! All unstable modes of a solution, counted against the turning points of its branch.

use blackstring_precision::{Bits, Mp, Real};
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::poincare::{Expected, Perturbable, expected};
use crate::accuracy::{Cost, Estimate, Goal, Named, Residual, afford};
use crate::continuation::{Fields, Record, named};
use crate::error::{Error, Result};
use crate::run::{Control, Krylov, Options, Precision, Scheme};
use crate::search::Survey;
use crate::solution::{Finished, Heading, Request};
use crate::stability::{
    BACKGROUND_GUARD, ModeCost, ModeKind, ModeShape, RefinedModes, Seeds, refine_modes, search,
    searches,
};

const MOST_DIGITS: u32 = 30;
/// The least digits of a background, with which the finest search can work.
const LEAST_BACKGROUND: f64 = 11.0;
/// Those of positions and temperatures.
const BITS: u32 = 448;

/// The unstable modes of one solution, among spherical perturbations that are even about both
/// mirror planes. Lengths and times are in units of r₀.
///
/// It serialises to the JSON of `blackstring modes`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Spectrum {
    #[serde(flatten)]
    pub(crate) heading: Heading,
    /// Those of the solution, by their names.
    pub(crate) quantities: IndexMap<String, Estimate>,
    /// k² of each static mode, falling.
    pub negative_modes: Vec<Estimate>,
    /// Ω of each mode that grows as e^{Ωt}, falling.
    pub growth_rates: Vec<Estimate>,
    /// The modes that the turning points call for, and that are too slow to resolve.
    pub unresolved: Unresolved,
    /// What follows.
    pub stable: Stable,
    /// The checks.
    pub checks: SpectrumChecks,
}

/// So many modes of each kind are too slow to tell from zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Unresolved {
    /// Of the static ones.
    pub negative_modes: usize,
    /// Of the growing ones.
    pub growth_rates: usize,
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

impl Stable {
    /// From the numbers of negative and of growing modes that were found.
    fn new(counts: [usize; 2], expected: [Expected; 2]) -> Self {
        let [fixed_temperature, fixed_mass] = [0, 1].map(|kind| {
            let Expected { count, is_marginal, .. } = expected[kind];
            (counts[kind] > 0 || count != 1 || !is_marginal).then_some(count == 0)
        });
        Self { fixed_mass, fixed_temperature }
    }
}

/// What should vanish for a true mode.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SpectrumChecks {
    /// The largest divergence of any mode. The equations do not impose it.
    pub gauge: Residual,
}

/// Computes the spectra of solutions on one branch. They share the survey of its turning points.
pub(crate) struct Spectrometer<F: Perturbable> {
    pub goal: Goal,
    survey: Survey<F>,
}

/// A solution whose modes are counted, and not yet found.
pub(crate) struct CountedSolution<F: Perturbable> {
    summary: Record<F>,
    /// The same solution, as the background of the search.
    known: Finished<F>,
    expected: [Expected; 2],
    krylov: Krylov,
}

/// The shapes of the negative modes, and of the growing ones.
pub(crate) type Shapes = [Vec<ModeShape>; 2];

impl<F: Perturbable> Spectrometer<F> {
    /// Checks the limits of all `points`, of which there is at least one.
    pub fn new(points: &[Record<F>], options: &Options, control: &Control) -> Result<Self> {
        let goal = Goal::new(options, MOST_DIGITS)?;
        points.iter().try_for_each(|point| F::require_limits(&point.quantities))?;
        let (method, dim) = (F::method(Scheme::Polar)?, points[0].dim);
        let request = Request { method, dim, goal: Goal::aiming_at(8), control: control.quiet() };
        let mut survey = Survey::new(request, Bits::new(BITS))?;
        survey.adopt(points);
        Ok(Self { goal, survey })
    }

    /// The same solution on the polar patches, with fields that are good to about `digits`.
    fn background(
        &self,
        known: &Finished<F>,
        digits: f64,
        control: &Control,
    ) -> Result<Finished<F>> {
        if known.summary.scheme == Scheme::Polar && known.summary.field_error.log10() <= -digits {
            return Ok(known.clone());
        }
        let (goal, control) = (Goal::aiming_at(digits.ceil() as u32), control.clone());
        Request { goal, control, ..self.survey.request.clone() }
            .prepare()?
            .solve(&known.summary.target, Some(known))
    }

    /// The negative and the growing modes that the place of a `point` calls for.
    pub fn expected(&mut self, point: &Record<F>) -> Result<[Expected; 2]> {
        let target = F::parameter::<Mp>(&point.target, self.survey.bits);
        let position = match target.kind == F::POSITION || F::is_exact(&point.target) {
            true => target.value,
            false => F::measure(F::POSITION, &point.quantities, self.survey.bits)[0].clone(),
        };
        expected(&mut self.survey, &position)
    }

    /// The solution with the digits that a search needs, and the modes that its place calls for.
    pub fn counts(
        &mut self,
        solution: &Finished<F>,
        control: &Control,
    ) -> Result<CountedSolution<F>> {
        let control = control.for_one_result();
        let known = self.background(solution, LEAST_BACKGROUND, &control.part(0.0, 0.05))?;
        let expected = self.expected(&known.summary)?;
        let (summary, krylov) = (solution.summary.clone(), control.krylov_that_ran());
        Ok(CountedSolution { summary, known, expected, krylov })
    }

    pub fn spectrum(
        &mut self,
        solution: &Finished<F>,
        wants_shapes: bool,
        control: &Control,
    ) -> Result<(Spectrum, Shapes)> {
        let counted = self.counts(solution, control)?;
        self.modes(&counted, wants_shapes, control)
    }

    /// It leaves the survey as it is, so several can run side by side.
    pub fn modes(
        &self,
        CountedSolution { summary, known, expected, krylov }: &CountedSolution<F>,
        wants_shapes: bool,
        control: &Control,
    ) -> Result<(Spectrum, Shapes)> {
        let (goal, control) = (self.goal, control.for_one_result());
        control.record(*krylov);
        let mut seeds = Vec::new();
        for (index, kind) in ModeKind::BOTH.into_iter().enumerate() {
            let part = control.part(0.05 + 0.1 * index as f64, 0.15 + 0.1 * index as f64);
            seeds.push(all_seeds(known, kind, expected[index], &part)?);
        }
        let mut cancelled: f64 = 0.0;
        for seeds in seeds.iter().filter(|seeds| seeds.count() > 0) {
            let cost = ModeCost::new((fields(known)?, &temperature(known)), seeds);
            afford(&cost, goal, &control)?;
            cancelled = cancelled.max(cost.cancelled_digits());
        }
        let digits = f64::from(goal.digits) + cancelled + BACKGROUND_GUARD;
        let known = self.background(known, digits, &control.quiet())?;

        let mut found = Vec::<Option<RefinedModes>>::new();
        for (seeds, [from, to]) in seeds.into_iter().zip([[0.25, 0.5], [0.5, 1.0]]) {
            let background = ((fields(&known)?, &temperature(&known)), &known.summary.field_error);
            let refine =
                || refine_modes(background, &seeds, (goal, wants_shapes), &control.part(from, to));
            let refined = (seeds.count() > 0).then(refine).transpose()?;
            refined.iter().try_for_each(|(_, reached)| goal.accept(*reached))?;
            found.push(refined.map(|(modes, _)| modes));
        }
        Ok(report::<F>(summary, found, *expected, &control))
    }
}

fn fields<F: Perturbable>(solution: &Finished<F>) -> Result<&Fields<Mp, F::Layout>> {
    solution.fields.polar().ok_or_else(|| Error::OutOfReach("modes need the polar scheme".into()))
}

fn temperature<F: Perturbable>(solution: &Finished<F>) -> Mp {
    Mp::from_decimal(Bits::new(BITS), solution.summary.quantities[F::COMMON.temperature].value())
}

/// Searches on ever finer grids until the count is right. The search knows nothing of the count.
fn all_seeds<F: Perturbable>(
    solution: &Finished<F>,
    kind: ModeKind,
    expected: Expected,
    control: &Control,
) -> Result<Seeds> {
    let background = (fields(solution)?, &temperature(solution));
    let efforts = searches(solution.summary.dim);
    let mut seeds = search(background, kind, efforts[0], control)?;
    for &effort in &efforts[1..] {
        if seeds.count() + usize::from(expected.is_marginal) != expected.count {
            seeds = search(background, kind, effort, &control.part(1.0, 1.0))?;
        }
    }
    let found = seeds.count();
    if found == expected.count || found + 1 == expected.count && expected.may_be_slow {
        return Ok(seeds);
    }
    let modes = if kind == ModeKind::Negative { "negative modes" } else { "growing modes" };
    Err(Error::WrongCount { modes, found, expected: expected.count })
}

fn report<F: Perturbable>(
    summary: &Record<F>,
    mut found: Vec<Option<RefinedModes>>,
    expected: [Expected; 2],
    control: &Control,
) -> (Spectrum, Shapes) {
    let all = || found.iter().flatten();
    let precision =
        all().map(|of| of.precision).max_by_key(|of| of.bits()).unwrap_or(Precision::F64);
    let gauge =
        all().map(|of| &of.gauge).max_by(|one, other| one.log10().total_cmp(&other.log10()));
    let checks =
        SpectrumChecks { gauge: gauge.cloned().unwrap_or_else(|| Residual::new(&f64::NAN)) };
    let krylov = Some(control.krylov_that_ran());
    let heading = Heading { scheme: Scheme::Polar, precision, krylov, ..Heading::of::<F>(summary) };

    let [(negative_modes, of_negative), (growth_rates, of_growing)] =
        [0, 1].map(|kind| found[kind].take().map(|of| (of.values, of.shapes)).unwrap_or_default());
    let counts = [negative_modes.len(), growth_rates.len()];
    let spectrum = Spectrum {
        heading,
        quantities: named::<F>(&summary.quantities).into_iter().collect(),
        negative_modes,
        growth_rates,
        unresolved: Unresolved {
            negative_modes: expected[0].count - counts[0],
            growth_rates: expected[1].count - counts[1],
        },
        stable: Stable::new(counts, expected),
        checks,
    };
    (spectrum, [of_negative, of_growing])
}

impl Spectrum {
    /// The fewest digits that any mode has.
    pub fn digits(&self) -> f64 {
        let all = self.negative_modes.iter().chain(&self.growth_rates);
        all.map(Estimate::digits).fold(f64::INFINITY, f64::min)
    }

    /// k² of the negative mode of this `number`, from 1, and the growth rate of that number. One that
    /// is not there is 0. There is no answer if one is too slow to resolve.
    pub(crate) fn mode(&self, number: usize) -> Option<Named> {
        let one = |(name, (values, unresolved)): (&str, (&[Estimate], usize))| {
            let zero = (number > values.len() + unresolved).then(|| Estimate::exact(0));
            Some((name.into(), values.get(number - 1).cloned().or(zero)?))
        };
        ["negative_modes", "growth_rates"].into_iter().zip(self.kinds()).map(one).collect()
    }

    /// The negative modes and the growth rates, each with the number that are unresolved.
    pub(crate) fn kinds(&self) -> [(&[Estimate], usize); 2] {
        [
            (&self.negative_modes, self.unresolved.negative_modes),
            (&self.growth_rates, self.unresolved.growth_rates),
        ]
    }

    /// Whether it has the `expected` modes, positive and falling, and the verdicts that follow.
    pub(crate) fn has_counts(&self, expected: [Expected; 2]) -> bool {
        let is_whole = |((values, unresolved), expected): ((&[Estimate], usize), Expected)| {
            let sizes = values.iter().map(Estimate::to_f64).chain([0.0]);
            unresolved <= usize::from(expected.may_be_slow)
                && values.len() + unresolved == expected.count
                && sizes.is_sorted_by(|one, next| one > next)
        };
        self.kinds().into_iter().zip(expected).all(is_whole)
            && self.stable == Stable::new(self.kinds().map(|(values, _)| values.len()), expected)
    }

    /// Whether it is that of this solution.
    pub(crate) fn belongs_to<F: Perturbable>(&self, point: &Record<F>) -> bool {
        let Heading { dim, family, .. } = &self.heading;
        (*dim, family.as_str()) == (point.dim, F::NAME)
            && self.quantities == IndexMap::<_, _>::from_iter(named::<F>(&point.quantities))
    }
}
