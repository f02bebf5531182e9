//! `eval`: the tables that it reads, their units, and its output.

use std::io::Read;
use std::process::Stdio;

use blackstring::{Decimal, certificate::certify};
use serde_json::Value;

use crate::support::{Folder, number};

const EVAL: &str = "eval kept.json --points points";

fn eval(folder: &Folder, table: &str) -> String {
    folder.write("points", table);
    folder.text(EVAL)
}

/// The numbers of each row, from the column `first` on.
fn numbers(output: &str, first: usize) -> Vec<Vec<f64>> {
    let row = |row: &str| row.split(',').skip(first).map(|cell| cell.parse().unwrap()).collect();
    output.lines().skip(1).map(row).collect()
}

/// L in D = 5, a little below and a little above.
fn length(digits: u32) -> [rug::Rational; 2] {
    let proof = certify(5, digits).unwrap();
    [proof.l_gl().lower(), proof.l_gl().upper()]
        .map(|bound| bound.parse::<Decimal>().unwrap().to_rational().clone())
}

#[test]
fn each_form_gives_what_the_plain_table_does() {
    let folder = Folder::with_solution();
    for (table, plain) in [
        ("# z [r0]  r [r0]\n2 1.5\n", "1.5,2"),
        ("# columns: z r\n2 1.5\n", "1.5,2"),
        ("# 1:z 2:r\n2 1.5\n", "1.5,2"),
        ("1.5D+00 2.5D-01\n3 1\n", "1.5,0.25\n3,1"),
        ("3/2,1/4\n2,1\n", "1.5,0.25\n2,1"),
        ("1.*^6,1/4\n2,1\n", "1e6,0.25\n2,1"),
        ("name,r,z\n\"two\nlines\",1.5,0.25\n", "1.5,0.25"),
        ("1.5 0.25 % one\n2 1 // two\n", "1.5,0.25\n2,1"),
    ] {
        let found = eval(&folder, table);
        assert!(found.starts_with("r,z,A,B,C\n"), "{table}");
        assert_eq!(numbers(&found, 0), numbers(&eval(&folder, plain), 0), "{table}");
    }
}

#[test]
fn a_doubtful_line_is_named_and_nothing_is_printed() {
    let folder = Folder::with_solution();
    let late = format!("r/L,z\n{}0.139,0\n", "1,0\n".repeat(5000));
    for (table, cause) in [
        ("r,z/M\n1,0.5\n", "line 1: the unit"),
        ("1.5x 0.25\n2 1\n", "line 1:"),
        ("name,r,z\n#1,1.5,0.25\np,2,1\n", "line 2:"),
        ("r,z\n#N/B,0.25\n2,1\n", "line 2:"),
        ("r,z\n########,0.25\n2,1\n", "line 2:"),
        ("r\tz\n1,000\t2\n2.5\t1.5\n", "mixes decimal marks"),
        ("1,0\n1,1e301\n", "line 2: z is 1e301"),
        (&late, "line 5002: r/L is 0.139, but must be at least the horizon's"),
    ] {
        folder.write("points", table);
        folder.fails(EVAL, 2, cause);
    }
}

#[test]
fn units_are_converted_and_named_in_the_output() {
    let folder = Folder::with_solution();
    let length = length(20)[0].to_f64();
    let plain = numbers(&eval(&folder, &format!("{length},{}\n", length / 3.0)), 2);
    for (header, row) in [
        ("r,z/L", format!("{length},-5/3")),
        ("r/L,z/L", "1,1/3".to_owned()),
        ("r0/r,z", format!("{},{}", 1.0 / length, length / 3.0)),
    ] {
        let found = eval(&folder, &format!("{header}\n{row}\n"));
        assert!(found.starts_with(&format!("{header},A,B,C\n{row},")), "{found}");
        assert_eq!(numbers(&found, 2), plain, "{header}");
        let json = folder.json(EVAL);
        assert!(json["points"][0].as_object().unwrap().keys().take(2).eq(header.split(',')));
    }
    assert_eq!(numbers(&eval(&folder, "r0/r,z\n0,1\n"), 2), [[0.0; 3]]);
}

#[test]
fn a_far_period_is_the_same_as_the_first() {
    let folder = Folder::with_solution();
    let [length, _] = length(280);
    let far = length * rug::Integer::from(rug::Integer::u_pow_u(10, 250)) + 1;
    let rows = numbers(&eval(&folder, &format!("1.5,1\n1.5,{far}\n")), 2);
    assert_eq!(rows[0], rows[1]);
}

#[test]
fn the_thinnest_waist_is_hit_in_every_unit() {
    let folder = Folder::new();
    let solved = folder.json("solve --dim 5 --lambda 1e80 --digits 4 --out kept.json");
    let ln_r_min = number(&solved["quantities"]["r_min"]["value"]).ln();
    let [lower, upper] = length(400);
    for table in [
        "r,z/L\n1,0.5\n".to_owned(),
        format!("r,z\n1,{}\n", lower.clone() / 2),
        format!(
            "r/L,z/L\n{},-1/2\n",
            lower.recip() + rug::Rational::from((1, 10)).square() / upper.denom()
        ),
    ] {
        let c = numbers(&eval(&folder, &table), 4)[0][0];
        assert!((c - ln_r_min).abs() < 1e-2, "{table}: {c}, {ln_r_min}");
    }
}

#[test]
fn a_long_output_is_whole_in_both_formats_and_may_be_cut_off() {
    let folder = Folder::with_solution();
    // The far point takes a wider type from its chunk on.
    let radii = || (1..=5000).map(|r| if r == 3000 { 1e30 } else { f64::from(r) });
    let table: String = radii().map(|r| format!("{r},1\n")).collect();
    let rows = numbers(&eval(&folder, &table), 0);
    assert!(rows.iter().map(|row| row[0]).eq(radii()));

    let text = folder.text(&format!("{EVAL} --json"));
    let json: Value = serde_json::from_str(&text).unwrap();
    assert!(text == format!("{json:#}\n"));
    assert!(json.as_object().unwrap().keys().eq(["dim", "scheme", "precision", "points"]));
    let points = json["points"].as_array().unwrap();
    assert!(points[0].as_object().unwrap().keys().eq(["r", "z", "A", "B", "C"]));
    assert!(
        points.iter().map(|point| number(&point["C"]["value"])).eq(rows.iter().map(|row| row[4]))
    );

    let mut run = folder.command(&format!("{EVAL} --json")).stdout(Stdio::piped()).spawn().unwrap();
    run.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    assert!(run.wait().unwrap().success());
}

#[test]
fn eval_says_how_it_read_the_table_and_columns_overrides_that() {
    let folder = Folder::with_solution();
    folder.write("points.csv", "# made by hand\nradius,height\n1.5,0.25\n");
    let line = "eval kept.json --points points.csv";
    folder.fails(line, 2, "--columns");
    let notes = folder.notes(&format!("{line} --columns r,z/L --json"));
    assert!(
        notes.lines().count() == 1
            && notes.contains("z from column 2, in units of L; skipped lines 1 to 2"),
        "{notes}"
    );
}
