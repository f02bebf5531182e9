//! The imports run one way: between the folders as `docs/architecture.md` lists them, and among files.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The code of each file of `src`, without tests and comments.
fn sources(folder: &Path, all: &mut BTreeMap<PathBuf, String>) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        match path.file_stem().unwrap().to_str().unwrap() {
            "tests" | "suite" | "lib" | "main" => {}
            _ if path.is_dir() => sources(&path, all),
            _ => {
                let text = std::fs::read_to_string(&path).unwrap();
                let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
                let code: Vec<_> =
                    code.filter(|line| !line.trim_start().starts_with("//")).collect();
                all.insert(
                    path.strip_prefix(root().join("src")).unwrap().with_extension(""),
                    code.join("\n"),
                );
            }
        }
    }
}

/// The path that follows each `prefix` in `code`, as far as it is written without braces.
fn paths(code: &str, prefix: &str) -> Vec<PathBuf> {
    let path = |rest: &str| {
        rest.split(|c: char| !c.is_alphanumeric() && !"_:".contains(c))
            .next()
            .unwrap()
            .split("::")
            .collect()
    };
    code.split(prefix).skip(1).map(path).collect()
}

#[test]
fn each_folder_uses_only_those_above_it() {
    let page = std::fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let names =
        page.lines().filter_map(|row| row.strip_prefix("| `src/")?.split(['/', '.']).next());
    let (order, mut all): (Vec<&str>, _) = (names.collect(), BTreeMap::new());
    sources(&root().join("src"), &mut all);
    let rank = |path: &Path| {
        order
            .iter()
            .position(|name| path.starts_with(name))
            .unwrap_or_else(|| panic!("{path:?} is not listed"))
    };
    for (file, code) in &all {
        for used in paths(code, "crate::") {
            assert!(rank(&used) <= rank(file), "{file:?} uses {used:?}");
        }
    }
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let mut all = BTreeMap::new();
    sources(&root().join("src"), &mut all);
    let file_of =
        |path: PathBuf| path.ancestors().find(|file| all.contains_key(*file)).map(Path::to_owned);
    let imports = |(file, code): (&PathBuf, &String)| {
        let siblings = paths(code, "super::").into_iter().map(|path| file.with_file_name(path));
        let used = siblings.chain(paths(code, "crate::")).filter_map(file_of);
        (file.clone(), used.filter(|used| used != file).collect())
    };
    let mut left: BTreeMap<PathBuf, Vec<PathBuf>> = all.iter().map(imports).collect();
    assert!(left.values().flatten().count() > 100);
    while let Some(leaf) =
        left.keys().find(|file| left[*file].iter().all(|used| !left.contains_key(used))).cloned()
    {
        left.remove(&leaf);
    }
    assert!(left.is_empty(), "a circle lies among {:?}", left.keys());
}
