//! Signals, limits, closed streams and the processor.

use std::os::unix::process::ExitStatusExt;
use std::process::{Output, Stdio};

use crate::support::Folder;

/// Runs a script, and sends Ctrl-C to its whole group once it has saved the second point of `run`.
fn interrupted(folder: &Folder, script: &str) -> Output {
    let mut run =
        folder.script(script).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    while !folder.path("run/point-0001.json").exists() && run.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    // SAFETY: the group is the script's own.
    assert_eq!(unsafe { libc::killpg(run.id() as i32, libc::SIGINT) }, 0);
    run.wait_with_output().unwrap()
}

#[test]
fn ctrl_c_ends_a_branch_and_its_shell_loop_and_leaves_the_folder_whole() {
    let folder = Folder::new();
    let script = r#"for end in 1e40 1; do "$0" branch --dim 6 --digits 4 --to-lambda $end --out run; echo on; done"#;
    let Output { status, stdout, stderr } = interrupted(&folder, script);
    assert_eq!(
        (status.signal(), &stdout[..], &stderr[..]),
        (Some(libc::SIGINT), &b""[..], &b"error: cancelled\n"[..])
    );
    folder.text("verify run");
}

#[test]
fn a_ctrl_c_that_was_ignored_stays_so() {
    let script = r#"nohup "$0" branch --dim 6 --digits 4 --to-lambda 30 --out run &"#;
    let folder = Folder::new();
    // The output ends when the program does, which outlives its script.
    let Output { stdout, .. } = interrupted(&folder, &format!("{script} wait"));
    assert!(String::from_utf8_lossy(&stdout).contains("turning points"));
}

fn outcome(script: &str) -> (Option<i32>, String) {
    let output = Folder::with_solution().script(script).output().unwrap();
    (output.status.code(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn a_result_that_cannot_be_written_is_an_error() {
    for command in ["threshold --dim 5", "eval kept.json --points - <<< 1,0"] {
        for stream in [">&-", "1</dev/null", ">/dev/full"] {
            let (status, message) = outcome(&format!(r#""$0" {command} {stream}"#));
            assert!(
                status == Some(1) && message.contains("cannot write the output"),
                "{stream}: {message}"
            );
        }
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = Folder::new()
        .command("threshold --dim 5")
        .stdout(writer)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn the_rlimit_is_the_default_budget_and_threads_do_not_use_it_up() {
    let (status, message) = outcome(r#"ulimit -v 900000; "$0" merger --dim 9 --digits 100"#);
    assert!(status == Some(2) && message.contains("digits would fit"), "{message}");
    for limit in [1_024_000, 1_200_000] {
        let script = format!(r#"ulimit -v {limit}; "$0" solve --dim 5 --lambda 340 --threads 16"#);
        assert_eq!(outcome(&script), (Some(0), String::new()));
    }
}

#[test]
fn every_command_refuses_a_budget_that_it_cannot_keep() {
    let folder = Folder::with_branch();
    folder.copy_in("certificate-v1.json", "proof.json");
    folder.write("few.csv", "1,0\n");
    folder.write("many.csv", "1,0\n".repeat(1_000_000));
    for line in [
        "eval run/point-0001.json --points few.csv",
        "certify --dim 5",
        "verify proof.json",
        "verify run",
        "plot run --out figures",
        "onset --dim 5",
        "critical-dimension",
        "phases --dim 5",
    ] {
        folder.fails(&format!("{line} --max-memory 10M"), 2, "of memory");
    }
    let line = "eval run/point-0001.json --threads 2 --max-memory 100M --points";
    folder.fails(&format!("{line} many.csv"), 2, "of memory");
    folder.text(&format!("{line} few.csv"));
}

#[test]
fn the_digits_that_are_offered_fit_at_the_first_try() {
    for line in [
        "branch --family hole --dim 5 --to-axis 0.999 --max-memory 90M --out run",
        "first-law --dim 6 --from-beta-c 0.999 --to-beta-c 0.998 --points 3 --max-memory 110M",
        "solve --dim 6 --mass 2.2 --max-memory 80M",
        "solve --dim 6 --mass 2.2 --max-memory 120M",
        "merger --dim 6 --cross-check --max-memory 110M",
    ] {
        let (folder, line) = (Folder::new(), format!("{line} --threads 2 --digits"));
        let refusal = folder.command(&format!("{line} 30")).output().unwrap().stderr;
        let refusal = String::from_utf8(refusal).unwrap();
        let offered = refusal.rsplit("about ").next().unwrap().split(' ').next().unwrap();
        folder.text(&format!("{line} {offered}"));
    }
}

#[test]
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
#[ignore = "needs qemu-x86_64, which .ci/run installs"]
fn an_old_processor_gives_the_result() {
    let on = |cpu: &str| {
        outcome(&format!(
            r#"qemu-x86_64 -cpu {cpu} "$0" solve --dim 5 --beta-c 0.5 --digits 4 --precision dd"#
        ))
    };
    assert_eq!(on("Opteron_G5").0, Some(0));
    assert_eq!(on("Nehalem").0, Some(0));
}
