//! Single strings, against runs with more digits.

use blackstring::{
    Decimal, Error, LinearPrecision, Options, Precision, Scheme, Solution, Target, solve,
};
use rayon::prelude::*;

use super::support::{Tally, share};

/// The digits that the truth has beyond a result.
const MORE_DIGITS: u32 = 5;

fn beta_c(text: &str) -> Target {
    Target::beta_c(text).unwrap()
}

fn survey() -> [[Decimal; 2]; 5] {
    let point = |[r, z]: [&str; 2]| [r, z].map(|text| text.parse().unwrap());
    [["1", "0"], ["1.001", "1.3"], ["1.7", "2"], ["9", "0.4"], ["1e4", "1"]].map(point)
}

fn assert_agree(one: &Solution, other: &Solution) {
    for (quantity, estimate) in one.quantities().iter() {
        assert!(
            estimate.agrees_with(&other.quantities()[quantity]),
            "{quantity:?} of {:?}",
            one.summary()
        );
    }
    let [own, others] = [one, other].map(|solution| solution.evaluate(&survey()).unwrap());
    for (own, other) in own.iter().flatten().zip(others.iter().flatten()) {
        assert!(own.agrees_with(other), "{own} is not {other} in {:?}", one.summary());
    }
}

type Request = (u32, Target, Options);

/// The quantities, slopes and fields of one request, unless its type is too narrow and it says so.
fn shares((dim, target, options): &Request) -> Option<Tally> {
    let label = format!("D = {dim}, {target}, {options:?}");
    let found = match solve(*dim, target, options) {
        Err(Error::DigitsNotReached { advice, .. }) if advice.contains("wider precision") => {
            return None;
        }
        found => found.unwrap_or_else(|error| panic!("{label}: {error}")),
    };
    let claimed = found.digits().max(-found.summary().field_error.log10()) as u32;
    let truth = solve(*dim, target, &Options::default().digits(claimed + MORE_DIGITS)).unwrap();
    let (mut tally, [own, other]) = (Tally::default(), [&found, &truth].map(Solution::summary));
    let slopes =
        own.slopes.as_ref().zip(other.slopes.as_ref()).map(|(own, other)| ("slope", own, other));
    for (kind, own, other) in
        [("value", &own.quantities, &other.quantities)].into_iter().chain(slopes)
    {
        for (quantity, estimate) in own.iter() {
            tally
                .add(share(estimate, &other[quantity]), format!("{kind} of {quantity:?}, {label}"));
        }
    }
    let [own, other] = [&found, &truth].map(|solution| solution.evaluate(&survey()).unwrap());
    for (own, other) in own.iter().flatten().zip(other.iter().flatten()) {
        tally.add(share(own, other), format!("a field, {label}"));
    }
    // Whatever is saved must pass the validation of loading.
    Solution::from_json(&found.to_json()).unwrap_or_else(|error| panic!("{label}: {error}"));
    Some(tally)
}

fn sweep(title: &str, requests: &[Request]) {
    let tallies: Vec<Tally> = requests.par_iter().with_max_len(1).filter_map(shares).collect();
    assert!(tallies.len() >= requests.len() * 2 / 3, "{} were met", tallies.len());
    let title = format!("{title}, {} of {} requests met", tallies.len(), requests.len());
    tallies.into_iter().collect::<Tally>().judge(&title);
}

/// Seeded requests, with log₁₀ b₀ from `depths`, most of them towards its upper end.
fn requests(
    seed: u64,
    count: usize,
    dims: [u32; 2],
    depths: [f64; 2],
    most_digits: u32,
) -> Vec<Request> {
    let mut random = fastrand::Rng::with_seed(seed);
    let request = |index: usize| {
        let (dim, digits) = (random.u32(dims[0]..=dims[1]), random.u32(1..=most_digits));
        let b0 = 10_f64.powf(depths[1] - (depths[1] - depths[0]) * random.f64().powf(1.5));
        let options = match index % 5 {
            0 | 1 => Options::default().digits(digits),
            2 => Options::default().precision(Precision::F64),
            3 => Options::default().precision(Precision::Dd).digits(digits),
            _ => Options::default()
                .precision(Precision::Mpfr(random.u32(64..=160)))
                .digits(digits.min(8)),
        };
        (dim, beta_c(&format!("{:.7e}", (-2.0 * b0).exp())), options)
    };
    (0..count).map(request).collect()
}

#[test]
fn a_short_sweep() {
    let narrow = Options::default().precision(Precision::F64);
    let mut all = requests(1, 8, [5, 9], [-1.7, 1.3], 6);
    all.extend(["0.9998", "0.999988"].map(|text| (5, beta_c(text), narrow.clone())));
    sweep("strings", &all);
}

#[test]
#[ignore = "takes minutes"]
fn a_long_sweep() {
    sweep("strings, D = 5 to 11", &requests(2, 80, [5, 11], [-1.7, 1.05], 13));
    sweep("deep strings", &requests(3, 15, [5, 10], [1.0, 2.1], 10));
}

#[test]
#[ignore = "takes minutes"]
fn a_long_sweep_up_to_fifteen_dimensions() {
    sweep("strings, D = 12 to 15", &requests(4, 30, [12, 15], [-1.3, 1.05], 8));
    sweep("deep strings, D = 11 to 15", &requests(6, 15, [11, 15], [1.0, 2.1], 10));
}

#[test]
#[ignore = "takes minutes"]
fn a_long_sweep_up_to_twenty_four_dimensions() {
    sweep("strings, D = 16 to 24", &requests(7, 25, [16, 24], [-1.3, 1.0], 7));
    sweep("deep strings, D = 16 to 24", &requests(8, 8, [16, 24], [1.0, 2.1], 5));
}

#[test]
#[ignore = "takes minutes"]
fn a_long_sweep_beside_the_uniform_string() {
    let mut all = requests(5, 48, [5, 9], [-6.0, -0.7], 1);
    for (index, request) in all.iter_mut().enumerate() {
        request.2 = Options::default().precision(if index % 4 == 0 {
            Precision::Dd
        } else {
            Precision::F64
        });
    }
    let published = Options::default().precision(Precision::F64).scheme(Scheme::Published);
    for (dim, text) in [(5, "0.99998"), (6, "0.9998"), (5, "0.998"), (6, "0.98"), (5, "0.9999999")]
    {
        all.push((dim, beta_c(text), published.clone()));
    }
    sweep("f64 and dd beside the uniform string", &all);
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
fn no_error_grows_along_the_cone_in_many_dimensions() {
    // Undamped, a violation of the constraints would grow by 14 digits on its way to this waist.
    let found = solve(14, &beta_c("1e-44"), &Options::default().digits(4)).unwrap();
    assert!(found.checks().zeroth_law.is_below(7) && found.summary().precision.bits() < 128);
    assert_eq!(found.quantities().mass.rounded(3).as_deref(), Some("0.409"));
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
