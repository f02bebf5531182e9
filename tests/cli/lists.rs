//! Lists of values, `--csv` and `--round`.

use serde_json::json;

use crate::support::Folder;

#[test]
fn a_list_gives_one_table_whose_rows_are_the_single_results() {
    let folder = Folder::new();
    let found = folder.json("growth --dim 5..6 --k 0.5,1");
    let singles = ["5 --k 0.5", "5 --k 1", "6 --k 0.5", "6 --k 1"];
    assert_eq!(
        found,
        json!({ "rows": singles.map(|own| folder.json(&format!("growth --dim {own}"))) })
    );
    assert_eq!(
        folder.text("threshold --dim 5,6 --digits 4 --round"),
        "D  l_gl   k_gl\n5  7.171  0.8762\n6  4.952  1.269\n"
    );
    assert!(
        folder.text("threshold --dim 5..7 --latex").contains(r"$D$ & $L_{\rm GL}$ & $k_{\rm GL}$")
    );
    for (line, cause) in [
        ("solve --dim 5..25 --lambda 1 --digits 100", "from 5 to 24"),
        ("threshold --dim 5..2000", "1000 values"),
        ("growth --dim 5..100 --k 1..11", "1000 values"),
        ("threshold --dim 7..5", "a range goes up"),
        ("threshold --dim 5,,6", "missing"),
        ("threshold --dim 5,6.5", "whole"),
        ("solve --dim 5,6 --lambda 1 --out string.json", "takes no list"),
        ("threshold --dim 5 --csv --json", "give one of"),
        ("first-law --dim 5 --from-beta-c 0.9 --to-beta-c 0.8 --csv", "no --csv"),
        ("branch --dim 5 --to-lambda 1 --out run --round", "no --round"),
        ("certify --dim 5 --round", "no --round"),
    ] {
        folder.fails(line, 2, cause);
    }
}

#[test]
fn rounded_output_is_the_same_in_every_type_iteration_and_scheme() {
    let folder = Folder::new();
    for (line, ways) in [
        (
            "solve --dim 6 --beta-c 0.5 --digits 5",
            &[
                "precision f64",
                "precision dd",
                "precision mpfr:128",
                "krylov bicgstab",
                "krylov gmres",
                "scheme published",
            ][..],
        ),
        ("solve --dim 5 --lambda 0 --digits 3 --units circle --json", &["scheme published"]),
        (
            "threshold --dim 5 --digits 9 --json",
            &["precision f64", "precision mpfr:200", "scheme published"],
        ),
        ("growth --dim 7.5 --digits 8", &["precision f64", "precision dd", "krylov gmres"]),
        ("onset --dim 6 --digits 6 --json", &["precision f64", "precision dd"]),
        ("merger --dim 5 --digits 4 --cross-check --json", &["precision dd"]),
    ] {
        let plain = folder.text(&format!("{line} --round"));
        assert!(!plain.contains("error") && !plain.contains("krylov"), "{plain}");
        for way in ways {
            assert_eq!(folder.text(&format!("{line} --round --{way}")), plain, "{way}");
        }
    }
}

#[test]
fn an_open_rounding_takes_more_digits_or_is_an_error() {
    let folder = Folder::new();
    // This lies 1e-9 above the middle between two numbers of one digit.
    let line = "solve --dim 5 --lambda 0.250000001 --digits 1 --round";
    assert_eq!(folder.json(line)["quantities"]["lambda"], "0.3");
    folder.fails(
        "solve --dim 5 --lambda 0.25 --digits 1 --round --precision f64",
        1,
        "rounding open",
    );
}
