//! A folder holds one result, saved results are checked before they are believed, and users' text stays text.

use serde_json::{Value, json};

use crate::support::Folder;

fn files(folder: &Folder, name: &str) -> Vec<String> {
    let entries = folder.path(name).read_dir().unwrap();
    let mut all: Vec<_> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    all.sort();
    all
}

#[test]
fn the_files_of_an_earlier_result_go_and_a_user_s_stay() {
    let folder = Folder::with_solution();
    folder.text("growth --dim 5 --k 0.5 --digits 3 --out out");
    for name in ["profile.png", "notes.csv", ".blackstring-partial-abc"] {
        folder.write(&format!("out/{name}"), "mine");
    }
    folder.text("growth --dim 7 --k 5 --digits 3 --out out");
    assert_eq!(
        files(&folder, "out").join(" "),
        "growth.csv growth.pdf growth.png growth.svg index.html notes.csv profile.png"
    );

    folder.text("modes kept.json --digits 2 --out out");
    assert!(folder.read("out/growing-modes.csv").contains("plus the mode"));
    assert!(
        folder.path("out/growing-modes.png").exists() && !folder.path("out/growth.png").exists()
    );
    folder.copy_in("holes-v2/point-0000.json", "hole.json");
    folder.text("modes hole.json --digits 2 --out out");
    assert!(files(&folder, "out").iter().all(|name| !name.starts_with("growing")));

    folder.copy_in("solution-v1.json", "out/modes.csv");
    folder.fails("modes out/modes.csv --out out", 2, "modes.csv is a saved result");
    assert_eq!(folder.read("out/modes.csv"), folder.read("kept.json"));
}

#[test]
fn saved_spectra_are_held_to_their_counts_and_their_table() {
    let folder = Folder::with_branch();
    let line = "modes run --digits 2 --out out";
    let [ratios, circle] =
        ["ratios", "circle"].map(|units| folder.text(&format!("{line} --units {units}")));
    assert!(
        ratios.contains("fastest rate Ωr₀") && circle.contains("fastest rate ΩL"),
        "{ratios}{circle}"
    );
    folder.fails("modes run/point-0002.json --out out", 2, "spectra of another");
    folder.fails("growth --dim 5 --out out", 2, "spectra of another");

    let name = "out/spectrum-0002.json";
    let saved: Value = serde_json::from_str(&folder.read(name)).unwrap();
    for (edits, cause) in [
        (vec![("/stable/fixed_mass", json!(true))], "turning points call for"),
        (
            vec![("/stable/fixed_mass", json!(true)), ("/growth_rates", json!([]))],
            "turning points call for",
        ),
        (vec![("/negative_modes/0/value", json!("5.0"))], "not those of modes.csv"),
    ] {
        let mut file = saved.clone();
        edits
            .into_iter()
            .for_each(|(at, value)| *file["spectrum"].pointer_mut(at).unwrap() = value);
        folder.write(name, file.to_string());
        folder.fails(line, 2, cause);
    }
}

#[test]
fn a_branch_whose_table_contradicts_its_points_is_not_believed() {
    let folder = Folder::with_branch();
    folder.write("mine.csv", "lambda,mass\n1,1.77\n");
    let table = folder.read("run/branch.csv");
    // An interrupted run may lack the last row.
    folder.write("run/branch.csv", table.trim_end().rsplit_once('\n').unwrap().0);
    folder.text("compare mine.csv --dim 6 --branch run");
    folder.write("run/branch.csv", table.replace(",1.0", ",1.1"));
    for line in
        ["compare mine.csv --dim 6 --branch run", "phases --dim 6 --branch run", "modes run"]
    {
        folder.fails(line, 2, "is not what the points give");
    }
}

#[test]
fn every_heading_gives_its_unit_and_its_family() {
    let folder = Folder::with_solution();
    folder.write("points.csv", "1,0\n");
    for (line, headings) in [
        ("horizon kept.json --points 2", "distance/L,distance/L_error,radius/L,"),
        ("horizon kept.json --points 2", ",kretschmann*L^4,"),
        ("eval kept.json --points points.csv --components", ",radius/L,radius/L_error,d1_g_tt*L,"),
        ("verify kept.json", "mass (GM/L^2)"),
        ("growth --dim 5 --length 10", "rate_times_length  0.63"),
    ] {
        let text = folder.text(&format!("{line} --units circle"));
        assert!(text.contains(headings), "{line}: {text}");
    }
    assert!(folder.text("phases --dim 13 --digits 2").starts_with("D = 13, polar scheme"));
}

#[test]
fn no_control_character_of_a_name_or_a_heading_is_printed() {
    let folder = Folder::new();
    folder.write("mine\u{1b}[2J.csv", "lambda,\"ma\nss\",\"a\u{1b}\rb\"\n1,1.9,x\n");
    for line in [
        "compare mine\u{1b}[2J.csv --dim 6",
        "compare mine\u{1b}[2J.csv --dim 6 --latex",
        "verify mine\u{1b}[2J.csv",
        "threshold --dim \u{1b}]0;\r\u{7}",
        "branch --dim 6 --to-lambda 0.01 --digits 1 --latex --out a\r\\input{b}",
    ] {
        let output = folder.command(line).output().unwrap();
        let [text, messages] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        let all = text.clone() + &messages;
        assert!(
            !all.is_empty() && !all.contains(|letter: char| letter.is_control() && letter != '\n'),
            "{all:?}"
        );
        assert!(
            !text.contains("ma\nss")
                && text.lines().all(|line| line.starts_with('%') || !line.contains("input"))
        );
    }
}
