//! Judges cells whose keys say what they are about. Each is held against the answer to its question,
//! which is computed to more digits until that decides.

use std::collections::{BTreeMap, BTreeSet};

use rug::Rational;

use super::columns::Column;
use super::heading::Form;
use super::known::Known;
use super::question::{Question, two_pi};
use super::report::ComparedCell;
use super::sheet::Key;
use crate::accuracy::{Estimate, Named, whole_number};
use crate::error::{Error, Result, shown};
use crate::physics::names::Subject;
use crate::run::{Options, Spread, Stage};
use crate::solution::Circle;
use crate::table::fault;
use crate::written::{Range, Written};

/// The digits that an answer has beyond those of a cell.
const SPARE_DIGITS: u32 = 2;
/// The most digits of a first answer. A cell that is far off then fails before any costly one.
const FIRST_DIGITS: u32 = 12;
/// The error of an answer may be one part in so many of a cell's distance from it, or of its last digit.
const SHARPNESS: u32 = 20;

/// One cell, with what its row asks.
#[derive(Clone)]
pub(super) struct Item<'a> {
    pub line: usize,
    pub mode: usize,
    pub column: &'a Column,
    pub number: &'a Written,
    pub question: Question,
    /// The dimension, and the place where the question has one.
    pub keys: [Key; 2],
}

type Probe = (Question, Rational);
type Answers = BTreeMap<Probe, BTreeMap<Rational, Named>>;

/// The true value of a cell, for all that its keys allow.
struct Truth {
    /// The values at those keys, as they were computed.
    range: Range,
    /// The most by which any of them is off.
    error: Rational,
    /// Whether one of them is exactly zero, as a rate is where nothing grows.
    may_vanish: bool,
}

impl Item<'_> {
    /// The keys themselves, and then both ends of each that is not exact.
    fn probes(&self) -> Vec<[Rational; 2]> {
        let middle = self.keys.each_ref().map(|key| key.value.clone());
        let mut all = vec![middle.clone()];
        for (axis, key) in self.keys.iter().enumerate().filter(|(_, key)| key.error != 0) {
            for end in [key.value.clone() - &key.error, key.value.clone() + &key.error] {
                let mut moved = middle.clone();
                moved[axis] = end;
                all.push(moved);
            }
        }
        all
    }

    /// What the column should hold at one probe.
    fn expected(&self, answer: &Named, circle: Option<&Circle>) -> Result<Range> {
        let (meaning, heading) = (self.column.meaning, shown(&self.column.heading));
        let find =
            |name: &str| answer.iter().find(|(own, _)| own == name).map(|(_, of)| of.range());
        // At the threshold, the solution is the uniform string that the ratios refer to.
        let is_ratio = ["mass", "tension", "temperature", "entropy"].contains(&meaning.quantity());
        let one = (is_ratio && self.question == Question::Uniform(Subject::Threshold))
            .then(|| Estimate::exact(1).range());
        let missing = || fault(self.line, format!("what this row is about has no {heading}"));
        let own = match self.question {
            Question::Mode(..) => find(&format!("{}:{}", meaning.quantity(), self.mode))
                .ok_or_else(|| {
                    Error::SchemeFailed(format!(
                        "line {}: that mode is too slow to resolve",
                        self.line
                    ))
                })?,
            _ => find(meaning.quantity()).or(one).ok_or_else(missing)?,
        };
        let factor = match (meaning.form, circle) {
            (Form::Own | Form::Ratio, _) => Estimate::exact(1).range(),
            (_, Some(circle)) if meaning.quantity() == "k" => {
                [(); 2].map(|()| circle.factor("growth_rates"))
            }
            (_, Some(circle)) => [(); 2].map(|()| circle.factor(meaning.quantity())),
            // The circle is one wavelength long.
            _ if meaning.listed.power < 0 => {
                find("length").or_else(|| find("l_gl")).ok_or_else(missing)?
            }
            _ => return Err(missing()),
        };
        let end = |side: usize| {
            let value = own[side].clone() * &factor[side];
            let value = match meaning.form {
                Form::Mu => value * two_pi() * 8u32,
                Form::InverseCircle if value != 0 => value.recip(),
                _ if meaning.is_squared => value.square(),
                _ => value,
            };
            value / &self.column.factor
        };
        let [one, other] = [0, 1].map(end);
        Ok([one.clone().min(other.clone()), one.max(other)])
    }

    fn truth(&self, answers: &Answers, circle: Option<&Circle>) -> Result<Truth> {
        let (mut values, mut error, mut may_vanish) =
            (Vec::<Rational>::new(), Rational::new(), false);
        for [dim, place] in self.probes() {
            let [least, most] =
                self.expected(&answers[&(self.question.clone(), dim)][&place], circle)?;
            error = error.max((most.clone() - &least) / 2u32);
            may_vanish |= least == 0 && most == 0;
            values.push((least + most) / 2u32);
        }
        let mut range = [values[0].clone(), values[0].clone()];
        for ends in values[1..].chunks(2) {
            let changes = [0, 1].map(|end| ends[end].clone() - &values[0]);
            // Past a maximum or a minimum between the ends, a parabola bulges by at most this.
            let turns = changes[0].cmp0() == changes[1].cmp0();
            let has_sign =
                |sign: i32| ends.iter().chain(&values[..1]).any(|of| of.clone() * sign > error);
            // A quantity that both turns and changes its sign within a key's error has a pole there.
            if turns && has_sign(1) && has_sign(-1) {
                let heading = shown(&self.column.heading);
                let cause = format!(
                    "{heading} has a pole within the error of the key; give that more digits"
                );
                return Err(fault(self.line, cause));
            }
            let bulge =
                if turns { (changes[0].clone() + &changes[1]).abs() / 8u32 } else { 0.into() };
            let all = changes.iter().cloned().chain([-bulge.clone(), bulge]);
            range[0] += all.clone().min().unwrap_or_default();
            range[1] += all.max().unwrap_or_default();
        }
        Ok(Truth { range, error: error * (values.len() as u32 / 2).max(1), may_vanish })
    }

    /// Whether it passes, and what was found, if the `truth` is sharp enough. With `is_final` it
    /// need only decide the verdict.
    fn verdict(
        &self,
        Truth { range: [low, high], error, may_vanish }: &Truth,
        required: Option<u32>,
        is_final: bool,
    ) -> Option<(bool, ComparedCell)> {
        let (number, value) = (self.number, self.number.value.to_rational());
        let outer = [low.clone() - error, high.clone() + error];
        let [least, most] = number.allowed(required);
        let vanishes = *may_vanish && number.allows_zero();
        let passes = vanishes || least <= high.clone() - error && most >= low.clone() + error;
        let fails = least > outer[1] || most < outer[0];
        let gap = (value.clone() - value.clone().clamp(low, high)).abs();
        let is_sharp = error.clone() * SHARPNESS
            <= gap.clone().max(number.resolution()).max(high.clone() - low);
        if !(passes || fails) || !(is_sharp || is_final) {
            return None;
        }
        let most_digits =
            number.most_digits().max(required.unwrap_or(0)).min(self.question.most_digits());
        let mut digits = number.right_digits(&outer, most_digits);
        if let Some(required) = required.filter(|_| passes && low == high && *low != 0) {
            digits = digits.max(required);
        }
        let misfit =
            if gap == 0 { 0.0 } else { gap.to_f64() / (most - least).to_f64().max(0.0) * 2.0 };
        let cell = ComparedCell::new(number, Estimate::covering(&outer), digits, misfit);
        // Any other exact number passes only by the error of its key, and must earn its digits.
        let is_exact = vanishes || number.is_exact() && (value == 0 || !passes);
        Some((passes, ComparedCell { is_exact, ..cell }))
    }

    /// The digits of the answer that judges all that it shows.
    fn needed_digits(&self) -> u32 {
        let shown = if self.number.is_exact() { 1 } else { self.number.most_digits() };
        (shown + SPARE_DIGITS).min(self.question.most_digits())
    }

    /// The dimension whose units of the circle its column is in. On the uniform string a length
    /// converts by itself.
    fn circle(&self) -> Result<Option<u32>> {
        let (meaning, dim) = (self.column.meaning, &self.keys[0].value);
        if meaning.form == Form::Ratio
            || meaning.subject().is_uniform() && matches!(self.question, Question::Uniform(_))
        {
            return Ok(None);
        }
        let whole = whole_number(dim)
            .ok_or_else(|| fault(self.line, "units of the circle take a whole dimension"))?;
        self.column.require_dimension(whole).map(|()| Some(whole))
    }
}

/// The answers that the `open` items need, each of which comes with its digits.
fn answers(open: &[(&Item, u32)], known: &Known, options: &Options) -> Result<Answers> {
    let mut asked = BTreeMap::<Probe, (BTreeSet<Rational>, u32, usize)>::new();
    for (item, digits) in open {
        for [dim, place] in item.probes() {
            let (places, most, _) = asked.entry((item.question.clone(), dim)).or_insert((
                BTreeSet::new(),
                0,
                item.line,
            ));
            places.insert(place);
            *most = (*most).max(*digits);
        }
    }
    let count = asked.len() as f64;
    let answer =
        |(done, (probe, (places, digits, line))): (usize, (Probe, (BTreeSet<_>, u32, usize)))| {
            options.control.part(done as f64 / count, 1.0).begin(Stage::Points { done })?;
            let (places, quiet) = (
                Vec::from_iter(places),
                Options { control: options.control.quiet(), ..options.clone() },
            );
            match probe.0.answers(&probe.1, &places, digits, known, &quiet) {
                Err(cause @ (Error::OutOfRange { .. } | Error::OutOfReach(_))) => {
                    Err(fault(line, format!("this row, or one like it, cannot be judged: {cause}")))
                }
                found => Ok((probe, places.into_iter().zip(found?).collect())),
            }
        };
    asked.into_iter().enumerate().map(answer).collect()
}

/// For each item, whether it passes, and what was found. The `required` digits replace its own error.
pub(super) fn judge(
    items: &[Item],
    required: Option<u32>,
    known: &Known,
    options: &Options,
) -> Result<Vec<(bool, ComparedCell)>> {
    let first = |item: &Item| {
        item.needed_digits()
            .min(required.map_or(FIRST_DIGITS, |digits| (digits + SPARE_DIGITS).max(FIRST_DIGITS)))
    };
    let mut open: Vec<(usize, u32)> = items.iter().map(first).enumerate().collect();
    let mut found = vec![None; items.len()];
    while !open.is_empty() {
        let asked: Vec<_> = open.iter().map(|&(index, digits)| (&items[index], digits)).collect();
        let most = open.iter().map(|(_, digits)| *digits).max().unwrap_or(0);
        let dims: BTreeSet<_> =
            asked.iter().map(|(item, _)| item.circle()).collect::<Result<_>>()?;
        let circle = |dim: u32| Ok((dim, Circle::new(dim, most + 2 * SPARE_DIGITS)?));
        let circles: BTreeMap<_, _> =
            dims.into_iter().flatten().map(circle).collect::<Result<_>>()?;
        let answers = answers(&asked, known, options)?;
        let verdicts = asked.iter().spread_by(64, |&(item, digits)| {
            options.control.cancel.check()?;
            let truth = item.truth(&answers, item.circle()?.and_then(|dim| circles.get(&dim)))?;
            Ok::<_, Error>(item.verdict(&truth, required, digits >= item.question.most_digits()))
        });
        for ((index, digits), verdict) in std::mem::take(&mut open).into_iter().zip(verdicts) {
            let (item, limit) = (&items[index], items[index].question.most_digits());
            found[index] = verdict?;
            if found[index].is_none() && digits >= limit {
                let (line, heading) = (item.line, shown(&item.column.heading));
                return Err(Error::SchemeFailed(format!(
                    "line {line}: {heading} cannot be judged within {limit} digits; try --require-digits"
                )));
            }
            let more = item
                .needed_digits()
                .clamp(digits + SPARE_DIGITS + digits / 4, 3 * digits + SPARE_DIGITS);
            open.extend(found[index].is_none().then_some((index, more.min(limit))));
        }
    }
    Ok(found.into_iter().flatten().collect())
}
