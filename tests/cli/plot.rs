//! Figures.

use crate::support::{Folder, number};

/// Each figure stands on the page, in each form, and with numbers behind it.
fn assert_drawn(folder: &Folder, names: &[&str]) {
    let page = folder.read("figures/index.html");
    assert_eq!(page.matches("<figure>").count(), names.len());
    for name in names {
        assert!(page.contains(&format!("src=\"{name}.svg\"")), "{name}");
        assert!(folder.read(&format!("figures/{name}.svg")).contains("</text>"), "{name}");
        assert!(
            std::fs::read(folder.path(&format!("figures/{name}.png")))
                .unwrap()
                .starts_with(b"\x89PNG")
        );
        assert!(
            std::fs::read(folder.path(&format!("figures/{name}.pdf")))
                .unwrap()
                .starts_with(b"%PDF")
        );
        let table = folder.read(&format!("figures/{name}.csv"));
        assert!(
            table.lines().count() > 3 && table.lines().all(|row| row.split(',').count() == 10),
            "{name}"
        );
    }
}

/// x and y of one series in one panel.
fn series(folder: &Folder, name: &str, panel: &str, series: &str) -> Vec<[f64; 2]> {
    let table = folder.read(&format!("figures/{name}.csv"));
    let rows = table.lines().map(|row| row.split(',').collect::<Vec<_>>());
    rows.filter(|cells| cells[0] == panel && cells[3] == series)
        .map(|cells| [4, 6].map(|at| cells[at].parse().unwrap()))
        .collect()
}

#[test]
fn a_branch_is_drawn_and_its_horizon_follows_the_double_cone() {
    let folder = Folder::new();
    folder.text("branch --dim 5 --digits 7 --to-lambda 200 --out run");
    folder.text("plot run --out figures");
    assert_drawn(
        &folder,
        &[
            "geometry",
            "thermodynamics",
            "spiral",
            "logarithmic-spiral",
            "oscillation",
            "horizon",
            "embedding",
            "curvature",
        ],
    );

    let [distance, radius] = *series(&folder, "horizon", "1", "λ ≈ 200")
        .iter()
        .find(|[distance, _]| *distance > 0.1)
        .unwrap();
    assert!((radius / distance * 3_f64.sqrt() - 1.0).abs() < 0.05, "{radius} at {distance}");
    let along = series(&folder, "curvature", "1", "λ ≈ 200");
    let [_, scaled] = *along.iter().rfind(|[log_distance, _]| *log_distance < -1.2).unwrap();
    assert!((scaled * 3.0 / 16.0 - 1.0).abs() < 0.05, "{scaled}");
    // The mass leaves 1 with no slope, and not along a chord.
    let start = series(&folder, "thermodynamics", "1", "branch");
    assert!((start[1][1] - 1.0) / (1.0 - start[1][0]) < 0.02, "{:?}", &start[..2]);
    // Undamped, the second and the third swing are as large as each other.
    let swings = series(&folder, "oscillation", "1", "turning points");
    assert!((swings[2][1] / swings[1][1] + 1.0).abs() < 0.05, "{swings:?}");
}

#[test]
fn both_sides_are_fitted_drawn_together_and_reused() {
    let folder = Folder::new();
    let line = "branch --dim 5 --digits 8 --family hole --to-axis 1e-3 --out holes";
    let strings = "branch --dim 5 --digits 8 --to-lambda 1e3 --out strings";
    for (line, pinch) in [(line, "axis_length"), (strings, "r_min")] {
        for units in ["ratios", "circle"] {
            // The law gives back the last turning point of each quantity, in either units.
            let found = folder.json(&format!("{line} --units {units}"));
            let laws = found["oscillations"].as_object().unwrap();
            assert!(
                laws.len() > 3 && laws["mass"]["frequency"] == found["quantities"]["frequency"]
            );
            for (name, law) in laws {
                let turns = found["turning_points"].as_array().unwrap();
                let turn = &turns.iter().rfind(|turn| turn["of"] == **name).unwrap()["quantities"];
                let (of, p) =
                    (|key: &str| number(&law[key]["value"]), number(&turn[pinch]["value"]));
                let swing = of("amplitude")
                    * p.powf(of("decay_exponent"))
                    * (of("frequency") * p.ln() + of("phase")).cos();
                assert!(
                    ((number(&turn[name]["value"]) - of("limit")) / swing - 1.0).abs() < 0.1,
                    "{name}: {law}"
                );
            }
        }
    }

    folder.text("plot holes strings --out figures");
    assert_drawn(&folder, &["spiral", "oscillation"]);
    let ends =
        ["strings", "holes"].map(|name| *series(&folder, "spiral", "1", name).last().unwrap());
    assert!((ends[0][0] - ends[1][0]).hypot(ends[0][1] - ends[1][1]) < 1e-3, "{ends:?}");
    assert!(series(&folder, "oscillation", "1", "turns of holes").len() > 2);
    folder.fails("plot holes holes --out figures", 2, "one folder must hold strings");
    folder.fails("plot holes strings/point-0001.json --out figures", 2, "no folder");
    folder.text("branch --dim 6 --digits 2 --to-lambda 0.1 --out other");
    folder.fails("plot holes other --out figures", 2, "D = 6");
    folder.fails("phases --dim 5 --branch other", 2, "a branch in D = 5");

    let masses = ["", " --branch holes --branch strings --out phases"].map(|more| {
        let found = folder.json(&format!("phases --dim 5 --digits 6{more}"));
        number(&found["canonical"]["quantities"]["mass"]["value"])
    });
    assert!((masses[0] / masses[1] - 1.0).abs() < 2e-6, "{masses:?}");
    assert!(folder.read("phases/canonical.csv").contains("1.2,TL − merger,"));
    // The holes turn unstable at their greatest mass, where GM/L² is 0.1696.
    let table = folder.read("phases/microcanonical.csv");
    let first = table.lines().find(|row| row.contains(",unstable localized holes,")).unwrap();
    assert!(
        (first.split(',').nth(4).unwrap().parse::<f64>().unwrap() - 0.1696).abs() < 1e-4,
        "{first}"
    );

    // The turning points are saved, and held against the points.
    let table = folder.read("holes/turning-points.csv");
    assert_eq!(
        table.lines().count(),
        folder.json(line)["turning_points"].as_array().unwrap().len() + 1
    );
    assert!(
        folder
            .read("holes/turning-points-circle.csv")
            .starts_with("of,axis_length,axis_length_error,GM/L^2,")
    );
    for spoiled in
        [table.replacen(",1.", ",2.", 1), table.trim_end().rsplit_once('\n').unwrap().0.into()]
    {
        folder.write("holes/turning-points.csv", spoiled);
        folder.fails("verify holes", 1, "turning-points.csv: line");
    }
}

#[test]
fn above_ten_dimensions_the_approach_is_fitted_and_drawn_in_place_of_the_spiral() {
    let folder = Folder::new();
    let found = &folder.json("branch --dim 13 --digits 6 --to-lambda 50 --out run")["approach"];
    let [value, error] = ["value", "error"].map(|part| number(&found["leading_exponent"][part]));
    assert!(
        (value - number(&found["double_cone"][0]["value"])).abs() < error && error < 0.1,
        "{found}"
    );
    folder.text("plot run --out figures");
    let names =
        ["geometry", "thermodynamics", "spiral", "approach", "horizon", "embedding", "curvature"];
    assert_drawn(&folder, &names);
    let [.., from, to] = series(&folder, "approach", "1", "branch")[..] else { panic!("no curve") };
    let [_, far] = series(&folder, "approach", "1", "slow cone")[..] else { panic!("no guide") };
    assert!(from[1] > to[1] - 0.02 && ((far[1] - to[1]) / (far[0] - to[0]) - value).abs() < 0.1);
}

#[test]
fn in_ten_dimensions_the_law_has_a_logarithm() {
    let folder = Folder::new();
    for units in ["ratios", "circle"] {
        let found = folder
            .json(&format!("branch --dim 10 --digits 11 --to-lambda 60 --out run --units {units}"));
        let last =
            &folder.json(&format!("solve --dim 10 --lambda 20 --units {units}"))["quantities"];
        let (of, p) = (
            |key: &str| number(&found["double_roots"]["mass"][key]["value"]),
            number(&last["r_min"]["value"]),
        );
        let law = (of("a") * p.ln() + of("b")) * p.powi(4);
        assert!(
            ((number(&last["mass"]["value"]) - of("limit")) / law - 1.0).abs() < 0.02,
            "{found}"
        );
    }
    folder.text("plot run --out figures");
    let [line, curve] = ["a ln p + b", "branch"]
        .map(|name| *series(&folder, "oscillation", "1", name).last().unwrap());
    assert!((line[1] / curve[1] - 1.0).abs() < 0.02, "{line:?}, {curve:?}");
}

#[test]
fn a_branch_that_hardly_leaves_the_uniform_string_is_drawn_against_lambda() {
    let folder = Folder::new();
    folder.text("branch --dim 5 --digits 4 --to-lambda 1e-30 --out run");
    folder.text("plot run --out figures");
    assert_eq!(series(&folder, "thermodynamics", "1", "branch"), [[0.0, 0.0], [1e-30, 0.0]]);
}

#[test]
fn a_solution_of_either_scheme_is_drawn_and_converges() {
    for scheme in ["polar", "published"] {
        let folder = Folder::new();
        folder.text(&format!(
            "solve --dim 6 --beta-c 0.5 --digits 7 --scheme {scheme} --out string.json"
        ));
        folder.text("plot string.json --out figures");
        assert_drawn(
            &folder,
            &[
                "patches",
                "fields",
                "coefficients",
                "convergence",
                "constraint",
                "horizon",
                "embedding",
                "curvature",
            ],
        );
        let residues = series(&folder, "convergence", "1", "residue");
        assert!(residues.windows(2).all(|pair| pair[0][0] < pair[1][0]), "{residues:?}");
        assert!(residues[residues.len() - 1][1] < residues[0][1] - 3.0, "{residues:?}");
    }
}

#[test]
fn what_cannot_be_drawn_is_bad_input() {
    let folder = Folder::with_solution();
    folder.text("branch --dim 6 --digits 2 --to-lambda 0 --out run");
    folder.fails("plot run --out figures", 2, "at least two points");
    folder.fails("plot . --out figures", 2, "run.json");
    folder.fails("plot kept.json --out kept.json", 2, "cannot hold the figures");
    assert!(!folder.path("figures").exists());
}
