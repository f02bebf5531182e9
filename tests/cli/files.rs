//! Saved solutions and certificates: `--out`, `--from`, `verify` and `eval`.

use serde_json::{Value, json};

use crate::support::{Folder, number};

/// Saves the kept solution as `edited.json`, with one value replaced.
fn edit(folder: &Folder, pointer: &str, value: impl FnOnce(&Value) -> Value) {
    let mut file: Value = serde_json::from_str(&folder.read("kept.json")).unwrap();
    let old = file.pointer_mut(pointer).unwrap();
    *old = value(old);
    folder.write("edited.json", file.to_string());
}

#[test]
fn files_of_later_format_versions_open_and_agree_with_one_of_version_1() {
    for name in ["solution-v2.json", "solution-v3.json", "solution-v4.json"] {
        let folder = Folder::with_solution();
        folder.copy_in(name, "newer.json");
        let [old, new] = ["kept.json", "newer.json"]
            .map(|file| folder.json(&format!("verify {file}"))["quantities"]["tension"].clone());
        let allowed = number(&old["error"]) + number(&new["error"]);
        assert!((number(&old["value"]) - number(&new["value"])).abs() <= allowed);
    }
}

#[test]
fn files_of_format_version_1_open_verify_and_seed_a_finer_solution() {
    let folder = Folder::with_solution();
    folder.copy_in("published-v1.json", "published.json");
    let finer =
        folder.json("solve --dim 5 --beta-c 0.3 --digits 14 --from kept.json --out finer.json");
    for file in ["kept.json", "published.json"] {
        let [old, new] = [&folder.json(&format!("verify {file}")), &finer]
            .map(|of| of["quantities"]["mass"].clone());
        assert!((number(&old["value"]) - number(&new["value"])).abs() <= number(&old["error"]));
    }
    assert_eq!(folder.json("verify finer.json")["quantities"], finer["quantities"]);
    let nearby = folder.json("solve --dim 5 --beta-c 0.2 --digits 4 --from finer.json");
    assert!(
        number(&nearby["quantities"]["lambda"]["value"])
            > number(&finer["quantities"]["lambda"]["value"])
    );
    folder.fails(
        "solve --dim 6 --beta-c 0.3 --from kept.json",
        2,
        "as in the solution to start from",
    );
}

#[test]
fn loading_and_saving_loses_no_bit() {
    let folder = Folder::new();
    for precision in ["f64", "dd", "mpfr:100"] {
        folder.text(&format!(
            "solve --dim 6 --beta-c 0.7 --digits 2 --precision {precision} --out first.json"
        ));
        blackstring::Solution::load(folder.path("first.json"))
            .unwrap()
            .save(folder.path("second.json"))
            .unwrap();
        assert!(folder.read("first.json") == folder.read("second.json"), "{precision}");
    }
}

#[test]
fn an_edit_fails_verification() {
    let folder = Folder::with_solution();
    let shifted = |old: &Value| json!((number(old) + 0.01).to_string());
    for (pointer, cause) in [
        ("/series/4/coefficients/2/1", "equations"),
        ("/quantities/mass/value", "mass"),
        ("/slopes/mass/value", "slope"),
        ("/target/beta_c", "equations"),
    ] {
        edit(&folder, pointer, shifted);
        folder.fails("verify edited.json", 1, cause);
    }
    for pointer in ["/quantities/tension/error", "/field_error"] {
        edit(&folder, pointer, |_| json!("1e-12"));
        folder.fails("verify edited.json", 1, "check failed");
    }
    folder.fails("verify kept.json --digits 9", 1, "of the 9 digits");
}

fn assert_refused_by_every_command(folder: &Folder, status_of_verify: i32, cause: &str) {
    folder.write("points", "1 0\n");
    folder.fails("verify edited.json", status_of_verify, cause);
    for line in [
        "eval edited.json --points points",
        "plot edited.json --out figures",
        "solve --dim 5 --beta-c 0.3 --from edited.json",
    ] {
        folder.fails(line, 2, cause);
    }
}

#[test]
fn loading_catches_the_false_claims_that_are_cheap_to_catch() {
    let folder = Folder::with_solution();
    let shifted = |old: &Value| json!((number(old) + 0.01).to_string());
    for (pointer, cause) in [
        ("/series/4/coefficients/2/1", "joints"),
        ("/quantities/entropy/value", "Smarr"),
        ("/quantities/lambda/value", "r_max"),
        ("/target/beta_c", "target"),
        ("/checks/zeroth_law", "zeroth_law"),
    ] {
        edit(
            &folder,
            pointer,
            |old| if cause == "zeroth_law" { json!("0.5") } else { shifted(old) },
        );
        assert_refused_by_every_command(&folder, 1, cause);
    }
}

#[test]
fn a_damaged_foreign_newer_or_oversized_file_is_bad_input() {
    let folder = Folder::with_solution();
    for (pointer, value, cause) in [
        ("/version", json!(9), "format version 9"),
        ("/format", json!("other"), "its format is"),
        ("/dim", json!(99), "from 5 to 24"),
        ("/precision", json!("mpfr:4000000000"), "from 53 to 4096"),
        ("/layout/patches/1/points/0", json!(4_000_000_000_u64), "past the limits"),
        ("/layout/patches/1/to", json!(7), "do not fit"),
        ("/series/0/coefficients/0/0", json!("NaN"), "no number"),
        ("/series/0/coefficients/0/0", json!("0.1@0"), "no number"),
        ("/series/0/coefficients/0", json!([]), "does not match"),
        ("/quantities/beta_c/value", json!("0"), "beta_c must be positive"),
        ("/quantities/beta_c/value", json!("-1"), "beta_c must be positive"),
        ("/quantities/mass/error", json!("0"), "positive error"),
        ("/quantities/mass", json!(["1.4", "1e-3"]), "damaged"),
        ("/slopes", json!(null), "slopes must be given"),
        ("/checks/smarr", json!("-1e-9"), "at least 0"),
        ("/field_error", json!("0"), "field_error must be"),
        ("/field_error", json!("-1"), "field_error must be"),
        ("/field_error", json!("1e-300"), "field_error must be"),
        ("/dim", json!(6), "L_GL of D = 6"),
        ("/length", json!("7.2"), "L_GL of D = 5"),
        ("/length", json!("7.1712 _72854@0"), "decimal number"),
        ("/layout/patches/0", json!(["core", -2.0]), "layout"),
        ("/scheme", json!(format!("\u{1b}[2J\n{}", "x".repeat(900_000))), "\\u{1b}[2J\\nxxx"),
    ] {
        edit(&folder, pointer, |_| value);
        assert_refused_by_every_command(&folder, 2, cause);
    }
    for (contents, cause) in
        [(&folder.read("kept.json")[..5000], "truncated"), ("r,z\n", "not a blackstring file")]
    {
        folder.write("edited.json", contents);
        folder.fails("verify edited.json", 2, cause);
    }
    folder.fails("verify absent.json", 2, "absent.json");
}

#[test]
fn the_other_scheme_confirms_a_solution() {
    let found = &Folder::with_solution().json("verify kept.json --cross-check")["cross_check"];
    assert!(
        found["scheme"] == "published"
            && found["quantity_digits"].as_u64() >= Some(3)
            && found["field_digits"].as_u64() >= Some(3)
    );
}

#[test]
fn eval_covers_the_horizon_the_far_zone_and_every_period() {
    let folder = Folder::with_solution();
    let length = number(&folder.json("threshold --dim 5")["quantities"]["l_gl"]["value"]);
    folder.write(
        "points",
        format!("# r z\n1 {}\n1.5 1\n1.5 {}\n1e30 0\n", length / 2.0, 7.0 * length - 1.0),
    );
    let table = folder.text("eval kept.json --points points");
    assert!(table.starts_with("r,z,A,B,C\n"));
    let rows: Vec<Vec<f64>> = table
        .lines()
        .skip(1)
        .map(|row| row.split(',').map(|cell| cell.parse().unwrap()).collect())
        .collect();
    assert!(((-2.0 * rows[0][3]).exp() - 0.3).abs() < 1e-3, "beta_c is e^(-2B) at the waist");
    assert_eq!(rows[1][2..], rows[2][2..]);
    assert!(rows[3][2..].iter().all(|field| field.abs() < 1e-3));

    folder.write("points", "r;z\n1,5;2\n0,5;2\n");
    folder.fails("eval kept.json --points points", 2, "line 3");
}

#[test]
fn a_certificate_is_proved_again_and_a_false_one_is_not() {
    let folder = Folder::new();
    let proved = folder.json("certify --dim 7 --digits 30 --out proof.json");
    assert_eq!(folder.json("verify proof.json"), proved);
    folder.text("verify proof.json --digits 30");
    folder.fails("verify proof.json --digits 1000", 1, "holds 31 of the 1000 digits");
    let mut file: Value = serde_json::from_str(&folder.read("proof.json")).unwrap();
    for (dim, status) in [(8, 1), (1000, 2)] {
        file["dim"] = json!(dim);
        folder.write("proof.json", file.to_string());
        folder.fails("verify proof.json", status, "error");
    }
}
