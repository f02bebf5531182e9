//! Certificates: true claims are proved, and false or malformed ones are refused.

use blackstring::certificate::{
    Certificate, CertificateError, DIMENSIONS, Enclosure, FORMAT, MAX_DIGITS, certify,
};
use rug::ops::Pow;
use rug::{Integer, Rational};
use serde_json::{Value, json};

const GOLDEN: [(u32, &str); 2] = [
    (5, include_str!("../../golden/certificates/d5.json")),
    (6, include_str!("../../golden/certificates/d6.json")),
];

fn ten_to(exponent: i32) -> Rational {
    Rational::from(10).pow(exponent)
}

fn exact(decimal: &str) -> Rational {
    let (whole, fraction) = decimal.split_once('.').unwrap_or((decimal, ""));
    format!("{whole}{fraction}").parse::<Integer>().unwrap() * ten_to(-(fraction.len() as i32))
}

fn ends(enclosure: &Enclosure) -> (Rational, Rational) {
    (exact(enclosure.lower()), exact(enclosure.upper()))
}

/// A positive number, cut after 150 places.
fn decimal(value: Rational) -> Value {
    let digits = format!("{:0>151}", (value * ten_to(150)).floor().numer());
    let (whole, fraction) = digits.split_at(digits.len() - 150);
    json!(format!("{whole}.{fraction}"))
}

/// The golden certificate for D = 5, changed by `edit`.
fn edited(edit: impl FnOnce(&mut Value)) -> Result<Certificate, CertificateError> {
    let mut file = serde_json::from_str(GOLDEN[0].1).unwrap();
    edit(&mut file);
    Certificate::from_json(&file.to_string())
}

/// Why a well-formed certificate is not proved.
fn failure(edit: impl FnOnce(&mut Value)) -> CertificateError {
    let error = edited(edit).unwrap().verify().unwrap_err();
    assert!(!error.is_bad_input(), "{error}");
    error
}

fn steps(file: &mut Value) -> &mut Vec<Value> {
    file["hints"]["steps"].as_array_mut().unwrap()
}

#[test]
fn the_golden_certificates_are_proved_and_reproduced() {
    for (dim, text) in GOLDEN {
        let golden = Certificate::from_json(text).unwrap();
        assert_eq!(golden.verify(), Ok(()));
        assert_eq!(golden.to_json(), text);
        let fresh = certify(dim, 100).unwrap();
        assert_eq!((golden.dim(), golden.l_gl(), golden.k_gl()), (dim, fresh.l_gl(), fresh.k_gl()));
    }
}

#[test]
fn the_papers_values_hold_the_enclosures_within_their_stated_errors() {
    for ((_, text), value) in GOLDEN.into_iter().zip(["7.1712728543704", "4.9516154200735"]) {
        let (lower, upper) = ends(Certificate::from_json(text).unwrap().l_gl());
        assert!(exact(value) - ten_to(-13) < lower && upper < exact(value) + ten_to(-13));
    }
}

#[test]
fn enclosures_are_as_narrow_as_asked_and_agree_with_each_other() {
    let cases = [(5, 1..=40), (6, 1..=12), (9, 1..=12), (40, 1..=4), (100, 1..=3)];
    for (dim, range) in cases {
        let finest = certify(dim, range.end() + 5).unwrap();
        for digits in range {
            let certificate = certify(dim, digits).unwrap();
            assert!((digits..=digits + 1).contains(&certificate.digits()), "D = {dim}, {digits}");
            for part in [Certificate::l_gl, Certificate::k_gl] {
                let (lower, upper) = ends(part(&certificate));
                let (inner_lower, inner_upper) = ends(part(&finest));
                assert!(lower < inner_lower && inner_upper < upper, "D = {dim}, {digits} digits");
                assert!(upper - &lower <= lower * ten_to(-(digits as i32)), "D = {dim}, {digits}");
            }
        }
    }
}

#[test]
fn the_wavenumber_rises_with_the_dimension() {
    let mut previous = Rational::new();
    for dim in DIMENSIONS.step_by(5) {
        let (lower, upper) = ends(certify(dim, 2).unwrap().k_gl());
        assert!(previous < lower, "D = {dim}");
        previous = upper;
    }
}

#[test]
fn a_bound_just_past_the_true_value_is_refused_and_one_just_short_is_proved() {
    let finer = certify(5, 104).unwrap();
    for (name, enclosure) in [("l_gl", finer.l_gl()), ("k_gl", finer.k_gl())] {
        for (end, short, past) in [
            ("lower", enclosure.lower(), enclosure.upper()),
            ("upper", enclosure.upper(), enclosure.lower()),
        ] {
            let error = failure(|file| file[name][end] = json!(past));
            assert!(matches!(error, CertificateError::WrongSide { .. }), "{name} {end}: {error}");
            assert_eq!(edited(|file| file[name][end] = json!(short)).unwrap().verify(), Ok(()));
        }
    }
}

#[test]
fn a_false_bound_is_refused_however_poor_the_hints() {
    let mut rng = fastrand::Rng::with_seed(1);
    let truth = exact(Certificate::from_json(GOLDEN[0].1).unwrap().k_gl().lower());
    for _ in 0..200 {
        let offset = ten_to(-rng.i32(1..20));
        let (lower, upper) = match rng.bool() {
            true => (decimal(truth.clone() + offset), json!("2")),
            false => (json!("0.1"), decimal(truth.clone() - offset)),
        };
        let (terms, bits) = (rng.u32(2..40), rng.u32(0..80));
        failure(|file| {
            file["k_gl"] = json!({"lower": lower, "upper": upper});
            file["l_gl"] = json!({"lower": "1", "upper": "100"});
            for step in steps(file) {
                (step["terms"], step["bits"]) = (json!(terms), json!(bits));
            }
        });
    }
}

#[test]
fn a_claim_far_wider_than_the_hints_were_made_for_is_proved() {
    for (dim, digits) in [(5, 1), (5, 100), (6, 30), (20, 30), (100, 2)] {
        let certificate = certify(dim, digits).unwrap();
        for exponent in [-90, -50, -20, -5, -1, 0, 1, 40] {
            let factor = ten_to(exponent) + 1u32;
            let mut file: Value = serde_json::from_str(&certificate.to_json()).unwrap();
            for (name, enclosure) in [("l_gl", certificate.l_gl()), ("k_gl", certificate.k_gl())] {
                let (lower, upper) = ends(enclosure);
                file[name] =
                    json!({"lower": decimal(lower / &factor), "upper": decimal(upper * &factor)});
            }
            let wide = Certificate::from_json(&file.to_string()).unwrap();
            assert_eq!(wide.verify(), Ok(()), "D = {dim}, {digits} digits, 1e{exponent}");
        }
    }
}

#[test]
fn a_claim_that_is_wide_on_one_side_only_is_proved_or_refused_by_its_last_digit() {
    let (lower, _) = ends(Certificate::from_json(GOLDEN[0].1).unwrap().k_gl());
    for (shift, holds) in [(0, true), (1, false)] {
        let one_sided = edited(|file| {
            let lower = decimal(ten_to(-101) * shift + &lower);
            file["k_gl"] = json!({"lower": lower, "upper": "2"});
            file["l_gl"] = json!({"lower": "1", "upper": "100"});
        });
        match one_sided.unwrap().verify() {
            Ok(()) => assert!(holds),
            Err(error) => assert!(!holds && matches!(error, CertificateError::WrongSide { .. })),
        }
    }
}

#[test]
fn the_digits_are_those_of_the_wider_enclosure_and_are_decided_exactly() {
    assert_eq!(certify(5, 25).unwrap().digits(), 25);
    let just_wider = format!("2.002{}1", "0".repeat(5000));
    let cases = [
        ("2", "2.002", 3),
        ("2", &just_wider, 2),
        ("0002.000000000", "2.002000000000", 3),
        ("0.0002", "0.0002002", 3),
        ("2", "2.2", 1),
        ("2", "2.3", 0),
        ("2", "200", 0),
        ("2", "2", 0),
        ("2.002", "2", 0),
    ];
    for (lower, upper, digits) in cases {
        for name in ["l_gl", "k_gl"] {
            let certificate = edited(|file| file[name] = json!({"lower": lower, "upper": upper}));
            assert_eq!(certificate.unwrap().digits(), digits, "{name} from {lower} to {upper}");
        }
    }
}

/// The JSON pointer of every value in `value`, itself included.
fn pointers(value: &Value, path: String) -> Vec<String> {
    let children: Vec<_> = match value {
        Value::Object(entries) => entries.iter().map(|(key, child)| (key.clone(), child)).collect(),
        Value::Array(items) => (0..).map(|index| index.to_string()).zip(items).collect(),
        _ => Vec::new(),
    };
    let below = children.iter().flat_map(|(key, child)| pointers(child, format!("{path}/{key}")));
    below.chain([path.clone()]).collect()
}

/// Mostly a value of the same kind as `old`, near it or at a limit.
fn another_value(old: &Value, rng: &mut fastrand::Rng) -> Value {
    let any = [json!(null), json!(true), json!([]), json!({}), json!(""), json!(1.5), json!("1")];
    let limits = [-12, -1, 0, 2, 12, 100, 20_000, 36_000, i64::from(i32::MIN), i64::MAX];
    match (old, rng.u8(..5)) {
        (Value::Number(old), 1 | 2) => json!(old.as_i64().unwrap() + rng.i64(-3..=3)),
        (Value::Number(_), 3 | 4) => json!(rng.choice(limits)),
        (Value::String(old), 1) => json!(old[..rng.usize(..old.len())]),
        (Value::String(old), 2) => json!(format!("{old}{}", rng.u64(..)).repeat(rng.usize(1..3))),
        (Value::String(old), 3 | 4) => {
            let at = rng.usize(..old.len());
            json!(format!("{}{}{}", &old[..at], rng.digit(10), &old[at + 1..]))
        }
        (Value::Array(old), 1..) => json!(old[..rng.usize(..old.len())]),
        _ => rng.choice(any).unwrap(),
    }
}

#[test]
fn no_edit_of_one_value_gets_a_false_claim_proved() {
    let mut rng = fastrand::Rng::with_seed(2);
    let original: Value = serde_json::from_str(&certify(5, 15).unwrap().to_json()).unwrap();
    let truth = Certificate::from_json(GOLDEN[0].1).unwrap();
    // The hints would otherwise take nearly all the edits.
    let groups: (Vec<_>, Vec<_>) =
        pointers(&original, String::new()).into_iter().partition(|path| path.contains("steps/"));
    let [mut refused, mut unproved, mut proved] = [0; 3];
    for _ in 0..600 {
        let group = if rng.u8(..3) == 0 { &groups.0 } else { &groups.1 };
        let path = rng.choice(group).unwrap();
        let mut file = original.clone();
        let value = file.pointer_mut(path).unwrap();
        *value = another_value(value, &mut rng);
        match Certificate::from_json(&file.to_string()).and_then(|read| read.verify()) {
            Err(error) if error.is_bad_input() => refused += 1,
            Err(_) => unproved += 1,
            Ok(()) => {
                proved += 1;
                assert_eq!(file["dim"], 5);
                for (name, enclosure) in [("l_gl", truth.l_gl()), ("k_gl", truth.k_gl())] {
                    let claimed = |end: &str| exact(file[name][end].as_str().unwrap());
                    let (lower, upper) = ends(enclosure);
                    assert!(claimed("lower") <= lower && upper <= claimed("upper"), "{file}");
                }
            }
        }
    }
    assert!(refused.min(unproved).min(proved) > 50, "{refused}, {unproved}, {proved}");
}

#[test]
fn swapped_or_inconsistent_bounds_are_refused() {
    for name in ["l_gl", "k_gl"] {
        let swapped = failure(|file| {
            file[name] = json!({"lower": file[name]["upper"], "upper": file[name]["lower"]});
        });
        assert_eq!(swapped, CertificateError::Contradictory);
        let elsewhere = failure(|file| file[name] = json!({"lower": "2", "upper": "3"}));
        assert_eq!(elsewhere, CertificateError::Contradictory);
    }
}

#[test]
fn a_wavenumber_above_the_whole_potential_is_refused() {
    let error = failure(|file| {
        file["k_gl"] = json!({"lower": "1000000", "upper": "9000000"});
        file["l_gl"] = json!({"lower": "0.0000001", "upper": "1"});
    });
    assert!(matches!(error, CertificateError::WrongSide { .. }), "{error}");
}

#[test]
fn another_dimension_is_refused() {
    let error = failure(|file| file["dim"] = json!(6));
    assert!(matches!(error, CertificateError::WrongSide { .. }), "{error}");
    let error = failure(|file| file["dim"] = json!(100));
    assert!(matches!(error, CertificateError::ErrorBoundTooLarge { .. }), "{error}");
}

#[test]
fn a_step_too_long_for_its_tail_bound_is_refused() {
    // Each merges steps of equal length into one, from the horizon or further out.
    for (first, doublings) in [(0, 1), (0, 2), (4, 1)] {
        let error = failure(|file| {
            let steps = steps(file);
            let length = steps[first]["log2_length"].as_i64().unwrap();
            steps[first]["log2_length"] = json!(length + doublings);
            steps.drain(first + 1..first + (1 << doublings));
        });
        assert!(matches!(error, CertificateError::ErrorBoundTooLarge { .. }), "{error}");
    }
}

#[test]
fn too_few_terms_bits_or_steps_are_refused() {
    for hint in ["terms", "bits"] {
        let error = failure(|file| steps(file)[9][hint] = json!(50));
        assert!(matches!(error, CertificateError::ErrorBoundTooLarge { .. }), "{error}");
    }
    let error = failure(|file| steps(file).truncate(20));
    assert!(matches!(error, CertificateError::TooFewSteps { .. }), "{error}");
}

#[test]
fn malformed_files_are_bad_input() {
    let changes = [
        ("/format", json!("blackstring-solution")),
        ("/version", json!(0)),
        ("/dim", json!("5")),
        ("/l_gl", json!({"lower": "7"})),
        ("/l_gl", json!({"lower": "7", "upper": "8", "value": "7.9"})),
        ("/l_gl/lower", json!(7.1)),
        ("/hints", json!({})),
        ("/hints/steps/1/log2_length", json!(0)),
    ];
    let numbers =
        ["0", "0.0", "-1", "+1", "1e999999999", "NaN", ".5", "7.", "7.1.1", "7_1", " 7", "７"];
    let numbers = numbers.map(|text| ("/k_gl/lower", json!(text)));
    let mut results = Vec::from(["", "[]", "{}", &GOLDEN[0].1[..300]].map(Certificate::from_json));
    results.push(edited(|file| file["mass"] = json!("1")));
    results.push(Certificate::from_json(&GOLDEN[0].1.replace("\"dim\"", "\"dim\": 6, \"dim\"")));
    for (path, value) in changes.into_iter().chain(numbers) {
        results.push(edited(|file| *file.pointer_mut(path).unwrap() = value));
    }
    for (index, result) in results.into_iter().enumerate() {
        let error = result.unwrap_err();
        assert!(matches!(error, CertificateError::Malformed(_)), "case {index}: {error}");
        assert!(error.is_bad_input());
    }
}

#[test]
fn an_array_is_refused_in_place_of_any_object() {
    for path in ["", "/l_gl", "/k_gl", "/hints", "/hints/steps/0", "/hints/steps/9"] {
        let result = edited(|file| {
            let object = file.pointer_mut(path).unwrap();
            *object = object.as_object().unwrap().values().cloned().collect();
        });
        let error = result.unwrap_err();
        assert!(error.is_bad_input() && error.to_string().contains("an object"), "{path}: {error}");
    }
    assert!(matches!(
        Certificate::from_json(&json!([FORMAT, 2]).to_string()),
        Err(CertificateError::Malformed(_))
    ));
}

#[test]
fn text_from_the_file_is_escaped_and_cut_short_in_every_message() {
    let golden: Value = serde_json::from_str(GOLDEN[0].1).unwrap();
    let paths = pointers(&golden, String::new());
    for text in ["\u{1b}[2J\nD = 5, proved".to_owned(), "x".repeat(900_000)] {
        for path in paths.iter().filter(|path| !path.contains("steps/") || path.contains("/0")) {
            let as_value = edited(|file| *file.pointer_mut(path).unwrap() = json!(text));
            let as_key = edited(|file| *file.pointer_mut(path).unwrap() = json!({&text: 1}));
            for message in [as_value, as_key].map(|result| result.unwrap_err().to_string()) {
                assert!(message.len() < 250, "{path}: {} bytes", message.len());
                assert!(!message.contains(char::is_control), "{path}: {message:?}");
            }
        }
    }
}

#[test]
fn a_newer_version_is_named_whatever_it_holds() {
    let error = Certificate::from_json(&json!({"format": FORMAT, "version": 2}).to_string());
    assert_eq!(error, Err(CertificateError::NewerVersion(2)));
    assert!(error.unwrap_err().is_bad_input());
}

#[test]
fn requests_and_files_past_a_limit_are_bad_input() {
    let step = json!({"log2_length": 0, "terms": 9, "bits": 9});
    let changes = [
        ("/dim", json!(4)),
        ("/dim", json!(101)),
        ("/l_gl/upper", json!("8".repeat(10_101))),
        ("/hints/steps", json!([])),
        ("/hints/steps", json!(vec![step; 101])),
        ("/hints/steps/0/log2_length", json!(-13)),
        ("/hints/steps/0/log2_length", json!(i32::MAX)),
        ("/hints/steps/0/terms", json!(1)),
        ("/hints/steps/0/terms", json!(20_001)),
        ("/hints/steps/0/bits", json!(-1)),
        ("/hints/steps/0/bits", json!(36_001)),
    ];
    let mut results =
        vec![certify(4, 9), certify(101, 9), certify(5, 0), certify(5, MAX_DIGITS + 1)];
    results.push(Certificate::from_json(&(" ".repeat(1 << 20) + GOLDEN[0].1)));
    for (path, value) in changes {
        results.push(edited(|file| *file.pointer_mut(path).unwrap() = value));
    }
    for (index, result) in results.into_iter().enumerate() {
        let error = result.unwrap_err();
        assert!(matches!(error, CertificateError::OutOfRange { .. }), "case {index}: {error}");
        assert!(error.is_bad_input());
    }
}

#[test]
fn an_enclosure_serializes_as_its_two_bounds() {
    let enclosure = certify(5, 2).unwrap().l_gl().clone();
    assert_eq!(json!(enclosure), json!({"lower": "7.171", "upper": "7.172"}));
}
