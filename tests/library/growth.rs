//! The growth rate of the uniform string: estimated, proved, and held against what is known of it.

use blackstring::certificate::RateCertificate;
use blackstring::{
    ClaimedValue, Decimal, Error, Estimate, Options, Precision, Saved, Statement, Verdict, Wave,
    certify, growth, onset, threshold,
};
use rug::Rational;
use rug::ops::Pow;
use serde_json::{Value, json};

const GOLDEN: &str = include_str!("../../golden/certificates/d5-rate.json");

fn decimal(text: impl ToString) -> Decimal {
    text.to_string().parse().unwrap()
}

fn exact(text: &str) -> Rational {
    decimal(text).to_rational().clone()
}

fn certify_rate(dim: u32, k: &Decimal, count: u32) -> RateCertificate {
    let mut statement = Statement::default();
    statement.k = Some(k.clone());
    let Saved::RateCertificate(proof) =
        certify(dim, &statement, &digits(count)).unwrap().certificate
    else {
        unreachable!()
    };
    *proof
}

/// The verdict on a claim in D = 5, and the digits that were proved for it.
fn judged(k: Option<&str>, claim: &str) -> (Verdict, f64) {
    let mut statement = Statement::default();
    (statement.k, statement.claim) = (k.map(decimal), Some(claim.parse().unwrap()));
    let proof = certify(5, &statement, &digits(3)).unwrap();
    (proof.verdict.unwrap(), proof.certificate.digits())
}

fn ten_to(exponent: i32) -> Rational {
    Rational::from(10).pow(exponent)
}

/// Cut after 120 places.
fn written(value: Rational) -> String {
    let digits = format!("{:0>121}", (value * ten_to(120)).floor().numer());
    format!("{}.{}", &digits[..digits.len() - 120], &digits[digits.len() - 120..])
}

fn digits(digits: u32) -> Options {
    Options::default().digits(digits)
}

fn rate(dim: impl ToString, k: impl ToString, options: &Options) -> Option<Estimate> {
    growth(&decimal(dim), &Wave::Wavenumber(decimal(k)), options).unwrap().rate
}

/// A seeded D and k: anywhere below k_GL, far below it, or just below it.
fn random_wave(random: &mut fastrand::Rng) -> (u32, String) {
    let dim = if random.bool() { random.u32(5..=12) } else { random.u32(5..=100) };
    let k_gl = threshold(dim, &digits(30)).unwrap().k_gl.value().to_rational().clone();
    let share = Rational::from((random.u32(100..1000), 1000));
    let share = match random.u8(..4) {
        0 => share * ten_to(-random.i32(1..=18)),
        1 => 1 - share * ten_to(-random.i32(1..=20)),
        _ => share,
    };
    let k = (k_gl * share * ten_to(26)).floor() * ten_to(-26);
    (dim, written(k))
}

/// The largest share of its bound that the error of an estimate takes.
fn estimates_against_proofs(seed: u64, count: usize, most_digits: u32) -> f64 {
    let mut random = fastrand::Rng::with_seed(seed);
    let share = |_| {
        let ((dim, k), asked) = (random_wave(&mut random), random.u32(1..=most_digits));
        let options = match random.u8(..4) {
            0 => Options::default().precision(Precision::Mpfr(random.u32(130..200))),
            _ => digits(asked),
        };
        let found = rate(dim, &k, &options).unwrap();
        let proof = certify_rate(dim, &decimal(&k), found.digits() as u32 + 4);
        let bounds = proof.growth_rate().unwrap();
        let gaps =
            [bounds.lower(), bounds.upper()].map(|end| exact(end) - found.value().to_rational());
        let share = (gaps.map(Rational::abs).into_iter().max().unwrap()
            / found.error().to_rational())
        .to_f64();
        assert!(share <= 0.5, "D = {dim}, k = {k}: {found} is off by {share} of its bound");
        share
    };
    (0..count).map(share).fold(0.0, f64::max)
}

#[test]
fn the_estimate_holds_the_proved_interval() {
    assert!(estimates_against_proofs(1, 14, 30) > 0.0);
}

#[test]
#[ignore = "a sweep of minutes"]
fn a_long_sweep_of_estimates_against_proofs() {
    println!("largest error over bound: {:.2}", estimates_against_proofs(2, 200, 60));
}

#[test]
fn the_narrow_types_give_what_they_can_within_their_bounds() {
    for (dim, k) in [(5, "0.5"), (5, "0.876"), (6, "1e-20"), (26, "1"), (100, "1e-7"), (100, "9")] {
        let truth = rate(dim, k, &digits(40)).unwrap();
        for (precision, least) in [(Precision::F64, 6.0), (Precision::Dd, 21.0)] {
            let found = rate(dim, k, &Options::default().precision(precision)).unwrap();
            assert!(found.agrees_with(&truth) && found.digits() > least, "{dim}, {k}: {found}");
        }
    }
}

#[test]
fn the_rate_vanishes_linearly_at_the_threshold_of_any_real_dimension() {
    for dim in ["5", "7.25", "13.5", "100"] {
        let k_gl = onset(&decimal(dim), 2, &digits(34)).unwrap().k_gl;
        let own = growth(&decimal(dim), &Wave::Fastest, &digits(30)).unwrap().k_gl.unwrap();
        assert!(own.agrees_with(&k_gl), "D = {dim}");
        let at = |gap: Rational| rate(dim, written(k_gl.value().to_rational() - gap), &digits(14));
        let [near, nearer] = [-12, -20].map(|place| at(ten_to(place)).unwrap());
        assert!(
            nearer.digits() >= 14.0 && (near.to_f64() / nearer.to_f64() / 1e8 - 1.0).abs() < 1e-10
        );
        assert_eq!(at(-ten_to(-20)), None);
    }
}

#[test]
fn a_long_wave_meets_the_hydrodynamic_series_to_second_order() {
    for (dim, n) in [("5", 1.0), ("6", 2.0), ("8.5", 4.5), ("100", 96.0_f64)] {
        let k = 1e-20;
        let found = rate(dim, "1e-20", &digits(36)).unwrap().value().to_float(200);
        let first =
            rug::Float::with_val(200, ten_to(-20)) / rug::Float::with_val(200, n + 1.0).sqrt();
        let second = (found - first).to_f64() / (k * k);
        // The string's own gravity is a correction of the order kⁿ, so in D = 5 it enters this term.
        let gravity = if n == 1.0 { 27f64.sqrt() / 8.0 } else { 0.0 };
        assert!(
            (second + (n + 2.0) / (n * (n + 1.0)) + gravity).abs() < 1e-14,
            "D = {dim}: {second}"
        );
    }
}

#[test]
fn the_remainder_of_the_large_dimension_series_is_of_second_order() {
    for x in [0.2, 0.5, 0.8] {
        let [at_24, at_48, at_96] = [24.0, 48.0, 96.0_f64].map(|n| {
            let found = rate(n + 4.0, x * n.sqrt(), &digits(10)).unwrap().to_f64();
            (found - (x - x * x - x * (1.0 + 2.0 * x - 2.0 * x * x) / (2.0 * n))) * n * n
        });
        // n² times the remainder tends to a limit, with a correction in 1/n.
        let [first, second] = [at_24 - at_48, at_48 - at_96].map(f64::abs);
        assert!(second < 0.7 * first && second < 0.02 * at_96 && at_96 < 1.0, "{x}");
    }
}

#[test]
fn the_fastest_mode_is_a_maximum_of_the_curve() {
    for dim in ["5", "6.5", "40", "100"] {
        let fastest = growth(&decimal(dim), &Wave::Fastest, &digits(24)).unwrap();
        let (k, most) = (fastest.k.value().to_rational(), fastest.rate.unwrap());
        assert!(rate(dim, fastest.k.value(), &digits(24)).unwrap().agrees_with(&most));
        let [left, right] = [-1, 1].map(|side| {
            let beside = rate(dim, written(ten_to(-7) * side + k), &digits(24)).unwrap();
            (most.value().to_rational().clone() - beside.value().to_rational()).to_f64()
        });
        assert!(left > 0.0 && (left / right - 1.0).abs() < 1e-5, "D = {dim}");
    }
}

#[test]
fn a_length_is_a_wavelength_and_the_limits_are_refused() {
    let of = |dim: &str, wave| growth(&decimal(dim), &wave, &digits(20));
    let found = of("5", Wave::Length(10.into())).unwrap();
    assert_eq!(found.k.rounded(15).unwrap(), "0.628318530717959");
    assert!(found.rate.unwrap().agrees_with(&rate(5, found.k.value(), &digits(18)).unwrap()));
    assert_eq!(rate(5, "1e4000", &digits(12)), None);
    let waves = ["0", "-1", "9e-21"].map(|k| ("5", Wave::Wavenumber(decimal(k))));
    let lengths = ["0", "-7", "7e20"].map(|length| ("5", Wave::Length(decimal(length))));
    for (dim, wave) in waves.into_iter().chain(lengths).chain([("4.9", Wave::Fastest)]) {
        assert!(matches!(of(dim, wave), Err(Error::OutOfRange { .. })));
    }
}

#[test]
fn stability_is_proved_from_the_threshold_on_and_not_before() {
    for dim in [5, 9, 100] {
        let k_gl = threshold(dim, &digits(45)).unwrap().k_gl.value().to_rational().clone();
        for (gap, grows) in
            [(-ten_to(-40), true), (ten_to(-40), false), (ten_to(-1), false), (ten_to(9), false)]
        {
            let proof = certify_rate(dim, &decimal(written(gap + &k_gl)), 5);
            assert_eq!(proof.growth_rate().is_some(), grows, "D = {dim}, {:?}", proof.wave());
            assert_eq!(RateCertificate::from_json(&proof.to_json()).unwrap().verify(), Ok(()));
        }
    }
}

#[test]
fn the_golden_certificate_is_proved_and_reproduced() {
    let golden = RateCertificate::from_json(GOLDEN).unwrap();
    assert_eq!((golden.verify(), golden.to_json()), (Ok(()), GOLDEN.into()));
    let fresh = certify_rate(5, &decimal("5e-1"), 100);
    assert_eq!((golden.wave(), golden.growth_rate()), (fresh.wave(), fresh.growth_rate()));
}

#[test]
fn a_malformed_certificate_of_a_rate_is_bad_input() {
    let edits: [fn(&mut Value); 7] = [
        |file| drop(file.as_object_mut().unwrap().remove("growth_rate")),
        |file| file["growth_rate"] = json!(["0.08", "0.09"]),
        |file| file["k"] = json!(0.5),
        |file| file["k"] = json!("0.000000000000000000001"),
        |file| file["stable"] = json!(true),
        |file| file["version"] = json!(2),
        |file| file["hints"]["steps"][0]["log2_length"] = json!(81),
    ];
    for (index, edit) in edits.into_iter().enumerate() {
        let mut file = serde_json::from_str(GOLDEN).unwrap();
        edit(&mut file);
        assert!(
            RateCertificate::from_json(&file.to_string()).unwrap_err().is_bad_input(),
            "{index}"
        );
    }
}

#[test]
fn a_false_rate_is_never_proved_however_poor_the_hints() {
    let mut random = fastrand::Rng::with_seed(3);
    let original: Value = serde_json::from_str(GOLDEN).unwrap();
    let truth = exact(original["growth_rate"]["lower"].as_str().unwrap());
    for _ in 0..150 {
        let (mut file, offset) = (original.clone(), ten_to(-random.i32(2..20)));
        file["growth_rate"] = match random.u8(..5) {
            0 => json!(null),
            1 | 2 => json!({"lower": written(offset + &truth), "upper": "2"}),
            _ => json!({"lower": "0.001", "upper": written(-offset + &truth)}),
        };
        let (terms, bits) = (random.u32(2..40), random.u32(0..80));
        for step in file["hints"]["steps"].as_array_mut().unwrap() {
            (step["terms"], step["bits"]) = (json!(terms), json!(bits));
        }
        assert!(RateCertificate::from_json(&file.to_string()).unwrap().verify().is_err(), "{file}");
    }
}

#[test]
fn a_claim_is_proved_or_refuted_with_its_right_digits() {
    // L_GL is 7.17127285437046…
    let long = format!("7.17127285437{}", "1".repeat(300));
    for (text, holds, right) in [
        ("7.1712728543704", true, 14),
        ("7.1712728543706", false, 13),
        ("7.1712728543706(2)", true, 13),
        ("7.1712728543704 ± 1e-15", false, 14),
        ("7,2", true, 2),
        ("0.717127D+01", true, 6),
        ("7.17(0)", false, 3),
        ("7", false, 1),
        ("7.", true, 1),
        ("1e100", false, 0),
        ("1e1", false, 0),
        ("100(200)", false, 0),
        ("7.1`20.", false, 2),
        ("7.17127285437046112345`12.", true, 15),
        ("717.3(2.1)e-2", true, 3),
        ("(7.1712+/-0.0001)e+00", true, 5),
        ("[7.17127 +/- 3.1e-6]", true, 6),
        ("[7.17,7.18]", true, 3),
        ("[7.172,7.18]", false, 3),
        ("0.717 × 10¹", true, 3),
        ("7.3", false, 1),
        ("71.7", false, 0),
        ("-7.17", false, 0),
        ("0", false, 0),
        ("251/35", false, 4),
        (&long, false, 13),
    ] {
        let (verdict, proved) = judged(None, text);
        assert_eq!((verdict.holds, verdict.correct_digits), (holds, right), "{text}");
        assert!(proved < 40.0, "{text}");
    }
    for text in ["", "NaN", "7,171", "7.1(", "7 ± -1"] {
        let error = text.parse::<ClaimedValue>().unwrap_err();
        assert!(error.is_bad_input(), "{text}");
    }
    for (k, text, holds, right) in [
        ("0.5", "0.0833678", true, 6),
        ("0.5", "8.3369e-2", false, 4),
        ("1", "0.01", false, 0),
        ("1", "0", true, 0),
        ("1", "0.01(5)", true, 0),
        ("1", "0.06(5)", false, 0),
        ("0.5", "0", false, 0),
        ("0.5", "0.0", false, 0),
        ("0.001", "0.001", false, 0),
    ] {
        let (verdict, _) = judged(Some(k), text);
        assert_eq!((verdict.holds, verdict.correct_digits), (holds, right), "{text}");
    }
}

#[test]
fn a_claim_at_the_edge_of_its_error_takes_the_digits_that_decide_it() {
    let truth = blackstring::certificate::certify(5, 80).unwrap();
    for (end, holds) in [(truth.l_gl().upper(), true), (truth.l_gl().lower(), false)] {
        let claim = format!("7 ± {}", written(exact(end) - 7u32));
        assert_eq!(judged(None, &claim).0.holds, holds);
    }
}
