//! How the mass and the temperature rise and fall, from the start of a branch to one place on it.

use std::ops::ControlFlow::{self, Break, Continue};

use blackstring_precision::{Dual, Mp, Real};

use super::survey::{PointRequest, Sample, Survey};
use super::surveyed::Surveyed;
use crate::accuracy::Estimate;
use crate::continuation::Table;
use crate::error::{Error, Result};

/// The digits that a point gains while the sign of a slope is open, and the most rounds of that.
/// As many rounds again may follow, to put the turning points in order.
const MORE_DIGITS: f64 = 3.0;
const MOST_ROUNDS: usize = 4;
/// The points go this far past the place, in the position.
const BESIDE: f64 = 0.15;
/// A slope may stay open at a place that is this near to its zero.
const OPEN: f64 = 1e-6;

/// Each pair is for the mass and for the temperature.
pub(crate) struct Trends {
    /// Whether they rise, at points between which at most one of them turns. The last is the place
    /// itself, or the point before it if it lies on a turning point.
    pub rises: Vec<[bool; 2]>,
    /// The same at the point after it, if it lies on one.
    pub next: Option<[bool; 2]>,
}

/// Whether the mass and the temperature rise, if the bounds of both slopes tell.
fn rises<F: Surveyed>(sample: &Sample<F>) -> Option<[bool; 2]> {
    let slopes = sample.point.slopes.as_ref()?;
    let rises = |slope: &Estimate| {
        (slope.digits() > 0.0 && slope.to_f64() != 0.0).then(|| slope.to_f64() > 0.0)
    };
    Some([rises(&slopes[F::COMMON.mass])?, rises(&slopes[F::COMMON.temperature])?])
}

impl<F: Surveyed> Survey<F> {
    /// Where the mass and the temperature turn between sample `index` and the next.
    fn turns(&self, index: usize) -> [Option<Mp>; 2] {
        [F::COMMON.mass, F::COMMON.temperature].map(|quantity| {
            let nodes = self.nodes(&|of: &Table<F, Dual<Mp, 1>>| of[quantity].clone());
            self.interpolant(&nodes, index).turn()
        })
    }

    /// At a `position` past the family's start, and known to far better than [`OPEN`].
    pub fn trends(&mut self, position: &Mp) -> Result<Trends> {
        let place = position.to_f64();
        let is_own = |sample: &Sample<F>| {
            (sample.position.to_f64() - place).abs() <= OPEN * place.abs().min(1.0)
        };
        let mut rounds = 0..=2 * MOST_ROUNDS;
        self.settle(|survey| {
            let reached = survey.run().map(|[_, last]| survey.samples[last].position.to_f64());
            let onwards = survey.onwards(f64::INFINITY);
            if reached.is_none_or(|last| last < place + BESIDE) && !onwards.is_empty() {
                return Ok(Continue(onwards));
            }
            let digits = survey.past(place).digits.max(-OPEN.log10());
            let own = PointRequest { position: position.clone(), digits };
            if !survey.samples.iter().any(is_own) && !survey.has(&own) {
                return Ok(Continue(vec![own]));
            }
            let advice =
                "the turning points of the branch cannot be told apart, so the modes cannot be counted";
            let wanted = survey.request.goal.required;
            let round = rounds.next().ok_or(Error::DigitsNotReached { wanted, reached: 0, advice })?;
            Ok(survey.trends_so_far(place, round < MOST_ROUNDS))
        })
    }

    /// The trends if the samples show them, or else the points that would tell more.
    fn trends_so_far(
        &self,
        place: f64,
        may_sharpen: bool,
    ) -> ControlFlow<Trends, Vec<PointRequest>> {
        // The slopes vanish at the start of the strings, and tell nothing before that of the holes.
        let start = F::start(self.request.dim);
        let is_past_start = |index: &usize| self.samples[*index].position.to_f64() > start;
        let distance = |index: &usize| (self.samples[*index].position.to_f64() - place).abs();
        let nearest =
            (0..self.samples.len()).min_by(|one, other| distance(one).total_cmp(&distance(other)));
        let own = nearest.unwrap_or(0);
        let mut last = None::<(usize, [bool; 2])>;
        let (mut all, mut next, mut is_ordered) = (Vec::new(), None, true);
        let mut requests = Vec::new();
        for index in (0..self.samples.len()).filter(is_past_start) {
            let Sample { position, digits, .. } = &self.samples[index];
            let Some(signs) = rises(&self.samples[index]) else {
                // One that stays open lies on a turning point, which its neighbours show.
                let request =
                    PointRequest { position: position.clone(), digits: digits + MORE_DIGITS };
                requests.extend((may_sharpen && !self.has(&request)).then_some(request));
                continue;
            };
            if let Some((before, old)) = last.replace((index, signs)) {
                let both_turn = old == signs.map(|rises| !rises);
                is_ordered &= !both_turn && index - before <= 2;
                requests.extend(both_turn.then(|| self.between_turns(before, index)));
            }
            if index > own {
                next = Some(signs);
                break;
            }
            all.push(signs);
            if index == own {
                break;
            }
        }
        match is_ordered && requests.is_empty() && !all.is_empty() {
            true => Break(Trends { rises: all, next }),
            false => Continue(requests),
        }
    }

    /// A point that tells which turns first, where both do between two samples.
    fn between_turns(&self, before: usize, after: usize) -> PointRequest {
        let ends = [before, after].map(|index| self.samples[index].position.clone());
        let digits = self.past(ends[1].to_f64()).digits + 1.0;
        let [one, other] = match self.turns(before) {
            [Some(one), Some(other)] if after == before + 1 => [one, other],
            _ => ends,
        };
        PointRequest { position: self.wide((one + other).ldexp(-1).to_f64()), digits }
    }
}
