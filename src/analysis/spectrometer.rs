//! Finds the even modes of a solution, and counts them against the turning points of its branch.

use blackstring_precision::{Bits, Decimal, Mp, Scalar};

use super::bands::{self, band, has_odd_modes};
use super::poincare::{Expected, Perturbable, expected};
use super::specimen::{BITS, Found, Specimen, gauge};
use super::spectrum::{Spectrum, SpectrumChecks, Stable, Unresolved};
use crate::accuracy::{Estimate, Goal, forecast};
use crate::continuation::{Record, named};
use crate::error::{Error, Result};
use crate::physics::double_cone::SOFT_WAIST;
use crate::run::{Control, Krylov, Options, Precision, Scheme};
use crate::search::Survey;
use crate::solution::{Finished, Heading, Request};
use crate::stability::{
    ModeCost, ModeKind, ModeShape, SLOWEST, Sector, Seeds, Slow, descend, search, searches,
};
use crate::uniform::MasterProblem;

const MOST_DIGITS: u32 = 30;
/// The least digits of a background, with which the finest search can work.
const LEAST_BACKGROUND: f64 = 11.0;
/// Beside the uniform string, k² and Ω of the newest mode fall like λ² or faster. Below this λ, both
/// k and Ω are far below [`SLOWEST`], and are not sought.
const NEARLY_UNIFORM: f64 = 1e-8;
/// Nor is the rate of a string in D = 11 above this λ. It falls like 1/λ³, and is 1e-10 here.
const SOFTLY_PINCHED: f64 = 1e3;

/// Computes the spectra of solutions on one branch. They share the survey of its turning points.
pub(crate) struct Spectrometer<F: Perturbable> {
    pub goal: Goal,
    /// Those of the bands that are wanted.
    pub phases: Vec<Decimal>,
    survey: Survey<F>,
}

/// A solution whose modes are counted, and not yet found.
#[derive(Clone)]
pub(crate) struct Counted<F: Perturbable> {
    summary: Record<F>,
    pub specimen: Specimen<F>,
    expected: [Expected; 2],
    krylov: Krylov,
}

/// The shapes of the negative modes, and of the growing ones.
pub(crate) type Shapes = [Vec<ModeShape>; 2];

impl<F: Perturbable> Spectrometer<F> {
    /// Checks the limits of all `points`, of which there is at least one.
    pub fn new(points: &[Record<F>], options: &Options, control: &Control) -> Result<Self> {
        let phases = options.bloch.clone();
        let goal =
            Goal::new(options, if phases.is_empty() { MOST_DIGITS } else { bands::MOST_DIGITS })?;
        for point in points {
            F::require_limits(point, false)?;
            phases.iter().try_for_each(|bloch| bands::require_limits::<F>(point, bloch))?;
        }
        let (method, dim) = (F::method(Scheme::Polar)?, points[0].dim);
        let request = Request { method, dim, goal: Goal::aiming_at(8), control: control.quiet() };
        let mut survey = Survey::new(request, Bits::new(BITS))?;
        survey.adopt(points);
        Ok(Self { goal, phases, survey })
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
    pub fn count(&mut self, solution: &Finished<F>, control: &Control) -> Result<Counted<F>> {
        let (control, mut specimen) =
            (control.for_one_result(), Specimen { solution: solution.clone() });
        specimen.sharpen(LEAST_BACKGROUND, &control.part(0.0, 0.05))?;
        let expected = self.expected(&specimen.solution.summary)?;
        Ok(Counted {
            summary: solution.summary.clone(),
            specimen,
            expected,
            krylov: control.krylov_that_ran(),
        })
    }

    /// The bytes that the modes of a solution are expected to take, unless one is slow.
    pub fn forecast(&self, Counted { specimen, expected, .. }: &Counted<F>) -> Result<u64> {
        let wave = self.phases.iter().max_by_key(|bloch| bloch.to_rational());
        let background = specimen.perturbed(wave.map_or(Sector::Even, Sector::of_band))?;
        let of_kind = |(kind, expected): (ModeKind, &Expected)| {
            forecast(&ModeCost::expected(&background, kind, expected.count), self.goal)
        };
        Ok(ModeKind::BOTH.into_iter().zip(expected).map(of_kind).max().unwrap_or(0))
    }

    /// All that is wanted of one solution.
    pub fn spectrum(&mut self, solution: &Finished<F>, control: &Control) -> Result<Spectrum> {
        let counted = self.count(solution, control)?;
        Ok(self.completed(&counted, None, control)?.with_bands(&self.phases))
    }

    /// The share of the progress that the even modes take.
    pub fn even_share(&self) -> f64 {
        1.0 / (1.1 + 3.0 * self.phases.len() as f64)
    }

    /// Adds what an `earlier` spectrum lacks: the even modes if there is none, the odd modes where a
    /// verdict rests on them, and the bands. It leaves the survey as it is, so several can run side by side.
    pub fn completed(
        &self,
        counted: &Counted<F>,
        earlier: Option<Spectrum>,
        control: &Control,
    ) -> Result<Spectrum> {
        let (mut counted, share) = (counted.clone(), self.even_share());
        let mut spectrum = match earlier {
            Some(spectrum) => spectrum,
            None => self.even(&mut counted, false, &control.part(0.0, share))?.0,
        };
        let (Counted { specimen, expected, .. }, mut phases) = (&mut counted, self.phases.clone());
        let Stable { fixed_mass, fixed_temperature } = spectrum.stable;
        for (kind, verdict) in ModeKind::BOTH.into_iter().zip([fixed_temperature, fixed_mass]) {
            if verdict != Some(false) && has_odd_modes(specimen, kind, &control.part(share, share))?
            {
                phases.push(0.into());
            }
        }
        for (done, bloch) in phases.iter().enumerate() {
            let [from, to] = [done, done + 1]
                .map(|done| share + (1.0 - share) * done as f64 / phases.len() as f64);
            if !spectrum.bands.iter().any(|band| band.has_phase(bloch)) {
                spectrum.bands.push(band(specimen, bloch, self.goal, &control.part(from, to))?);
            }
        }
        bands::require_continuity(&spectrum)?;
        Ok(Spectrum { stable: spectrum.verdicts(*expected), ..spectrum })
    }

    /// The even modes of some `kinds`.
    pub fn find(
        &self,
        Counted { summary, specimen, expected, .. }: &mut Counted<F>,
        (kinds, wants_shapes): (&[ModeKind], bool),
        control: &Control,
    ) -> Result<[Found; 2]> {
        let (is_uniform, mut groups, mut unresolved) =
            (F::is_exact(&summary.target), Vec::new(), [0; 2]);
        for &kind in kinds {
            let index = kind as usize;
            // The uniform string has k_GL as its one negative mode, and a neutral mode of each kind.
            if is_uniform && !(wants_shapes && kind == ModeKind::Negative) {
                unresolved[index] = 1;
                continue;
            }
            let part = control.part(0.05 + 0.1 * index as f64, 0.15 + 0.1 * index as f64);
            let (fast, slow) = all_seeds(specimen, kind, expected[index], &part)?;
            groups.push(fast);
            match slow {
                Slow::Found(seeds) => groups.push(seeds),
                Slow::Unresolved => unresolved[index] = 1,
                Slow::Absent => {}
            }
        }
        let mut found = specimen.refine(
            (Sector::Even, &groups),
            (self.goal, wants_shapes),
            &control.part(0.25, 1.0),
        )?;
        if is_uniform && !wants_shapes {
            let (threshold, _) =
                MasterProblem::new(summary.dim).solve(self.goal.raised(1), control)?;
            let value = Estimate::propagated([&threshold.k_gl], |[k]| k.square());
            self.goal.accept(value.digits())?;
            found[0].values.push(value);
            found[0].runs.push((gauge(&[]), threshold.precision));
        }
        found.iter_mut().zip(unresolved).for_each(|(of, count)| of.unresolved = count);
        Ok(found)
    }

    /// The spectrum as far as the even modes go.
    pub fn even(
        &self,
        counted: &mut Counted<F>,
        wants_shapes: bool,
        control: &Control,
    ) -> Result<(Spectrum, Shapes)> {
        let control = control.for_one_result();
        control.record(counted.krylov);
        let found = self.find(counted, (&ModeKind::BOTH, wants_shapes), &control)?;
        let types = found.iter().flat_map(|of| &of.runs).map(|(_, precision)| *precision);
        let heading = Heading {
            scheme: Scheme::Polar,
            precision: types.max_by_key(|of| of.bits()).unwrap_or(Precision::F64),
            krylov: Some(control.krylov_that_ran()),
            ..Heading::of::<F>(&counted.summary)
        };
        let (checks, [negative, growing]) = (SpectrumChecks { gauge: gauge(&found) }, found);
        let below = (negative.unresolved + growing.unresolved > 0).then_some(SLOWEST);
        let spectrum = Spectrum {
            heading,
            quantities: named::<F>(&counted.summary.quantities).into_iter().collect(),
            negative_modes: negative.values,
            growth_rates: growing.values,
            unresolved: Unresolved {
                negative_modes: negative.unresolved,
                growth_rates: growing.unresolved,
                below,
            },
            stable: Stable { fixed_mass: None, fixed_temperature: None },
            checks,
            bands: Vec::new(),
        };
        Ok((
            Spectrum { stable: spectrum.verdicts(counted.expected), ..spectrum },
            [negative.shapes, growing.shapes],
        ))
    }
}

/// Searches on ever finer grids until the count is right, and looks further down where one mode is
/// missing. Neither search is told the count.
fn all_seeds<F: Perturbable>(
    specimen: &mut Specimen<F>,
    kind: ModeKind,
    Expected { count, is_marginal }: Expected,
    control: &Control,
) -> Result<(Seeds, Slow)> {
    let (mut found, mut has_descended) = (0, false);
    let Record::<F> { dim, quantities, .. } = &specimen.solution.summary;
    let lambda = quantities[F::ORDER].to_f64();
    let is_pinched = (*dim, kind) == (SOFT_WAIST, ModeKind::Growing) && lambda > SOFTLY_PINCHED;
    let is_out_of_sight = F::BIFURCATES && (lambda < NEARLY_UNIFORM || is_pinched);
    for &effort in searches(&specimen.perturbed(Sector::Even)?) {
        let fast = search(&specimen.perturbed(Sector::Even)?, kind, effort, control)?;
        found = fast.count();
        if found == count {
            return Ok((fast, Slow::Absent));
        }
        if found + 1 != count || std::mem::replace(&mut has_descended, true) {
            continue;
        }
        if is_out_of_sight {
            return Ok((fast, Slow::Unresolved));
        }
        let supply = &mut |digits: f64| {
            specimen.sharpen(digits, &control.quiet())?;
            specimen.perturbed(Sector::Even)
        };
        match descend(supply, &fast, &control.part(1.0, 1.0)) {
            Ok(Slow::Absent) if !is_marginal => {}
            Err(Error::Solver(_)) => {}
            slow => return Ok((fast, slow?)),
        }
    }
    Err(Error::WrongCount { modes: kind.name(), found, expected: count })
}
