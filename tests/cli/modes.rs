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
fn a_point_that_fails_is_named_and_the_others_are_saved_and_drawn() {
    let folder = Folder::with_folder("holes-v2");
    let point = folder.read("run/point-0000.json");
    folder.write(
        "run/point-0000.json",
        point.replacen("\"coefficients\":[[\"", "\"coefficients\":[[\"x", 1),
    );
    folder.fails("modes run --digits 2 --out modes", 1, "point 0: ");
    assert!(
        folder.path("modes/spectrum-0001.json").exists()
            && !folder.path("modes/spectrum-0000.json").exists()
    );
    assert_eq!(folder.read("modes/modes.csv").lines().count(), 2);
    folder.text("plot modes --out figures");
    assert_eq!(folder.read("figures/negative-modes.csv"), folder.read("modes/negative-modes.csv"));
    folder.fails("plot modes modes --out figures", 2, "the other those of holes");
}

#[test]
fn the_bands_of_a_branch_are_added_to_its_saved_spectra() {
    let folder = Folder::new();
    folder.text("branch --dim 5 --to-lambda 0 --out run");
    folder.text("modes run --digits 4 --bloch 0.25 --out modes");
    let found = folder.json("modes run --digits 4 --bloch 0.5,0 --out modes");
    let bands = found["points"][0]["bands"].as_array().unwrap();
    assert_eq!(
        (bands.len(), &bands[0]["bloch"], &bands[1]["growth_rates"]),
        (2, &json!("0.5"), &json!([]))
    );
    // Three quarters of k_GL².
    assert!((number(&bands[0]["negative_modes"][1]["value"]) - 0.575_743).abs() < 1e-5);
    assert!(folder.read("modes/spectrum-0000.json").contains("\"0.25\""));
    folder.fails("modes run --bloch 0.7", 2, "from 0.01 to 0.5");
    folder.fails("modes run --bloch half", 2, "a Bloch phase");
}

#[test]
fn a_mode_that_is_not_there_and_data_that_cannot_be_given_are_refused() {
    let folder = Folder::with_solution();
    folder.write("points.csv", "r,z\n1,0\n0.4,0\n");
    folder.write("outside.csv", "r,z\n1,0\n");
    for (line, cause) in [
        ("eval kept.json --points outside.csv --mode growing:2", "one of the 1 growing modes"),
        ("eval kept.json --points outside.csv --mode 1", "growing:N or negative:N"),
        (
            "growth --dim 5 --k 0.5 --points points.csv",
            "line 3: r is 0.4, but must be at least 1/2",
        ),
        ("growth --dim 5 --k 1 --points outside.csv", "no mode grows"),
        ("growth --dim 5 --points outside.csv", "its wavenumber or its length"),
    ] {
        folder.fails(line, 2, cause);
    }
}

#[test]
fn a_saved_spectrum_of_each_version_is_read() {
    for name in ["spectrum-v1.json", "spectrum-v2.json"] {
        let folder = Folder::with_folder("holes-v2");
        std::fs::create_dir(folder.path("modes")).unwrap();
        folder.copy_in(name, "modes/spectrum-0000.json");
        let kept: serde_json::Value =
            serde_json::from_str(&folder.read("modes/spectrum-0000.json")).unwrap();
        assert_eq!(folder.json("modes run --digits 2 --out modes")["points"][0], kept["spectrum"]);
    }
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
