//! A branch that is saved as it goes.

use std::fs::File;
use std::process::Stdio;
use std::time::Duration;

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
