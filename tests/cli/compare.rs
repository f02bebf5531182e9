//! `compare`, and the manual's job for a user's CI.

use crate::support::{Folder, number};

/// The text of the manual's first block in this `language`.
fn block(language: &str) -> &'static str {
    let page = include_str!("../../docs/checking.md");
    page.split(&format!("```{language}\n")).nth(1).unwrap().split("```").next().unwrap()
}

#[test]
fn the_manual_s_table_gives_the_manual_s_output() {
    let folder = Folder::new();
    folder.write("mine.csv", block("csv"));
    let output = folder.command("compare mine.csv --dim 6").output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    assert_eq!(output.status.code(), Some(1));
    // The last digits of a bound may differ between CPUs.
    for (found, shown) in text.lines().zip(block("console").lines().skip(1)) {
        let sure = shown.find('(').map_or(shown.len(), |at| at - 2);
        assert_eq!(found.get(..sure), shown.get(..sure));
    }
    let json = folder.command("compare mine.csv --dim 6 --json").output().unwrap().stdout;
    let json: serde_json::Value = serde_json::from_slice(&json).unwrap();
    let last = &json["rows"][3];
    assert!(json["passed"] == false && last["suspect"] == "TL" && last["line"] == 6, "{json}");
    assert!(last["digits"]["TL"] == 5 && last["family"] == "hole");
    assert!((number(&last["quantities"]["axis_length"]["value"]) - 0.1).abs() < 1e-5);
}

#[test]
fn the_manual_s_job_passes_or_fails_with_the_table() {
    let folder = Folder::new();
    let job = block("yaml")
        .lines()
        .find_map(|line| line.trim().strip_prefix("- run: blackstring "))
        .unwrap();
    folder.write("results.csv", block("csv"));
    assert_eq!(folder.command(job).output().unwrap().status.code(), Some(1));
    folder.write("results.csv", block("csv").trim_end().rsplit_once('\n').unwrap().0);
    assert!(folder.text(job).contains("3 of 3 rows pass"));
}

#[test]
fn a_saved_branch_is_used_and_an_unknown_column_is_named() {
    let folder = Folder::with_branch();
    let notes = folder.notes("compare run/branch.csv --dim 6 --branch run");
    assert!(notes.contains("not checked: the columns \"smarr\""), "{notes}");
    folder.fails("compare run/branch.csv --dim 5 --branch run", 2, "a branch in D = 5");
    folder.fails("compare run/branch.csv --dim 6 --digits 8", 2, "--require-digits");
    folder.write("bare.txt", "7 0.5000 1.2407\n");
    folder.fails("compare bare.txt --dim 6", 2, "bare.txt: no header");
    folder.text("compare bare.txt --dim 6 --columns _,beta_c,mass");
}
