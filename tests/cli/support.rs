//! Runs the program in a folder of its own.

use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With the kept solution of format version 1 as `kept.json`.
    pub fn with_solution() -> Self {
        let folder = Self::new();
        folder.copy_in("solution-v1.json", "kept.json");
        folder
    }

    /// With the kept branch of format version 1 as `run`.
    pub fn with_branch() -> Self {
        Self::with_folder("branch-v1")
    }

    /// With a kept folder as `run`.
    pub fn with_folder(name: &str) -> Self {
        let folder = Self::new();
        std::fs::create_dir(folder.path("run")).unwrap();
        let kept = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(name);
        for file in std::fs::read_dir(kept).unwrap().map(Result::unwrap) {
            std::fs::copy(file.path(), folder.path("run").join(file.file_name())).unwrap();
        }
        folder
    }

    /// The standard error of a run that must succeed.
    pub fn notes(&self, line: &str) -> String {
        let output = self.command(line).output().unwrap();
        let notes = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success(), "{line}: {notes}");
        notes
    }

    pub fn copy_in(&self, kept: &str, name: &str) {
        let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data");
        std::fs::copy(data.join(kept), self.path(name)).unwrap();
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_blackstring"));
        command.args(line.split(' ')).current_dir(self.0.path()).stdin(Stdio::null());
        command
    }

    /// A script for bash, in which `$0` is the program. Ctrl-C is not ignored, even if it is here.
    pub fn script(&self, script: &str) -> Command {
        let mut command = Command::new("bash");
        command.args(["-c", script, env!("CARGO_BIN_EXE_blackstring")]);
        command.current_dir(self.0.path()).stdin(Stdio::null()).process_group(0);
        // SAFETY: `signal` is safe to call between a fork and an exec.
        unsafe {
            command.pre_exec(|| {
                libc::signal(libc::SIGINT, libc::SIG_DFL);
                Ok(())
            })
        };
        command
    }

    /// The standard output of a run that must succeed.
    pub fn text(&self, line: &str) -> String {
        let output = self.command(line).output().unwrap();
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    pub fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.text(&format!("{line} --json"))).unwrap()
    }

    /// A run that must end with `status`, print no result, and name the cause.
    pub fn fails(&self, line: &str, status: i32, cause: &str) {
        let output = self.command(line).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(status), "{line}: {message}");
        assert!(output.stdout.is_empty() && message.contains(cause), "{line}: {message}");
    }
}

pub fn number(text: &Value) -> f64 {
    text.as_str().unwrap().parse().unwrap()
}
