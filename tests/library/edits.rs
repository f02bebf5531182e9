//! A saved file with one value edited is refused, or says nothing false.

use std::path::Path;

use blackstring::{
    BranchFolder, Decimal, Error, Family, HoleQuantity, Holes, Options, Place, Quantity,
    SolutionOf, Strings, solve,
};
use rayon::prelude::*;
use serde_json::{Value, json};

/// The pointer of every value, containers too. Of a long list only a few entries are taken.
fn pointers(value: &Value, at: String, random: &mut fastrand::Rng, all: &mut Vec<String>) {
    let children: Vec<(String, &Value)> = match value {
        Value::Object(entries) => entries.iter().map(|(key, child)| (key.clone(), child)).collect(),
        Value::Array(entries) => {
            let chosen = random.choose_multiple(entries.iter().enumerate(), 3);
            chosen.into_iter().map(|(index, child)| (index.to_string(), child)).collect()
        }
        _ => Vec::new(),
    };
    for (key, child) in children {
        all.push(format!("{at}/{key}"));
        pointers(child, format!("{at}/{key}"), random, all);
    }
}

/// `count` copies of a file, each with one value replaced, and what was done to it.
fn edited(text: &str, seed: u64, count: usize) -> Vec<(String, String)> {
    let (file, mut random): (Value, _) =
        (serde_json::from_str(text).unwrap(), fastrand::Rng::with_seed(seed));
    let mut all = Vec::new();
    pointers(&file, String::new(), &mut random, &mut all);
    let foreign = json!([
        null,
        true,
        0,
        -1,
        6,
        1e300,
        4_000_000_000_u64,
        0.25,
        "",
        "0",
        "-1",
        "1e-30",
        "1e-3999",
        "1e3999",
        "NaN",
        "1_0",
        "dd",
        "mpfr:53",
        "published",
        "working",
        [],
        {},
        ["1", "1"]
    ]);
    let edit = |_| {
        let (mut file, pointer) = (file.clone(), random.choice(&all).unwrap());
        let value = file.pointer_mut(pointer).unwrap();
        let factor =
            random.choice([-1.0, 1e-6, 0.01, 0.5, 0.999, 1.000_001, 1.01, 2.0, 1e4]).unwrap();
        let number = value.as_str().and_then(|text| text.parse::<f64>().ok());
        *value = match (number, value.as_u64(), value.as_f64()) {
            _ if random.u8(..3) == 0 => random.choice(foreign.as_array().unwrap()).unwrap().clone(),
            (Some(number), ..) => json!(format!("{:e}", number * factor)),
            (_, Some(count), _) => json!(count + 1),
            (_, _, Some(edge)) => json!(edge * factor),
            _ => json!(null),
        };
        let label = format!("{pointer} = {value}");
        (file.to_string(), label)
    };
    (0..count).map(edit).collect()
}

fn survey() -> Vec<[Decimal; 2]> {
    let radii = ["1", "1.003", "1.1", "1.6", "3", "7", "20", "90"].into_iter();
    radii
        .flat_map(|r| ["0", "1.1", "2.9", "3.5"].map(|z| [r, z].map(|text| text.parse().unwrap())))
        .collect()
}

fn assert_no_false_claim_is_verified<F: Family>(text: &str, count: usize, all: &[F::Quantity]) {
    let sound = SolutionOf::<F>::from_json(text).unwrap();
    let truth = solve(
        sound.summary().dim,
        Place::<F>::at(sound.summary().target.clone()),
        &Options::default(),
    )
    .unwrap();
    let true_fields = truth.evaluate(&survey()).unwrap();
    let passes = |(text, label): &(String, String)| {
        let found = match SolutionOf::<F>::from_json(text) {
            Ok(found) => found,
            Err(error) => {
                assert!(error.is_bad_input(), "{label}: {error}");
                return false;
            }
        };
        let Ok(summary) = found.verify(&Options::default()) else { return false };
        // An edit of the target that passes is a request for another solution.
        if summary.target != truth.summary().target {
            return true;
        }
        for &quantity in all {
            let claim = &summary.quantities[quantity];
            let [slope, true_slope] =
                [&summary, truth.summary()].map(|of| &of.slopes.as_ref().unwrap()[quantity]);
            assert!(
                claim.agrees_with(&truth.quantities()[quantity]) && slope.agrees_with(true_slope),
                "{label}"
            );
        }
        let fields = found.evaluate(&survey()).unwrap();
        assert!(
            fields
                .iter()
                .flatten()
                .zip(true_fields.iter().flatten())
                .all(|(one, other)| one.agrees_with(other)),
            "{label}"
        );
        true
    };
    let passed = edited(text, 7, count).par_iter().filter(|edit| passes(edit)).count();
    assert!(0 < passed && passed < count / 2, "{passed} of {count}");
}

#[test]
fn verify_passes_no_false_claim_of_a_polar_solution() {
    assert_no_false_claim_is_verified::<Strings>(
        include_str!("../data/solution-v1.json"),
        400,
        Quantity::ALL,
    );
}

#[test]
fn verify_passes_no_false_claim_of_a_published_solution() {
    assert_no_false_claim_is_verified::<Strings>(
        include_str!("../data/published-v1.json"),
        60,
        Quantity::ALL,
    );
}

#[test]
fn verify_passes_no_false_claim_of_a_hole() {
    assert_no_false_claim_is_verified::<Holes>(
        include_str!("../data/hole-v2.json"),
        200,
        HoleQuantity::ALL,
    );
}

#[test]
fn a_folder_opens_only_with_a_run_that_its_points_belong_to() {
    let (kept, folder) = (
        Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/branch-v1"),
        tempfile::tempdir().unwrap(),
    );
    for file in std::fs::read_dir(&kept).unwrap().map(Result::unwrap) {
        std::fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
    }
    for (text, label) in edited(&std::fs::read_to_string(kept.join("run.json")).unwrap(), 8, 150) {
        std::fs::write(folder.path().join("run.json"), &text).unwrap();
        let run: Value = serde_json::from_str(&text).unwrap();
        match BranchFolder::open(folder.path()) {
            Ok(found) => {
                let is_true =
                    run["dim"] == 6 && run["scheme"] == "polar" && run["precision"].is_null();
                assert!(
                    is_true
                        && run["digits"].as_f64().is_some_and(|digits| digits <= found.digits()),
                    "{label}"
                );
            }
            Err(error) => assert!(matches!(error, Error::BadInput(_)), "{label}: {error}"),
        }
    }
}
