//! `scripts/sweep.sbatch`: by itself, and under Slurm.

use std::io::Read;
use std::process::{Command, Stdio};
use std::time::Duration;

use serde_json::Value;

use crate::support::Folder;

const PROGRAM: &str = env!("CARGO_BIN_EXE_blackstring");
const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn task(folder: &Folder, index: u32, line: &str) -> Command {
    let mut command = Command::new("bash");
    command
        .arg(format!("{ROOT}/scripts/sweep.sbatch"))
        .args(line.split(' '))
        .current_dir(folder.path(""))
        .env("BLACKSTRING", PROGRAM)
        .env("SLURM_ARRAY_TASK_ID", index.to_string())
        .env("TMPDIR", folder.path(""))
        .stderr(Stdio::piped());
    command
}

#[test]
fn sweeps_in_two_dimensions_share_a_folder() {
    let folder = Folder::new();
    folder.write("list", "0.9\r\n0.8\r\n");
    for option in ["--dim 5", "--dim=6", "--dim 5"] {
        let line = format!("solve out list --digits 4 {option}");
        let output = task(&folder, 2, &line).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    }
    for dim in [5, 6] {
        for ending in ["json", "report.json"] {
            let text = folder.read(&format!("out/d{dim}-beta-c-0.8.{ending}"));
            assert_eq!(serde_json::from_str::<Value>(&text).unwrap()["dim"], dim);
        }
    }
    let saved = || folder.read("out/d5-beta-c-0.8.json");
    let [fine, rough] = [9, 3].map(|digits| {
        let line = format!("solve out list --dim 5 --digits {digits}");
        task(&folder, 2, &line).output().unwrap().status.success().then(saved)
    });
    assert!(fine.is_some() && fine == rough, "the better solution is kept");
    for (index, line) in [(3, "solve out list --dim 5"), (1, "solve out list --digits 4")] {
        assert_eq!(task(&folder, index, line).output().unwrap().status.code(), Some(2));
    }
}

#[test]
fn a_task_that_is_stopped_or_fails_leaves_no_report_of_an_earlier_run() {
    let folder = Folder::new();
    let (report, short) =
        (folder.path("out/d5.report.json"), "branch out --to-lambda 0.01 --digits 2");
    assert!(task(&folder, 5, short).status().unwrap().success() && report.exists());
    assert!(
        !task(&folder, 5, "branch out --to-lambda 0.01 --digits 3").status().unwrap().success()
            && !report.exists()
    );

    assert!(task(&folder, 5, short).status().unwrap().success());
    let mut long = task(&folder, 5, "branch out --to-lambda 1e80 --digits 2").spawn().unwrap();
    while !folder.path("out/d5/point-0004.json").exists() {
        assert!(long.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(10));
    }
    assert!(
        Command::new("sh").args(["-c", &format!("kill {}", long.id())]).status().unwrap().success()
    );
    // The pipe closes only once the program has ended too.
    long.stderr.take().unwrap().read_to_end(&mut Vec::new()).unwrap();
    assert!(!long.wait().unwrap().success() && !report.exists());
}

/// The examples of docs/slurm.md at fewer digits, and then two tasks that meet their time limit.
const JOBS: &str = r#"
set -eux
sweep=$0/scripts/sweep.sbatch
printf '0.5\n1e-3\n' > beta-c.txt
sbatch --wait --array=5-6 "$sweep" branch branches --to-lambda 2 --digits 4
sbatch --wait --array=1-2 "$sweep" solve strings beta-c.txt --dim 5 --digits 4

job=$(sbatch --parsable --array=1 --time=3 --cpus-per-task=1 --output=solve.log "$sweep" solve slow beta-c.txt --dim 15 --digits 90 --max-memory 16G)
branch=$(sbatch --parsable --array=5 --time=3 --cpus-per-task=1 "$sweep" branch long --to-lambda 1e80 --digits 24)
until grep -qs 'more --time' solve.log; do sleep 1; done
scontrol show job "$job" > solve.txt
scancel "$job"
until scontrol show job "$branch" | tr -d '\n' | grep -q 'JobState=PENDING.*Restarts=1'; do sleep 1; done
stat -c '%n %y' long/d5/point-*.json > before.txt
until [ "$(ls long/d5/point-*.json | wc -l)" -gt "$(($(wc -l < before.txt) + 2))" ]; do sleep 1; done
stat -c '%n %y' long/d5/point-*.json > after.txt
scancel "$branch"
"#;

#[test]
#[ignore = "takes minutes, and needs root"]
fn under_slurm_an_array_runs_and_only_a_task_that_saved_a_point_requeues_itself() {
    let tools = ["slurmctld", "slurmd", "sbatch", "munge", "ip"];
    assert!(Command::new(format!("{ROOT}/scripts/setup")).args(tools).status().unwrap().success());
    let folder = Folder::new();
    let output = Command::new("timeout")
        .args(["--signal=KILL", "600", "unshare", "--net", "--pid", "--mount-proc", "--kill-child"])
        .args([&format!("{ROOT}/tests/cli/cluster.sh"), "bash", "-c", JOBS, ROOT])
        .current_dir(folder.path(""))
        .envs([("BLACKSTRING", PROGRAM.into()), ("TMPDIR", folder.path(""))])
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    for (name, dim) in [
        ("branches/d5", 5),
        ("branches/d6", 6),
        ("strings/d5-beta-c-0.5", 5),
        ("strings/d5-beta-c-1e-3", 5),
    ] {
        assert_eq!(
            serde_json::from_str::<Value>(&folder.read(&format!("{name}.report.json"))).unwrap()["dim"],
            dim
        );
    }
    assert!(folder.read("solve.txt").contains("Restarts=0"));
    assert!(
        folder.read("after.txt").starts_with(&folder.read("before.txt")),
        "a point was solved again"
    );
    assert!(!folder.path("long/d5.report.json").exists());
}
