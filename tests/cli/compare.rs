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
    // A bound may differ between CPUs in its last digits, and with it a cell's credit by one digit.
    let shown = block("console").split_whitespace().skip_while(|word| *word != "D");
    assert_eq!(text.split_whitespace().count(), shown.clone().count(), "{text}");
    for (found, shown) in text.split_whitespace().zip(shown) {
        let sure = shown.find('(').map_or(shown.len(), |at| at - 2);
        let is_credit = [found, shown].map(|word| ["7", "8"].contains(&word)) == [true; 2];
        assert!(is_credit || found.get(..sure) == shown.get(..sure), "{text}");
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
fn the_program_s_own_tables_pass_and_a_saved_branch_is_used() {
    let folder = Folder::new();
    folder.text("branch --dim 6 --to-lambda 5 --digits 6 --units circle --out run");
    for table in ["branch", "branch-circle", "turning-points"] {
        assert!(
            !folder
                .text(&format!("compare run/{table}.csv --dim 6 --branch run"))
                .contains("FAILS")
        );
    }
    folder.write("mine.csv", "lambda,mass,steps\n1.0,1.7700000000,40\n,,\n");
    folder.fails("compare mine.csv --dim 6", 2, "--ignore steps");
    let output = folder.command("compare mine.csv --dim 6 --ignore steps").output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    let parts = [
        "lambda is taken as exact",
        "cells give 1.7654733",
        "1.0(1)",
        "0 of 1 rows pass; 1 empty row",
    ];
    assert!(
        output.status.code() == Some(1) && parts.iter().all(|part| text.contains(part)),
        "{text}"
    );
    folder.fails("compare run/branch.csv --dim 5 --branch run", 2, "a branch in D = 5");
    folder.fails("compare run/branch.csv --dim 6 --digits 8", 2, "--require-digits");
    folder.write("bare.txt", "7 0.5000 1.2407\n");
    folder.fails("compare bare.txt --dim 6", 2, "bare.txt: no header");
    folder.text("compare bare.txt --dim 6 --columns _,beta_c,mass");
}

#[test]
fn a_table_gives_the_same_verdict_however_it_was_saved() {
    let (folder, clean) =
        (Folder::new(), "lambda,mass,TL\n1,1.76547,0.639361\n1,1.76557,0.639361\n");
    let utf16 = format!("\u{feff}{}", clean.replace(',', "\t"))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let tabular =
        clean.replace("lambda", "$\\lambda$").replace(',', " & ").replace('\n', " \\\\ \\hline\n");
    let texts = [
        clean.into(),
        format!(
            "Masses and TL of run 5;;\r\n;;\r\n{};;",
            clean.replace(',', ";").replace('.', ",").replace('\n', "\r\n")
        ),
        format!("# {}", clean.to_uppercase().replace(',', "  ")),
        format!("\\begin{{tabular}}{{ccc}}\n{tabular}\\end{{tabular}}\n"),
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain([utf16]) {
        folder.write("mine", &bytes);
        let output = folder.command("compare mine --dim 6 --json").output().unwrap();
        let json: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        let [first, second] = [0, 1].map(|row| &json["rows"][row]);
        let suspect = second["suspect"].as_str().map(str::to_lowercase);
        assert!(first["passed"] == true && suspect.as_deref() == Some("mass"), "{json}");
    }
}
