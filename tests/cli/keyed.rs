//! `compare` on rows whose keys say what they are about, and on sequences of resolutions.

use std::process::Command;

use fastrand::Rng;
use serde_json::Value;

use crate::support::{Folder, number};

/// The JSON of `compare` for a table, and whether its exit status agrees with `passed`.
fn judged(folder: &Folder, table: &str, options: &str) -> Value {
    folder.write("mine.csv", table);
    let output =
        folder.command(format!("compare mine.csv --json {options}").trim()).output().unwrap();
    let found: Value = serde_json::from_slice(&output.stdout)
        .unwrap_or_else(|_| panic!("{table}: {}", String::from_utf8_lossy(&output.stderr)));
    assert_eq!(output.status.code(), Some(i32::from(found["passed"] == false)), "{table}");
    found
}

fn verdicts(found: &Value) -> Vec<bool> {
    found["rows"].as_array().unwrap().iter().map(|row| row["passed"] == true).collect()
}

/// [`assert_table_refereed`] for the `--csv` of a command.
fn assert_refereed(folder: &Folder, line: &str, keys: usize, options: &str) {
    assert_table_refereed(folder, &folder.text(&format!("{line} --csv")), keys, options);
}

/// The program's `own` table must pass. Its first `keys` columns stay, and the others are rounded.
/// That passes too, and a copy of each row with one cell off by 5 units fails and names it.
fn assert_table_refereed(folder: &Folder, own: &str, keys: usize, options: &str) {
    assert_eq!(judged(folder, own, options)["passed"], true, "{own}");
    let mut lines = own.lines().map(|line| line.split(',').collect::<Vec<_>>());
    let (header, mut random) = (lines.next().unwrap(), Rng::with_seed(33));
    let kept: Vec<usize> =
        (0..header.len()).filter(|&at| at < keys || !header[at].ends_with("_error")).collect();
    let (mut table, mut spoiled) =
        (vec![Vec::from_iter(kept.iter().map(|&at| header[at].to_owned()))], Vec::new());
    for cells in lines {
        let value = |at: usize| cells[at].parse::<f64>().unwrap();
        let written = |at: usize, units: f64| match at < keys || value(at) == 0.0 {
            true => cells[at].to_owned(),
            false => format!(
                "{:.4e}",
                value(at) + units * 10f64.powf(value(at).abs().log10().floor() - 4.0)
            ),
        };
        let Some(column) = random
            .choice(Vec::from_iter(kept.iter().filter(|&&at| at >= keys && value(at) != 0.0)))
        else {
            continue;
        };
        for units in [0.0, if random.bool() { 5.0 } else { -5.0 }] {
            table.push(
                kept.iter()
                    .map(|at| written(*at, if at == column { units } else { 0.0 }))
                    .collect(),
            );
        }
        spoiled.push(header[*column]);
    }
    let table: String = table.iter().map(|row| row.join(",") + "\n").collect();
    let found = judged(folder, &table, options);
    assert!(!spoiled.is_empty(), "{own}");
    for (pair, column) in found["rows"].as_array().unwrap().chunks(2).zip(spoiled) {
        assert!(pair[0]["passed"] == true && pair[1]["suspect"] == column, "{table}{pair:?}");
        let units = number(&pair[1]["errors"][column]["value"])
            / number(&pair[1]["values"][column]["value"]);
        assert!((4e-5..6e-4).contains(&units.abs()) && pair[1]["passed"] == false, "{pair:?}");
    }
}

#[test]
fn tables_of_the_uniform_string_are_refereed() {
    let folder = Folder::new();
    for (line, keys) in [
        ("threshold --dim 5..7,51", 1),
        ("threshold --dim 5,6 --units circle --digits 8", 1),
        ("certify --dim 5,10", 1),
        ("certify --dim 5 --length 7,10", 2),
        ("growth --dim 5,7.5 --digits 8", 1),
        ("growth --dim 5,6.5 --k 0.1,0.5,1 --digits 8", 2),
        ("growth --dim 6 --length 4,5,30 --units circle --digits 8", 2),
        ("onset --dim 6,13.5 --order 4 --digits 7", 1),
        ("critical-dimension --digits 6", 1),
    ] {
        assert_refereed(&folder, line, keys, "");
    }
}

#[test]
fn named_solutions_are_refereed() {
    let folder = Folder::new();
    assert_refereed(&folder, "merger --dim 5,6 --digits 6 --units circle", 2, "");
    assert_refereed(&folder, "phases --dim 5 --digits 6", 2, "");
    let own = folder.text("solve --dim 5,6 --lambda 0.5,1 --digits 5 --units circle --csv");
    assert_eq!(verdicts(&judged(&folder, &own, "")), [true; 4]);
}

#[test]
fn turning_points_are_refereed_and_a_hole_s_is_found() {
    let folder = Folder::new();
    let points = folder.text("branch --dim 6 --to-lambda 2.2 --digits 8 --out run --csv");
    let last = points.lines().take(1).chain(points.lines().last()).collect::<Vec<_>>().join("\n");
    assert_eq!(judged(&folder, &last, "--branch run --require-digits 4")["passed"], true);
    let turns = folder
        .read("run/turning-points.csv")
        .replace("of,", "point,")
        .replace("\ntension,", "\ntension:1,");
    assert_table_refereed(&folder, &turns, 1, "--dim 6 --branch run");
    let found = judged(&folder, "point,mass\nMass:1,2.43279\n", "--dim 5");
    assert!(found["passed"] == true && found["rows"][0]["family"] == "hole", "{found}");
}

#[test]
fn modes_are_refereed_at_a_key_and_at_a_place_that_other_cells_give() {
    let folder = Folder::new();
    let of = &folder.json("solve --dim 5 --lambda 0.5 --digits 9 --out string.json")["quantities"];
    assert_refereed(&folder, "modes string.json --digits 6 --units circle", 3, "");
    let rate = number(&folder.json("modes string.json --digits 5")["growth_rates"][0]["value"]);
    let [mass, tension] = ["mass", "tension"].map(|name| number(&of[name]["value"]));
    let row = |rate: f64| format!("{mass:.6},{tension:.6},{rate:.5}\n");
    let table = format!("mass,tension,Omega\n{}{}", row(rate), row(rate + 5e-5));
    let found = judged(&folder, &table, "--dim 5");
    assert!(verdicts(&found) == [true, false] && found["rows"][1]["suspect"] == "Omega", "{found}");
}

#[test]
fn a_horizon_is_refereed_at_any_distances() {
    let folder = Folder::new();
    folder.text("solve --dim 6 --lambda 1 --out string.json");
    assert_refereed(
        &folder,
        "horizon string.json --points 300 --units circle",
        2,
        "--solution string.json",
    );
    folder.text("solve --dim 5 --family hole --axis 0.8 --digits 8 --out hole.json");
    assert_refereed(&folder, "horizon hole.json --points 5", 2, "--solution hole.json");
    folder.write("mine.csv", "distance,radius\n0.5,1.2\n");
    folder.fails("compare mine.csv --dim 6", 2, "--solution");
    folder.fails("compare mine.csv --dim 5 --solution string.json", 2, "as in the solution");
    folder.write("mine.csv", "distance,radius\n50,1.2\n");
    folder.fails("compare mine.csv --solution string.json", 2, "from one end");
}

#[test]
fn a_long_dispersion_curve_comes_from_few_rates_and_hides_no_wrong_one() {
    let folder = Folder::new();
    let own = folder.text("growth --dim 5 --k 0.1,0.37,0.8 --digits 8 --round --csv");
    let mut table = String::from("D,k,Omega\n");
    (1..300).for_each(|step| table += &format!("5,{:.3},0.05000000\n", 0.003 * f64::from(step)));
    table += &own.lines().skip(1).map(|line| format!("{line}\n")).collect::<String>();
    let found = judged(&folder, &table, "");
    assert!(verdicts(&found).ends_with(&[false, true, true, true]), "{found}");
    assert_eq!(verdicts(&found).iter().filter(|passed| **passed).count(), 3);
}

#[test]
fn a_value_in_print_fails_and_keys_are_as_exact_as_they_are_short() {
    let folder = Folder::new();
    let found = judged(&folder, "D,k_gl^2\n51,46.0530\n51,46.0428\n", "");
    assert!(verdicts(&found) == [false, true] && found["rows"][0]["suspect"] == "k_gl^2");
    assert!((number(&found["rows"][0]["errors"]["k_gl^2"]["value"]) - 0.0102).abs() < 1e-4);
    // The rate is 0.083367801 at k = 0.5, and falls by 1.1e-6 over 1e-5 in k.
    for (table, options, expected) in [
        (
            "k,Omega\n0.5000,0.0833670\n0.50000,0.0833670\n0.50000,0.0833650\n",
            "",
            &[false, true, false][..],
        ),
        (
            "$k r_0$ & $\\Omega r_0$ \\\\\n0 & 0 \\\\\n0.8 & 0 \\\\\n0.9 & 0 \\\\\n0.9 & 0.001 \\\\\n",
            "",
            &[true, false, true, false],
        ),
        ("k,L,Omega\n0.5,12.5664,0.0833678\n0.5,12.5669,0.0833678\n", "", &[true, false]),
        ("0.25 0.0416839\n0.5 0.0833678\n", "--columns 2*k,2*Omega", &[true, false]),
        ("D-4,eta_1,mu_GL\n1,1.45,3.50\n1,1.45,3.52\n", "", &[true, false]),
        ("k_c\n0.876\n0.8769\n", "", &[true, false]),
        ("k_c\n0.8769\n0.8771\n", "--require-digits 3", &[true, false]),
    ] {
        assert_eq!(
            verdicts(&judged(&folder, table, &format!("--dim 5 {options}"))),
            expected,
            "{table}"
        );
    }
    for (table, cause) in [
        ("d,k_c\n5,0.876\n", "name it D or D-4"),
        ("d k_c\n5 0.876\n", "name it D or D-4"),
        ("n,k_c\n1,0.876\n", "name it D or D-4"),
        ("k,Omega\n0.5,0.08\n", "give --dim"),
        ("D,k\n5,0.876\n", "the threshold is k_gl"),
        ("D,Omega\n5,0.08\n", "needs a column k"),
        ("D,k,Omega\n5,-0.5,0.08\n", "line 2"),
        ("D,gamma\n13.862,1000\n", "has a pole"),
        ("D,k,Omega\n5,0.35(30),0.021\n", "at most a tenth"),
        ("D,k_c\n101,9.8\n", "from 5 to 100"),
        ("D,point,mass\n5,mass:0,1.7\n", "such as mass:2"),
        ("D,point,lambda\n5,merger,1.7\n", "has no lambda"),
        ("D,mass,Omega\n5,1.5,0.08\n", "a mode needs"),
        ("D,lambda,mass\n5.5,1,1.7\n", "whole dimensions"),
    ] {
        folder.write("mine.csv", table);
        folder.fails("compare mine.csv", 2, cause);
    }
}

#[test]
fn sequences_of_second_and_fourth_order_and_a_spectral_one_are_told_apart() {
    let folder = Folder::new();
    let truth =
        number(&folder.json("threshold --dim 5 --digits 15")["quantities"]["k_gl"]["value"]);
    let table = |heading: &str, sizes: &[f64], error: &dyn Fn(f64) -> f64| {
        let row = |&size: &f64| format!("{size},{:.14}\n", truth + error(size));
        format!("{heading},k_c\n{}", sizes.iter().map(row).collect::<String>())
    };
    let doubled = [20.0, 160.0, 40.0, 80.0];
    for (table, law, rate, passes) in [
        (table("N", &doubled, &|n| (1.0 + 1.0 / n) / n.powi(2)), "order", 2.0, false),
        (table("points", &doubled, &|n| -3.0 / n.powi(4)), "order", 4.0, true),
        (table("h", &[0.1, 0.01, 0.001], &|h| 0.2 * h * h), "order", 2.0, true),
        (
            table("N", &[8.0, 12.0, 16.0, 20.0], &|n| 0.1_f64.powf(0.5 * n)),
            "digits_per_point",
            0.5,
            true,
        ),
        (table("N", &doubled, &|_| 1e-3), "order", 0.0, false),
    ] {
        let found = judged(&folder, &table, "--dim 5 --require-digits 6");
        assert!((found["convergence"][0][law].as_f64().unwrap() - rate).abs() < 0.05, "{found}");
        assert_eq!(found["passed"], passes, "{table}");
    }
    // The mass at λ = 1 is 1.76547334.
    let found = judged(&folder, "N,lambda,mass\n10,1.0,1.77547334\n20,1.0,1.76797334\n", "--dim 6");
    assert!(found["convergence"][0]["order"] == 2.0 && found["passed"] == false, "{found}");
}

#[test]
fn the_manual_s_solver_converges_at_the_second_order() {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/threshold.py");
    let (folder, page) = (Folder::new(), include_str!("../../docs/checking.md"));
    folder.write("mine.csv", Command::new("python3").arg(script).output().unwrap().stdout);
    let text = folder.text("compare mine.csv --require-digits 3");
    assert!(
        text.matches("converges at the order 1.99").count() + text.matches("order 2.00").count()
            == 2
    );
    // The digits of a bound may differ between CPUs.
    assert!(
        text.lines().filter(|line| !line.contains("worst")).all(|line| page.contains(line)),
        "{text}"
    );
}
