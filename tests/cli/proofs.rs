//! `growth` and `certify`, and the two checkers on true and on false certificates.

use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

use crate::support::{Folder, number};

const CHECKER: &str = include_str!("../../scripts/check_certificate.py");

fn golden(name: &str) -> Value {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("golden/certificates").join(name);
    serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap()
}

/// The exit status of `verify`, and of a Python `checker`.
fn statuses(file: &Value, checker: &str) -> [i32; 2] {
    let folder = Folder::new();
    folder.write("proof.json", file.to_string());
    folder.write("checker.py", checker);
    let mut python = Command::new("python3");
    python.args(["-I", "-S"]).args(["checker.py", "proof.json"].map(|name| folder.path(name)));
    [folder.command("verify proof.json"), python]
        .map(|mut run| run.output().unwrap().status.code().unwrap())
}

#[test]
fn both_checkers_prove_the_golden_certificates_and_no_shifted_bound() {
    for (name, keys) in [
        ("d5.json", &["l_gl", "k_gl"][..]),
        ("d6.json", &["l_gl"]),
        ("d5-rate.json", &["growth_rate"]),
    ] {
        let file = golden(name);
        assert_eq!(statuses(&file, CHECKER), [0, 0], "{name}");
        for (key, [end, other]) in
            keys.iter().flat_map(|key| [(key, ["lower", "upper"]), (key, ["upper", "lower"])])
        {
            // Past the true value by less than the width of the enclosure.
            let mut shifted = file.clone();
            for all in
                ["l_gl", "k_gl", "growth_rate"].into_iter().filter(|all| file.get(all).is_some())
            {
                shifted[all] = json!({"lower": "0.01", "upper": "100"});
            }
            shifted[key][end] = file[key][other].clone();
            assert_eq!(statuses(&shifted, CHECKER), [1, 1], "{name}: {key} {end}");
        }
        let mut other = file.clone();
        other["dim"] = json!(7);
        assert_eq!(statuses(&other, CHECKER), [1, 1], "{name}");
        other["mass"] = json!("1");
        assert_eq!(statuses(&other, CHECKER), [2, 2], "{name}");
    }
}

#[test]
fn both_checkers_prove_stability_only_where_it_holds() {
    let (stable, mut unstable) = (golden("d6-stable.json"), golden("d5-rate.json"));
    assert_eq!(statuses(&stable, CHECKER), [0, 0]);
    unstable["growth_rate"] = Value::Null;
    assert_eq!(statuses(&unstable, CHECKER), [1, 1]);
    let folder = Folder::new();
    folder.write("false.json", unstable.to_string());
    folder.fails("verify false.json", 1, "the claim of stability is proved false");
}

#[test]
fn both_checkers_refuse_the_same_malformed_files() {
    let step = json!({"log2_length": 0, "terms": 9, "bits": 9});
    let long = format!("7.{}", "2".repeat(10_100));
    for (name, pointer, value) in [
        ("d6-stable.json", "/hints/steps", json!([])),
        ("d6-stable.json", "/hints/steps", json!({})),
        ("d6-stable.json", "/hints/steps", json!("")),
        ("d6-stable.json", "/hints/steps", json!(vec![&step; 1001])),
        ("d6-stable.json", "/k", json!(format!("0.{}1", "0".repeat(20)))),
        ("d6-stable.json", "/k", json!(format!("{}2", " ".repeat(1 << 20)))),
        ("d5.json", "/hints/steps", json!(vec![&step; 101])),
        ("d5.json", "/hints/steps/1/log2_length", json!(0)),
        ("d5.json", "/hints/steps/0/log2_length", json!(13)),
        ("d5.json", "/hints/steps/0", json!([-4, 58, 109])),
        ("d5.json", "/l_gl/upper", json!(long)),
        ("d5.json", "/version", json!(true)),
    ] {
        let mut file = golden(name);
        *file.pointer_mut(pointer).unwrap() = value;
        assert_eq!(statuses(&file, CHECKER), [2, 2], "{name}: {pointer}");
    }
}

#[test]
fn the_second_checker_proves_the_far_ends_too() {
    let folder = Folder::new();
    for place in ["--dim 5 --k 1e-20", "--dim 14 --k 2", "--dim 6 --k 1.26891625", "--dim 20"] {
        folder.text(&format!("certify {place} --out proof.json"));
        assert_eq!(
            statuses(&serde_json::from_str(&folder.read("proof.json")).unwrap(), CHECKER),
            [0, 0]
        );
    }
}

#[test]
fn a_spoiled_term_fails_the_second_checker() {
    for (name, term, spoiled) in [
        ("d6.json", "(self.w, x)", "(self.w + Fraction(1, 10**90), x)"),
        (
            "d5-rate.json",
            "(2 * self.omega, delta)",
            "(2 * self.omega + Fraction(1, 10**90), delta)",
        ),
    ] {
        assert!(CHECKER.contains(term));
        assert_eq!(statuses(&golden(name), &CHECKER.replace(term, spoiled)), [0, 1]);
    }
}

#[test]
fn a_false_claim_exits_with_1_after_its_proof_is_printed_and_saved() {
    let folder = Folder::new();
    let found = folder.json("certify --dim 5 --k 0.5 --claim 0.0833678");
    assert_eq!(found["claim"], json!({"of": "growth_rate", "holds": true, "correct_digits": 6}));
    assert!(number(&found["growth_rate"]["lower"]) > 0.083_367_801);
    let line = "certify --dim 6 --claim 4.951625 --out proof.json --json";
    let output = folder.command(line).output().unwrap();
    let found: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(
        (output.status.code(), &found["claim"]),
        (Some(1), &json!({"of": "l_gl", "holds": false, "correct_digits": 5}))
    );
    assert_eq!(folder.json("verify proof.json")["l_gl"], found["l_gl"]);
    folder.fails("certify --dim 5 --claim seven", 2, "the claim is \"seven\"");
    folder.fails("certify --dim 5 --k 0.5 --units circle --claim 1.0476", 2, "units of r0");
    folder.fails("certify --dim 5 --k -1e-3", 2, "at least 1e-20");
    folder.fails("certify --dim 5 --k 0.5 --digits 1001", 2, "from 1 to 1000");
}

#[test]
fn growth_prints_a_rate_or_says_that_there_is_none() {
    let folder = Folder::new();
    let keys = |found: &Value| {
        found["quantities"].as_object().unwrap().keys().cloned().collect::<Vec<_>>()
    };
    assert_eq!(keys(&folder.json("growth --dim 6.5")), ["k_gl", "fastest_k", "fastest_rate"]);
    let stable = folder.json("growth --dim 5 --length 7");
    assert_eq!((keys(&stable), &stable["stable"]), (vec!["k".into()], &json!(true)));
    let of = &folder.json("growth --dim 5 --length 10 --units circle")["quantities"];
    let [rate, in_circle] =
        ["growth_rate", "rate_times_length"].map(|key| number(&of[key]["value"]));
    assert!((in_circle / rate - 10.0).abs() < 1e-10);
    folder.fails("growth --dim 5 --k 1 --length 1", 2, "cannot be used with");
    folder.fails("growth --dim 5 --k 0.8761604 --precision f64 --digits 12", 1, "wider precision");
}

/// The rows of a saved profile: r, and each component with its error.
fn profile(folder: &Folder, line: &str) -> (f64, Vec<Vec<f64>>) {
    let found = folder.json(&format!("growth {line} --out mode"));
    let text = folder.read("mode/profile.csv");
    let rows = text.lines().filter(|line| !line.starts_with(['#', 'r']));
    let rows = rows.map(|row| row.split(',').map(|cell| cell.parse().unwrap()).collect());
    (number(&found["quantities"]["growth_rate"]["value"]), rows.collect())
}

#[test]
fn the_saved_profile_obeys_einsteins_equations_and_its_bounds() {
    let folder = Folder::new();
    for (n, k) in [(1.0, 0.5), (4.5, 0.01_f64)] {
        let place = format!("--dim {} --k {k}", n + 4.0);
        let (_, rough) = profile(&folder, &format!("{place} --digits 5"));
        let (rate, rows) = profile(&folder, &format!("{place} --digits 16"));
        assert_eq!((rows.len(), rows[0][0], rows[0][5]), (1001, 1.0, 1.0));
        for (rough, fine) in rough.iter().zip(&rows) {
            assert!(
                [1, 3, 5, 7].iter().all(|&at| (rough[at] - fine[at]).abs() <= rough[at + 1] / 2.0)
            );
        }
        let f = |r: f64| 1.0 - r.powf(-n);
        let h = |row: &[f64], at: usize, power: f64| row[at] * f(row[0]).powf(rate / n - power);
        for [before, here, after] in
            rows[100..900].windows(3).map(|rows| [&rows[0], &rows[1], &rows[2]])
        {
            let (r, f) = (here[0], f(here[0]));
            let flux =
                |row: &[f64]| row[0].powf(n + 1.0) * (1.0 - row[0].powf(-n)) * h(row, 7, 1.0);
            let [left, right] =
                [before, after].map(|row| (row[0] - r, (flux(row) - flux(here)) / (row[0] - r)));
            let slope = (left.1 * right.0 - right.1 * left.0) / (right.0 - left.0);
            // R_zz = 0
            let terms =
                [2.0 * slope / r.powf(n + 1.0), k * f * h(here, 5, 2.0), -k * h(here, 1, 0.0) / f];
            let size: f64 = terms.iter().map(|term| term.abs()).sum();
            assert!(terms.iter().sum::<f64>().abs() < 2e-3 * size, "r = {r}: {terms:?}");
        }
    }
    assert!(
        !folder.read("mode/growth.csv").contains("large D")
            && folder.path("mode/mode.png").exists()
    );
}

#[test]
fn both_checkers_enclose_the_k_of_a_length() {
    let (folder, mut file) = (Folder::new(), golden("d5-length.json"));
    assert_eq!(statuses(&file, CHECKER), [0, 0]);
    let estimate = folder.json("growth --dim 5 --length 10 --digits 28 --round");
    let claim = format!(
        "certify --dim 5 --length 10 --claim {}",
        estimate["quantities"]["growth_rate"].as_str().unwrap()
    );
    assert_eq!(
        folder.json(&claim)["claim"],
        json!({"of": "growth_rate", "holds": true, "correct_digits": 28})
    );
    // A checker that took its rounded k for exact would prove the rate of another length.
    let rough = CHECKER.replace("64 + step_bits", "20");
    assert_eq!(statuses(&file, &rough)[1], 1);
    file["length"] = json!("10.00000000000000000000000001");
    assert_eq!(statuses(&file, CHECKER), [1, 1]);
    for (key, value) in [("version", json!(1)), ("k", json!("0.5")), ("length", json!("0"))] {
        let mut edited = file.clone();
        edited[key] = value;
        assert_eq!(statuses(&edited, CHECKER), [2, 2], "{key}");
    }
    // L_GL lies between these two.
    for (length, is_stable) in [("7.171272854370459", true), ("7.171272854370460", false)] {
        let found =
            folder.json(&format!("certify --dim 5 --length {length} --digits 3 --out near.json"));
        assert_eq!(found["stable"], is_stable);
        assert_eq!(
            statuses(&serde_json::from_str(&folder.read("near.json")).unwrap(), CHECKER),
            [0, 0]
        );
    }
}

#[test]
fn a_claim_may_name_its_quantity_and_is_told_when_it_should() {
    let folder = Folder::new();
    for (claim, of) in [
        ("k_gl=0.876", "k_gl"),
        ("k_c^2=0.7677", "k_gl^2"),
        ("L_GL=7.1713", "l_gl"),
        ("7.1790 --require-digits 2", "l_gl"),
    ] {
        assert_eq!(folder.json(&format!("certify --dim 5 --claim {claim}"))["claim"]["of"], of);
    }
    for (claim, cause) in [
        ("0.876", "would hold as k_gl;"),
        ("k_gl=7.171", "is false\n"),
        ("7.171 --require-digits 5", "is false\n"),
    ] {
        let output = folder.command(&format!("certify --dim 5 --claim {claim}")).output().unwrap();
        assert!(
            output.status.code() == Some(1)
                && String::from_utf8_lossy(&output.stderr).contains(cause),
            "{claim}"
        );
    }
    folder.fails("certify --dim 5 --claim mass=1", 2, "its name must be");
    folder.fails("certify --dim 5 --claim growth_rate=0.08", 2, "takes --k");
    folder.fails("certify --dim 5 --k 0.5 --claim k_gl=0.876", 2, "takes neither");
    folder.fails("certify --dim 5 --require-digits 3", 2, "takes a claim");
}
