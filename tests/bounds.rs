//! No value lies further from the truth than its bound says.
//!
//! The ignored tests are the long forms: `scripts/test --test bounds -- --ignored`.

use blackstring::certificate::certify;
use blackstring::{
    Decimal, Error, LinearPrecision, Options, Precision, Solution, Target, solve, threshold,
};
use rayon::prelude::*;

fn beta_c(text: &str) -> Target {
    Target::beta_c(text).unwrap()
}

/// The largest share of its bound by which a quantity of `found` misses `truth`.
fn worst_share(found: &Solution, truth: &Solution) -> f64 {
    let share = |(quantity, estimate): (_, &blackstring::Estimate)| {
        let gap = estimate.value().to_rational().clone()
            - truth.quantities()[quantity].value().to_rational();
        (gap.abs() / estimate.error().to_rational()).to_f64()
    };
    found.quantities().iter().map(share).fold(0.0, f64::max)
}

fn assert_agree(one: &Solution, other: &Solution) {
    for (quantity, estimate) in one.quantities().iter() {
        assert!(
            estimate.agrees_with(&other.quantities()[quantity]),
            "{quantity:?} of {:?}",
            one.summary()
        );
    }
    let point = |[r, z]: [&str; 2]| [r, z].map(|text| text.parse::<Decimal>().unwrap());
    let points =
        [["1", "0"], ["1.001", "1.3"], ["1.7", "2"], ["9", "0.4"], ["1e4", "1"]].map(point);
    let [own, others] = [one, other].map(|solution| solution.evaluate(&points).unwrap());
    for (own, other) in own.iter().flatten().zip(others.iter().flatten()) {
        assert!(own.agrees_with(other), "{own} is not {other} in {:?}", one.summary());
    }
}

/// Holds random requests against runs with ten more digits.
fn sweep(seed: u64, requests: usize, most_dim: u32, most_digits: u32) {
    let mut random = fastrand::Rng::with_seed(seed);
    let request = |index: usize| {
        let dim = random.u32(5..=most_dim);
        let deepest = if dim > 10 { 0.6 } else { 1.3 };
        let b0 = 10_f64.powf(deepest - 3.0 * random.f64().powi(2));
        let target = beta_c(&if index.is_multiple_of(8) {
            "0.9999".into()
        } else {
            format!("{:.4e}", (-2.0 * b0).exp())
        });
        let digits = random.u32(1..=most_digits);
        let options = match index % 5 {
            0 | 1 => Options::default().digits(digits),
            2 => Options::default().precision(Precision::F64),
            3 => Options::default().precision(Precision::Dd).digits(digits),
            _ => Options::default()
                .precision(Precision::Mpfr(random.u32(64..=160)))
                .digits(digits.min(8)),
        };
        (dim, target, options)
    };
    let requests: Vec<_> = (0..requests).map(request).collect();
    let share = |(dim, target, options): &(u32, Target, Options)| {
        let found = match solve(*dim, target, options) {
            // A type that was fixed may be too narrow, and saying so is right.
            Err(Error::DigitsNotReached { advice, .. }) if advice.contains("wider precision") => {
                return None;
            }
            found => {
                found.unwrap_or_else(|error| panic!("D = {dim}, {target}, {options:?}: {error}"))
            }
        };
        let truth =
            solve(*dim, target, &Options::default().digits(found.digits() as u32 + 10)).unwrap();
        assert_agree(&found, &truth);
        Some(worst_share(&found, &truth))
    };
    let shares: Vec<f64> = requests.par_iter().filter_map(share).collect();
    let worst = shares.iter().copied().fold(0.0, f64::max);
    println!(
        "{} of {} requests were met; the worst error is {worst:.2} of its bound",
        shares.len(),
        requests.len()
    );
    assert!(worst <= 1.0 && shares.len() >= requests.len() * 5 / 6);
}

#[test]
fn a_short_sweep() {
    sweep(1, 10, 9, 6);
}

#[test]
#[ignore = "takes minutes"]
fn a_long_sweep() {
    sweep(2, 120, 15, 13);
}

fn assert_thresholds_are_proved(dim: u32) {
    let proof = certify(dim, 58).unwrap();
    let by_digits =
        [1, 3, 5, 7, 9, 10, 11, 12, 25, 50].map(|digits| Options::default().digits(digits));
    let by_type =
        [Precision::F64, Precision::Dd].map(|precision| Options::default().precision(precision));
    for options in by_digits.iter().chain(&by_type) {
        let found = threshold(dim, options).unwrap();
        for (estimate, enclosure) in [(&found.l_gl, proof.l_gl()), (&found.k_gl, proof.k_gl())] {
            for end in [enclosure.lower(), enclosure.upper()] {
                let gap = estimate.value().to_rational().clone()
                    - end.parse::<Decimal>().unwrap().to_rational();
                assert!(gap.abs() <= *estimate.error().to_rational(), "D = {dim}, {options:?}");
            }
        }
    }
}

#[test]
fn the_threshold_holds_the_proved_enclosure() {
    [5, 6, 13, 43, 100].into_par_iter().for_each(assert_thresholds_are_proved);
}

#[test]
#[ignore = "takes minutes"]
fn the_threshold_holds_the_proved_enclosure_in_every_dimension() {
    (5..=100).into_par_iter().for_each(assert_thresholds_are_proved);
}

#[test]
fn the_three_types_agree_at_a_thin_waist() {
    for dim in [5, 6] {
        let in_type =
            |options: Options| solve(dim, &Target::lambda("1e6").unwrap(), &options).unwrap();
        let in_dd = in_type(Options::default().precision(Precision::Dd).digits(16));
        assert_agree(&in_type(Options::default().precision(Precision::F64)), &in_dd);
        assert_agree(
            &in_type(Options::default().precision(Precision::Mpfr(192)).digits(8)),
            &in_dd,
        );
    }
}

#[test]
fn bicgstab_in_the_working_type_gives_the_same_solution() {
    let options = Options::default().precision(Precision::Dd).digits(17);
    let [in_f64, in_dd] = [LinearPrecision::F64, LinearPrecision::Working]
        .map(|linear| solve(5, &beta_c("0.3"), &options.clone().linear_precision(linear)).unwrap());
    assert_agree(&in_f64, &in_dd);
}

#[test]
fn the_deepest_point_lies_past_lambda_1e80() {
    let [rough, fine] = [4, 9]
        .map(|digits| solve(5, &beta_c("1e-120"), &Options::default().digits(digits)).unwrap());
    assert!(rough.quantities().lambda.to_f64() > 1e80);
    assert_agree(&rough, &fine);
}

#[test]
fn points_beside_the_uniform_string_keep_their_relative_digits() {
    for target in [beta_c("0.999999999"), Target::lambda("1e-30").unwrap()] {
        let [rough, fine] =
            [3, 8].map(|digits| solve(6, &target, &Options::default().digits(digits)).unwrap());
        assert!(fine.digits() >= 8.0);
        assert_agree(&rough, &fine);
    }
}

#[test]
fn the_uniform_string_is_exact_and_has_no_fields() {
    let uniform = solve(7, &beta_c("1"), &Options::default()).unwrap();
    assert_eq!(
        [&uniform.quantities().mass, &uniform.quantities().lambda].map(ToString::to_string),
        ["1", "0"]
    );
    let fields = uniform
        .evaluate(&[[1.into(), 0.into()], [3.into(), 1.into()], [5000.into(), 2.into()]])
        .unwrap();
    assert!(
        fields
            .iter()
            .flatten()
            .all(|field| field.value().to_rational().clone().abs() <= *field.error().to_rational())
    );
}
