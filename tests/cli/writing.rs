//! `--out`: what was there is kept, or the run is refused before it computes.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};

use crate::support::Folder;

const SOLVE: &str = "solve --dim 5 --beta-c 0.9 --digits 2 --out";
const CERTIFY: &str = "certify --dim 5 --digits 5 --out";

fn set_mode(folder: &Folder, name: &str, mode: u32) {
    fs::set_permissions(folder.path(name), Permissions::from_mode(mode)).unwrap();
}

/// A write that fails after the work ends with status 1, so 2 shows that none was done.
fn assert_refused(folder: &Folder, out: &str, cause: &str) {
    for command in [SOLVE, CERTIFY] {
        folder.fails(&format!("{command} {out}"), 2, cause);
    }
}

#[test]
fn a_log_behind_an_open_stream_keeps_its_lines() {
    let folder = Folder::new();
    folder.write("log", "earlier\n");
    symlink("/dev/stdout", folder.path("link")).unwrap();
    for out in ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1", "/dev/stdin", "link", "log"] {
        let log = || File::options().read(true).append(true).open(folder.path("log")).unwrap();
        let mut command = folder.command(&format!("{SOLVE} {out}"));
        if out == "/dev/stdin" {
            command.stdin(log())
        } else {
            command.stdout(log())
        };
        assert_eq!(command.output().unwrap().status.code(), Some(2), "{out}");
        assert_eq!(folder.read("log"), "earlier\n", "{out}");
    }
}

#[test]
fn the_mode_and_the_owner_are_kept() {
    let folder = Folder::new();
    let identity = |name: &str| {
        let file = folder.path(name).metadata().unwrap();
        (file.mode(), file.uid(), file.gid())
    };
    folder.write("old", "");
    folder.text(&format!("{CERTIFY} new"));
    assert_eq!(identity("new"), identity("old"));
    // Only root may give a file away.
    let _ = chown(folder.path("old"), Some(12345), Some(12345));
    for mode in [0o600, 0o666, 0o750] {
        set_mode(&folder, "old", mode);
        let before = identity("old");
        folder.text(&format!("{SOLVE} old"));
        assert_eq!(identity("old"), before);
        assert!(folder.read("old").contains("blackstring-solution"));
    }
}

#[test]
fn write_protection_is_respected() {
    let folder = Folder::new();
    folder.write("kept", "old");
    set_mode(&folder, "kept", 0o444);
    fs::create_dir(folder.path("locked")).unwrap();
    folder.write("locked/file", "old");
    set_mode(&folder, "locked", 0o555);
    for (link, target) in [("one", "kept"), ("two", "locked/new"), ("three", "locked/file")] {
        symlink(target, folder.path(link)).unwrap();
        assert_refused(&folder, link, "write-protected");
        assert_refused(&folder, target, "write-protected");
    }
    assert_eq!([folder.read("kept"), folder.read("locked/file")], ["old", "old"]);
    set_mode(&folder, "locked", 0o755);
}

#[test]
fn links_are_written_through() {
    let folder = Folder::new();
    fs::create_dir(folder.path("sub")).unwrap();
    symlink("sub/second", folder.path("first")).unwrap();
    symlink("target", folder.path("sub/second")).unwrap();
    folder.text(&format!("{CERTIFY} first"));
    assert!(folder.read("sub/target").contains("blackstring-certificate"));

    fs::hard_link(folder.path("sub/target"), folder.path("twin")).unwrap();
    folder.text(&format!("{SOLVE} first"));
    assert!(folder.read("sub/target").contains("blackstring-solution"));
    assert!(folder.read("twin").contains("blackstring-certificate"));
    assert!(folder.path("first").is_symlink() && folder.path("sub/second").is_symlink());
    assert_eq!(fs::read_dir(folder.path("sub")).unwrap().count(), 2);
}

#[test]
fn what_can_be_no_file_is_refused() {
    let folder = Folder::new();
    for (link, target) in [("loop", "loop"), ("lost", "absent/file"), ("slash", "absent/")] {
        symlink(target, folder.path(link)).unwrap();
    }
    for out in ["loop", "lost", "slash", ".", "new/", "new/.", "/dev/null", &"n".repeat(300)] {
        assert_refused(&folder, out, "cannot write");
    }
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 3);
}
