//! `--units circle`.

use serde_json::Value;

use crate::support::{Folder, number};

/// In D = 6, from the manual's formulas and L_GL.
const FACTORS: [(&str, f64); 6] = [
    ("mass", 0.048_049_33),
    ("tension", 1.0 / 3.0),
    ("temperature", 0.788_074_1),
    ("entropy", 0.040_647_05),
    ("r_max", 1.0 / 4.951_615_42),
    ("horizon_length", 1.0),
];

fn assert_converted(circle: &Value, ratios: &Value, digits: i32) {
    for (name, factor) in FACTORS {
        let [value, error] = ["value", "error"].map(|part| number(&circle[name][part]));
        assert!(
            (value / number(&ratios[name]["value"]) / factor - 1.0).abs()
                < 2.0 * 10f64.powi(-digits),
            "{name}"
        );
        assert!(error <= value * 10f64.powi(-digits), "{name}");
    }
}

#[test]
fn every_result_is_converted_and_keeps_its_digits() {
    let folder = Folder::new();
    for (line, pointer) in [
        ("solve --dim 6 --lambda 1 --out s.json", "/quantities"),
        ("solve --dim 6 --lambda 0", "/quantities"),
        ("verify s.json", "/quantities"),
        ("merger --dim 6 --cross-check", "/cross_check/quantities"),
        ("phases --dim 6", "/canonical/quantities"),
    ] {
        let [ratios, circle] = ["ratios", "circle"]
            .map(|units| folder.json(&format!("{line} --digits 5 --units {units}")));
        assert!(circle["units"] == "circle" && ratios.get("units").is_none(), "{line}");
        assert_converted(circle.pointer(pointer).unwrap(), ratios.pointer(pointer).unwrap(), 5);
    }
    assert!(!folder.read("s.json").contains("circle"));
    let threshold = folder.json("threshold --dim 6 --units circle");
    assert!((number(&threshold["quantities"]["mass"]["value"]) - FACTORS[0].1).abs() < 1e-8);
    for line in ["certify --dim 6", "onset --dim 6.5", "critical-dimension --digits 3"] {
        assert_eq!(folder.json(&format!("{line} --units circle"))["units"], "circle");
    }
}

#[test]
fn a_value_is_taken_in_them() {
    let folder = Folder::new();
    for (place, name, value) in [
        ("--tension", "tension", 0.25),
        ("--family hole --mass", "mass", 0.1),
        ("--temperature", "temperature", 0.7),
    ] {
        let found = &folder
            .json(&format!("solve --dim 6 {place} {value} --digits 6 --units circle"))["quantities"]
            [name];
        assert!((number(&found["value"]) - value).abs() <= number(&found["error"]), "{name}");
    }
    folder.fails(
        "solve --dim 6 --mass 0.2 --units circle",
        2,
        "from about 0.048050 to about 0.107386",
    );
}

#[test]
fn a_branch_gets_a_second_table_that_compare_reads_and_figures_in_them() {
    let folder = Folder::with_branch();
    let (line, before) =
        ("branch --dim 6 --digits 1 --out run --to-lambda", folder.read("run/branch.csv"));
    folder.text(&format!("{line} 0.12 --units circle"));
    // The table of an old folder keeps its numbers, and gains the specific heat.
    let after = folder.read("run/branch.csv");
    assert!(after.lines().zip(before.lines()).all(|(new, old)| new.starts_with(old)));
    assert!(after.lines().count() == before.lines().count() && after.contains("specific_heat"));
    folder.text(&format!("{line} 0.3"));
    let table = folder.read("run/branch-circle.csv");
    assert!(
        table.contains("GM/L^3,GM/L^3_error,n,")
            && table.lines().count() == folder.read("run/branch.csv").lines().count()
    );
    folder.text("compare run/branch-circle.csv --dim 6");
    folder.text("plot run --out figures --units circle");
    let spiral = folder.read("figures/spiral.csv");
    assert!(spiral.lines().nth(1).unwrap().starts_with("1,n,G M / L³,branch,0.333333"), "{spiral}");
}

#[test]
fn eval_takes_lengths_over_l_and_gives_the_curvature_in_it() {
    let folder = Folder::with_solution();
    folder.write("plain.csv", "r,z\n0.5,0.25\n");
    folder.write("stated.csv", "r/L,z/L\n0.5,0.25\n");
    let [circle, ratios] = ["plain.csv --units circle", "stated.csv"].map(|points| {
        folder.json(&format!("eval kept.json --curvature --points {points}"))["points"][0].clone()
    });
    assert_eq!((&circle["A"], &circle["z/L"]), (&ratios["A"], &ratios["z/L"]));
    let [circle, ratios] = [circle, ratios]
        .map(|row| ["value", "error"].map(|part| number(&row["kretschmann"][part])));
    assert!((circle[0] - ratios[0] * 7.171_272_854_f64.powi(4)).abs() <= circle[1]);
}
