//! The odd modes, and those of other periods. No turning point counts them, so three other tests
//! guard against one that is lost or invented: two grids must agree, the two kinds of mode must
//! come in pairs, and the count must change with the phase by one at a time.

use blackstring_precision::{Bits, Decimal, Dual, Mp, Real, Scalar};
use rug::Rational;

use super::poincare::Perturbable;
use super::specimen::{BITS, Found, Specimen, gauge};
use super::spectrum::{Band, Spectrum, SpectrumChecks, Unresolved};
use crate::accuracy::{Estimate, Goal, Residual};
use crate::continuation::Record;
use crate::error::{Error, Result, shown};
use crate::family::plane::Background;
use crate::run::Control;
use crate::stability::{ModeKind, Perturbed, Sector, Seeds, search, searches};
use crate::uniform::{MasterProblem, Wave, growth};

pub(super) const MOST_DIGITS: u32 = 20;
/// At qL = π the two bands of the uniform string cross. Within this of that phase over 2π, and of
/// λ = 0, no search can tell them apart.
const CROSSING: f64 = 1e-3;
/// A wave has at least this many negative modes: that of each horizon alone, and that which moves
/// neighbours together.
const LEAST_NEGATIVE: usize = 2;
/// The most modes of one kind that may be too slow.
const MOST_UNRESOLVED: usize = 2;
/// The digits that k_GL has beyond those of the uniform string's bands.
const GUARD_DIGITS: u32 = 6;

pub(super) fn require_limits<F: Perturbable>(point: &Record<F>, bloch: &Decimal) -> Result<()> {
    let refusal = |allowed| {
        Err(Error::out_of_range("a Bloch phase over 2π", shown(&bloch.to_string()), allowed))
    };
    let (phase, range) = (bloch.to_rational(), Rational::from((1, 100))..=Rational::from((1, 2)));
    if *phase != 0 && !range.contains(phase) {
        return refusal("0, or from 0.01 to 0.5");
    }
    let is_nearly_uniform = F::BIFURCATES && point.quantities[F::ORDER].to_f64() < 0.99 * CROSSING;
    if is_nearly_uniform && !F::is_exact(&point.target) && phase.to_f64() > 0.5 - 0.99 * CROSSING {
        return refusal("at most 0.499 for a lambda below 0.001, since two bands cross at 0.5");
    }
    F::require_limits(point, true)
}

/// The searches for one kind of mode, on ever finer grids.
struct Ladder {
    seeds: Seeds,
    done: usize,
}

impl Ladder {
    /// As far as the first two grids that agree.
    fn new<L: Background>(
        background: &Perturbed<L>,
        kind: ModeKind,
        control: &Control,
    ) -> Result<Self> {
        let mut ladder =
            Self { seeds: search(background, kind, searches(background)[0], control)?, done: 1 };
        ladder.climb(background, control).map(|()| ladder)
    }

    /// Goes on to the next grid that agrees with the one before it. After the finest, it stays there.
    fn climb<L: Background>(&mut self, background: &Perturbed<L>, control: &Control) -> Result<()> {
        let (mut is_confirmed, kind) = (true, self.seeds.kind);
        for &effort in &searches(background)[self.done..] {
            let finer = search(background, kind, effort, control)?;
            is_confirmed = finer.confirms(&self.seeds, background);
            (self.seeds, self.done) = (finer, self.done + 1);
            if is_confirmed {
                break;
            }
        }
        let failure =
            || Error::SchemeFailed(format!("no two grids agree on the {} of a band", kind.name()));
        is_confirmed.then_some(()).ok_or_else(failure)
    }
}

/// Whether the coarsest search sees an odd mode of this `kind`. The uniform string has none.
pub(super) fn has_odd_modes<F: Perturbable>(
    specimen: &Specimen<F>,
    kind: ModeKind,
    control: &Control,
) -> Result<bool> {
    let odd = specimen.perturbed(Sector::Odd)?;
    Ok(!F::is_exact(&specimen.solution.summary.target)
        && search(&odd, kind, searches(&odd)[0], control)?.count() > 0)
}

/// The modes of each kind that are missing beside those that were `found`. A rate and a k² vanish
/// together, so they come in pairs. In a chain of holes no heat flows, and one k² has no partner.
fn missing(found: [usize; 2], is_wave: bool, is_chain: bool) -> [usize; 2] {
    let unpaired = usize::from(is_wave && is_chain);
    let negative = found[0].max(found[1] + unpaired).max(if is_wave { LEAST_NEGATIVE } else { 0 });
    [negative - found[0], negative - unpaired - found[1]]
}

pub(super) fn band<F: Perturbable>(
    specimen: &mut Specimen<F>,
    bloch: &Decimal,
    goal: Goal,
    control: &Control,
) -> Result<Band> {
    let sector = Sector::of_band(bloch);
    let report = |found: [Found; 2], [negative_modes, growth_rates]: [usize; 2], below| {
        let (checks, [negative, growing]) = (SpectrumChecks { gauge: gauge(&found) }, found);
        let unresolved = Unresolved { negative_modes, growth_rates, below };
        Band {
            bloch: bloch.clone(),
            negative_modes: negative.values,
            growth_rates: growing.values,
            unresolved,
            checks,
        }
    };
    if F::is_exact(&specimen.solution.summary.target) {
        return Ok(report(
            of_uniform(specimen.solution.summary.dim, &sector, goal, control)?,
            [0; 2],
            None,
        ));
    }
    let (background, searching) = (specimen.perturbed(sector.clone())?, control.part(0.0, 0.0));
    let [negative, growing] = ModeKind::BOTH.map(|kind| Ladder::new(&background, kind, &searching));
    let mut ladders = [negative?, growing?];
    let lacks = |ladders: &[Ladder; 2]| {
        missing(
            ladders.each_ref().map(|of| of.seeds.count()),
            sector != Sector::Odd,
            !F::BIFURCATES,
        )
    };
    for kind in 0..2 {
        // Past its first two, the last rate of a string is that of heat which creeps through the waist.
        // No search in f64 sees it, so none is spent on it.
        let is_creeping =
            F::BIFURCATES && kind == 1 && ladders[kind].seeds.count() >= LEAST_NEGATIVE;
        if lacks(&ladders)[kind] > usize::from(is_creeping) {
            ladders[kind].climb(&background, &searching)?;
        }
    }
    let (unresolved, seeds) = (lacks(&ladders), ladders.map(|ladder| ladder.seeds));
    if unresolved.iter().any(|&count| count > MOST_UNRESOLVED) {
        let [negative, growing] = seeds.map(|of| of.count());
        return Err(Error::SchemeFailed(format!(
            "the band at {bloch} has {negative} negative and {growing} growing modes, but they should come in pairs"
        )));
    }
    // The bound is that of the modes which are known to be missing, if there are any.
    let is_bounded = |kind: &usize| unresolved[*kind] > 0 || unresolved == [0; 2];
    let blind = (0..2).filter(is_bounded).map(|kind| seeds[kind].blind_below);
    let below = Residual::new(&blind.fold(0.0, f64::max));
    let found = specimen.refine((sector, &seeds), (goal, false), &control.part(0.4, 1.0))?;
    Ok(report(found, unresolved, Some(f64::from_decimal((), below.value()))))
}

/// The uniform string's two ripples, of the wavenumbers q and k_GL - q.
fn of_uniform(dim: u32, sector: &Sector, goal: Goal, control: &Control) -> Result<[Found; 2]> {
    let mut found = <[Found; 2]>::default();
    let Sector::Wave(bloch) = sector else { return Ok(found) };
    let k_gl = MasterProblem::new(dim).solve(goal.raised(GUARD_DIGITS), control)?.0.k_gl;
    let share = Mp::from_decimal(Bits::new(BITS), bloch);
    for share in [share.clone(), (-share).add_int(1)].map(Dual::fixed) {
        let k = Estimate::propagated([&k_gl], |[k_gl]| k_gl * &share);
        found[0]
            .values
            .push(Estimate::propagated([&k_gl, &k], |[k_gl, k]| k_gl.square() - k.square()));
        let wave = Wave::Wavenumber(k.value().clone());
        let rate = growth((&dim.into(), &wave), false, goal.raised(2), &control.quiet())?.0.rate;
        // The rate changes more slowly than k, so it inherits at most the error of that.
        let widened = |rate: Estimate| {
            Estimate::propagated([&rate, &k], |[rate, k]| rate + k.clone() - Dual::fixed(k.value))
        };
        found[1].values.extend(rate.map(widened));
    }
    found[1].values.sort_by(|one, other| other.to_f64().total_cmp(&one.to_f64()));
    found.iter().flat_map(|of| &of.values).try_for_each(|value| goal.accept(value.digits()))?;
    Ok(found)
}

/// From the even and the odd modes at phase 0, and on from each phase to the next, at most one
/// negative mode may come or go.
pub(super) fn require_continuity(spectrum: &Spectrum) -> Result<()> {
    let mut bands: Vec<&Band> = spectrum.bands.iter().collect();
    bands.sort_by_key(|band| band.bloch.to_rational());
    let mut last = spectrum.negative_modes.len() + spectrum.unresolved.negative_modes;
    for band in bands {
        let count = band.negative_modes.len() + band.unresolved.negative_modes;
        if band.has_phase(&0.into()) {
            last += count;
        } else if std::mem::replace(&mut last, count).abs_diff(count) > 1 {
            let cause = format!(
                "the band at {} has {count} negative modes, which does not continue the count at lower phases",
                band.bloch
            );
            return Err(Error::SchemeFailed(cause));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::Spectrometer;
    use crate::family::string::{Strings, Target};
    use crate::run::Options;
    use crate::solution::Request;

    #[test]
    fn a_mode_without_its_partner_is_missed() {
        assert_eq!(missing([4, 3], true, false), [0, 1]);
        assert_eq!(missing([2, 1], true, true), [0, 0]);
        assert_eq!(missing([1, 0], true, true), [1, 1]);
        assert_eq!(missing([0, 1], false, true), [1, 0]);
    }

    #[test]
    fn a_band_with_invented_modes_breaks_the_continuity_and_an_odd_mode_the_verdict() {
        let (target, options) = (
            Target::lambda("0").unwrap(),
            Options::default().digits(3).with("bloch", "0.2").unwrap(),
        );
        let string = Request::<Strings>::new(5, &target, &options).unwrap().solve(&target).unwrap();
        let mut spectrometer =
            Spectrometer::new(std::slice::from_ref(&string.summary), &options, &options.control)
                .unwrap();
        let mut spectrum = spectrometer.spectrum(&string, &options.control).unwrap();
        spectrum.bands[0].negative_modes.extend([1, 2].map(Estimate::exact));
        assert!(matches!(require_continuity(&spectrum), Err(Error::SchemeFailed(_))));
        let expected = spectrometer.expected(&string.summary).unwrap();
        assert_eq!(spectrum.verdicts(expected).fixed_mass, None);
        spectrum.bands[0].bloch = 0.into();
        assert_eq!(spectrum.verdicts(expected).fixed_mass, Some(false));
    }
}
