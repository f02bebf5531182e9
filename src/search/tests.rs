//! The bounds of a survey, against solutions that it has not seen.

use blackstring_precision::{Bits, Dual, Mp, Real, Scalar};

use super::{Survey, Surveyed};
use crate::continuation::Table;
use crate::family::hole::Holes;
use crate::family::string::Strings;
use crate::run::Options;
use crate::solution::Request;

/// The worst error over its bound: of the polynomials, and of the tail past the first front.
/// The polynomials are `spoiled` by this share of each slope.
fn worst_shares<F: Surveyed>(dim: u32, places: usize, spoiled: f64) -> [f64; 2] {
    let request = Request::<F>::new(dim, &F::with_pinch(1).unwrap(), &Options::default().digits(2));
    let mut survey = Survey::new(request.unwrap(), Bits::new(256)).unwrap();
    while survey.front().is_none() {
        survey.add(survey.onwards(f64::INFINITY)).unwrap();
    }
    let (front, mut random) = (survey.front().unwrap(), fastrand::Rng::with_seed(dim.into()));
    survey.add(survey.onwards(f64::INFINITY)).unwrap();
    let [first, last] =
        [0, survey.samples.len() - 1].map(|index| survey.samples[index].position.to_f64());
    let mut worst = [0.0_f64; 2];
    for place in 0..places {
        // The last places lie past the survey.
        let share = 1.4 * (place as f64 + random.f64()) / places as f64;
        let target = F::at_position(&survey.wide(first + share * (last - first)), 6).unwrap();
        let truth =
            survey.solve(&target, survey.goal(9.0), None, Default::default()).unwrap().0.summary;
        let position = F::parameter::<Mp>(&target, survey.bits).value;
        let index = survey.samples.partition_point(|sample| sample.position < position) - 1;
        for quantity in F::COMMON.all() {
            let mut nodes = survey.nodes(&|of: &Table<F, Dual<Mp, 1>>| of[quantity].ln());
            nodes.iter_mut().for_each(|node| node.parts[1] *= survey.wide(1.0 + spoiled));
            let truth = truth.quantities[quantity].to_f64().ln();
            if survey.is_resolved(index) {
                let piece = survey.interpolant(&nodes, index);
                worst[0] = worst[0]
                    .max((piece.at(&position)[0].to_f64() - truth).abs() / piece.error(&position));
            }
            let tail = survey.tail(quantity, &nodes, front);
            for node in nodes[front..].iter().filter(|node| node.position < position) {
                let change = (node.parts[0].to_f64() - truth).abs() - node.errors[0];
                worst[1] = worst[1].max(change / tail.past(node.position.to_f64()));
            }
        }
    }
    println!("{}s in D = {dim}: {worst:.2?}", F::NAME);
    worst
}

fn holds([polynomials, tail]: [f64; 2]) -> bool {
    polynomials <= 0.5 && tail <= 0.5
}

#[test]
fn a_survey_holds_its_bounds_unless_its_slopes_are_spoiled() {
    assert!(holds(worst_shares::<Strings>(5, 6, 0.0)) && holds(worst_shares::<Holes>(6, 6, 0.0)));
    assert!(!holds(worst_shares::<Strings>(5, 3, 0.5)));
}

#[test]
#[ignore = "takes minutes"]
fn a_long_sweep() {
    let strings = (5..=15).map(|dim| worst_shares::<Strings>(dim, 20, 0.0));
    let all: Vec<_> =
        strings.chain((5..=15).map(|dim| worst_shares::<Holes>(dim, 20, 0.0))).collect();
    assert!(all.into_iter().all(holds));
}
