//! Where the uniform string gives way to another phase, at equal mass and at equal temperature.

use std::path::PathBuf;

use blackstring_precision::{Bits, Dual, Mp, Scalar};

use super::merger::{Merger, merger};
use crate::accuracy::{Estimate, Goal, Named};
use crate::continuation::{Family, Name, Record, Table, named};
use crate::error::{Error, Result};
use crate::family::hole::{HoleQuantities, HoleQuantity, Holes};
use crate::family::string::{Quantities, Quantity, Strings};
use crate::physics::thermodynamics::{Common, entropy_ratio, free_energy_ratio};
use crate::run::{Krylov, Options, Precision};
use crate::search::{Survey, Surveyed, first_root, root_after_dip};
use crate::solution::Request;
use crate::uniform::coefficients;

/// Up to this dimension the holes have lost to the uniform string long before they end.
const LAST_WITHOUT_STRINGS: u32 = 10;
/// The digits that tell which phase wins.
const SIGN_DIGITS: u32 = 6;

/// How the uniform string gives way, in one ensemble.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Takeover {
    /// 1 for a jump to another solution, and 2 where the non-uniform strings take over at their onset.
    pub order: u32,
    /// The string at the transition, if it is the strings that take over, and not the holes.
    pub string: Option<Quantities<Estimate>>,
}

/// The two phase transitions. The uniform string wins beyond them.
///
/// It serialises to the JSON of `blackstring phases`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Phases {
    /// The dimension of spacetime.
    pub dim: u32,
    /// The hole that has the entropy of the uniform string of its mass. Where the strings take over,
    /// all holes have more, and this is their end: the merger point, with an `axis_length` of 0.
    pub microcanonical: HoleQuantities<Estimate>,
    /// The same for the free energy at equal temperature.
    pub canonical: HoleQuantities<Estimate>,
    /// The microcanonical transition, and the canonical one.
    pub takeovers: [Takeover; 2],
    /// The widest of the types that they were computed in.
    pub precision: Precision,
    /// The linear iteration that ran.
    pub krylov: Krylov,
    /// The files that were written into the folder of [`Options::out`](crate::Options::out), with its page first.
    pub files: Vec<PathBuf>,
}

impl Phases {
    /// The quantities of the solution that takes over in an ensemble.
    pub(crate) fn named(&self, ensemble: usize) -> Named {
        let hole = || named::<Holes>([&self.microcanonical, &self.canonical][ensemble]);
        self.takeovers[ensemble].string.as_ref().map_or_else(hole, named::<Strings>)
    }
}

/// ln S, or -ln F, less the uniform string's. It is positive for a phase that wins.
fn advantage<S: Scalar>(ensemble: usize, d: i32, [mass, temperature, entropy]: [&S; 3]) -> S {
    match ensemble {
        0 => entropy_ratio(d, [mass, entropy]).ln(),
        _ => -free_energy_ratio(d, [mass, temperature, entropy]).ln(),
    }
}

fn advantage_along<F: Family>(
    ensemble: usize,
    d: i32,
) -> impl Fn(&Table<F, Dual<Mp, 1>>) -> Dual<Mp, 1> {
    let Common { mass, temperature, entropy, .. } = F::COMMON;
    move |of| advantage(ensemble, d, [&of[mass], &of[temperature], &of[entropy]])
}

fn survey<F: Surveyed>(dim: u32, saved: &[&[Record<F>]], options: &Options) -> Result<Survey<F>> {
    let request = Request::<F>::new(dim, &F::with_pinch(1)?, options)?;
    let bits = Bits::new(8 * request.goal.digits + 256);
    let mut survey = Survey::new(request, bits)?;
    saved.iter().for_each(|points| survey.adopt(points));
    Ok(survey)
}

/// The saved `strings` and `holes` spare solving, as far as they have the digits.
pub(crate) fn phases(
    dim: u32,
    strings: &[&[Record<Strings>]],
    holes: &[&[Record<Holes>]],
    options: &Options,
) -> Result<Phases> {
    let (d, control) = (dim as i32 - 3, options.control.for_call());
    let part = |from, to| Options { control: control.part(from, to), ..options.clone() };
    // Past the last dimension of the holes the strings take over, and no hole is needed.
    let mut of_holes = (dim <= *Holes::DIMENSIONS.end())
        .then(|| survey::<Holes>(dim, holes, options))
        .transpose()?;
    Goal::new(options, Holes::MOST_DIGITS)?;
    let first = if dim > LAST_WITHOUT_STRINGS { 0.3 } else { 0.0 };
    let sharp = Options {
        digits: options.digits.map(|digits| digits.max(SIGN_DIGITS)),
        ..part(0.0, first)
    };
    let end = (dim > LAST_WITHOUT_STRINGS).then(|| merger::<Strings>(dim, &sharp)).transpose()?;
    let mut methods: Vec<_> = end.iter().map(|end| (end.precision, end.krylov)).collect();

    let mut transition = |ensemble: usize| {
        let share = |end: usize| first + (1.0 - first) * (ensemble + end) as f64 / 2.0;
        let options = part(share(0), share(1));
        let wins = |end: &&Merger| {
            let inputs = [&end.mass, &end.temperature, &end.entropy];
            Estimate::propagated(inputs, |all| advantage(ensemble, d, all.each_ref())).to_f64()
                > 0.0
        };
        let Some(end) = end.as_ref().filter(wins) else {
            let of_holes = of_holes
                .as_mut()
                .ok_or(Error::SchemeFailed("the holes take over, and are out of reach".into()))?;
            of_holes.request.control = options.control;
            let hole = first_root(of_holes, &advantage_along::<Holes>(ensemble, d), None)?.summary;
            methods.push((hole.precision, hole.krylov.unwrap_or_default()));
            return Ok((hole.quantities, Takeover { order: 1, string: None }));
        };
        let (onset, _) =
            coefficients(&dim.into(), 2, Goal::aiming_at(SIGN_DIGITS), &control.quiet())?;
        let order = [onset.microcanonical.order, onset.canonical.order][ensemble];
        let order = order.ok_or(Error::SchemeFailed("the order of the onset is open".into()))?;
        let mut string = Quantity::table(|of| Estimate::exact((of != Quantity::Lambda).into()));
        if order == 1 {
            let function = advantage_along::<Strings>(ensemble, d);
            let found =
                root_after_dip(&mut survey::<Strings>(dim, strings, &options)?, &function)?.summary;
            methods.push((found.precision, found.krylov.unwrap_or_default()));
            string = found.quantities;
        }
        let hole =
            HoleQuantity::table(|of| end.limit(of.name()).cloned().unwrap_or(Estimate::exact(0)));
        Ok::<_, Error>((hole, Takeover { order, string: Some(string) }))
    };
    let ((microcanonical, at_mass), (canonical, at_temperature)) = (transition(0)?, transition(1)?);
    let types = methods.iter().map(|(precision, _)| *precision);
    let precision = types.max_by_key(|of| of.bits()).unwrap_or(Precision::F64);
    let krylov = methods.iter().map(|(_, krylov)| *krylov).max().unwrap_or_default();
    Ok(Phases {
        dim,
        microcanonical,
        canonical,
        takeovers: [at_mass, at_temperature],
        precision,
        krylov,
        files: Vec::new(),
    })
}
