//! The commands, for localized holes.

use serde_json::Value;

use crate::support::{Folder, number};

fn with_hole() -> Folder {
    let folder = Folder::new();
    folder.copy_in("hole-v1.json", "kept.json");
    folder
}

#[test]
fn a_hole_of_format_version_1_is_verified_continued_and_drawn() {
    let folder = with_hole();
    let verified = folder.json("verify kept.json --cross-check");
    assert_eq!(verified["family"], "hole");
    assert!(verified["cross_check"]["quantity_digits"].as_u64() >= Some(2));
    let [warm, cold] = [" --from kept.json", ""].map(|from| {
        let found =
            folder.json(&format!("solve --family hole --dim 5 --axis 0.2 --digits 5{from}"));
        number(&found["quantities"]["mass"]["value"])
    });
    assert!((warm - cold).abs() < 1e-4);
    folder.text("plot kept.json --out figures");
    assert!(folder.read("figures/horizon.csv").contains("λ ≈ 20"));
}

#[test]
fn eval_gives_the_horizon_the_axis_and_flat_space() {
    let folder = with_hole();
    folder.write("points.csv", "y/L,x\n0,0\n1/2,0\n0.3,1e9\n-3/2,0\n");
    let points = folder.json("eval kept.json --points points.csv")["points"].clone();
    let at = |row: usize, name: &str| number(&points[row][name]["value"]);
    let r_max = number(
        &serde_json::from_str::<Value>(&folder.read("kept.json")).unwrap()["quantities"]["r_max"]["value"],
    );
    assert!(at(0, "A") == 0.0 && (at(0, "C").sqrt() - r_max).abs() < 1e-2);
    assert!(at(1, "C") == 0.0 && at(1, "A") > 0.01 && at(3, "A") == at(1, "A"));
    assert!(["A", "B", "C"].iter().all(|name| (at(2, name) - 1.0).abs() < 1e-2));
    let table = folder.text("eval kept.json --points points.csv --curvature");
    let curved = folder.json("eval kept.json --points points.csv --curvature")["points"].clone();
    let [value, error] =
        ["value", "error"].map(|key| curved[0]["kretschmann"][key].as_str().unwrap());
    assert!(table.starts_with("x,y/L,A,B,C,kretschmann,kretschmann_error\n"));
    assert!(table.lines().nth(1).unwrap().ends_with(&format!(",{value},{error}")));
    folder.write("string.csv", "r,z\n1,0\n");
    folder.fails("eval kept.json --points string.csv", 2, "line 1");
    folder.write("inside.csv", "x,y\n-1,0\n");
    folder.fails("eval kept.json --points inside.csv", 2, "at least 0");
}

#[test]
fn a_hole_with_a_spoiled_field_or_width_is_not_verified() {
    let folder = with_hole();
    let kept: Value = serde_json::from_str(&folder.read("kept.json")).unwrap();
    let last = kept["series"].as_array().unwrap().len() - 1;
    for (series, value) in [(last, "-0.5"), (last, "0.9"), (1, "0.3")] {
        let mut spoiled = kept.clone();
        spoiled["series"][series]["coefficients"][0][0] = value.into();
        folder.write("spoiled.json", spoiled.to_string());
        folder.fails("verify spoiled.json", 1, "check failed");
    }
}

#[test]
fn a_branch_of_format_version_2_is_extended_verified_and_drawn() {
    let folder = Folder::with_folder("holes-v2");
    let found = folder.json("branch --family hole --dim 5 --to-axis 0.3 --digits 2 --out run");
    let turns = found["turning_points"].as_array().unwrap();
    let greatest = &turns.iter().find(|turn| turn["of"] == "mass").unwrap()["quantities"]["mass"];
    assert!((number(&greatest["value"]) - 2.432_786_25).abs() <= number(&greatest["error"]));
    assert_eq!(folder.json("verify run")["points"], found["points"]);
    folder.text("plot run --out figures");
    assert!(folder.read("figures/index.html").contains("localized black hole"));
    folder.fails("branch --dim 5 --to-lambda 1 --digits 2 --out run", 2, "another problem");
}

#[test]
fn the_phase_diagrams_show_all_three_phases() {
    let folder = Folder::new();
    let found = folder.json("phases --dim 6 --digits 3 --out figures");
    let mass = |ensemble: &str| number(&found[ensemble]["quantities"]["mass"]["value"]);
    assert!(1.0 < mass("microcanonical") && mass("microcanonical") < mass("canonical"));
    for name in ["tension", "microcanonical", "canonical"] {
        let table = folder.read(&format!("figures/{name}.csv"));
        for series in [",uniform strings,", "non-uniform strings", "localized holes", "\n1.2,"] {
            assert!(table.contains(series), "{name}: {series}");
        }
    }
}

#[test]
fn what_is_past_a_limit_or_of_the_other_family_is_refused_with_the_range() {
    let folder = with_hole();
    folder.copy_in("solution-v1.json", "string.json");
    for (line, cause) in [
        ("solve --family hole --dim 18 --axis 0.5", "from 5 to 17"),
        ("solve --family hole --dim 5 --axis 1", "down to 1e-50"),
        ("solve --family hole --dim 5 --axis 1e-51", "down to 1e-50"),
        ("solve --family hole --dim 8 --axis 0.999", "near the least mass"),
        ("solve --family hole --dim 5 --mass 1e-7", "from 1e-6"),
        ("solve --family hole --dim 5 --mass 3 --digits 3", "2.432786"),
        ("solve --family hole --dim 5 --axis 0.5 --digits 51", "from 1 to 50"),
        ("solve --family hole --dim 5 --axis 0.5 --scheme published", "polar"),
        ("solve --family hole --dim 5 --lambda 1", "--axis or --mass"),
        ("solve --dim 5 --axis 0.5", "--family hole"),
        ("solve --family hole --dim 6 --axis 0.5 --from string.json", "blackstring-hole"),
        ("solve --dim 5 --lambda 1 --from kept.json", "blackstring-solution"),
        ("branch --family hole --dim 5 --to-lambda 1 --out run", "--to-axis"),
        ("merger --dim 5 --cross-check --digits 51", "from 1 to 50"),
        ("phases --dim 25", "from 5 to 24"),
    ] {
        folder.fails(line, 2, cause);
    }
}

#[test]
fn no_count_of_shared_digits_passes_what_the_file_holds() {
    let folder = Folder::new();
    for place in ["--family hole --mass 1.5", "--beta-c 0.5", "--beta-c 1"] {
        folder.text(&format!("solve --dim 6 {place} --digits 5 --out own.json"));
        let file: serde_json::Value = serde_json::from_str(&folder.read("own.json")).unwrap();
        let shared = &folder.json("verify own.json --cross-check")["cross_check"];
        let mass = &file["quantities"]["mass"];
        let errors =
            [number(&mass["error"]) / number(&mass["value"]), number(&file["field_error"])];
        for (key, error) in ["quantity_digits", "field_digits"].into_iter().zip(errors) {
            assert!(
                (4.0..=-error.log10()).contains(&shared[key].as_f64().unwrap()),
                "{place}: {shared}"
            );
        }
    }
}
