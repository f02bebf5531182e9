//! Finds the solution nearest to each row, and solves more points until every verdict is certain.

use std::collections::BTreeMap;

use blackstring_precision::{Bits, Mp, Real, Scalar};

use super::fit::{Fit, Pair, pairs};
use super::report::{Compared, ComparedRow, finding};
use super::segment::{RowFamily, Segment};
use super::table::{BITS, InputTable};
use crate::continuation::{Name, Record};
use crate::error::{Error, Result};
use crate::family::hole::Holes;
use crate::family::string::Strings;
use crate::run::{Control, Options, Spread};
use crate::search::{PointRequest, Survey, Surveyed};
use crate::solution::Request;

/// The errors of the solutions may be at most this share of a misfit, or of a last digit.
const UNCERTAINTY_SHARE: f64 = 0.25;
/// A row whose misfit is within this of 1 passes, since a tie could never be decided.
const TIE: f64 = 1e-4;
/// Once a row passes, another place is refined only if its misfit could be smaller by this much.
const LEAST_GAIN: f64 = 0.3;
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

/// A row to be tested, whole or `without` one of its columns.
#[derive(Clone, Copy)]
struct RowTest {
    row: usize,
    without: Option<usize>,
}

/// A segment that is too inaccurate to decide a row. With an `error` this small in the logarithms,
/// it would be accurate enough.
struct Shortfall {
    segment: usize,
    place: Mp,
    error: f64,
    /// Whether a cell says where on an unresolved segment the row would lie.
    has_place: bool,
    quantities: Vec<&'static str>,
}

/// By the index of their segment.
type Shortfalls = BTreeMap<usize, Vec<Shortfall>>;

/// The best fit of the cells of a row to one segment.
struct SegmentFit<'a> {
    index: usize,
    segment: &'a Segment,
    pairs: Vec<Pair<'a>>,
    fit: Fit,
}

impl SegmentFit<'_> {
    /// The largest uncertainty that still decides the fit. It is small against the last digits of
    /// the cells, and against the distance of the misfit from 1.
    fn allowed_uncertainty(&self) -> f64 {
        let Fit { misfit, uncertainty, .. } = self.fit;
        let last_digit = self.pairs.iter().map(|pair| pair.cell.last_digit).fold(1.0, f64::min);
        let edge = if uncertainty > UNCERTAINTY_SHARE { 1.0 } else { 0.0 } + (misfit - 1.0).abs();
        (UNCERTAINTY_SHARE * (misfit - uncertainty).max(last_digit)).min(edge.max(TIE))
    }

    fn is_decided(&self) -> bool {
        // A cell that passes by its last digit has all its digits right, however large the uncertainty.
        let is_plain = self.pairs.iter().all(|pair| pair.cell.last_digit >= 1.0);
        is_plain && self.passes() || self.fit.uncertainty <= self.allowed_uncertainty()
    }

    fn passes(&self) -> bool {
        self.fit.misfit + self.fit.uncertainty <= 1.0 + 2.0 * self.fit.uncertainty.min(TIE)
    }

    /// An upper bound on the misfit.
    fn most_misfit(&self) -> f64 {
        self.fit.misfit + self.fit.uncertainty
    }

    fn has_place(&self) -> bool {
        self.pairs.iter().any(|pair| pair.curve.tail.is_none())
    }

    fn shortfall(&self) -> Shortfall {
        let margins = self.pairs.iter().map(|pair| pair.cell.least_margin());
        Shortfall {
            segment: self.index,
            place: self.fit.place.clone(),
            error: self.allowed_uncertainty() * margins.fold(1.0, f64::min),
            has_place: self.has_place(),
            quantities: self.pairs.iter().map(|pair| pair.curve.quantity).collect(),
        }
    }
}

/// The segments on which the cells could pass, or could fit best.
fn candidates<'a>(
    table: &'a InputTable,
    RowTest { row, without }: RowTest,
    segments: &'a [Segment],
) -> Vec<SegmentFit<'a>> {
    let of = |(index, segment)| {
        let pairs = pairs(table, &table.rows[row], without, segment)?;
        Some((pairs.iter().map(Pair::least_misfit).fold(0.0, f64::max), index, pairs))
    };
    let mut all: Vec<(f64, usize, Vec<Pair<'_>>)> =
        segments.iter().enumerate().filter_map(of).collect();
    all.sort_by(|one, other| one.0.total_cmp(&other.0));
    let (mut kept, mut most) = (Vec::new(), f64::INFINITY);
    for (least, index, pairs) in all {
        if least > most.max(1.0) {
            break;
        }
        let segment = &segments[index];
        let candidate = SegmentFit { index, segment, fit: Fit::new(segment, &pairs), pairs };
        most = most.min(candidate.most_misfit());
        kept.push(candidate);
    }
    kept
}

/// The verdict on a row, or else the accuracy that is missing for it. With `is_final` no more
/// points can be solved, so only passing or failing must be certain, and not the digits.
fn decide(
    table: &InputTable,
    test: RowTest,
    segments: &[Segment],
    is_final: bool,
) -> std::result::Result<ComparedRow, Vec<Shortfall>> {
    let all = candidates(table, test, segments);
    let passing: Vec<&SegmentFit<'_>> =
        all.iter().filter(|one| one.passes() && (is_final || one.is_decided())).collect();
    let by_misfit = |one: &&SegmentFit<'_>, other: &&SegmentFit<'_>| {
        one.most_misfit().total_cmp(&other.most_misfit())
    };
    let passed = passing.iter().copied().min_by(by_misfit);
    let nearest = passed.or_else(|| all.iter().min_by(by_misfit));
    let is_open = |one: &&SegmentFit<'_>| match (passed, test.without) {
        (None, _) if one.fit.least <= 1.0 => true,
        _ if is_final => false,
        (None, without) => {
            without.is_none() && nearest.is_some_and(|nearest| nearest.index == one.index)
        }
        // The value reported for the omitted cell must cover every solution that the others allow.
        (Some(_), Some(_)) => one.fit.least <= 1.0 && one.pairs.len() > 1,
        // The row has passed. What is left to find is whether the merger point fits it too, and
        // whether another place fits much better.
        (Some(_), None) if !one.segment.is_resolved => {
            one.segment.is_last && !one.has_place() && one.fit.least <= 1.0
        }
        (Some(best), None) => one.fit.least + LEAST_GAIN < best.fit.misfit,
    };
    let shortfalls: Vec<Shortfall> = all
        .iter()
        .filter(is_open)
        .filter(|one| !one.is_decided())
        .map(SegmentFit::shortfall)
        .collect();
    let Some(nearest) = nearest.filter(|_| shortfalls.is_empty()) else { return Err(shortfalls) };
    let spans = passing
        .iter()
        .filter(|_| test.without.is_some())
        .map(|one| (one.segment, one.fit.span(&one.pairs)));
    let (cells, place) = ((test.row, test.without), (nearest.segment, &nearest.fit.place));
    let found = finding(table, cells, place, spans.collect());
    let is_near_merger = passing.iter().any(|one| one.segment.is_last && !one.has_place());
    Ok(ComparedRow { passed: passed.is_some(), is_near_merger, ..found })
}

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
        loop {
            match survey.front() {
                Some(front) => return Ok(Segment::all(survey, *family, front)),
                None => survey.add(survey.onwards(f64::INFINITY))?,
            }
        }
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
    let ends = [&segment.cuts[0], &segment.cuts[segment.cuts.len() - 1]];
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

/// The survey of a family, if a row could belong to it.
fn family_survey<F: Surveyed>(
    table: &InputTable,
    family: RowFamily,
    saved: &[&[Record<F>]],
    options: &Options,
) -> Result<Option<Box<dyn FamilySurvey>>> {
    let has = |name: &str| F::Quantity::all().any(|quantity| quantity.name() == name);
    if !table.columns.iter().all(|column| has(column.meaning.quantity)) {
        return Ok(None);
    }
    let options = Options { digits: Some(2), ..options.clone() };
    let mut request = Request::<F>::within_limits(table.dim, &F::with_pinch(1)?, &options)?;
    // The digits follow from the table, so an error must not advise asking for fewer.
    request.goal.asked = 0;
    let mut survey = Survey::new(request, Bits::new(BITS))?;
    saved.iter().for_each(|points| survey.adopt(points));
    Ok(Some(Box::new((survey, family))))
}

/// The rows may be of the given `family`, or of any. `strings` and `holes` are the points of saved
/// branches, which need not be solved again.
pub(crate) fn compare_table(
    table: &InputTable,
    family: Option<RowFamily>,
    strings: &[&[Record<Strings>]],
    holes: &[&[Record<Holes>]],
    options: &Options,
) -> Result<Compared> {
    let (control, is_allowed) = (&options.control, |own| family.is_none_or(|family| family == own));
    let quiet = Options { control: control.quiet(), ..options.clone() };
    let mut surveys = Vec::new();
    if is_allowed(RowFamily::String) {
        surveys.extend(family_survey::<Strings>(table, RowFamily::String, strings, &quiet)?);
    }
    if is_allowed(RowFamily::Hole) {
        surveys.extend(family_survey::<Holes>(table, RowFamily::Hole, holes, &quiet)?);
    }
    let uniform = || (family != Some(RowFamily::Hole)).then(|| Segment::uniform(table.dim));
    if surveys.is_empty()
        && uniform().is_none_or(|uniform| pairs(table, &table.rows[0], None, &uniform).is_none())
    {
        return Err(Error::BadInput(
            "no family that is allowed has all these columns: lambda, beta_c and r_min are a string's, and axis_length is a hole's".into(),
        ));
    }

    let mut open: Vec<RowTest> =
        (0..table.rows.len()).map(|row| RowTest { row, without: None }).collect();
    let mut findings: Vec<Vec<ComparedRow>> = table.rows.iter().map(|_| Vec::new()).collect();
    let mut is_final = false;
    for round in 0..MOST_ROUNDS {
        let mut segments: Vec<Segment> = uniform().into_iter().collect();
        for family_survey in &mut surveys {
            segments.extend(family_survey.segments()?);
        }
        let mut shortfalls = Shortfalls::new();
        let mut fresh = std::mem::take(&mut open);
        while !fresh.is_empty() {
            let asked = std::mem::take(&mut fresh);
            let answers = asked.iter().spread_by(8, |&test| {
                control.cancel.check().map(|()| decide(table, test, &segments, is_final))
            });
            for (answer, test) in answers.zip(asked.iter().copied()) {
                match answer? {
                    Ok(finding) => {
                        // The cell to suspect is the one without which the row passes.
                        let columns = (0..table.columns.len())
                            .filter(|_| test.without.is_none() && !finding.passed);
                        fresh.extend(
                            columns.map(|column| RowTest { without: Some(column), ..test }),
                        );
                        findings[test.row].push(finding);
                    }
                    Err(wanted) => {
                        for shortfall in wanted {
                            shortfalls.entry(shortfall.segment).or_default().push(shortfall);
                        }
                        open.push(test);
                    }
                }
            }
        }
        if open.is_empty() {
            return Ok(Compared::new(table, findings, control.krylov_that_ran()));
        }
        if std::mem::replace(&mut is_final, true) {
            break;
        }
        let count = surveys.len();
        let share = |step: usize| 1.0 - 0.6_f64.powf(round as f64 + step as f64 / count as f64);
        for (step, family_survey) in surveys.iter_mut().enumerate() {
            is_final &= !family_survey.refine(
                &shortfalls,
                &segments,
                control.part(share(step), share(step + 1)),
            )?;
        }
    }
    let line = open.first().map_or(0, |test| table.rows[test.row].line);
    Err(Error::SchemeFailed(format!(
        "line {line}: the row cannot be judged, since it may lie past the limits of D = {}",
        table.dim
    )))
}
