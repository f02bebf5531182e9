//! Solves more points of each family, until the segments decide every test.

use std::collections::BTreeMap;
use std::ops::ControlFlow::{Break, Continue};

use blackstring_precision::{Bits, Mp, Real, Scalar};

use super::decision::{Decision, RowTest, Shortfall, decide};
use super::family::RowFamily;
use super::segment::Segment;
use super::table::{BITS, InputTable};
use crate::continuation::{Name, Record};
use crate::error::{Error, Result};
use crate::run::{Control, Options, Spread};
use crate::search::{PointRequest, Survey, Surveyed};
use crate::solution::Request;

/// The error of an interpolant is about this many times that of its points.
const ERROR_GROWTH: f64 = 6.0;
/// A truncation error up to this many times the error inherited from the points may be only their
/// noise.
const NOISE_RATIO: f64 = 4.0;
/// With this many open rows on one segment, it is cheaper to bisect it than to solve at each row.
const ROWS_TO_BISECT: usize = 3;
/// A new point has at most twice the digits of its neighbours plus this many, so that a row which
/// is far off fails before any costly solve.
const EXTRA_DIGITS: f64 = 4.0;
const MOST_ROUNDS: usize = 200;

/// By the index of their segment.
type Shortfalls = BTreeMap<usize, Vec<Shortfall>>;

/// The survey of one family, as a trait object, so that strings and holes fit in one list.
trait FamilySurvey {
    fn segments(&mut self) -> Result<Vec<Segment>>;
    /// Solves points to meet the `shortfalls` on this family's `segments`. Returns whether it solved any.
    fn refine(
        &mut self,
        shortfalls: &Shortfalls,
        segments: &[Segment],
        control: Control,
    ) -> Result<bool>;
}

impl<F: Surveyed> FamilySurvey for (Survey<F>, RowFamily) {
    fn segments(&mut self) -> Result<Vec<Segment>> {
        let (survey, family) = self;
        let front = survey.settle(|survey| {
            Ok(survey.front().map_or_else(|| Continue(survey.onwards(f64::INFINITY)), Break))
        })?;
        Ok(Segment::all(survey, *family, front))
    }

    fn refine(
        &mut self,
        shortfalls: &Shortfalls,
        segments: &[Segment],
        control: Control,
    ) -> Result<bool> {
        let (survey, family) = self;
        let own = shortfalls.iter().filter(|(index, _)| segments[**index].family == *family);
        let mut requests: Vec<PointRequest> = own
            .flat_map(|(index, shortfalls)| requests(survey, &segments[*index], shortfalls))
            .collect();
        survey.request.control = control;
        requests.retain(|request| !survey.has(request));
        if requests.is_empty() { Ok(false) } else { survey.add(requests).map(|()| true) }
    }
}

/// The points to solve, so that one segment gets the accuracy that its rows lack.
fn requests<F: Surveyed>(
    survey: &Survey<F>,
    segment: &Segment,
    shortfalls: &[Shortfall],
) -> Vec<PointRequest> {
    let digits = |error: f64| (ERROR_GROWTH / error).log10();
    let error = shortfalls.iter().map(|shortfall| shortfall.error).fold(1.0, f64::min);
    let ends = segment.ends();
    if !segment.is_resolved {
        let of = |shortfall: &Shortfall| match (shortfall.has_place, segment.is_last) {
            (true, _) => survey.within(&shortfall.place, ends, digits(shortfall.error)).into(),
            (_, false) => survey.onwards(digits(error)),
            (_, true) => {
                let tails = shortfall
                    .quantities
                    .iter()
                    .filter_map(|quantity| segment.curve(quantity)?.tail);
                let depth = tails
                    .map(|tail| tail.below(shortfall.error / ERROR_GROWTH))
                    .fold(segment.cuts[0].to_f64() - 0.01, f64::max);
                vec![PointRequest { digits: digits(shortfall.error), ..survey.past(depth) }]
            }
        };
        return shortfalls.iter().flat_map(of).collect();
    }
    let at_ends = survey.samples.iter().filter(|sample| ends.contains(&&sample.position));
    let near: Vec<f64> = at_ends.map(|sample| sample.digits).collect();
    let most = 2.0 * near.iter().copied().fold(0.0, f64::max) + EXTRA_DIGITS;
    let request = |position: &Mp, error: f64| PointRequest {
        position: position.clone(),
        digits: digits(error).min(most),
    };
    let mut requests: Vec<PointRequest> =
        ends.iter().map(|end| request(end, error)).filter(|request| !survey.has(request)).collect();
    let interpolants = || segment.curves.iter().map(|curve| &curve.interpolant);
    let truncation = interpolants().map(|interpolant| interpolant.truncation).fold(0.0, f64::max);
    let is_noise = truncation
        <= NOISE_RATIO
            * interpolants().map(|interpolant| interpolant.inherited).fold(0.0, f64::max);
    if requests.is_empty() && is_noise {
        // More points of the same digits would not help.
        let digits = near.iter().copied().fold(f64::INFINITY, f64::min) + 1.0;
        return ends.map(|end| PointRequest { position: end.clone(), digits }).into();
    }
    // If the ends are accurate enough already, bisecting pays from one row fewer.
    if shortfalls.len() < ROWS_TO_BISECT - usize::from(requests.is_empty()) {
        return shortfalls
            .iter()
            .map(|shortfall| request(&shortfall.place, shortfall.error))
            .collect();
    }
    let is_wide = ends[1].to_f64() - ends[0].to_f64() > survey.step(ends[0].to_f64()) / 1.5;
    if requests.is_empty() || truncation > error && is_wide {
        requests.push(request(&(ends[0].clone() + ends[1]).div_int(2), error));
    }
    requests
}

/// The solutions that the rows of a table may be, as accurately as they are known so far.
pub(super) struct Solutions<'a> {
    table: &'a InputTable,
    options: &'a Options,
    has_uniform: bool,
    surveys: Vec<Box<dyn FamilySurvey>>,
    /// Those of all families, or none if points were solved since they were made.
    segments: Vec<Segment>,
    rounds: usize,
}

impl<'a> Solutions<'a> {
    pub fn new(table: &'a InputTable, options: &'a Options) -> Self {
        let (has_uniform, surveys, segments, rounds) = Default::default();
        Self { table, options, has_uniform, surveys, segments, rounds }
    }

    fn has_columns(&self, has: impl Fn(&str) -> bool) -> bool {
        self.table.columns.iter().all(|column| has(column.meaning.quantity()))
    }

    /// Admits the uniform strings, if they have all columns.
    pub fn admit_uniform(&mut self) {
        let uniform = Segment::uniform(self.table.dim);
        self.has_uniform = self.has_columns(|name| uniform.curve(name).is_some());
    }

    /// Admits a family if it has all columns. The `saved` points need not be solved again.
    pub fn admit<F: Surveyed>(&mut self, family: RowFamily, saved: &[&[Record<F>]]) -> Result<()> {
        if !self.has_columns(|name| F::Quantity::all().any(|quantity| quantity.name() == name)) {
            return Ok(());
        }
        if !F::DIMENSIONS.contains(&self.table.dim) {
            let (name, most) = (F::NAME, F::DIMENSIONS.end());
            return Err(Error::BadInput(format!(
                "a row could be a {name}, and those go only to D = {most}; give --family if none is"
            )));
        }
        let control = self.options.control.quiet();
        let options = Options { digits: Some(2), control, ..self.options.clone() };
        let mut request =
            Request::<F>::within_limits(self.table.dim, &F::with_pinch(1)?, &options)?;
        // The digits follow from the table, so an error must not advise asking for fewer.
        request.goal.asked = 0;
        let mut survey = Survey::new(request, Bits::new(BITS))?;
        saved.iter().for_each(|points| survey.adopt(points));
        self.surveys.push(Box::new((survey, family)));
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        !self.has_uniform && self.surveys.is_empty()
    }

    /// One decision for each test.
    pub fn decide(&mut self, tests: &[RowTest]) -> Result<Vec<Decision>> {
        let (table, control) = (self.table, &self.options.control);
        let mut decisions: Vec<Option<Decision>> = tests.iter().map(|_| None).collect();
        let (mut open, mut is_final) = (Vec::from_iter(0..tests.len()), false);
        for _ in 0..MOST_ROUNDS {
            if self.segments.is_empty() {
                self.segments.extend(self.has_uniform.then(|| Segment::uniform(table.dim)));
                for survey in &mut self.surveys {
                    self.segments.extend(survey.segments()?);
                }
            }
            let (asked, mut shortfalls) = (std::mem::take(&mut open), Shortfalls::new());
            let segments = &self.segments;
            let answers = asked.iter().spread_by(8, |&index| {
                control.cancel.check().map(|()| decide(table, tests[index], segments, is_final))
            });
            for (answer, &index) in answers.zip(&asked) {
                match answer? {
                    Ok(decision) => decisions[index] = Some(decision),
                    Err(wanted) => {
                        for shortfall in wanted {
                            shortfalls.entry(shortfall.segment).or_default().push(shortfall);
                        }
                        open.push(index);
                    }
                }
            }
            if open.is_empty() {
                return Ok(decisions.into_iter().flatten().collect());
            }
            if is_final {
                break;
            }
            is_final = !self.refine(&shortfalls)?;
        }
        let line = open.first().map_or(0, |&index| table.rows[tests[index].row.index].0);
        Err(Error::SchemeFailed(format!(
            "line {line}: the row cannot be judged, since it may lie past the limits of D = {}",
            table.dim
        )))
    }

    /// Returns whether any point was solved.
    fn refine(&mut self, shortfalls: &Shortfalls) -> Result<bool> {
        let (segments, count) = (std::mem::take(&mut self.segments), self.surveys.len());
        let share =
            |step: usize| 1.0 - 0.6_f64.powf(self.rounds as f64 + step as f64 / count as f64);
        let mut has_solved = false;
        for (step, survey) in self.surveys.iter_mut().enumerate() {
            let control = self.options.control.part(share(step), share(step + 1));
            has_solved |= survey.refine(shortfalls, &segments, control)?;
        }
        self.rounds += 1;
        Ok(has_solved)
    }
}
