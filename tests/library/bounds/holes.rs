//! Localized holes: against runs with more digits, the series for small holes, and the strings.

use std::f64::consts::PI;

use blackstring::{
    Approach, Decimal, Error, Hole, HoleTarget, Holes, Options, Precision, Spiral, SpiralOf,
    Target, branch, merger, phases, solve, threshold,
};
use rayon::prelude::*;

use super::support::{Tally, digits, share};

const MORE_DIGITS: u32 = 4;

type Request = (u32, HoleTarget, Options);

/// On the horizon and the axis, at every scale near their ends, and far out.
fn survey() -> Vec<[Decimal; 2]> {
    let heights = ["0", "0.002", "0.03", "0.4", "0.9", "1.3", "1.6", "2.4", "3.5"];
    let points =
        ["0", "1e-3", "0.3", "2", "40", "1e5"].into_iter().flat_map(|x| heights.map(|y| [x, y]));
    points.map(|point| point.map(|text| text.parse().unwrap())).collect()
}

/// The quantities and fields of one request, unless its type is too narrow and it says so.
fn shares((dim, target, options): &Request) -> Option<Tally> {
    let label = format!("D = {dim}, {target}, {options:?}");
    let found = match solve(*dim, target, options) {
        Err(Error::DigitsNotReached { advice, .. }) if advice.contains("precision") => return None,
        found => found.unwrap_or_else(|error| panic!("{label}: {error}")),
    };
    let truth = solve(*dim, target, &digits(found.digits() as u32 + MORE_DIGITS)).unwrap();
    let mut tally = Tally::default();
    for (quantity, estimate) in found.quantities().iter() {
        tally.add(share(estimate, &truth.quantities()[quantity]), format!("{quantity:?}, {label}"));
    }
    let [own, other] = [&found, &truth].map(|hole| hole.evaluate(&survey()).unwrap());
    for (own, other) in own.iter().flatten().zip(other.iter().flatten()) {
        tally.add(share(own, other), format!("a field, {label}"));
    }
    Hole::from_json(&found.to_json()).unwrap_or_else(|error| panic!("{label}: {error}"));
    Some(tally)
}

/// Seeded requests: by mass from 1e-6 to 1.7, and by axis from 0.9 to 10^-`decades`.
fn sweep(seed: u64, count: usize, [least_dim, most_dim]: [u32; 2], decades: f64, most_digits: u32) {
    let mut random = fastrand::Rng::with_seed(seed);
    let request = |index: usize| {
        let (dim, count, depth) =
            (random.u32(least_dim..=most_dim), random.u32(1..=most_digits), random.f64().powi(4));
        let target = match index % 3 {
            0 => {
                // No hole in D = 17 is much heavier than 0.07.
                let most = if dim > 10 { 0.07 } else { 1.7_f64 };
                HoleTarget::mass(&format!("{:.4e}", most * (1.07e-6 / most).powf(depth)))
            }
            _ => HoleTarget::axis(&format!(
                "{:.4e}",
                if dim > 10 { 0.6 } else { 0.9 }
                    * 10_f64.powf(-decades * depth.powi(2) - 0.4 * random.f64())
            )),
        };
        let options = match index % 4 {
            2 if dim <= 10 => Options::default().precision(Precision::F64),
            3 => digits(count).precision(Precision::Dd),
            _ => digits(count),
        };
        (dim, target.unwrap(), options)
    };
    let requests: Vec<Request> = (0..count).map(request).collect();
    let tallies: Vec<Tally> = requests.par_iter().with_max_len(1).filter_map(shares).collect();
    assert!(tallies.len() >= count * 2 / 3, "{} were met", tallies.len());
    let title = format!("holes, {} of {count} requests met", tallies.len());
    tallies.into_iter().collect::<Tally>().judge(&title);
}

#[test]
fn a_short_sweep() {
    sweep(1, 5, [5, 7], 5.0, 4);
}

#[test]
#[ignore = "takes minutes"]
fn a_long_sweep() {
    sweep(2, 48, [5, 10], 49.0, 9);
}

#[test]
#[ignore = "takes minutes"]
fn a_long_sweep_in_the_highest_dimensions() {
    sweep(3, 24, [11, 17], 49.0, 10);
}

/// An iteration that stops early leaves these with one error on both grids.
#[test]
fn the_size_of_a_hole_converges() {
    let request = |(dim, axis, count)| (dim, HoleTarget::axis(axis).unwrap(), digits(count));
    let requests = [(6, "0.84876", 3), (6, "0.84876", 7), (9, "0.6", 5)].map(request);
    requests.iter().map(|request| shares(request).unwrap()).collect::<Tally>().judge("three holes");
}

#[test]
fn a_small_hole_has_the_tension_of_the_series() {
    // d, ζ(d), and the volumes of the spheres of dimension d and d + 1.
    let cases = [
        (2, PI * PI / 6.0, 4.0 * PI, 2.0 * PI * PI),
        (4, PI.powi(4) / 90.0, 8.0 * PI * PI / 3.0, PI.powi(3)),
    ];
    for (d, zeta, sphere, next_sphere) in cases {
        let dim = d as u32 + 3;
        let (length, size) = (threshold(dim, &digits(12)).unwrap().l_gl.to_f64(), f64::from(d));
        // What is left of the series, over ξ³. In D = 7 it has a term in ln ξ.
        let [small, middle, large] = [5e-3, 1e-2, 2e-2].map(|mass: f64| {
            let xi =
                zeta * size * sphere * length.powi(1 - d) * mass / ((size + 1.0) * next_sphere);
            let hole = solve(dim, &HoleTarget::mass(&mass.to_string()).unwrap(), &digits(9));
            let tension = hole.unwrap().quantities().tension.to_f64();
            (tension / (size * size / 2.0) - (xi - xi * xi)) / xi.powi(3)
        });
        let bend = small - 2.0 * middle + large;
        assert!(middle.abs() < 1e3 && bend.abs() < 0.5, "D = {dim}: {small} {middle} {large}");
    }
}

#[test]
fn a_small_hole_in_ten_dimensions_is_found_from_a_cold_start() {
    let hole = solve(10, &HoleTarget::axis("0.85").unwrap(), &digits(2)).unwrap();
    assert!(hole.quantities().mass.to_f64() < 1e-2 && hole.digits() >= 2.0);
}

#[test]
fn a_small_hole_is_found_by_its_mass_to_one_digit() {
    let hole = solve(10, &HoleTarget::mass("2.3947e-4").unwrap(), &digits(1)).unwrap();
    assert_eq!(hole.quantities().mass.rounded(1).as_deref(), Some("2e-4"));
}

#[test]
fn a_small_hole_of_a_given_mass_loads_though_its_tension_has_few_digits() {
    let hole = solve(8, &HoleTarget::mass("2e-5").unwrap(), &digits(3)).unwrap();
    assert_eq!(Hole::from_json(&hole.to_json()).unwrap().summary(), hole.summary());
}

#[test]
fn the_two_layouts_of_a_hole_agree() {
    for (dim, axis) in [(5, "0.77"), (6, "0.85")] {
        let hole = solve(dim, &HoleTarget::axis(axis).unwrap(), &digits(7)).unwrap();
        let shared = hole.cross_check(&Options::default()).unwrap();
        assert!(shared.quantity_digits >= 7 && shared.field_digits >= 6, "{shared:?}");
    }
}

#[test]
fn holes_and_strings_end_in_one_point() {
    for (dim, wanted) in [(5, 10), (9, 4), (12, 4)] {
        let found = merger(dim, &digits(wanted).cross_check(true)).unwrap();
        assert!(found.cross_check.unwrap().digits >= wanted);
    }
}

#[test]
#[ignore = "takes minutes"]
fn they_share_fourteen_digits_in_the_highest_dimensions() {
    for dim in 11..=17 {
        let found = merger(dim, &digits(14).cross_check(true)).unwrap();
        let limits: Vec<_> = found.quantities().map(|(_, limit)| limit.to_string()).collect();
        let shared = found.cross_check.unwrap().digits;
        println!("D = {dim}: {shared} digits shared of {limits:?}");
        assert!(shared >= 14);
    }
}

#[test]
fn between_the_critical_dimensions_strings_take_over_at_both_orders() {
    let found = phases(13, &digits(6)).unwrap();
    let [Some(at_mass), Some(at_temperature)] =
        found.takeovers.each_ref().map(|of| of.string.as_ref())
    else {
        panic!("holes take over");
    };
    assert_eq!(found.takeovers.each_ref().map(|of| of.order), [1, 2]);
    assert!(at_temperature.lambda.to_f64() == 0.0 && at_mass.lambda.to_f64() > 0.05);
    // It has the entropy of the uniform string of its mass, M^{d/(d-1)}, and is heavier than at the onset.
    let mass = at_mass.mass.to_f64();
    assert!((at_mass.entropy.to_f64() - mass.powf(10.0 / 9.0)).abs() < 3e-6 && mass > 1.0);
    assert!(found.canonical.axis_length.to_f64() == 0.0 && found.canonical.mass.to_f64() < 0.7);
}

#[test]
#[ignore = "takes minutes"]
fn the_approach_has_the_exponents_of_the_double_cone() {
    let (mut tally, options) = (Tally::default(), digits(11));
    for dim in [11, 12, 15] {
        let holes = branch(dim, &HoleTarget::axis("2e-3").unwrap(), &options).unwrap();
        let holes: Vec<_> = holes.map(|hole| hole.unwrap().summary().clone()).collect();
        let strings = branch(dim, &Target::lambda("200").unwrap(), &options).unwrap();
        let strings: Vec<_> = strings.map(|string| string.unwrap().summary().clone()).collect();
        for (is_hole, found) in
            [(true, SpiralOf::<Holes>::of(&holes).approach), (false, Spiral::of(&strings).approach)]
        {
            let Approach { leading_exponent, next_exponent, double_cone: [slow, fast], .. } =
                found.unwrap();
            let (leading, label) =
                (leading_exponent.unwrap(), format!("D = {dim}, hole: {is_hole}"));
            println!("{label}: {leading}, {:?}", next_exponent.as_ref().map(ToString::to_string));
            // The strings of D = 11 have none of the slow power.
            tally.add(
                share(&leading, if (dim, is_hole) == (11, false) { &fast } else { &slow }),
                &label,
            );
            if let Some(next) = next_exponent {
                let gap = (next.to_f64() - 2.0 * leading.to_f64()).abs();
                tally.add(gap / next.error().to_rational().to_f64(), format!("the next, {label}"));
            }
        }
    }
    tally.judge("the approach");
}

#[test]
fn a_mass_just_below_the_greatest_is_met_and_one_just_above_is_refused() {
    let at = |mass| solve(5, &HoleTarget::mass(mass).unwrap(), &digits(5));
    let hole = at("2.432785").unwrap();
    assert!(hole.summary().slopes.as_ref().unwrap().mass.to_f64() > 0.0);
    assert_eq!(hole.quantities().mass.rounded(5).as_deref(), Some("2.4328"));
    let error = at("2.432787").unwrap_err();
    assert!(error.is_bad_input() && error.to_string().contains("2.432786"), "{error}");
}

#[test]
#[ignore = "takes minutes"]
fn the_transitions_and_the_turning_points_hold_their_bounds() {
    let mut tally = Tally::default();
    for dim in [5, 7, 10, 11, 12, 13] {
        let [rough, fine] = [3, 8].map(|count| phases(dim, &digits(count)).unwrap());
        let strings = rough.takeovers.iter().zip(&fine.takeovers);
        for (rough, fine) in
            strings.filter_map(|(rough, fine)| rough.string.as_ref().zip(fine.string.as_ref()))
        {
            rough.iter().for_each(|(of, own)| {
                tally.add(share(own, &fine[of]), format!("{of:?}, D = {dim}"))
            });
        }
        for (rough, fine) in
            [(rough.canonical, fine.canonical), (rough.microcanonical, fine.microcanonical)]
        {
            rough.iter().for_each(|(of, own)| {
                tally.add(share(own, &fine[of]), format!("{of:?}, D = {dim}"))
            });
        }
    }
    let [rough, fine] = [4, 10].map(|count| {
        let points = branch(6, &HoleTarget::axis("0.01").unwrap(), &digits(count)).unwrap();
        let points: Vec<_> = points.map(|point| point.unwrap().summary().clone()).collect();
        SpiralOf::<Holes>::of(&points).turning_points
    });
    for (index, turn) in rough.iter().enumerate() {
        let earlier = rough[..index].iter().filter(|other| other.of == turn.of).count();
        let truth = fine.iter().filter(|other| other.of == turn.of).nth(earlier).unwrap();
        for (of, own) in turn.quantities.iter() {
            tally.add(
                share(own, &truth.quantities[of]),
                format!("{of:?} at a turn of {:?}", turn.of),
            );
        }
    }
    tally.judge("transitions and turning points of holes");
}
