//! Holds one row against the segments that there are: the verdict, or the accuracy that it lacks.

use blackstring_precision::{Mp, Real};

use super::credit::spreads;
use super::family::RowFamily;
use super::fit::{Fit, Pair, pairs};
use super::report::{ComparedRow, finding};
use super::row::{Row, SLACK_SHARE, least_slack};
use super::segment::Segment;
use super::table::InputTable;

/// The errors of the solutions may be at most this share of a misfit, or of a last digit.
const UNCERTAINTY_SHARE: f64 = 0.25;
/// A row whose misfit is within this of 1 passes, since a tie could never be decided.
const TIE: f64 = 1e-4;
/// Once a row passes, another place is refined only if its misfit could be smaller by this much.
const LEAST_GAIN: f64 = 0.3;
/// The slack of an exact cell may move another cell by this share of what that allows.
const MOST_LEAK: f64 = 0.03;

/// A row to be tested, whole or `without` one of its columns.
#[derive(Clone, Copy)]
pub(super) struct RowTest<'a> {
    pub row: &'a Row,
    pub without: Option<usize>,
}

pub(super) struct Decision {
    pub found: ComparedRow,
    pub misfit: f64,
    /// If the row may have passed only by the slack of its exact cells: the slack to try again with.
    pub tighter_slack: Option<f64>,
}

/// A segment that is too inaccurate to decide a row. With an `error` this small in the logarithms,
/// it would be accurate enough.
pub(super) struct Shortfall {
    pub segment: usize,
    pub place: Mp,
    pub error: f64,
    /// Whether a cell says where on an unresolved segment the row would lie.
    pub has_place: bool,
    pub quantities: Vec<&'static str>,
}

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

    /// Whether uniform strings of any radius would fit as well, since at most one quantity depends on it.
    fn is_vacuous(&self) -> bool {
        let moving = self.pairs.iter().filter(|pair| pair.sharpness(&self.fit.place) != 0.0);
        let quantities: Vec<&str> = moving.map(|pair| pair.curve.quantity).collect();
        self.segment.family == RowFamily::Uniform
            && quantities.iter().all(|it| *it == quantities[0])
    }

    /// A slack that lets the place move too little to matter, if that of the `row` does not.
    fn tighter_slack(&self, row: &Row) -> Option<f64> {
        let (held, free): (Vec<_>, Vec<_>) = self.pairs.iter().partition(|pair| pair.cell.is_held);
        let sharpness = |pair: &&Pair<'_>| pair.sharpness(&self.fit.place);
        let slack = match held[..] {
            [] => return None,
            [only] => {
                let share = sharpness(&only) / free.iter().map(sharpness).fold(0.0, f64::max);
                (share > 0.0 && share * MOST_LEAK < 1.0)
                    .then_some(row.slack * share * SLACK_SHARE)?
            }
            // Exact cells test each other to all digits.
            _ => 0.0,
        };
        (row.slack > least_slack()).then_some(slack)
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
    RowTest { row, without }: RowTest<'a>,
    segments: &'a [Segment],
) -> Vec<SegmentFit<'a>> {
    let of = |(index, segment)| {
        let pairs = pairs(row, without, segment)?;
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
pub(super) fn decide(
    table: &InputTable,
    test: RowTest,
    segments: &[Segment],
    is_final: bool,
) -> Result<Decision, Vec<Shortfall>> {
    let all = candidates(test, segments);
    let passing = all.iter().filter(|one| one.passes() && (is_final || one.is_decided()));
    let (vacuous, passing): (Vec<_>, Vec<_>) =
        passing.partition(|one| test.without.is_none() && one.is_vacuous());
    let by_misfit = |one: &&SegmentFit<'_>, other: &&SegmentFit<'_>| {
        one.most_misfit().total_cmp(&other.most_misfit())
    };
    let passed = passing.iter().copied().min_by(by_misfit);
    let nearest = passed.or(vacuous.first().copied()).or_else(|| all.iter().min_by(by_misfit));
    let is_open = |one: &&SegmentFit<'_>| match (passed, test.without) {
        (None, _) if one.fit.least <= 1.0 => true,
        _ if is_final => false,
        (None, without) => {
            without.is_none() && nearest.is_some_and(|nearest| nearest.index == one.index)
        }
        // The value reported for the omitted cell must cover every solution that the others allow.
        (Some(_), Some(_)) => {
            one.fit.least <= 1.0 && (one.pairs.len() > 1 || one.pairs[0].cell.is_held)
        }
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
    let at_merger = passing.iter().copied().find(|one| one.segment.is_last && !one.has_place());
    let shown = at_merger.unwrap_or(nearest);
    let spreads = spreads(&test.row.cells, test.without, segments, (shown.index, &shown.fit.place));
    if passed.is_some() && !is_final && !spreads.too_rough.is_empty() {
        let lack =
            |(segment, place, error)| Shortfall { segment, place, error, ..shown.shortfall() };
        return Err(spreads.too_rough.into_iter().map(lack).collect());
    }
    let (verdict, place) = ((passed.is_some(), test.without), (shown.segment, &shown.fit.place));
    let mut found = finding(table, test.row, verdict, place, &spreads.cells, spans.collect());
    let is_empty = test.without.is_none() && found.cells.iter().all(|cell| cell.digits == 0);
    found.tests_nothing = if passed.is_some() { is_empty } else { !vacuous.is_empty() };
    found.passed = passed.is_some() && !found.tests_nothing;
    found.is_near_merger = at_merger.is_some();
    if table.wants_spans
        && at_merger.is_none()
        && passing.iter().all(|one| one.segment.family == shown.segment.family)
    {
        let ends = || passing.iter().flat_map(|one| one.fit.span(&one.pairs));
        found.span = ends().reduce(Mp::smaller).zip(ends().reduce(Mp::larger)).map(Into::into);
    }
    let tighter_slack = passed.and_then(|one| one.tighter_slack(test.row));
    Ok(Decision { found, misfit: nearest.fit.misfit, tighter_slack })
}
