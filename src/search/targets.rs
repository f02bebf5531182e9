//! Solutions that are named by the value of a quantity.

use std::ops::ControlFlow::{Break, Continue};

use blackstring_precision::{Bits, Decimal, Dual, Mp, Real, Scalar};

use super::crossings::{Crossings, Extremum, Rest};
use super::function::Function;
use super::survey::Survey;
use super::surveyed::Surveyed;
use crate::continuation::{Family, Name, Table};
use crate::error::{Error, Result, shown};
use crate::physics::double_cone::turn_ratio;
use crate::run::{Options, Scheme, Units};
use crate::solution::{Circle, Finished, Request};

/// More than any decimal that is in reach needs.
pub(super) const BITS: u32 = 1280;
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
pub(super) struct Search<F: Surveyed> {
    survey: Survey<F>,
    gap: Gap<F>,
    /// How messages name the quantity, and the value as it was given.
    what: &'static str,
    value: Decimal,
    /// What a ratio is multiplied by in the caller's units.
    factor: f64,
}

impl<F: Surveyed> Search<F> {
    pub fn new(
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
        let level = Mp::from_rational(bits, &ratio).ln();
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
        let extremes = self.survey.settle(|survey| {
            let (mut outline, front) = (survey.outline(&gap), survey.front().unwrap_or_default());
            let tail = survey.tail(quantity, &outline.nodes, front);
            let (last, limit) = (outline.extrema.pop(), Survey::<F>::limit(&outline.nodes, &tail));
            let mut requests = Vec::new();
            let extremes = [-1.0, 1.0].map(|sign: f64| {
                let height = |extremum: &Extremum| sign * extremum.value;
                let extrema = outline.extrema.iter().enumerate();
                let (at, top) =
                    extrema.max_by(|one, other| height(one.1).total_cmp(&height(other.1)))?;
                let reach = last
                    .as_ref()
                    .map(|last| height(last) + last.error + tail.past(last.position.to_f64()))?;
                // It may creep up to its limit, or have a higher turning point further on.
                let creeps = last.as_ref().is_some_and(|last| height(last) > height(top));
                if reach > height(top) && (!creeps || turn_ratio(survey.request.dim).is_some()) {
                    requests.extend(survey.onwards(f64::INFINITY));
                } else if creeps {
                    requests.extend(
                        (limit.error > wanted)
                            .then(|| survey.deep_request(&outline.nodes, &tail, wanted)),
                    );
                    return Some(limit.value - sign * limit.error);
                } else if at > 0 && top.error > wanted {
                    requests.push(survey.refine_extremum(&outline.nodes, top, wanted));
                }
                (at > 0 || top.error == 0.0).then_some(top.value)
            });
            requests.retain(|request| !survey.has(request));
            Ok(if requests.is_empty() { Break(extremes) } else { Continue(requests) })
        })?;
        let write = |extreme: Option<f64>, sign: f64| match extreme.map(|ln| ln.exp() * self.factor)
        {
            None => F::first_point(),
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
                Rest::Open(requests) if requests.iter().any(|request| request.digits > most) => {
                    break so_far;
                }
                Rest::Open(requests) => match self.survey.add(requests) {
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
    pub fn solve(mut self, number: u32, known: Option<&Finished<F>>) -> Result<Finished<F>> {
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
