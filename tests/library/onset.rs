//! The series about the uniform string: its coefficients, and the solutions that come from it.
//!
//! The ignored tests are the long forms: `scripts/test --test onset -- --ignored --nocapture`.

use std::ops::RangeInclusive;

use blackstring::certificate::certify;
use blackstring::rug::Rational;
use blackstring::{
    CancelToken, Decimal, Error, Estimate, Onset, Options, Precision, Scheme, Solution, Spiral,
    Target, branch, critical_dimensions, onset, solve,
};
use rayon::prelude::*;

fn decimal(text: &str) -> Decimal {
    text.parse().unwrap()
}

fn digits(digits: u32) -> Options {
    Options::default().digits(digits)
}

/// The share of its bound by which `found` misses `truth`.
fn share(found: &Estimate, truth: &Decimal) -> f64 {
    let gap: Rational = found.value().to_rational().clone() - truth.to_rational();
    if gap == 0 { 0.0 } else { (gap.abs() / found.error().to_rational()).to_f64() }
}

fn worst<'a>(pairs: impl Iterator<Item = (&'a Estimate, &'a Estimate)>) -> f64 {
    pairs.map(|(found, truth)| share(found, truth.value())).fold(0.0, f64::max)
}

/// A type that was fixed may be too narrow, and saying so is right.
fn unless_too_narrow<T>(result: Result<T, Error>, request: impl std::fmt::Debug) -> Option<T> {
    match result {
        Err(Error::DigitsNotReached { advice, .. }) if advice.contains("wider precision") => None,
        found => Some(found.unwrap_or_else(|error| panic!("{request:?}: {error}"))),
    }
}

fn assert_within_half(shares: &[f64], requests: usize) {
    let worst = shares.iter().copied().fold(0.0, f64::max);
    println!(
        "{} of {requests} requests were met; the worst error is {worst:.2} of its bound",
        shares.len()
    );
    assert!(worst <= 0.5 && shares.len() >= requests * 5 / 6);
}

fn random_options(random: &mut fastrand::Rng, index: usize, most_digits: u32) -> Options {
    let asked = digits(random.u32(1..=most_digits));
    match index % 5 {
        0 | 1 => asked,
        2 => Options::default().precision(Precision::F64),
        3 => asked.precision(Precision::Dd),
        _ => digits(random.u32(1..=5)).precision(Precision::Mpfr(random.u32(64..=128))),
    }
}

fn numbers(of: &Onset) -> impl Iterator<Item = &Estimate> {
    let differences = [&of.microcanonical.difference, &of.canonical.difference];
    of.quantities().map(|(_, estimate)| estimate).chain(differences)
}

/// Holds random coefficients against runs with three more digits than the best of them has.
fn sweep_coefficients(seed: u64, count: usize, most_order: u32, most_digits: u32) {
    let mut random = fastrand::Rng::with_seed(seed);
    let request = |index| {
        let dim = decimal(&format!("{:.3}", 5.0 * 20_f64.powf(random.f64().powf(1.5))));
        let order = 2 * (1.0 + f64::from(most_order / 2) * random.f64().powi(3)) as u32;
        (dim, order, random_options(&mut random, index, most_digits))
    };
    let requests: Vec<_> = (0..count).map(request).collect();
    let share = |request @ (dim, order, options): &(Decimal, u32, Options)| {
        let found = unless_too_narrow(onset(dim, *order, options), request)?;
        let best = numbers(&found).map(Estimate::digits).fold(0.0, f64::max);
        let truth = onset(dim, *order, &digits(best as u32 + 3)).unwrap();
        Some(worst(numbers(&found).zip(numbers(&truth))))
    };
    assert_within_half(&requests.par_iter().filter_map(share).collect::<Vec<_>>(), count);
}

#[test]
fn a_short_sweep_of_the_coefficients() {
    sweep_coefficients(1, 15, 8, 10);
}

#[test]
#[ignore = "takes minutes"]
fn a_long_sweep_of_the_coefficients() {
    sweep_coefficients(2, 200, 20, 14);
}

/// The worst share among the quantities, the slopes and the fields.
fn solution_share(request @ (dim, target, options): &(u32, Target, Options)) -> Option<f64> {
    let found = unless_too_narrow(solve(*dim, target, options), request)?;
    let truth =
        solve(*dim, target, &digits((4.0 - found.summary().field_error.log10()) as u32)).unwrap();
    let points = [["1", "0"], ["1.001", "1.3"], ["1.7", "2"], ["9", "0.4"], ["1e4", "1"]];
    let [found, truth] = [found, truth].map(|of| {
        let fields = of.evaluate(&points.map(|point| point.map(decimal))).unwrap();
        let tables = [of.quantities(), of.summary().slopes.as_ref().unwrap()];
        let listed = tables.into_iter().flat_map(|table| table.iter().map(|(_, of)| of.clone()));
        listed.chain(fields.into_iter().flatten()).collect::<Vec<_>>()
    });
    Some(worst(found.iter().zip(&truth)))
}

fn sweep_solutions(seed: u64, count: usize, dims: RangeInclusive<u32>, most_digits: u32) {
    let mut random = fastrand::Rng::with_seed(seed);
    let request = |index: usize| {
        let dim = random.u32(dims.clone());
        let departure = 0.1 / f64::from(dim) * 10_f64.powf(-12.0 * random.f64().powi(2));
        let target = match random.bool() {
            true => Target::lambda(&format!("{departure:.3e}")),
            false => Target::beta_c(&format!("{:.17}", 1.0 - departure)),
        };
        (dim, target.unwrap(), random_options(&mut random, index, most_digits))
    };
    let requests: Vec<_> = (0..count).map(request).collect();
    assert_within_half(&requests.par_iter().filter_map(solution_share).collect::<Vec<_>>(), count);
}

#[test]
fn a_short_sweep_of_the_solutions() {
    sweep_solutions(3, 10, 5..=8, 7);
}

#[test]
#[ignore = "takes minutes"]
fn a_long_sweep_of_the_solutions() {
    sweep_solutions(4, 150, 5..=15, 12);
}

#[test]
fn f64_keeps_within_half_its_bound_where_newton_did_not() {
    let request =
        |text| (5, Target::beta_c(text).unwrap(), Options::default().precision(Precision::F64));
    let shares = ["0.9998", "0.999988"].map(|text| solution_share(&request(text)).unwrap());
    assert_within_half(&shares, 2);
}

fn assert_k_is_proved(dim: u32) {
    let (proof, found) = (certify(dim, 36).unwrap(), onset(&dim.into(), 2, &digits(20)).unwrap());
    for end in [proof.k_gl().lower(), proof.k_gl().upper()] {
        assert!(share(&found.k_gl, &decimal(end)) <= 0.5, "D = {dim}");
    }
    let wide = certify(dim, 18).unwrap();
    let [lower, upper] = [wide.k_gl().lower(), wide.k_gl().upper()].map(decimal);
    assert!(
        (lower.to_rational()..=upper.to_rational()).contains(&found.k_gl.value().to_rational())
    );
}

#[test]
fn k_lies_in_the_proved_enclosure() {
    [5, 14, 100].into_par_iter().for_each(assert_k_is_proved);
}

#[test]
#[ignore = "takes minutes"]
fn k_lies_in_the_proved_enclosure_in_every_dimension() {
    (5..=100).into_par_iter().for_each(assert_k_is_proved);
}

#[test]
fn the_coefficients_and_the_two_differences_sum_to_a_solution_by_newton() {
    let solution = solve(5, &Target::lambda("0.12").unwrap(), &digits(12)).unwrap();
    let (series, of) = (onset(&5.into(), 14, &digits(10)).unwrap(), solution.quantities());
    let epsilon = 0.24_f64.ln_1p() / 2.0;
    let [mass, tension, temperature, entropy] =
        [&of.mass, &of.tension, &of.temperature, &of.entropy].map(Estimate::to_f64);
    let mut gaps = [mass, tension, temperature, entropy].map(|value| value - 1.0);
    for term in &series.terms {
        for (gap, of) in
            gaps.iter_mut().zip([&term.mass, &term.tension, &term.temperature, &term.entropy])
        {
            *gap -= of.to_f64() * epsilon.powi(term.order as i32);
        }
    }
    assert!(gaps.iter().all(|gap| gap.abs() < 1e-12), "{gaps:?}");
    // In D = 5 a uniform string has S = M² and F = 1/T.
    let differences = [entropy / (mass * mass), (2.0 * mass - temperature * entropy) * temperature];
    for (ratio, transition) in
        differences.into_iter().zip([series.microcanonical, series.canonical])
    {
        let leading = transition.difference.to_f64() * epsilon.powi(4);
        assert!(((ratio - 1.0) / leading - 1.0).abs() < 0.1 && transition.order == Some(1));
    }
}

#[test]
fn the_critical_dimensions_keep_within_half_their_bounds() {
    let truth = critical_dimensions(&digits(22)).unwrap();
    for options in [digits(1), digits(6), digits(13), Options::default().precision(Precision::F64)]
    {
        let found = critical_dimensions(&options).unwrap();
        let pairs =
            [(&found.microcanonical, &truth.microcanonical), (&found.canonical, &truth.canonical)];
        assert!(worst(pairs.into_iter()) <= 0.5, "{options:?}");
    }
    let at = onset(truth.microcanonical.value(), 2, &digits(10)).unwrap();
    assert_eq!(at.near_zero, ["mass_2", "entropy_2", "entropy_difference_4"]);
    assert_eq!((at.gamma, at.microcanonical.order, at.canonical.order), (None, None, Some(2)));
    assert!(
        share(&at.terms[0].mass, &0.into()) <= 0.5
            && *at.terms[0].mass.error().to_rational() < 1e-10
    );
    let at = onset(truth.canonical.value(), 2, &digits(10)).unwrap();
    assert_eq!(at.near_zero, ["temperature_2", "free_energy_difference_4"]);
}

#[test]
fn a_coefficient_that_is_only_small_keeps_its_relative_digits() {
    let found = onset(&decimal("13.86207"), 2, &digits(10)).unwrap();
    assert!(found.near_zero.is_empty() && numbers(&found).all(|of| of.digits() >= 10.0));
}

#[test]
fn series_solutions_load_and_verify_with_real_slopes() {
    let tiny = format!("0.{}", "9".repeat(60));
    for target in
        [Target::lambda("0"), Target::beta_c(&tiny), Target::lambda("2e-5"), Target::beta_c("0.99")]
    {
        let found = solve(7, &target.unwrap(), &digits(6)).unwrap();
        let loaded = Solution::from_json(&found.to_json()).unwrap();
        let summary = loaded.verify(&Options::default()).unwrap();
        assert!(summary.scheme == Scheme::Polar && loaded.digits() >= 6.0);
        assert!(
            summary.slopes.unwrap().lambda.digits() >= 5.0 && summary.checks.first_law.is_below(6)
        );
    }
}

#[test]
fn a_false_lambda_beside_the_uniform_string_is_found() {
    let found = solve(7, &Target::beta_c("0.9999").unwrap(), &digits(6)).unwrap();
    let mut file: serde_json::Value = serde_json::from_str(&found.to_json()).unwrap();
    // Far less than the fields can show, and far more than its bound.
    let lambda = &found.quantities().lambda;
    let moved = lambda.to_f64() + 50.0 * lambda.error().to_rational().to_f64();
    file["quantities"]["lambda"]["value"] = format!("{moved:e}").into();
    let verdict = Solution::from_json(&file.to_string()).unwrap().verify(&Options::default());
    assert!(matches!(verdict, Err(Error::CheckFailed { check: "lambda", .. })), "{verdict:?}");
}

#[test]
fn the_series_is_the_other_scheme_where_it_converges() {
    let cross_check = |lambda| {
        solve(7, &Target::lambda(lambda).unwrap(), &digits(6))
            .unwrap()
            .cross_check(&Options::default())
    };
    // The first is from the series itself, and the second from Newton's method.
    for lambda in ["0.003", "0.11"] {
        let found = cross_check(lambda).unwrap();
        assert!(
            found.scheme == Scheme::Series && found.quantity_digits.min(found.field_digits) >= 6
        );
    }
    for (lambda, reason) in [("1", "does not converge"), ("1e-9", "is from the series")] {
        let error = cross_check(lambda).unwrap_err();
        assert!(error.is_bad_input() && error.to_string().contains(reason), "{error}");
    }
}

#[test]
fn the_uniform_string_is_no_turning_point() {
    let points = branch(6, &Target::lambda("0.3").unwrap(), &digits(5)).unwrap();
    let points: Vec<_> = points.map(|point| point.unwrap().summary().clone()).collect();
    assert!(share(&points[0].slopes.as_ref().unwrap().mass, &0.into()) <= 0.5);
    let spiral = Spiral::of(&points);
    assert!(spiral.turning_points.is_empty() && spiral.unresolved_from.is_none());
}

#[test]
fn limits_memory_and_cancelling_are_typed_errors() {
    for (dim, order, asked) in
        [("4.999", 2, 5), ("100.1", 2, 5), ("5", 0, 5), ("5", 3, 5), ("5", 22, 5), ("5", 2, 101)]
    {
        assert!(matches!(
            onset(&decimal(dim), order, &digits(asked)),
            Err(Error::OutOfRange { .. })
        ));
    }
    let cramped = onset(&5.into(), 20, &digits(100).max_memory(60 << 20));
    assert!(matches!(cramped, Err(Error::OutOfMemory { midway: false, .. })));
    let token = CancelToken::new();
    let options = digits(30).cancel_token(token.clone()).on_event(move |_| token.cancel());
    assert!(matches!(onset(&5.into(), 20, &options), Err(Error::Cancelled)));
    assert!(matches!(critical_dimensions(&options), Err(Error::Cancelled)));
    let asked_for = solve(5, &Target::lambda("0").unwrap(), &digits(5).scheme(Scheme::Series));
    assert!(matches!(asked_for, Err(Error::OutOfRange { .. })));
}
