//! A branch that is saved as it goes.

use std::fs::{self, File};
use std::process::Stdio;
use std::time::Duration;

use serde_json::Value;

use crate::support::Folder;

const RUN: &str = "branch --dim 6 --digits 4 --to-lambda";

#[test]
fn a_killed_run_carries_on_to_the_same_table() {
    let folder = Folder::new();
    let whole = folder.json(&format!("{RUN} 8 --out whole"));
    assert!(whole["turning_points"].as_array().unwrap().iter().any(|turn| turn["of"] == "mass"));

    let line = format!("{RUN} 8 --out broken");
    for file in ["run.json", "point-0002.json", "point-0009.json"] {
        let mut run =
            folder.command(&line).args(["--threads", "1"]).stdout(Stdio::null()).spawn().unwrap();
        while !folder.path("broken").join(file).exists() && run.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_millis(1));
        }
        run.kill().unwrap();
        run.wait().unwrap();
    }
    assert_eq!(folder.json(&line), whole);
    assert_eq!(folder.read("broken/branch.csv"), folder.read("whole/branch.csv"));
}

#[test]
fn a_run_of_format_version_1_is_extended() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("run")).unwrap();
    folder.copy_in("run-v1.json", "run/run.json");
    folder.text(&format!("{RUN} 0.1 --out run"));
    let short = folder.read("run/branch.csv");
    assert!(short.starts_with("beta_c,beta_c_error,lambda,lambda_error,mass,"));
    folder.text(&format!("{RUN} 0.3 --out run"));
    let long = folder.read("run/branch.csv");
    assert!(long.starts_with(&short) && long.lines().count() > short.lines().count());
}

#[test]
fn a_folder_of_another_problem_or_in_use_is_refused_untouched() {
    let folder = Folder::new();
    folder.text(&format!("{RUN} 0.05 --out run"));
    let contents =
        || (folder.read("run/branch.csv"), std::fs::read_dir(folder.path("run")).unwrap().count());
    let before = contents();
    folder.fails("branch --dim 5 --digits 4 --to-lambda 1 --out run", 2, "another problem");
    folder.fails("branch --dim 6 --digits 5 --to-lambda 1 --out run", 2, "another problem");

    let lock = File::open(folder.path("run/.lock")).unwrap();
    lock.lock().unwrap();
    folder.fails(&format!("{RUN} 1 --out run"), 2, "another run is using it");
    assert_eq!(contents(), before);
}

fn turning_points(folder: &Folder, line: &str) -> Value {
    folder.json(line)["turning_points"].clone()
}

#[test]
fn no_history_of_a_folder_changes_its_turning_points() {
    let (folder, run) = (Folder::new(), "branch --dim 5 --digits 6 --to-lambda");
    let direct = turning_points(&folder, &format!("{run} 4.06 --out direct"));
    assert!(direct.as_array().unwrap().iter().any(|turn| turn["of"] == "mass"));
    for end in ["1e-7", "0.03", "1", "3.9", "4.05"] {
        folder.text(&format!("{run} {end} --out extended"));
    }
    assert_eq!(turning_points(&folder, &format!("{run} 4.06 --out extended")), direct);
    let notes = folder.notes(&format!("{run} 2 --out extended"));
    assert!(notes.contains("reaches lambda = 4.06 already"), "{notes}");
}

#[test]
fn a_missing_or_doubled_point_is_named_and_computed_again() {
    let (folder, line) = (Folder::new(), format!("{RUN} 0.5 --out run"));
    let report = folder.json(&line);
    let (table, last) = (folder.read("run/branch.csv"), report["points"].as_u64().unwrap() - 1);
    let point = |number: u64| folder.path(&format!("run/point-{number:04}.json"));
    let remove = |number| fs::remove_file(point(number)).unwrap();
    let copy = |from, to| _ = fs::copy(point(from), point(to)).unwrap();
    let close_up = |gone| (gone..last).for_each(|to| fs::rename(point(to + 1), point(to)).unwrap());
    let damages: [(&dyn Fn(), u64); 6] = [
        (&|| remove(3), 3),
        (&|| remove(0), 0),
        (&|| remove(last), last),
        (&|| copy(2, 4), 4),
        (&|| copy(2, 40), 40),
        (&|| close_up(2), last),
    ];
    for (damage, named) in damages {
        damage();
        let name = format!("point-{named:04}.json");
        folder.fails("plot run --out figures", 2, &name);
        folder.fails("verify run", 2, &name);
        assert!(folder.notes(&line).contains(&name), "{name}");
        assert_eq!(
            (folder.json(&line), folder.read("run/branch.csv")),
            (report.clone(), table.clone())
        );
    }
    let swap = [(1, 50), (2, 1), (50, 2)];
    swap.into_iter().for_each(|(from, to)| fs::rename(point(from), point(to)).unwrap());
    folder.fails(&line, 2, "point-0002.json: it lies before point-0001.json");
}

#[test]
fn verify_checks_every_point_and_the_table() {
    let folder = Folder::with_branch();
    let points = folder.json("verify run")["points"].as_u64().unwrap();
    assert_eq!(points as usize + 1, folder.read("run/branch.csv").lines().count());
    folder.fails("verify run --digits 9", 1, "of the 9 digits");

    let (table, point) = (folder.read("run/branch.csv"), folder.read("run/point-0002.json"));
    let mut file: Value = serde_json::from_str(&point).unwrap();
    let length = file["quantities"]["horizon_length"]["value"].as_str().unwrap().to_owned();
    folder.write("run/branch.csv", table.replace(&length, "1.5"));
    folder.fails("verify run", 1, "branch.csv: line 4");
    // With the table and the file in step, only the fields can tell.
    file["quantities"]["horizon_length"]["value"] = "1.5".into();
    folder.write("run/point-0002.json", file.to_string());
    folder.fails("verify run", 1, "point-0002.json");
}

#[test]
fn a_whole_folder_of_format_version_1_is_drawn_and_extended() {
    let folder = Folder::with_branch();
    let table = folder.read("run/branch.csv");
    folder.text("plot run --out figures");
    folder.text("branch --dim 6 --digits 1 --to-lambda 0.3 --out run");
    let longer = folder.read("run/branch.csv");
    assert!(table.lines().all(|row| longer.contains(row)) && longer.len() > table.len());
    folder.text("verify run");
}

#[test]
fn the_json_names_the_iteration_and_older_folders_grow_under_any() {
    for (kept, line, krylov) in [
        ("branch-v1", "--dim 6 --digits 1 --to-lambda 0.2", "bicgstab"),
        ("branch-v1", "--dim 6 --digits 1 --to-lambda 0.2 --krylov gmres", "gmres"),
        ("holes-v2", "--family hole --dim 5 --digits 2 --to-axis 0.99999", "gmres"),
    ] {
        let folder = Folder::with_folder(kept);
        let before = folder.read("run/point-0001.json");
        assert_eq!(folder.json(&format!("branch {line} --out run"))["krylov"], krylov, "{line}");
        assert_eq!(folder.read("run/point-0001.json"), before);
        folder.text("verify run");
    }
    for line in ["threshold", "merger", "first-law --from-beta-c 0.8 --to-beta-c 0.9"] {
        let krylov = |option| {
            Folder::new().json(&format!("{line} --dim 5 --digits 2 --krylov {option}"))["krylov"]
                .clone()
        };
        assert_eq!(["auto", "gmres"].map(krylov), ["bicgstab", "gmres"]);
    }
}
