//! Turning points and fits of rough branches, against those of a finer one.

use blackstring::{Options, Precision, Spiral, Summary, Target, branch};

use crate::support::{Tally, share};

fn points(dim: u32, end: &str, options: &Options) -> Vec<Summary> {
    let points = branch(dim, &Target::lambda(end).unwrap(), options).unwrap();
    points.map(|point| point.unwrap().summary().clone()).collect()
}

/// The truth has more digits and twice the points, so it shares no error of interpolation either.
fn truth(dim: u32, end: &str, digits: u32) -> Spiral {
    let options = Options::default().digits(digits);
    let sparse = points(dim, end, &options);
    let mut dense = Vec::new();
    for pair in sparse.windows(2).skip(1) {
        let [from, to] = [0, 1].map(|at| pair[at].quantities.beta_c.to_f64());
        // Spelled as a waypoint is, so that it is not taken for the end of an earlier run.
        let middle = Target::beta_c(&format!("{:.3e}", (from * to).sqrt())).unwrap();
        dense.push(pair[0].clone());
        dense.push(blackstring::solve(dim, &middle, &options).unwrap().summary().clone());
    }
    dense.extend(sparse.last().cloned());
    Spiral::of(&dense)
}

fn sweep(dim: u32, [end, further]: [&str; 2], requests: &[Options], digits: u32) -> Tally {
    let (truth, mut tally) = (truth(dim, further, digits), Tally::default());
    for options in requests {
        let rough = Spiral::of(&points(dim, end, options));
        for (index, turn) in rough.turning_points.iter().enumerate() {
            let count =
                rough.turning_points[..index].iter().filter(|old| old.of == turn.of).count();
            let fine =
                truth.turning_points.iter().filter(|fine| fine.of == turn.of).nth(count).unwrap();
            for (quantity, estimate) in turn.quantities.iter() {
                let label = format!(
                    "{quantity:?} at turn {count} of {:?}, D = {dim}, {options:?}",
                    turn.of
                );
                tally.add(share(estimate, &fine.quantities[quantity]), label);
            }
        }
        // None may be missing before the place that is named as unresolved.
        let limit = rough.unresolved_from.map_or(end.parse().unwrap(), |lambda| lambda.to_f64());
        let before = |spiral: &[blackstring::TurningPoint]| {
            spiral.iter().filter(|turn| turn.quantities.lambda.to_f64() < 0.9 * limit).count()
        };
        assert!(
            before(&truth.turning_points) <= rough.turning_points.len(),
            "D = {dim}, {options:?}"
        );
        for (fitted, cone) in rough.fitted.iter().zip(&rough.predicted) {
            tally.add(
                share(&fitted.decay_exponent, &cone.decay_exponent),
                format!("exponent, D = {dim}"),
            );
            tally.add(share(&fitted.frequency, &cone.frequency), format!("frequency, D = {dim}"));
        }
    }
    tally
}

#[test]
fn a_short_sweep() {
    sweep(6, ["4.5", "7"], &[Options::default().digits(3)], 7).judge("turning points");
}

#[test]
#[ignore = "takes minutes"]
fn a_long_sweep() {
    let digits = |digits| Options::default().digits(digits);
    let narrow = Options::default().precision(Precision::F64);
    let tallies = [
        sweep(5, ["4e3", "1e4"], &[digits(2), digits(5), narrow.clone(), digits(11)], 14),
        sweep(6, ["100", "250"], &[digits(1), digits(4), narrow.clone(), digits(10)], 13),
        sweep(8, ["30", "70"], &[digits(3), narrow, digits(8)], 11),
        sweep(13, ["1", "2"], &[digits(2), digits(5)], 8),
    ];
    tallies.into_iter().collect::<Tally>().judge("turning points");
}
