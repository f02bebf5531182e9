//! Where the scripts build, seen through a mock `cargo`.

use std::fs::{Permissions, copy, create_dir_all};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::Path;
use std::process::Command;

use crate::support::Folder;

/// `cargo build` makes a program that prints its own path, and `cargo test` prints that path.
const CARGO: &str = r#"#!/bin/sh
[ "$1" = build ] || exec echo "$CARGO_TARGET_DIR/release/blackstring"
for target; do :; done
mkdir -p "$target/release"
printf '#!/bin/sh\necho "$0"\n' >"$target/release/blackstring"
chmod +x "$target/release/blackstring"
"#;

/// The program that the scripts of a `checkout` build, as a path within the test's folder.
fn built(folder: &Folder, checkout: &str, home: &str) -> String {
    let root = folder.path("").canonicalize().unwrap();
    let scripts = root.join(checkout).join("scripts");
    create_dir_all(&scripts).unwrap();
    let original = Path::new(env!("CARGO_MANIFEST_DIR")).join("scripts");
    for name in ["run", "test", "target-dir"] {
        copy(original.join(name), scripts.join(name)).unwrap();
    }
    for (path, text) in [(root.join("cargo"), CARGO), (scripts.join("setup"), "#!/bin/sh\n")] {
        std::fs::write(&path, text).unwrap();
        std::fs::set_permissions(path, Permissions::from_mode(0o755)).unwrap();
    }
    let [run, test] = ["run", "test"].map(|script| {
        let output = Command::new("bash")
            .arg(scripts.join(script))
            .env_clear()
            .env("PATH", format!("{}:{}", root.display(), std::env::var("PATH").unwrap()))
            .envs([("HOME", root.join(home)), ("TMPDIR", root.clone())])
            .output()
            .unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    });
    assert_eq!(run, test);
    run.trim_end().strip_prefix(root.to_str().unwrap()).unwrap().to_owned()
}

#[test]
fn the_build_leaves_a_checkout_only_if_gmp_cannot_be_built_under_its_path() {
    let folder = Folder::new();
    assert_eq!(built(&folder, "plain-1.0", "home"), "/plain-1.0/target/release/blackstring");

    create_dir_all(folder.path("linked to")).unwrap();
    symlink("linked to", folder.path("link")).unwrap();
    let moved = ["my work", "R&D", "o'clock", "link"].map(|name| built(&folder, name, "home"));
    assert!(moved.iter().all(|path| path.starts_with("/home/.cache/blackstring-")), "{moved:?}");
    assert_ne!(moved[0], moved[1]);

    assert!(built(&folder, "my home/work", "my home").starts_with("/blackstring-"));
}
