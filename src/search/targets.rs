//! Solutions that are named by the value of a quantity.

use blackstring_precision::{Bits, Decimal, Dual, Mp, Real, Scalar};

use super::crossings::{Crossings, Rest, Station};
use super::function::Function;
use super::root::first_root;
use super::survey::Survey;
use super::surveyed::Surveyed;
use crate::continuation::{Family, Name, Table};
use crate::error::{Error, Result, shown};
use crate::family::hole::{Gauge, HoleQuantities, HoleQuantity, HoleTarget, Holes, LEAST_MASS};
use crate::physics::double_cone::turn_ratio;
use crate::run::{Options, Scheme, Units};
use crate::solution::{Circle, Finished, Request};

/// More than any decimal that is in reach needs.
const BITS: u32 = 1280;
/// A mass fixes its hole well where it rises this fast with the position.
const LEAST_MASS_SLOPE: f64 = 0.3;
/// The digits beyond the goal that a count of the other solutions may take.
const COUNTING_DIGITS: f64 = 20.0;
/// About the digits beyond the goal that the points of a search take.
const SEARCH_DIGITS: u32 = 4;

/// ln X - `level`, for one quantity X.
struct Gap<F: Family> {
    quantity: F::Quantity,
    level: Mp,
}

impl<F: Surveyed> Function<F> for Gap<F> {
    fn of(&self, of: &Table<F, Dual<Mp, 1>>) -> Dual<Mp, 1> {
        of[self.quantity].ln() - Dual::fixed(self.level.clone())
    }
}

/// A value that is sought along a branch.
struct Search<F: Surveyed> {
    survey: Survey<F>,
    gap: Gap<F>,
    /// How messages name the quantity, and the value as it was given.
    what: &'static str,
    value: Decimal,
    /// What a ratio is multiplied by in the caller's units.
    factor: f64,
}

impl<F: Surveyed> Search<F> {
    fn new(
        request: Request<F>,
        quantity: F::Quantity,
        value: &Decimal,
        units: Units,
    ) -> Result<Self> {
        let of = F::COMMON;
        let names = [
            (of.mass, "the mass"),
            (of.temperature, "the temperature"),
            (of.entropy, "the entropy"),
            (of.tension, "the tension"),
        ];
        let Some(&(_, what)) = names.iter().find(|(known, _)| *known == quantity) else {
            return Err(Error::out_of_range(
                "the quantity",
                quantity.name(),
                "mass, temperature, entropy or tension",
            ));
        };
        let refusal = |allowed: &str| Error::out_of_range(what, shown(&value.to_string()), allowed);
        if request.method.scheme() != Scheme::Polar {
            return Err(Error::out_of_range(
                "the scheme",
                request.method.scheme(),
                format!("polar to solve by {what}"),
            ));
        }
        if *value.to_rational() <= 0 {
            return Err(refusal("above 0"));
        }
        let bits = Bits::new(BITS);
        let ratio = match units {
            Units::Ratios => value.to_rational().clone(),
            // Its error lies far below what any point of a survey can show.
            Units::Circle => {
                value.to_rational()
                    / Circle::new(request.dim, 2 * F::MOST_DIGITS)?.factor(quantity.name())
            }
        };
        let factor = (value.to_rational().clone() / &ratio).to_f64();
        let level = Mp::from_float(bits, &rug::Float::with_val(BITS, ratio)).ln();
        let most = F::MOST_DIGITS - request.goal.required;
        if F::is_exact(&F::origin(request.dim)?)
            && level != level.constant(0)
            && -level.log10_abs() >= f64::from(most + 1)
        {
            return Err(refusal(&format!(
                "that of the uniform string, or at least 1e-{most} from it for these digits"
            )));
        }
        Request { goal: request.goal.raised(SEARCH_DIGITS), ..request.clone() }
            .afford(&F::with_pinch(1)?)?;
        let survey = Survey::new(request, bits)?;
        Ok(Self { survey, gap: Gap { quantity, level }, what, value: value.clone(), factor })
    }

    /// Two positions about crossing `number`, or the refusal.
    fn bracket(&mut self, number: u32) -> Result<[Mp; 2]> {
        if number == 0 {
            return Err(Error::out_of_range("the crossing", 0, "at least 1"));
        }
        let dim = self.survey.request.dim;
        match self.survey.bracket(&self.gap, Some(self.gap.quantity), number as usize)? {
            Ok(bracket) => Ok(bracket),
            Err(0) => {
                Err(Error::out_of_range(self.what, shown(&self.value.to_string()), self.range()?))
            }
            Err(count) => {
                let allowed = format!(
                    "at most {count}, the number of {}s with {} {} in D = {dim}",
                    F::NAME,
                    self.what,
                    shown(&self.value.to_string())
                );
                Err(Error::out_of_range("the crossing", number, allowed))
            }
        }
    }

    /// The least and the greatest value on the whole branch, rounded inwards.
    fn range(&mut self) -> Result<String> {
        let (quantity, places) =
            (self.gap.quantity, F::RANGE_PLACES - self.factor.log10().round() as i32);
        let (gap, wanted) = (
            Gap::<F> { quantity, level: self.survey.wide(0.0) },
            0.1_f64.powi(F::RANGE_PLACES + 2),
        );
        let extremes = loop {
            let survey = &self.survey;
            let (mut outline, front) = (survey.outline(&gap), survey.front().unwrap_or_default());
            let tail = survey.tail(quantity, &outline.nodes, front);
            let (last, limit) = (outline.stations.pop(), Survey::<F>::limit(&outline.nodes, &tail));
            let mut wishes = Vec::new();
            let extremes = [-1.0, 1.0].map(|sign: f64| {
                let height = |station: &Station| sign * station.value;
                let stations = outline.stations.iter().enumerate();
                let (at, top) =
                    stations.max_by(|one, other| height(one.1).total_cmp(&height(other.1)))?;
                let reach = last
                    .as_ref()
                    .map(|last| height(last) + last.error + tail.past(last.position.to_f64()))?;
                // It may creep up to its limit, or have a higher turning point further on.
                let creeps = last.as_ref().is_some_and(|last| height(last) > height(top));
                if reach > height(top) && (!creeps || turn_ratio(survey.request.dim).is_some()) {
                    wishes.extend(survey.onwards(f64::INFINITY));
                } else if creeps {
                    wishes.extend(
                        (limit.error > wanted)
                            .then(|| survey.deep_wish(&outline.nodes, &tail, wanted)),
                    );
                    return Some(limit.value - sign * limit.error);
                } else if at > 0 && top.error > wanted {
                    wishes.push(survey.sharpen(&outline.nodes, top, wanted));
                }
                (at > 0 || top.error == 0.0).then_some(top.value)
            });
            wishes.retain(|wish| !survey.has(wish));
            if wishes.is_empty() {
                break extremes;
            }
            self.survey.add(wishes)?;
        };
        let write = |extreme: Option<f64>, sign: f64| match extreme.map(|ln| ln.exp() * self.factor)
        {
            None => format!("that of the smallest {}, of a mass of 1e-{LEAST_MASS},", F::NAME),
            Some(1.0) => "1".into(),
            Some(value) => {
                let scale = 10_f64.powi(places);
                format!(
                    "about {:.1$}",
                    sign * (sign * value * scale).floor() / scale,
                    places.max(0) as usize
                )
            }
        };
        let [least, most] = [write(extremes[0], -1.0), write(extremes[1], 1.0)];
        Ok(format!("from {least} to {most} for a {} in D = {}", F::NAME, self.survey.request.dim))
    }

    /// Says how many solutions have the value, if crossing `number` may not be the only one.
    fn count(&mut self, number: u32) -> Result<()> {
        let most = f64::from(self.survey.request.goal.digits) + COUNTING_DIGITS;
        let count = loop {
            let Crossings { brackets, rest } =
                self.survey.crossings(&self.gap, Some(self.gap.quantity));
            let so_far = format!("at least {}", brackets.len().max(number as usize));
            match rest {
                Rest::Known(more) if brackets.len() + more == 1 => return Ok(()),
                Rest::Known(more) => break (brackets.len() + more).to_string(),
                Rest::Open(wishes) if wishes.iter().any(|wish| wish.digits > most) => break so_far,
                Rest::Open(wishes) => match self.survey.add(wishes) {
                    Err(Error::DigitsNotReached { .. } | Error::OutOfMemory { .. }) => {
                        break so_far;
                    }
                    other => other?,
                },
            }
        };
        let (Self { what, value, .. }, family) = (&self, F::NAME);
        self.survey.request.control.note(&format!(
            "{count} {family}s have {what} {}, and this is number {number} along the branch; --crossing chooses another",
            shown(&value.to_string())
        ));
        Ok(())
    }

    /// Crossing `number`, from 1. A `known` solution saves work if it is that one.
    fn solve(mut self, number: u32, known: Option<&Finished<F>>) -> Result<Finished<F>> {
        let bracket = self.bracket(number)?;
        self.count(number)?;
        let Self { mut survey, gap, .. } = self;
        if bracket[0] == bracket[1] {
            let request = survey.request;
            let origin = F::origin(request.dim)?;
            return Request { control: request.control.part(0.5, 1.0), ..request }.solve(&origin);
        }
        if gap.quantity == F::COMMON.mass && known.is_none() {
            let root = survey.root(&gap, &bracket, None)?;
            if survey.is_held_by_mass(&root) {
                if let Some(found) = survey.held_by_mass(&gap.level, &root)? {
                    return Ok(found);
                }
                // That attempt has used up the progress.
                survey.request.control = survey.request.control.part(1.0, 1.0);
            }
        }
        survey.solution(&gap, &bracket, known)
    }
}

/// Solution `number` along the branch, from 1, whose `quantity` has this value in the units of `options`.
pub(crate) fn solve_where<F: Surveyed>(
    dim: u32,
    (quantity, value, number): (F::Quantity, &Decimal, u32),
    known: Option<&Finished<F>>,
    options: &Options,
) -> Result<Finished<F>> {
    let request =
        Request::<F>::within_limits(dim, &F::with_pinch(1)?, options)?.starting_from(known)?;
    Search::new(request, quantity, value, options.units)?.solve(number, known)
}

/// Whether a row can hold the hole at `target`, as far as that is known before any is solved.
pub(crate) fn is_held(target: &HoleTarget) -> bool {
    let goal = Holes::parameter(target, ());
    goal.gauge == Gauge::Position || goal.gauge == Gauge::Axis && Holes::is_held_by_axis(goal)
}

/// One hole, from a `known` one where that is of use.
pub(crate) fn solve_hole(
    request: &Request<Holes>,
    target: &HoleTarget,
    known: Option<&Finished<Holes>>,
) -> Result<Finished<Holes>> {
    match (target, known) {
        (HoleTarget::Mass(mass), _) => {
            let mut hole = Search::new(request.clone(), HoleQuantity::Mass, mass, Units::Ratios)?
                .solve(1, known)?;
            // Where the mass fixes a hole poorly, its position names it.
            if hole.summary.slopes.as_ref().is_some_and(|of| of.mass.to_f64() >= LEAST_MASS_SLOPE) {
                hole.summary.target = target.clone();
            }
            Ok(hole)
        }
        (HoleTarget::Axis(axis), _) if !is_held(target) => {
            let mut survey = Survey::new(request.clone(), Bits::new(BITS))?;
            let level = Dual::fixed(-Mp::from_decimal(survey.bits, axis).ln());
            // The logarithm of so small a gap is nearly linear in the position.
            let gap = |of: &HoleQuantities<Dual<Mp, 1>>| (-of.axis_length.ln() / &level).ln();
            survey.add(survey.about(Holes::rough_position(request.dim, target), f64::INFINITY))?;
            first_root(&mut survey, &gap, known)
        }
        (_, None) => request.solve(target),
        _ => request.prepare()?.solve(target, known),
    }
}
