//! Kretschmann's scalar, the first derivatives, the components and the horizon: against closed forms, and against finer runs.

use blackstring::{
    Components, Estimate, Family, HoleTarget, HorizonPoint, Options, Points, Scheme, SolutionOf,
    Target, Unit, solve,
};
use rayon::prelude::*;

use super::support::{Tally, digits, share};

const UNITS: [Unit; 2] = [Unit::R0, Unit::L];

fn rows(first: &[&str], second: &[&str]) -> Vec<[blackstring::Exact; 2]> {
    let pairs = first.iter().flat_map(|one| second.iter().map(move |other| [one, other]));
    pairs.map(|pair| pair.map(|text| text.parse().unwrap())).collect()
}

fn assert_holds(found: &Estimate, truth: f64, digits: f64) {
    let error = found.error().to_rational().to_f64() + 1e-14 * truth;
    assert!((found.to_f64() - truth).abs() <= error && found.digits() > digits, "{found} {truth}");
}

#[test]
fn the_uniform_string_has_the_curvature_of_tangherlini() {
    let radii = ["1", "1.0001", "1.3"];
    let points = Points::new(UNITS, rows(&radii, &["0.3"])).unwrap();
    for dim in [5, 6, 9] {
        let string = solve(dim, &Target::lambda("0").unwrap(), &digits(12)).unwrap();
        let (found, d) = (string.kretschmann(&points, &digits(12)).unwrap(), f64::from(dim - 3));
        for (found, r) in found.iter().zip(radii.map(|r| r.parse::<f64>().unwrap())) {
            assert_holds(found, (d + 1.0) * d * d * (d - 1.0) / r.powf(2.0 * d + 2.0), 7.0);
        }
    }
}

#[test]
fn strings_and_holes_near_the_merger_have_the_curvature_of_the_double_cone() {
    let (options, heights) = (digits(9), ["0.499999999999", "0.500000000003"]);
    for dim in [5, 7] {
        let string = solve(dim, &Target::lambda("1e14").unwrap(), &options).unwrap();
        let points = Points::new(UNITS, rows(&["1"], &heights)).unwrap();
        let (found, d) = (string.kretschmann(&points, &options).unwrap(), f64::from(dim - 3));
        let mut found = found.iter();
        let _ = string.evaluate_each(&points, &Options::default(), &mut |_, [.., c]| {
            let scaled = found.next().unwrap().to_f64() * (4.0 * c.to_f64()).exp();
            assert!(
                (scaled * (d + 1.0) / (4.0 * d * d * (d - 1.0)) - 1.0).abs() < 1e-5,
                "{scaled}"
            );
            std::ops::ControlFlow::Continue(())
        });
        assert!(found.next().is_none());
    }
    let hole = solve(5, &HoleTarget::axis("1e-9").unwrap(), &digits(13)).unwrap();
    let point = [["0", "3.5856364"].map(|text| text.parse().unwrap())];
    let square = hole.evaluate(&point).unwrap()[0][2].to_f64();
    let points = Points::of_hole([Unit::R0; 2], rows(&["0"], &["3.5856364"])).unwrap();
    let scaled = hole.kretschmann(&points, &options).unwrap()[0].to_f64() * square * square;
    assert!((scaled * 3.0 / 16.0 - 1.0).abs() < 1e-3, "{scaled}");
}

#[test]
fn the_curvature_at_a_thin_waist_is_beyond_the_range_of_f64() {
    let string = solve(5, &Target::beta_c("1e-120").unwrap(), &digits(8)).unwrap();
    let points = Points::new(UNITS, rows(&["1"], &["1/2"])).unwrap();
    let found = &string.kretschmann(&points, &digits(8)).unwrap()[0];
    let r_min = string.quantities().r_min.value().to_rational().clone();
    let scaled = (r_min.square().square() * found.value().to_rational()).to_f64();
    // The resolved cone is isotropic in t, x and y there, so K R⁴ = d(d-1)(2 + (d-1)(d+4)/3).
    assert!(found.digits() > 4.0 && (scaled - 8.0).abs() < 1e-3, "{scaled}");
}

/// All such numbers of one solution. A component may have none.
fn numbers<F: Family>(
    solution: blackstring::Result<SolutionOf<F>>,
    points: &Points,
) -> Vec<(&'static str, Option<Estimate>)> {
    let (solution, options) = (solution.unwrap(), Options::default());
    let slopes = solution.derivatives(points, &options).unwrap().into_iter().flatten().flatten();
    let (components, horizon) =
        (solution.components(points, &options).unwrap(), solution.horizon(12, &options).unwrap());
    let shape =
        horizon.points.iter().flat_map(HorizonPoint::named).map(|(name, of)| (name, Some(of)));
    let named = components.iter().flat_map(Components::named).chain(shape);
    let named =
        named.chain([("pole", horizon.pole.as_ref())]).map(|(name, of)| (name, of.cloned()));
    let others = slopes.chain(solution.kretschmann(points, &options).unwrap());
    others.map(|of| ("a derivative", Some(of))).chain(named).collect()
}

fn tally(&(dim, place, count): &(u32, &str, u32)) -> Tally {
    let heights = ["0", "0.13", "0.37", "0.4999", "0.5", "0.8"];
    let [found, truth] = [count, count + 5].map(|own| match place.split_once(' ').unwrap() {
        ("axis", axis) => {
            let points = Points::of_hole(UNITS, rows(&["0", "1e-4", "0.4", "2.6", "50"], &heights));
            numbers(
                solve(dim, &HoleTarget::axis(axis).unwrap(), &digits(own)),
                points.as_ref().unwrap(),
            )
        }
        (scheme, lambda) => {
            // The truth is the polar scheme's in either case.
            let is_published = scheme == "published" && own == count;
            let options =
                digits(own).scheme(if is_published { Scheme::Published } else { Scheme::Polar });
            let points = Points::new(UNITS, rows(&["1", "1.000001", "1.1", "2.7", "50"], &heights));
            numbers(
                solve(dim, &Target::lambda(lambda).unwrap(), &options),
                points.as_ref().unwrap(),
            )
        }
    });
    let mut tally = Tally::default();
    for (index, ((name, found), (_, truth))) in found.iter().zip(&truth).enumerate() {
        let Some((found, truth)) = found.as_ref().zip(truth.as_ref()) else { continue };
        tally.add(
            share(found, truth),
            format!("{name}, number {index}, D = {dim}, {place}, {count} digits"),
        );
    }
    tally
}

#[test]
fn a_short_sweep() {
    let requests =
        [(5, "polar 30", 6), (6, "published 0.5", 5), (6, "axis 0.8", 5), (5, "axis 0.05", 4)];
    requests
        .par_iter()
        .map(tally)
        .collect::<Vec<_>>()
        .into_iter()
        .collect::<Tally>()
        .judge("derivatives");
}

#[test]
#[ignore = "takes minutes"]
fn a_long_sweep() {
    let of_strings = [5, 7, 10, 14].into_iter().flat_map(|dim| {
        [("polar 1e-3", 9), ("polar 0.7", 3), ("polar 12", 11)].map(|(at, count)| (dim, at, count))
    });
    let of_holes = [5, 7, 10].into_iter().flat_map(|dim| {
        [("axis 0.85", 4), ("axis 0.5", 10), ("axis 1e-6", 7)].map(|(at, count)| (dim, at, count))
    });
    let requests: Vec<_> = of_strings.chain(of_holes).chain([(5, "polar 1e30", 20)]).collect();
    let tallies: Vec<_> = requests.par_iter().with_max_len(1).map(tally).collect();
    tallies.into_iter().collect::<Tally>().judge("derivatives");
}
