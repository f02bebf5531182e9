//! Places each row, and solves more points wherever a verdict is still open.

use std::collections::BTreeMap;

use blackstring_precision::{Bits, Mp, Real, Scalar};

use super::fit::{Fit, Pair, pairs};
use super::report::{Compared, ComparedRow, finding};
use super::stretch::{RowFamily, Stretch};
use super::table::{BITS, Table};
use crate::continuation::{Family, Name, Record, Waypoints};
use crate::error::{Error, Result};
use crate::family::hole::Holes;
use crate::family::string::Strings;
use crate::run::{Control, Options, Spread};
use crate::search::{PointRequest, Survey, Surveyed};
use crate::solution::Request;

/// The share of a misfit, or of a last digit, that the errors of the solutions may take.
const UNCERTAINTY_SHARE: f64 = 0.25;
/// A row that is this near to the edge of its errors has the benefit of the doubt.
const EDGE: f64 = 1e-4;
/// Another place is looked at more closely only if it could fit better by this much.
const BETTER: f64 = 0.3;
/// A polynomial has about this much more error than its points.
const INHERITANCE: f64 = 6.0;
/// The errors of its points alone can make its last terms this much larger than what it inherits.
const NOISE: f64 = 4.0;
/// From this many rows on one stretch, it is cheaper to halve that than to solve at each row.
const CROWD: usize = 3;
/// The digits that a point may have beyond twice those of its neighbours, while a row may yet fail by far.
const LEAP: f64 = 4.0;
const MOST_ROUNDS: usize = 200;

/// The cells of a row, perhaps without one.
#[derive(Clone, Copy)]
struct Question {
    row: usize,
    without: Option<usize>,
}

/// A stretch whose errors leave a question open, and the error in the logarithms that would settle it.
struct Need {
    stretch: usize,
    place: Mp,
    error: f64,
    /// Whether a cell says where on an unresolved stretch the row would lie.
    has_place: bool,
    quantities: Vec<&'static str>,
}

/// By the index of their stretch.
type Needs = BTreeMap<usize, Vec<Need>>;

/// Some cells on one stretch.
struct Candidate<'a> {
    index: usize,
    stretch: &'a Stretch,
    pairs: Vec<Pair<'a>>,
    fit: Fit,
}

impl Candidate<'_> {
    /// The uncertainty that its fit may have: small against the last digits, and against the distance from the verdict.
    fn allowed_uncertainty(&self) -> f64 {
        let Fit { misfit, uncertainty, .. } = self.fit;
        let fineness = self.pairs.iter().map(|pair| pair.cell.fineness).fold(1.0, f64::min);
        let edge = if uncertainty > UNCERTAINTY_SHARE { 1.0 } else { 0.0 } + (misfit - 1.0).abs();
        (UNCERTAINTY_SHARE * (misfit - uncertainty).max(fineness)).min(edge.max(EDGE))
    }

    fn is_sharp(&self) -> bool {
        // A cell that passes by its last digit has all its digits right, however large the uncertainty.
        let is_plain = self.pairs.iter().all(|pair| pair.cell.fineness >= 1.0);
        is_plain && self.passes() || self.fit.uncertainty <= self.allowed_uncertainty()
    }

    fn passes(&self) -> bool {
        self.fit.misfit + self.fit.uncertainty <= 1.0 + 2.0 * self.fit.uncertainty.min(EDGE)
    }

    fn most(&self) -> f64 {
        self.fit.misfit + self.fit.uncertainty
    }

    fn has_place(&self) -> bool {
        self.pairs.iter().any(|pair| pair.course.tail.is_none())
    }

    fn need(&self) -> Need {
        let margins = self.pairs.iter().map(|pair| pair.cell.least_margin());
        Need {
            stretch: self.index,
            place: self.fit.place.clone(),
            error: self.allowed_uncertainty() * margins.fold(1.0, f64::min),
            has_place: self.has_place(),
            quantities: self.pairs.iter().map(|pair| pair.course.quantity).collect(),
        }
    }
}

/// The stretches on which the cells could pass, or could fit best.
fn candidates<'a>(
    table: &'a Table,
    Question { row, without }: Question,
    stretches: &'a [Stretch],
) -> Vec<Candidate<'a>> {
    let of = |(index, stretch)| {
        let pairs = pairs(table, &table.rows[row], without, stretch)?;
        Some((pairs.iter().map(Pair::least_misfit).fold(0.0, f64::max), index, pairs))
    };
    let mut all: Vec<(f64, usize, Vec<Pair<'_>>)> =
        stretches.iter().enumerate().filter_map(of).collect();
    all.sort_by(|one, other| one.0.total_cmp(&other.0));
    let (mut kept, mut most) = (Vec::new(), f64::INFINITY);
    for (least, index, pairs) in all {
        if least > most.max(1.0) {
            break;
        }
        let stretch = &stretches[index];
        let candidate = Candidate { index, stretch, fit: Fit::new(stretch, &pairs), pairs };
        most = most.min(candidate.most());
        kept.push(candidate);
    }
    kept
}

/// The finding, or what it takes to get there. If no more can be solved, the verdict alone must be sure.
fn answer(
    table: &Table,
    question: Question,
    stretches: &[Stretch],
    is_final: bool,
) -> std::result::Result<ComparedRow, Vec<Need>> {
    let all = candidates(table, question, stretches);
    let passing: Vec<&Candidate<'_>> =
        all.iter().filter(|one| one.passes() && (is_final || one.is_sharp())).collect();
    let by_misfit =
        |one: &&Candidate<'_>, other: &&Candidate<'_>| one.most().total_cmp(&other.most());
    let passed = passing.iter().copied().min_by(by_misfit);
    let nearest = passed.or_else(|| all.iter().min_by(by_misfit));
    let is_open = |one: &&Candidate<'_>| match (passed, question.without) {
        (None, _) if one.fit.least <= 1.0 => true,
        _ if is_final => false,
        (None, without) => {
            without.is_none() && nearest.is_some_and(|nearest| nearest.index == one.index)
        }
        // The right value of a suspect has to cover every solution that the other cells allow.
        (Some(_), Some(_)) => one.fit.least <= 1.0 && one.pairs.len() > 1,
        // Only the merger point is still of interest, and a place that may fit much better.
        (Some(_), None) if !one.stretch.is_resolved => {
            one.stretch.is_last && !one.has_place() && one.fit.least <= 1.0
        }
        (Some(best), None) => one.fit.least + BETTER < best.fit.misfit,
    };
    let needs: Vec<Need> =
        all.iter().filter(is_open).filter(|one| !one.is_sharp()).map(Candidate::need).collect();
    let Some(nearest) = nearest.filter(|_| needs.is_empty()) else { return Err(needs) };
    let spans = passing
        .iter()
        .filter(|_| question.without.is_some())
        .map(|one| (one.stretch, one.fit.span(&one.pairs)));
    let (cells, place) = ((question.row, question.without), (nearest.stretch, &nearest.fit.place));
    let found = finding(table, cells, place, spans.collect());
    let is_near_merger = passing.iter().any(|one| one.stretch.is_last && !one.has_place());
    Ok(ComparedRow { passed: passed.is_some(), is_near_merger, ..found })
}

/// One family's survey, without its type.
trait Side {
    fn stretches(&mut self) -> Result<Vec<Stretch>>;
    /// Solves points to meet the `needs` on this family's `stretches`. Returns whether it solved any.
    fn meet(&mut self, needs: &Needs, stretches: &[Stretch], control: Control) -> Result<bool>;
}

impl<F: Surveyed> Side for (Survey<F>, RowFamily) {
    fn stretches(&mut self) -> Result<Vec<Stretch>> {
        let (survey, family) = self;
        loop {
            match survey.front() {
                Some(front) => return Ok(Stretch::all(survey, *family, front)),
                None => survey.add(survey.onwards(f64::INFINITY))?,
            }
        }
    }

    fn meet(&mut self, needs: &Needs, stretches: &[Stretch], control: Control) -> Result<bool> {
        let (survey, family) = self;
        let own = needs.iter().filter(|(index, _)| stretches[**index].family == *family);
        let mut requests: Vec<PointRequest> =
            own.flat_map(|(index, needs)| requests(survey, &stretches[*index], needs)).collect();
        survey.request.control = control;
        requests.retain(|request| !survey.has(request));
        if requests.is_empty() { Ok(false) } else { survey.add(requests).map(|()| true) }
    }
}

fn requests<F: Surveyed>(
    survey: &Survey<F>,
    stretch: &Stretch,
    needs: &[Need],
) -> Vec<PointRequest> {
    let digits = |error: f64| (INHERITANCE / error).log10();
    let error = needs.iter().map(|need| need.error).fold(1.0, f64::min);
    let ends = [&stretch.cuts[0], &stretch.cuts[stretch.cuts.len() - 1]];
    if !stretch.is_resolved {
        let of = |need: &Need| match (need.has_place, stretch.is_last) {
            (true, _) => survey.within(&need.place, ends, digits(need.error)).into(),
            (_, false) => survey.onwards(digits(error)),
            (_, true) => {
                let tails =
                    need.quantities.iter().filter_map(|quantity| stretch.course(quantity)?.tail);
                let depth = tails
                    .map(|tail| tail.below(need.error / INHERITANCE))
                    .fold(stretch.cuts[0].to_f64() - 0.01, f64::max);
                vec![PointRequest { digits: digits(need.error), ..survey.past(depth) }]
            }
        };
        return needs.iter().flat_map(of).collect();
    }
    let at_ends = survey.samples.iter().filter(|sample| ends.contains(&&sample.position));
    let near: Vec<f64> = at_ends.map(|sample| sample.digits).collect();
    let most = 2.0 * near.iter().copied().fold(0.0, f64::max) + LEAP;
    let request = |position: &Mp, error: f64| PointRequest {
        position: position.clone(),
        digits: digits(error).min(most),
    };
    let mut requests: Vec<PointRequest> =
        ends.iter().map(|end| request(end, error)).filter(|request| !survey.has(request)).collect();
    let curves = || stretch.courses.iter().map(|course| &course.curve);
    let truncation = curves().map(|curve| curve.truncation).fold(0.0, f64::max);
    let is_noise = truncation <= NOISE * curves().map(|curve| curve.inherited).fold(0.0, f64::max);
    if requests.is_empty() && is_noise {
        // More points of the same digits would not help.
        let digits = near.iter().copied().fold(f64::INFINITY, f64::min) + 1.0;
        return ends.map(|end| PointRequest { position: end.clone(), digits }).into();
    }
    // Once the ends have the digits, one point between them serves two rows.
    if needs.len() < CROWD - usize::from(requests.is_empty()) {
        return needs.iter().map(|need| request(&need.place, need.error)).collect();
    }
    let is_wide = ends[1].to_f64() - ends[0].to_f64() > survey.step(ends[0].to_f64()) / 1.5;
    if requests.is_empty() || truncation > error && is_wide {
        requests.push(request(&(ends[0].clone() + ends[1]).div_int(2), error));
    }
    requests
}

/// The survey of a family, if a row could belong to it.
fn side<F: Surveyed>(
    table: &Table,
    family: RowFamily,
    saved: &[&[Record<F>]],
    options: &Options,
) -> Result<Option<Box<dyn Side>>> {
    let has = |name: &str| F::Quantity::all().any(|quantity| quantity.name() == name);
    if !table.columns.iter().all(|column| has(column.meaning.quantity)) {
        return Ok(None);
    }
    let options = Options { digits: Some(2), ..options.clone() };
    let mut request = Request::<F>::within_limits(table.dim, &F::with_pinch(1)?, &options)?;
    // The table sets the digits, so no advice on them would help.
    request.goal.asked = 0;
    let mut survey = Survey::new(request, Bits::new(BITS))?;
    saved.iter().for_each(|points| survey.adopt(points));
    Ok(Some(Box::new((survey, family))))
}

/// The rows may be of the given `family`, or of any. The points of `saved` branches spare solving.
pub(crate) fn judge(
    table: &Table,
    family: Option<RowFamily>,
    strings: &[&[Record<Strings>]],
    holes: &[&[Record<Holes>]],
    options: &Options,
) -> Result<Compared> {
    let (control, is_allowed) = (&options.control, |own| family.is_none_or(|family| family == own));
    let quiet = Options { control: control.quiet(), ..options.clone() };
    let has_holes = Holes::origin(table.dim).and_then(|origin| Holes::validate(table.dim, &origin));
    let mut sides = Vec::new();
    if is_allowed(RowFamily::String) {
        sides.extend(side::<Strings>(table, RowFamily::String, strings, &quiet)?);
    }
    match has_holes {
        Err(error) if family == Some(RowFamily::Hole) => return Err(error),
        Err(_) if family.is_none() => control.note(&format!(
            "holes are not covered in D = {}, so a row that is one fails",
            table.dim
        )),
        Ok(()) if is_allowed(RowFamily::Hole) => {
            sides.extend(side::<Holes>(table, RowFamily::Hole, holes, &quiet)?)
        }
        _ => {}
    }
    let uniform = || (family != Some(RowFamily::Hole)).then(|| Stretch::uniform(table.dim));
    if sides.is_empty()
        && uniform().is_none_or(|uniform| pairs(table, &table.rows[0], None, &uniform).is_none())
    {
        return Err(Error::BadInput(
            "no family that is allowed has all these columns: lambda, beta_c and r_min are a string's, and axis_length is a hole's".into(),
        ));
    }

    let mut open: Vec<Question> =
        (0..table.rows.len()).map(|row| Question { row, without: None }).collect();
    let mut findings: Vec<Vec<ComparedRow>> = table.rows.iter().map(|_| Vec::new()).collect();
    let mut is_final = false;
    for round in 0..MOST_ROUNDS {
        let mut stretches: Vec<Stretch> = uniform().into_iter().collect();
        for side in &mut sides {
            stretches.extend(side.stretches()?);
        }
        let mut needs = Needs::new();
        let mut fresh = std::mem::take(&mut open);
        while !fresh.is_empty() {
            let asked = std::mem::take(&mut fresh);
            let answers = asked.iter().spread_by(8, |&question| {
                control.cancel.check().map(|()| answer(table, question, &stretches, is_final))
            });
            for (answer, question) in answers.zip(asked.iter().copied()) {
                match answer? {
                    Ok(finding) => {
                        // The cell to suspect is the one without which the row passes.
                        let columns = (0..table.columns.len())
                            .filter(|_| question.without.is_none() && !finding.passed);
                        fresh.extend(
                            columns.map(|column| Question { without: Some(column), ..question }),
                        );
                        findings[question.row].push(finding);
                    }
                    Err(wanted) => {
                        for need in wanted {
                            needs.entry(need.stretch).or_default().push(need);
                        }
                        open.push(question);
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
        let count = sides.len();
        let share = |step: usize| 1.0 - 0.6_f64.powf(round as f64 + step as f64 / count as f64);
        for (step, side) in sides.iter_mut().enumerate() {
            is_final &=
                !side.meet(&needs, &stretches, control.part(share(step), share(step + 1)))?;
        }
    }
    let line = open.first().map_or(0, |question| table.rows[question.row].line);
    Err(Error::SchemeFailed(format!(
        "line {line}: the row cannot be judged, since it may lie past the limits of D = {}",
        table.dim
    )))
}
