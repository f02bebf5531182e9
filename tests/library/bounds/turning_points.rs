//! Turning points and fits of rough branches, against those of a finer one.

use blackstring::{
    Family, HoleTarget, Options, Place, Precision, Spiral, SpiralOf, Summary, Target, branch,
};

use super::support::{Tally, share};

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
    Spiral::with_merger(&dense, &options).unwrap()
}

/// The exponents against the double cone's, and the rest against a `truth`, as far as it is sharper.
fn laws<F: Family>(found: &SpiralOf<F>, truth: &SpiralOf<F>, label: &str) -> Tally {
    let mut tally = Tally::default();
    for (name, law) in &found.oscillations {
        let cone = found.predicted.as_ref().unwrap();
        let (_, fine) = truth.oscillations.iter().find(|(other, _)| other == name).unwrap();
        for (what, found, truth) in [
            ("exponent", &law.decay_exponent, &cone.decay_exponent),
            ("frequency", &law.frequency, &cone.frequency),
            ("amplitude", &law.amplitude, &fine.amplitude),
            ("phase", &law.phase, &fine.phase),
            ("limit", &law.limit, &fine.limit),
        ] {
            if truth.digits() > found.digits() + 0.5 {
                tally.add(share(found, truth), format!("{what} of {name}, {label}"));
            }
        }
    }
    tally
}

fn laws_of_parts<F: Family>(dim: u32, end: Place<F>, options: &Options, family: &str) -> Tally {
    let all: Vec<_> =
        branch(dim, end, options).unwrap().map(|point| point.unwrap().summary().clone()).collect();
    let (truth, label) =
        (SpiralOf::<F>::with_merger(&all, options).unwrap(), format!("{family}, D = {dim}"));
    let parts = [6, 7, 8, 10].map(|tenths| &all[..all.len() * tenths / 10]);
    let found = parts
        .iter()
        .flat_map(|part| [SpiralOf::of(part), SpiralOf::with_merger(part, options).unwrap()]);
    found.map(|found| laws(&found, &truth, &label)).collect()
}

#[test]
#[ignore = "takes minutes"]
fn the_laws_of_shorter_branches_hold_those_of_longer_ones() {
    let mut tallies = Vec::new();
    for (dim, axis, lambda) in [(5, "1e-5", "1e5"), (7, "1e-4", "1e4"), (9, "1e-5", "1e5")] {
        let options = Options::default().digits(2 * dim + 2);
        let (holes, strings) = (HoleTarget::axis(axis).unwrap(), Target::lambda(lambda).unwrap());
        tallies.push(laws_of_parts(dim, (&holes).into(), &options, "holes"));
        tallies.push(laws_of_parts(dim, (&strings).into(), &options, "strings"));
    }
    tallies.into_iter().collect::<Tally>().judge("laws");
}

fn sweep(dim: u32, [end, further]: [&str; 2], requests: &[Options], digits: u32) -> Tally {
    let (truth, mut tally) = (truth(dim, further, digits), Tally::default());
    for options in requests {
        let points = points(dim, end, options);
        let rough = Spiral::of(&points);
        for found in [&rough, &Spiral::with_merger(&points, options).unwrap()] {
            tally.0.extend(laws(found, &truth, &format!("D = {dim}, {options:?}")).0);
        }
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
