//! `modes`, and the specific heat in a branch's table.

use serde_json::json;

use crate::support::{Folder, number};

#[test]
fn the_modes_of_a_file_are_printed_drawn_and_saved_within_their_bounds() {
    let folder = Folder::new();
    folder.text("solve --dim 5 --beta-c 0.5 --out string.json");
    let text = folder.text("modes string.json --digits 4 --out rough");
    assert!(text.contains("unstable at fixed mass, and unstable at fixed temperature"), "{text}");
    let found = folder.json("modes string.json --digits 9 --out fine --units circle");
    // Ω = 0.066719898 and k² = 0.882435047, in units of r0.
    assert!(
        (number(&found["growth_rates"][0]["value"]) / 7.171_272_854 - 0.066_719_898).abs() < 1e-9
    );
    assert!(
        (number(&found["negative_modes"][0]["value"]) / 7.171_272_854_f64.powi(2) - 0.882_435_047)
            .abs()
            < 1e-9
    );
    assert_eq!(found["unresolved"], json!({"negative_modes": 0, "growth_rates": 0}));
    assert!(
        number(&found["checks"]["gauge"]) < 1e-9 && folder.path("fine/growing-modes.png").exists()
    );

    let [rough, fine] = ["rough", "fine"].map(|name| folder.read(&format!("{name}/modes.csv")));
    let cells = |row: &str| -> Vec<f64> {
        row.split(',').skip(6).map(|cell| cell.parse().unwrap()).collect()
    };
    assert!(rough.lines().count() > 3000 && rough.lines().count() == fine.lines().count());
    for (rough, fine) in
        rough.lines().zip(fine.lines()).skip(1).map(|(one, other)| (cells(one), cells(other)))
    {
        assert!((0..7).all(|at| (rough[at] - fine[at]).abs() <= rough[7]), "{rough:?}, {fine:?}");
        assert!((fine[0] + fine[1] + fine[3] + 2.0 * fine[6]).abs() <= 5.0 * fine[7]);
    }
    folder.text("certify --dim 5 --out proof.json");
    folder.fails("modes proof.json", 2, "not a certificate");
}

#[test]
fn the_spectrum_of_a_branch_carries_on_from_what_was_saved() {
    let folder = Folder::new();
    folder.text("branch --family hole --dim 5 --to-axis 0.9 --digits 6 --out run");
    let line = "modes run --digits 3 --out modes";
    let (first, table) = (folder.json(line), folder.read("modes/modes.csv"));
    let points = first["points"].as_array().unwrap().len();
    assert!(points > 2 && table.lines().count() == points + 1);
    let changed = |name| folder.path(name).metadata().unwrap().modified().unwrap();
    let before = changed("modes/spectrum-0000.json");
    std::fs::remove_file(folder.path("modes/spectrum-0001.json")).unwrap();
    assert_eq!((folder.json(line), folder.read("modes/modes.csv")), (first, table));
    assert_eq!(changed("modes/spectrum-0000.json"), before);
    folder.write("modes/spectrum-0001.json", folder.read("modes/spectrum-0000.json"));
    folder.fails(line, 2, "another solution");
}

#[test]
fn a_saved_spectrum_of_version_1_is_read() {
    let folder = Folder::with_folder("holes-v2");
    std::fs::create_dir(folder.path("modes")).unwrap();
    folder.copy_in("spectrum-v1.json", "modes/spectrum-0000.json");
    let kept: serde_json::Value =
        serde_json::from_str(&folder.read("modes/spectrum-0000.json")).unwrap();
    assert_eq!(folder.json("modes run --digits 2 --out modes")["points"][0], kept["spectrum"]);
}

#[test]
fn the_specific_heat_is_the_slope_of_the_mass_against_the_temperature() {
    let folder = Folder::new();
    folder.text("branch --dim 5 --to-lambda 0.5 --digits 10 --out run");
    let table = folder.read("run/branch.csv");
    let column = |row: &str, name: &str| {
        let at = table.lines().next().unwrap().split(',').position(|own| own == name).unwrap();
        row.split(',').nth(at).unwrap().parse::<f64>().unwrap()
    };
    assert!(column(table.lines().nth(1).unwrap(), "specific_heat").is_nan());
    let [before, after] =
        ["0.4999", "0.5001"].map(|lambda| folder.json(&format!("solve --dim 5 --lambda {lambda}")));
    let rise = |name: &str| {
        number(&after["quantities"][name]["value"]) - number(&before["quantities"][name]["value"])
    };
    let heat = column(table.lines().last().unwrap(), "specific_heat");
    assert!((heat - rise("mass") / rise("temperature")).abs() < 1e-6, "{heat}");
    folder.text("compare run/branch.csv --dim 5 --require-digits 6");
    folder.write("run/branch.csv", table.replace("nan,nan", "1,0"));
    folder.fails("verify run", 1, "line 2");
}
