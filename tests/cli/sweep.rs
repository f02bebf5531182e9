//! `scripts/sweep.sbatch`, run as Slurm runs a task.

use std::fs::Permissions;
use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::process::{Child, Command, Stdio};

use serde_json::Value;

use crate::support::Folder;

const PROGRAM: &str = env!("CARGO_BIN_EXE_blackstring");

fn task(folder: &Folder, index: u32, program: &str, line: &str) -> Command {
    let path = format!("{}:{}", folder.path("").display(), std::env::var("PATH").unwrap());
    let mut command = Command::new("bash");
    command
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/sweep.sbatch"))
        .args(line.split(' '))
        .current_dir(folder.path(""))
        .envs([("BLACKSTRING", program), ("PATH", &path), ("SLURM_ARRAY_JOB_ID", "70")])
        .env("SLURM_ARRAY_TASK_ID", index.to_string())
        .env("TMPDIR", folder.path(""))
        .stderr(Stdio::piped());
    command
}

/// A task for D = 5 whose program does `first`, and then waits until it is told to go on.
struct Paused(Child);

impl Paused {
    fn start(folder: &Folder, first: &str) -> Self {
        let program = format!("{first}\necho started >&2\nread -r _ <&3 && echo '{{}}'");
        for (name, body) in [("mock", &*program), ("scontrol", "echo scontrol \"$@\" >&2")] {
            folder.write(name, format!("#!/bin/sh\n{body}\n"));
            std::fs::set_permissions(folder.path(name), Permissions::from_mode(0o755)).unwrap();
        }
        // A program in the background has no standard input, so the mock reads a copy of it.
        folder.write("environment", "exec 3<&0");
        let mut command = task(folder, 5, "mock", "branch out --to-lambda 2");
        command.env("BASH_ENV", "./environment").stdin(Stdio::piped());
        let mut paused = Self(command.spawn().unwrap());
        assert_eq!(paused.next_message(), "started\n");
        paused
    }

    fn next_message(&mut self) -> String {
        let mut line = String::new();
        BufReader::new(self.0.stderr.as_mut().unwrap()).read_line(&mut line).unwrap();
        line
    }

    fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.0.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    fn go_on(&mut self) {
        self.0.stdin.take().unwrap().write_all(b"\n").unwrap();
    }
}

#[test]
fn sweeps_in_two_dimensions_share_a_folder() {
    let folder = Folder::new();
    folder.write("list", "0.9\r\n0.8\r\n");
    for option in ["--dim 5", "--dim=6", "--dim 5"] {
        let line = format!("solve out list --digits 4 {option}");
        let output = task(&folder, 2, PROGRAM, &line).output().unwrap();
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
        task(&folder, 2, PROGRAM, &line).output().unwrap().status.success().then(saved)
    });
    assert!(fine.is_some() && fine == rough, "the better solution is kept");
    for (index, line) in [(3, "solve out list --dim 5"), (1, "solve out list --digits 4")] {
        assert_eq!(task(&folder, index, PROGRAM, line).output().unwrap().status.code(), Some(2));
    }
}

#[test]
fn a_task_that_is_killed_or_fails_leaves_no_report_of_an_earlier_run() {
    for signal in [Some("TERM"), Some("KILL"), None] {
        let folder = Folder::new();
        let mut finished = Paused::start(&folder, "");
        finished.go_on();
        assert!(finished.0.wait().unwrap().success());
        assert_eq!(folder.read("out/d5.report.json"), "{}\n");

        let mut again = Paused::start(&folder, "");
        signal.inspect(|name| again.signal(name));
        if signal == Some("TERM") {
            // The pipe closes only once the program has ended too.
            assert!(again.0.stderr.take().unwrap().read_to_end(&mut Vec::new()).is_ok());
        }
        // This closes the mock's input, which makes it fail.
        assert!(!again.0.wait().unwrap().success(), "{signal:?}");
        assert_eq!(std::fs::read_dir(folder.path("out")).unwrap().count(), 0, "{signal:?}");
    }
}

#[test]
fn near_the_time_limit_only_a_task_that_saved_a_new_point_requeues_itself() {
    let folder = Folder::new();
    for message in ["scontrol requeue 70_5\n", "more --time\n"] {
        let mut paused = Paused::start(&folder, "mkdir -p out/d5; touch out/d5/point-0000.json");
        paused.signal("USR1");
        assert!(paused.next_message().ends_with(message), "{message}");
        // Until Slurm stops it, the task can still finish.
        paused.go_on();
        assert!(paused.0.wait().unwrap().success());
        assert_eq!(folder.read("out/d5.report.json"), "{}\n");
    }
}
