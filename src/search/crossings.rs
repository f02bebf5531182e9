//! The places where a function changes its sign along a branch, and how many there are.
//!
//! It is monotonic between its turning points, so their signs tell. Past the last that is computed,
//! they alternate about the merger point and shrink by the double cone's factor.

use std::ops::ControlFlow::{Break, Continue};

use blackstring_precision::{Mp, Real};

use super::function::Function;
use super::interpolant::Node;
use super::survey::{PointRequest, Survey};
use super::surveyed::Surveyed;
use super::tail::{ASYMPTOTIC_PINCH, Tail};
use crate::error::Result;
use crate::physics::double_cone::turn_ratio;

/// The share by which the law may misjudge later turning points, over the pinch at the last known one.
/// For D = 5 to 9 it has been seen to err by at most 0.04 in all.
const LAW_UNCERTAINTY: f64 = 0.5;
/// The function at the merger point is wanted to this share of itself.
const LIMIT_SHARE: f64 = 0.02;
/// The digits of the function itself that a further point of the lattice needs.
const DISTANCE_DIGITS: f64 = 2.0;
/// The digits that the first look at the merger point has.
const LIMIT_DIGITS: f64 = 7.0;

/// The function at an end of the known part of the branch, or at a turning point.
#[derive(Clone)]
pub(super) struct Extremum {
    pub position: Mp,
    pub value: f64,
    pub error: f64,
    /// The sample at it, or before it.
    pub index: usize,
    pub is_turn: bool,
}

impl Extremum {
    fn at(nodes: &[Node], index: usize) -> Self {
        let Node { position, parts, errors } = &nodes[index];
        Self {
            position: position.clone(),
            value: parts[0].to_f64(),
            error: errors[0],
            index,
            is_turn: false,
        }
    }

    fn is_clear(&self) -> bool {
        self.value.abs() > self.error
    }
}

/// What the samples so far show of a function.
pub(super) struct Outline {
    pub nodes: Vec<Node>,
    /// The first sample, the turning points, and the last sample of the run.
    pub extrema: Vec<Extremum>,
}

/// How far the count of the crossings has got.
pub(super) enum Rest {
    /// So many lie past the outline.
    Known(usize),
    /// These points would tell more.
    Open(Vec<PointRequest>),
}

pub(super) struct Crossings {
    /// Two positions about each, in the order of the branch. They are equal for one at the origin.
    pub brackets: Vec<[Mp; 2]>,
    pub rest: Rest,
}

impl<F: Surveyed> Survey<F> {
    /// It needs a run.
    pub(super) fn outline(&self, function: &dyn Function<F>) -> Outline {
        let (nodes, [first, last]) = (self.nodes(function), self.run().unwrap_or_default());
        let turn = |index: usize| {
            let piece = self.interpolant(&nodes, index);
            let position = piece.turn()?;
            let (value, error) = (piece.at(&position)[0].to_f64(), piece.error(&position));
            // The true turning point lies a little aside, which shows at the second order.
            let aside = (piece.slope_error(&position).powi(2)
                / piece.at(&position)[2].to_f64().abs())
            .min(piece.largest_error());
            Some(Extremum { position, value, error: error + aside, index, is_turn: true })
        };
        let mut extrema = vec![Extremum::at(&nodes, 0)];
        extrema.extend((first..last).filter_map(turn));
        extrema.push(Extremum::at(&nodes, last));
        Outline { nodes, extrema }
    }

    /// The digits that a point near sample `index` needs, for a function to have at most this `error`.
    pub(super) fn digits_for(&self, nodes: &[Node], index: usize, error: f64) -> f64 {
        // The origin is exact, and so says nothing of it.
        let index =
            if nodes[index].errors[0] > 0.0 { index } else { (index + 1).min(nodes.len() - 1) };
        self.samples[index].digits + (nodes[index].errors[0] / error).log10()
    }

    /// A point at a extremum, with an error far enough below its own that few rounds reach any digits.
    pub(super) fn refine_extremum(
        &self,
        nodes: &[Node],
        extremum: &Extremum,
        wanted: f64,
    ) -> PointRequest {
        let error = wanted.max(extremum.error * extremum.error.min(1e-3)) / 10.0;
        PointRequest {
            position: extremum.position.clone(),
            digits: self.digits_for(nodes, extremum.index, error),
        }
    }

    /// The function at the merger point, by the deepest sample.
    pub(super) fn limit(nodes: &[Node], tail: &Tail) -> Extremum {
        let last = Extremum::at(nodes, nodes.len() - 1);
        Extremum { error: last.error + tail.past(last.position.to_f64()), ..last }
    }

    /// A point so deep that it gives the function at the merger point with this `error`.
    pub(super) fn deep_request(&self, nodes: &[Node], tail: &Tail, error: f64) -> PointRequest {
        let depth = tail.below(error / 2.0).max(nodes[nodes.len() - 1].position.to_f64() - 0.01);
        PointRequest {
            digits: self.digits_for(nodes, nodes.len() - 1, error / 2.0),
            ..self.past(depth)
        }
    }

    /// Past the outline, for a function of one `quantity` that has a limit.
    fn rest(&self, Outline { nodes, extrema }: &Outline, quantity: Option<F::Quantity>) -> Rest {
        // Turns that are far smaller than the distance from zero need not show.
        let most_digits = DISTANCE_DIGITS - extrema[extrema.len() - 1].value.abs().log10().min(0.0);
        let onwards = || Rest::Open(self.onwards(most_digits));
        let (Some(front), Some(quantity), Some(last)) = (self.front(), quantity, extrema.last())
        else {
            return onwards();
        };
        let tail = self.tail(quantity, nodes, front);
        if last.value.abs() > last.error + tail.past(last.position.to_f64()) {
            return Rest::Known(0);
        }
        let pinch = |extremum: &Extremum| {
            let before = &self.samples[extremum.index];
            let fall = F::pinch_rate(self.request.dim)
                * (extremum.position.to_f64() - before.position.to_f64());
            before.point.quantities[F::PINCH].to_f64() * (-fall).exp()
        };
        let turn = extrema
            .iter()
            .rfind(|extremum| extremum.is_turn)
            .filter(|turn| pinch(turn) < ASYMPTOTIC_PINCH);
        let (Some(turn), Some(ratio), true) = (turn, turn_ratio(self.request.dim), last.is_clear())
        else {
            return onwards();
        };
        let limit = Self::limit(nodes, &tail);
        if limit.error > LIMIT_SHARE * limit.value.abs() {
            let error = (LIMIT_SHARE * (limit.value.abs() - limit.error))
                .max(limit.error.powi(2))
                .min(0.1_f64.powf(LIMIT_DIGITS));
            return Rest::Open(vec![self.deep_request(nodes, &tail, error / 2.0)]);
        }
        let swing = turn.value - limit.value;
        let uncertainty =
            LAW_UNCERTAINTY * pinch(turn) + 2.0 * LIMIT_SHARE + turn.error / swing.abs();
        let count = |swing: f64| {
            let swings = std::iter::successors(Some(-ratio * swing), |swing| Some(-ratio * swing));
            let values = swings
                .take_while(|swing| swing.abs() > limit.value.abs())
                .map(|swing| limit.value + swing);
            let signs: Vec<bool> = [last.value]
                .into_iter()
                .chain(values)
                .chain([limit.value])
                .map(|value| value > 0.0)
                .collect();
            signs.windows(2).filter(|pair| pair[0] != pair[1]).count()
        };
        match [1.0 - uncertainty, 1.0 + uncertainty].map(|share| count(share * swing)) {
            [fewest, most] if fewest == most && uncertainty < 0.5 => Rest::Known(most),
            _ => onwards(),
        }
    }

    /// The crossings as far as the samples show them. Without a `quantity` the count has no end.
    pub(super) fn crossings(
        &self,
        function: &dyn Function<F>,
        quantity: Option<F::Quantity>,
    ) -> Crossings {
        if self.run().is_none_or(|[first, last]| first == last) {
            return Crossings {
                brackets: Vec::new(),
                rest: Rest::Open(self.onwards(f64::INFINITY)),
            };
        }
        let (outline, mut brackets) = (self.outline(function), Vec::new());
        let Outline { nodes, extrema } = &outline;
        let first = &extrema[0];
        // Before the first sample the function is monotonic, and its tangent shows where it may vanish.
        let (start, slope) = (first.position.to_f64(), nodes[0].parts[1].to_f64());
        if start > self.lattice[0] + 1e-3 && (first.value * slope > 0.0 || !first.is_clear()) {
            let guess = (start - first.value / slope).min(start - 0.01);
            return Crossings {
                brackets,
                rest: Rest::Open(self.about(guess, f64::INFINITY).into()),
            };
        }
        let is_root = first.value == 0.0 && first.error == 0.0;
        brackets.extend(is_root.then(|| [(); 2].map(|()| first.position.clone())));
        let mut last = None::<&Extremum>;
        for (at, extremum) in extrema.iter().enumerate().skip(is_root.into()) {
            if !extremum.is_clear() {
                let requests = match at + 1 < extrema.len() {
                    true => vec![self.refine_extremum(nodes, extremum, 0.0)],
                    false => self.onwards(f64::INFINITY),
                };
                return Crossings { brackets, rest: Rest::Open(requests) };
            }
            let before = last
                .replace(extremum)
                .filter(|before| (before.value > 0.0) != (extremum.value > 0.0));
            brackets
                .extend(before.map(|before| [before, extremum].map(|end| end.position.clone())));
        }
        Crossings { brackets, rest: self.rest(&outline, quantity) }
    }

    fn is_past_run(&self, request: &PointRequest) -> bool {
        self.run().is_some_and(|[_, last]| request.position > self.samples[last].position)
    }

    /// Two positions about crossing `number`, from 1, or else the number of all crossings.
    pub(super) fn bracket(
        &mut self,
        function: &dyn Function<F>,
        quantity: Option<F::Quantity>,
        number: usize,
    ) -> Result<std::result::Result<[Mp; 2], usize>> {
        self.settle(|survey| {
            let Crossings { brackets, rest } = survey.crossings(function, quantity);
            let requests = match (brackets.get(number - 1), rest) {
                (Some(bracket), _) => return Ok(Break(Ok(bracket.clone()))),
                (_, Rest::Known(more)) if brackets.len() + more < number => {
                    return Ok(Break(Err(brackets.len() + more)));
                }
                (_, Rest::Known(_)) => survey.onwards(f64::INFINITY),
                // A lone look at the merger point leaves a core free for the next step.
                (_, Rest::Open(requests))
                    if requests.len() == 1 && survey.is_past_run(&requests[0]) =>
                {
                    requests.into_iter().chain(survey.onwards(f64::INFINITY)).collect()
                }
                (_, Rest::Open(requests)) => requests,
            };
            Ok(Continue(requests))
        })
    }
}
