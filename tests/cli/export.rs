//! What leaves the program for a paper or another code: the horizon, the components, and LaTeX.

use crate::support::{Folder, number};

#[test]
fn a_horizon_is_printed_as_csv_and_as_json_in_either_units() {
    let folder = Folder::new();
    folder.text("solve --dim 5 --family hole --axis 0.5 --digits 6 --out hole.json");
    let table = folder.text("horizon hole.json --points 3");
    let lines: Vec<&str> = table.lines().collect();
    assert!(
        lines[0].starts_with("distance,distance_error,radius,") && lines[1].starts_with("0,0,")
    );
    assert!(
        lines.len() == 4 && folder.notes("horizon hole.json").contains("the pole lies at y/L = 0.")
    );

    let [ratios, circle] = ["ratios", "circle"]
        .map(|units| folder.json(&format!("horizon hole.json --points 3 --units {units}")));
    assert!(
        ratios["pole"] == circle["pole"]
            && circle["units"] == "circle"
            && circle["family"] == "hole"
    );
    for (name, power) in [("distance", 1), ("radius", 1), ("embedding", 1), ("kretschmann", -4)] {
        let [ratio, own] = [&ratios, &circle].map(|of| number(&of["points"][1][name]["value"]));
        assert!((ratio / own / 7.171_272_854_f64.powi(power) - 1.0).abs() < 1e-2, "{name}");
    }
    folder.fails("horizon hole.json --points 1", 2, "from 2 to 100000");
    folder.fails("horizon hole.json --json --latex", 2, "give one of");
}

#[test]
fn a_hole_has_a_compact_coordinate_and_components_with_bounds() {
    let folder = Folder::new();
    folder.text("solve --dim 6 --family hole --axis 0.7 --digits 6 --out hole.json");
    let run = |table: &str| {
        folder.write("points.csv", table);
        folder.json("eval hole.json --points points.csv --components")["points"].clone()
    };
    let plain = run("x,y\n3,1\n");
    for heading in ["1/(1+x)", "r0/(r0+x)", "1/(x + 1)"] {
        let compact = run(&format!("{heading},y\n0.25,1\n0,1\n"));
        assert!(
            compact[0]["d1_radius"] == plain[0]["d1_radius"] && compact[0]["r0/(r0+x)"] == "0.25"
        );
        assert!(compact[1]["radius"].is_null() && number(&compact[1]["A"]["value"]) == 1.0);
    }
    let line = "eval hole.json --points points.csv --components";
    assert!(folder.text(line).contains(",nan,nan,") && folder.notes(line).contains("infinite"));
    for (table, cause) in [("1/x,y\n0.5,1\n", "1/x"), ("1/(1+x),y\n2,1\n", "from 0 to")] {
        folder.write("points.csv", table);
        folder.fails(line, 2, cause);
    }
}

/// A table of each kind, in one text.
fn tables(folder: &Folder) -> String {
    folder.write("points.csv", "r,z/L\n1,1/3\n2,0.5\n");
    folder.write("mine.csv", "β/L,GM/L^3,n\n1.41378,0.0648085,0.252671\n1.4,0.064808549,0.24\n");
    folder.text("solve --dim 6 --lambda 0.5 --digits 8 --out string.json");
    let lines = [
        "solve --dim 6 --lambda 0.5 --digits 8",
        "branch --dim 5 --to-lambda 1e3 --digits 7 --out run",
        "horizon string.json",
        "eval string.json --points points.csv --curvature --components",
        "modes string.json --digits 3",
        "onset --dim 7 --digits 4",
        "certify --dim 5 --digits 3000",
        "phases --dim 13 --digits 12 --units circle",
        "modes run --digits 2",
        "first-law --dim 6 --from-beta-c 0.9 --to-beta-c 0.8 --digits 2",
    ];
    let failing = folder.command("compare mine.csv --dim 6 --latex").output().unwrap();
    let all = lines.map(|line| folder.text(&format!("{line} --latex")));
    all.concat() + &String::from_utf8(failing.stdout).unwrap()
}

#[test]
fn latex_holds_the_numbers_of_the_text() {
    let folder = Folder::new();
    let line = "threshold --dim 5 --digits 20";
    let (text, latex) = (folder.text(line), folder.text(&format!("{line} --latex")));
    let length = text.split_whitespace().skip_while(|word| *word != "l_gl").nth(1).unwrap();
    assert!(
        latex.starts_with("% D = 5")
            && latex.contains(&format!("$L_{{\\rm GL}}$ & ${length}$ \\\\\n")),
        "{latex}"
    );
}

#[test]
#[ignore = "needs pdflatex"]
fn the_latex_compiles_and_fits_the_page() {
    let folder = Folder::new();
    let tables = tables(&folder);
    assert!(tables.lines().all(|line| line.starts_with('%') || line.is_ascii()));
    assert!(tables.contains(r"amplitude & $\varphi$") && tables.contains("FAILS"), "{tables}");
    let start = "\\documentclass{article}\n\\begin{document}\n";
    folder.write("tables.tex", format!("{start}{tables}\\end{{document}}\n"));
    let output = folder.script("pdflatex -halt-on-error tables.tex").output().unwrap();
    let log = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success() && !log.contains("Overfull"), "{log}");
}
